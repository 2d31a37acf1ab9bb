//! Where this machine keeps its monitor sets, and saving that never loses one.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::set::MonitorSet;
use super::set_reader::{SetError, folder_of, read_set_bytes, set_text};
use crate::save::save;
use crate::settings::{Choice, MonitorChoice};

const LOCK_FILE: &str = ".lock";
const LONGEST_WAIT: Duration = Duration::from_secs(5);

/// One of the four places for a set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slot(usize);

impl Slot {
    pub const COUNT: usize = 4;
    pub const ALL: [Slot; Slot::COUNT] = [Slot(0), Slot(1), Slot(2), Slot(3)];

    /// `None` for the project's own room.
    #[inline]
    pub fn of(choice: MonitorChoice) -> Option<Slot> {
        choice.index().checked_sub(1).map(Slot)
    }

    pub fn choice(self) -> MonitorChoice {
        MonitorChoice::at(self.0 + 1)
    }

    pub fn index(self) -> usize {
        self.0
    }

    pub fn letter(self) -> &'static str {
        ["A", "B", "C", "D"][self.0]
    }

    pub fn path(self, folder: &Path) -> PathBuf {
        folder.join(format!("{}.toml", self.choice().name()))
    }
}

/// `None` on a system that has no configuration folder.
pub fn sets_folder() -> Option<PathBuf> {
    Some(crate::config::folder()?.join("monitors"))
}

/// Changes the set at `path`, or makes it, and gives the result.
///
/// `change` is given what the file holds now, under a lock, so another instance's edits are kept.
/// A damaged file is refused and left alone.
pub fn edit_set(path: &Path, change: impl FnOnce(&mut MonitorSet)) -> Result<MonitorSet, SetError> {
    let folder = folder_of(path);
    fs::create_dir_all(folder)?;
    let _lock = lock(folder)?;
    let (text, exists) = match read_set_bytes(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => (String::new(), false),
        // Writing it back would lose the letters that could not be read.
        Ok(bytes) if encoding_rs::UTF_8.decode(&bytes).2 => {
            let problem = "it has letters that are not UTF-8; save it as UTF-8 to change it here";
            return Err(SetError::Refused(problem.into()));
        }
        bytes => (set_text(&bytes?)?, true),
    };
    let mut set = MonitorSet::parse(&text, folder)?;
    change(&mut set);
    let changed = set.written_into(&text, folder)?;
    if changed != text {
        save(path, changed.as_bytes(), exists)?;
    }
    Ok(set)
}

/// Writes `set` as a new file. An existing file gives [`io::ErrorKind::AlreadyExists`], unless
/// `replace` is set: then it is kept as `NAME.1.bak`, or under the next free number.
pub fn save_set(path: &Path, set: &MonitorSet, replace: bool) -> Result<(), SetError> {
    let folder = folder_of(path);
    let text = set.written_into("", folder)?;
    // Only the machine's own folder is shared with running plugins.
    let is_shared = sets_folder().is_some_and(|shared| shared == folder);
    if is_shared {
        fs::create_dir_all(folder)?;
    }
    let _lock = is_shared.then(|| lock(folder)).transpose()?;
    if replace && path.is_file() {
        fs::copy(path, free_backup(path)?)?;
    }
    Ok(save(path, text.as_bytes(), replace)?)
}

/// Empties a slot. Its file is kept, as [`save_set`] keeps one that it replaces.
pub(super) fn remove_set(path: &Path) -> io::Result<()> {
    if !path.exists() {
        return Ok(());
    }
    let _lock = lock(folder_of(path))?;
    fs::rename(path, free_backup(path)?)
}

fn free_backup(path: &Path) -> io::Result<PathBuf> {
    let mut names = (1..10_000).map(|number| path.with_added_extension(format!("{number}.bak")));
    let free = names.find(|name| name.symlink_metadata().is_err());
    free.ok_or_else(|| io::Error::other("it has too many backups; delete some"))
}

/// The lock is on a file of its own, because saving replaces a set's file.
fn lock(folder: &Path) -> io::Result<File> {
    let file =
        File::options().create(true).write(true).truncate(false).open(folder.join(LOCK_FILE))?;
    let start = Instant::now();
    loop {
        match file.try_lock() {
            Err(TryLockError::WouldBlock) if start.elapsed() < LONGEST_WAIT => {
                std::thread::sleep(Duration::from_millis(1));
            }
            Err(TryLockError::WouldBlock) => {
                return Err(io::Error::other("another program is saving a monitor set"));
            }
            // Some network drives have no locks. A save is still whole there.
            Ok(()) | Err(TryLockError::Error(_)) => return Ok(file),
        }
    }
}
