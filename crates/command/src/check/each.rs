//! `check --each`: many programmes on all cores, reported in order of their names.

use std::collections::BTreeMap;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::sync_channel;
use std::{fs, thread};

use bs775_core::save::save;
use bs775_measure::report::{self, Episode, Status, Tally};

use super::args::Args;
use super::measure::{measure, open};
use super::programmes::{Delivery, find};
use crate::diagnostics::Diagnostics;
use crate::error::{Error, Result};
use crate::file::{Destination, is_standard_stream};
use crate::message;

/// What is kept of a programme until those before it have been printed.
struct Checked {
    episode: Episode,
    /// Its part of standard output.
    text: String,
    /// Its page, from the folder of the season's.
    link: Option<String>,
    /// Its settings and its spec. A file's data channel can make them differ from the others'.
    conditions: Vec<(&'static str, String)>,
    diagnostics: Diagnostics,
}

pub(super) fn run(args: &Args) -> Result<ExitCode> {
    if args.input.inputs.iter().chain(&args.html).any(|path| is_standard_stream(path)) {
        return Err(Error::new("--each reads and writes files, so none of them can be -"));
    }
    let (programmes, left_out) = find(&args.input.inputs);
    left_out.iter().for_each(|note| message::report(format!("note: {note}")));
    let pages =
        args.html.as_deref().map(|path| Pages::create(path, args, &programmes)).transpose()?;

    if !args.json {
        message::print(&if args.csv { Episode::csv_heading() } else { Episode::table_heading() })?;
    }
    let (mut tally, mut rows) = (Tally::default(), Vec::new());
    let mut facts: Vec<_> = left_out.iter().map(|note| ("Note", note.clone())).collect();
    let jobs = args.jobs.or(thread::available_parallelism().ok()).map_or(1, NonZero::get);
    let check = |index| check(&programmes[index], index + 1, args, &left_out, pages.as_ref());
    in_order(programmes.len(), jobs, check, |checked: Result<Checked>| {
        let Checked { episode, text, link, conditions, diagnostics } = checked?;
        message::tell(&diagnostics);
        for condition in conditions {
            if !facts.contains(&condition) {
                facts.push(condition);
            }
        }
        tally.add(episode.status());
        rows.extend(pages.is_some().then_some((episode, link)));
        message::print(&text)
    })?;

    if let Some(Pages { mut index, .. }) = pages {
        index.write(report::season_page(&title(&args.input.inputs), &facts, &rows).as_bytes())?;
        index.commit()?;
    }
    if !args.json && !args.csv {
        let facts: String = facts.iter().map(|(label, value)| report::fact(label, value)).collect();
        let verdict = tally.worst().min(Status::Fail).id().to_uppercase();
        message::print(&format!("\n{facts}{verdict}: {}\n", tally.describe()))?;
    }
    Ok(ExitCode::from(tally.worst().exit_status()))
}

/// Only a page that cannot be written is an error: a bad programme is a row like any other.
fn check(
    programme: &Delivery,
    number: usize,
    args: &Args,
    left_out: &[String],
    pages: Option<&Pages>,
) -> Result<Checked> {
    let mut diagnostics = Diagnostics::default();
    let measured = match &programme.problem {
        Some(problem) => Err(Error::new(problem)),
        None => open(args, &programme.paths, &mut diagnostics)
            .and_then(|source| measure(source, args.spec.clone(), &mut diagnostics)),
    };
    let conditions =
        measured.iter().flat_map(|it| report::conditions(&it.settings, it.spec.as_ref())).collect();
    let (episode, json, link) = match measured {
        Ok(mut outcome) => {
            outcome.notes.extend(left_out.iter().map(|note| format!("In {note}.")));
            let save =
                |pages: &Pages| pages.save(number, &programme.paths[0], &report::page(&outcome));
            let json = args.json.then(|| report::json_line(&outcome));
            (Episode::measured(&outcome), json, pages.map(save).transpose()?)
        }
        Err(error) => {
            let (name, error) = (programme.paths[0].display().to_string(), error.to_string());
            let reason = error.strip_prefix(&format!("{name}: ")).unwrap_or(&error).to_string();
            let json = args.json.then(|| report::refusal_line(&name, &reason));
            (Episode::refused(name, reason), json, None)
        }
    };
    let text =
        json.unwrap_or_else(|| if args.csv { episode.csv_row() } else { episode.table_row() });
    Ok(Checked { episode, text, link, conditions, diagnostics })
}

/// Does `work` for each index on `jobs` threads, and gives `take` the results in order.
fn in_order<T: Send>(
    count: usize,
    jobs: usize,
    work: impl Fn(usize) -> T + Sync,
    mut take: impl FnMut(T) -> Result<()>,
) -> Result<()> {
    let next = AtomicUsize::new(0);
    thread::scope(|scope| {
        let (sender, results) = sync_channel(jobs.min(count));
        for _ in 0..jobs.min(count) {
            let (sender, next, work) = (sender.clone(), &next, &work);
            let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            let mut indices = indices.take_while(move |&index| index < count);
            // Sending fails once `take` has, which ends the thread.
            let run = move || indices.all(|index| sender.send((index, work(index))).is_ok());
            let started = thread::Builder::new().spawn_scoped(scope, run);
            started.map_err(|error| Error::new(format!("cannot start {jobs} jobs: {error}")))?;
        }
        drop(sender);
        let (mut early, mut due) = (BTreeMap::new(), 0);
        for (index, result) in results {
            early.insert(index, result);
            while let Some(result) = early.remove(&due) {
                take(result)?;
                due += 1;
            }
        }
        Ok(())
    })
}

fn title(inputs: &[PathBuf]) -> String {
    match inputs {
        [first, _, ..] => format!("{} and {} more", first.display(), inputs.len() - 1),
        _ => inputs.iter().map(|path| path.display().to_string()).collect(),
    }
}

/// `season.html`, and the folder `season-reports` beside it.
struct Pages {
    index: Destination,
    folder: PathBuf,
    folder_name: String,
    replaces: bool,
}

impl Pages {
    fn create(path: &Path, args: &Args, programmes: &[Delivery]) -> Result<Pages> {
        let read = programmes.iter().flat_map(|programme| &programme.paths);
        let index = args.create_output(path, read)?;
        let folder_name = format!("{}-reports", path.file_stem().unwrap_or_default().display());
        let folder = path.with_file_name(&folder_name);
        let problem = match fs::create_dir(&folder) {
            Ok(()) => None,
            Err(_) if folder.is_dir() && args.force => None,
            Err(_) if folder.is_dir() => Some("it exists; --force replaces the pages in it".into()),
            Err(error) => Some(format!("cannot make the folder: {error}")),
        };
        match problem {
            Some(problem) => Err(Error::about(&folder, problem)),
            None => Ok(Pages { index, folder, folder_name, replaces: args.force }),
        }
    }

    /// Returns the link to the page. The number keeps programmes of one name apart.
    fn save(&self, number: usize, programme: &Path, page: &str) -> Result<String> {
        let stem = programme.file_stem().unwrap_or_default().to_string_lossy();
        let safe = |letter: char| if letter.is_alphanumeric() { letter } else { '-' };
        let name =
            format!("{number:03}-{}.html", stem.chars().take(50).map(safe).collect::<String>());
        let path = self.folder.join(&name);
        save(&path, page.as_bytes(), self.replaces)
            .map_err(|error| Error::about(&path, format!("cannot write: {error}")))?;
        Ok(format!("{}/{name}", self.folder_name))
    }
}
