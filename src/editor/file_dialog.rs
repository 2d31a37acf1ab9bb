//! Asking for a file. The system's dialog runs beside the host and outlives the editor, and the
//! foot of the window takes a typed path meanwhile, or instead where the system has no dialog.

use std::cell::RefCell;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::pin::Pin;
use std::sync::mpsc::{self, Receiver, SendError};
use std::sync::{Arc, Weak};
use std::task::{Context, Poll, Waker};
use std::thread;
use std::time::{Duration, Instant};

use bs775_core::save::save;
use rfd::AsyncFileDialog;

use super::page::Page;
use super::redraw::Redraw;
use super::style::Sign;

/// A dialog that ends sooner than this was never shown: nobody cancels so fast.
const NEVER_SHOWN: Duration = Duration::from_millis(500);

/// Makes the bytes of a file, in the format that its path asks for.
pub type Contents = Arc<dyn Fn(&Path) -> Result<Vec<u8>, String> + Send + Sync>;
/// Gives a dialog its parent.
pub type Adopt = Box<dyn Fn(AsyncFileDialog) -> AsyncFileDialog + Send>;
pub type SystemDialog = Pin<Box<dyn Future<Output = Option<PathBuf>> + Send>>;

#[derive(Clone)]
pub struct FileRequest {
    /// Such as "Open a preset". It names what the file is for, so no two requests have the same.
    pub title: String,
    /// The name and the extension of each kind of file. The first is for a name without one.
    pub kinds: &'static [(&'static str, &'static str)],
    /// Where the dialog starts, and what a typed name is relative to.
    pub folder: Option<PathBuf>,
    /// A name to offer, and what to save. `None` opens a file.
    pub save: Option<(String, Contents)>,
}

enum Answer {
    Chosen(PathBuf),
    Saved(PathBuf),
    /// The system has not asked about this file.
    Exists(PathBuf),
    Failed(String),
    Cancelled,
    NoDialog,
}

/// A request that waits for its answer.
pub struct Prompt {
    pub request: FileRequest,
    pub typed: String,
    /// A file that is replaced only if the user agrees.
    pub in_the_way: Option<PathBuf>,
    pub has_dialog: bool,
    page: Page,
    answers: Receiver<Answer>,
}

pub struct FileDialog {
    pub system: Box<dyn Fn(&FileRequest) -> SystemDialog + Send>,
    redraw: Weak<Redraw>,
    pub prompt: Option<Prompt>,
    /// A file to open, with the title and the page of its request.
    chosen: Option<(String, Page, PathBuf)>,
    reply: Option<(Sign, String)>,
}

impl FileDialog {
    pub fn new(redraw: &Arc<Redraw>) -> FileDialog {
        let system = Box::new(|request: &_| system_dialog(AsyncFileDialog::new(), request));
        let redraw = Arc::downgrade(redraw);
        FileDialog { system, redraw, prompt: None, chosen: None, reply: None }
    }

    /// Makes the system's dialog belong to the editor's window, so that it cannot hide behind it.
    pub fn set_parent(&mut self, adopt: Adopt) {
        self.system =
            Box::new(move |request| system_dialog(adopt(AsyncFileDialog::new()), request));
    }

    pub fn ask(&mut self, request: FileRequest, page: Page) {
        let (sender, answers) = mpsc::channel();
        let (dialog, asked) = ((self.system)(&request), request.clone());
        let redraw = Weak::clone(&self.redraw);
        let waiter = thread::Builder::new().name("fold775-file-dialog".into()).spawn(move || {
            KEEPS_LIBRARY_LOADED.take();
            // With the editor gone, only the log can say that nothing was saved.
            match sender.send(wait_for(dialog, &asked)) {
                Err(SendError(Answer::Failed(reason))) => tracing::error!("{reason}"),
                Err(SendError(Answer::Exists(path))) => {
                    tracing::error!("{} exists, and was not replaced", path.display());
                }
                _ => redraw.upgrade().iter().for_each(|redraw| redraw.request()),
            }
        });
        let (typed, has_dialog) = (String::new(), waiter.is_ok());
        self.prompt = Some(Prompt { request, typed, in_the_way: None, has_dialog, page, answers });
    }

    /// Answers with the path that has been typed.
    pub fn accept_typed(&mut self) {
        let Some(Prompt { request, typed, .. }) = &self.prompt else { return };
        let answer = locate(typed, request.folder.as_deref())
            .map_or_else(Answer::Failed, |path| fulfil(request, path, false));
        self.take_answer(answer);
    }

    pub fn replace_existing(&mut self) {
        let Some(Prompt { request, in_the_way: Some(path), .. }) = &self.prompt else { return };
        self.take_answer(fulfil(request, path.clone(), true));
    }

    /// Call it once a frame. Gives what to tell the user, and the page that has a file to open.
    pub fn poll(&mut self) -> (Option<(Sign, String)>, Option<Page>) {
        if let Some(answer) = self.prompt.as_ref().and_then(|it| it.answers.try_recv().ok()) {
            self.take_answer(answer);
        }
        (self.reply.take(), self.chosen.as_ref().map(|(_, page, _)| *page))
    }

    /// The file that was chosen for the request with this title.
    pub fn take_chosen(&mut self, title: &str) -> Option<PathBuf> {
        self.chosen.take_if(|(asked, ..)| *asked == title).map(|(.., path)| path)
    }

    /// Forgets a file whose button has gone, or now stands for something else, and says so.
    pub fn forget_chosen(&mut self) {
        if let Some((.., path)) = self.chosen.take() {
            let name = path.file_name().unwrap_or_default().display();
            let reason = "what it was chosen for is no longer shown";
            self.reply = Some((Sign::Error, format!("{name} was not opened: {reason}.")));
            self.redraw.upgrade().iter().for_each(|redraw| redraw.request());
        }
    }

    fn take_answer(&mut self, answer: Answer) {
        let Some(prompt) = &mut self.prompt else { return };
        prompt.in_the_way = None;
        match answer {
            Answer::NoDialog => return prompt.has_dialog = false,
            Answer::Exists(path) => return prompt.in_the_way = Some(path),
            Answer::Failed(reason) => return self.reply = Some((Sign::Error, reason)),
            Answer::Saved(path) => {
                self.reply = Some((Sign::Tick, format!("Saved {}", path.display())));
            }
            Answer::Chosen(path) => {
                self.chosen = Some((prompt.request.title.clone(), prompt.page, path))
            }
            Answer::Cancelled => {}
        }
        self.prompt = None;
    }
}

thread_local! {
    /// glibc does not unload a library while a thread has one of its destructors to run.
    static KEEPS_LIBRARY_LOADED: RefCell<String> = const { RefCell::new(String::new()) };
}

fn system_dialog(dialog: AsyncFileDialog, request: &FileRequest) -> SystemDialog {
    let mut dialog = dialog.set_title(&request.title);
    for (name, extension) in request.kinds {
        dialog = dialog.add_filter(*name, &[extension]);
    }
    if let Some(folder) = request.folder.as_ref().filter(|folder| folder.is_dir()) {
        dialog = dialog.set_directory(folder);
    }
    let path = |file: Option<rfd::FileHandle>| Some(file?.path().to_owned());
    match &request.save {
        Some((name, _)) => {
            let file = dialog.set_file_name(name).save_file();
            Box::pin(async move { path(file.await) })
        }
        None => {
            let file = dialog.pick_file();
            Box::pin(async move { path(file.await) })
        }
    }
}

fn wait_for(mut dialog: SystemDialog, request: &FileRequest) -> Answer {
    let start = Instant::now();
    loop {
        match dialog.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            Poll::Pending => thread::sleep(Duration::from_millis(30)),
            Poll::Ready(None) if start.elapsed() < NEVER_SHOWN => return Answer::NoDialog,
            Poll::Ready(None) => return Answer::Cancelled,
            Poll::Ready(Some(path)) => {
                // The dialog has asked before replacing this very name, but no other.
                let is_agreed = has_extension(request, &path);
                return fulfil(request, path, is_agreed);
            }
        }
    }
}

fn has_extension(request: &FileRequest, path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    request.kinds.iter().any(|(_, known)| extension.eq_ignore_ascii_case(known))
}

fn fulfil(request: &FileRequest, mut path: PathBuf, replace: bool) -> Answer {
    let is_whole = has_extension(request, &path) || (request.save.is_none() && path.exists());
    if let Some((_, extension)) = request.kinds.first().filter(|_| !is_whole) {
        path.add_extension(extension);
    }
    let name = path.display().to_string();
    let Some((_, contents)) = &request.save else {
        // Opening a pipe would hang the host's interface.
        return match path.metadata() {
            Ok(found) if found.is_file() => Answer::Chosen(path),
            Ok(_) => Answer::Failed(format!("Cannot open {name}: it is not a file")),
            Err(error) => Answer::Failed(format!("Cannot open {name}: {error}")),
        };
    };
    match contents(&path).map(|bytes| save_in(request.folder.as_deref(), &path, &bytes, replace)) {
        Ok(Ok(())) => Answer::Saved(path),
        Ok(Err(error)) if error.kind() == ErrorKind::AlreadyExists => Answer::Exists(path),
        Ok(Err(error)) => Answer::Failed(format!("Cannot save {name}: {error}")),
        Err(cause) => Answer::Failed(format!("Cannot save {name}: {cause}")),
    }
}

/// Saves a file, and first makes `folder` if the file is to be in it. Unless `replace` is set, an
/// existing file gives [`ErrorKind::AlreadyExists`].
fn save_in(folder: Option<&Path>, path: &Path, bytes: &[u8], replace: bool) -> io::Result<()> {
    if let Some(folder) = folder.filter(|&it| Some(it) == path.parent()) {
        std::fs::create_dir_all(folder)?;
    }
    save(path, bytes, replace)
}

/// The file that a typed name or path means.
fn locate(typed: &str, folder: Option<&Path>) -> Result<PathBuf, String> {
    // A file manager's "copy as path" adds the quotes.
    let typed = typed.trim().trim_matches('"');
    if typed.is_empty() || typed.ends_with(std::path::is_separator) {
        return Err("Type a name, or the path of a file.".into());
    }
    let (base, rest) = match typed.strip_prefix("~/") {
        Some(rest) => (dirs::home_dir(), rest),
        None if Path::new(typed).is_absolute() => (Some(PathBuf::new()), typed),
        None => (folder.map(Path::to_owned), typed),
    };
    Ok(base.ok_or("Type the whole path of the file.")?.join(rest))
}
