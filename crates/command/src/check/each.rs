//! `check --each`: many programmes on all cores, reported in order of their names.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use bs775_core::save::{Draft, commit_together};
use bs775_measure::report::{self, Episode, Section, Status, Tally};
use serde_json::Value;

use super::args::Args;
use super::measure::{measure, open};
use crate::deliveries::{Delivery, find};
use crate::diagnostics::Diagnostics;
use crate::error::{Error, Result};
use crate::file::{Destination, Programme};
use crate::message;
use crate::parallel::in_order;

/// Which of its file's programmes a report is about.
struct OneOfSeveral(String);

impl Section for OneOfSeveral {
    fn json(&self) -> (&'static str, Value) {
        ("part", self.0.clone().into())
    }

    fn facts(&self) -> Vec<(&'static str, String)> {
        vec![("Part", self.0.clone())]
    }
}

/// What is kept of a programme until those before it have been printed.
struct Checked {
    episode: Episode,
    /// Its part of standard output.
    text: String,
    /// Its page, and the way to that from the folder of the season's.
    page: Option<(Draft, String)>,
    /// Its settings and its spec. A file's data channel can make them differ from the others'.
    conditions: Vec<(&'static str, String)>,
    diagnostics: Diagnostics,
}

pub(super) fn run(args: &Args) -> Result<ExitCode> {
    let (deliveries, left_out) = find(&args.input.inputs, args.html.as_deref())?;
    let pages =
        args.html.as_deref().map(|path| Pages::create(path, args, &deliveries)).transpose()?;

    if !args.json {
        message::print(&if args.csv { Episode::csv_heading() } else { Episode::table_heading() })?;
    }
    let (mut tally, mut rows, mut drafts) = (Tally::default(), Vec::new(), Vec::new());
    let mut facts: Vec<_> = left_out.iter().map(|note| ("Note", note.clone())).collect();
    let check_all = |index: usize| {
        let delivery: &Delivery = &deliveries[index];
        let check =
            |programme| check(delivery, programme, index + 1, args, &left_out, pages.as_ref());
        match args.input.programmes(&delivery.paths).filter(|programmes| programmes.len() > 1) {
            Some(programmes) => programmes.into_iter().map(Some).map(check).collect(),
            None => vec![check(None)],
        }
    };
    let mut take = |checked: Result<Checked>| {
        let Checked { episode, text, page, conditions, diagnostics } = checked?;
        message::tell(&diagnostics);
        for condition in conditions {
            if !facts.contains(&condition) {
                facts.push(condition);
            }
        }
        tally.add(episode.status());
        let (draft, link) = page.unzip();
        drafts.extend(draft);
        rows.extend(pages.is_some().then_some((episode, link)));
        message::print(&text)
    };
    in_order(deliveries.len(), args.jobs, check_all, |all| {
        all.into_iter().try_for_each(&mut take)
    })?;

    if let Some(Pages { mut index, folder, .. }) = pages {
        index.write(report::season_page(&title(&args.input.inputs), &facts, &rows).as_bytes())?;
        let failure = |(_, error)| Error::about(&folder, format!("cannot write: {error}"));
        commit_together(drafts).map_err(failure)?;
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
    delivery: &Delivery,
    programme: Option<Programme>,
    number: usize,
    args: &Args,
    left_out: &[String],
    pages: Option<&Pages>,
) -> Result<Checked> {
    let mut diagnostics = Diagnostics::default();
    let measured = match &delivery.problem {
        Some(problem) => Err(Error::new(problem)),
        None => open(args, &delivery.paths, programme.as_ref(), &mut diagnostics)
            .and_then(|source| measure(source, args, &mut diagnostics)),
    };
    let conditions =
        measured.iter().flat_map(|it| report::conditions(&it.settings, it.spec.as_ref())).collect();
    let part = programme.map(|programme| programme.name());
    let suffix = part.as_ref().map(|part| format!(", {part}")).unwrap_or_default();
    let (episode, json, page) = match measured {
        Ok(mut outcome) => {
            outcome.notes.extend(left_out.iter().map(|note| format!("In {note}.")));
            outcome.sections.extend(part.clone().map(|it| Box::new(OneOfSeveral(it)) as _));
            let stem = delivery.paths[0].file_stem().unwrap_or_default().to_string_lossy();
            // The number keeps files of one name apart.
            let name = format!("{number:03} {stem:.50}{}", suffix.trim_start_matches(','));
            let page = pages.map(|pages| pages.save(&name, &report::page(&outcome))).transpose()?;
            let json = args.json.then(|| report::json_line(&outcome));
            outcome.name += &suffix;
            (Episode::measured(&outcome), json, page)
        }
        Err(error) => {
            let (name, error) = (delivery.paths[0].display().to_string(), error.to_string());
            let reason = error.strip_prefix(&format!("{name}: ")).unwrap_or(&error).to_string();
            let told = part.map_or(reason.clone(), |part| format!("{part}: {reason}"));
            let json = args.json.then(|| report::refusal_line(&name, &told));
            (Episode::refused(name + &suffix, reason), json, None)
        }
    };
    let text =
        json.unwrap_or_else(|| if args.csv { episode.csv_row() } else { episode.table_row() });
    Ok(Checked { episode, text, page, conditions, diagnostics })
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
    fn create(path: &Path, args: &Args, deliveries: &[Delivery]) -> Result<Pages> {
        let read = deliveries.iter().flat_map(|delivery| &delivery.paths);
        let index = args.create_output(path, read)?;
        let folder_name = format!("{}-reports", path.file_stem().unwrap_or_default().display());
        let folder = path.with_file_name(&folder_name);
        let problem = match fs::create_dir(&folder) {
            Ok(()) => None,
            Err(_) if folder.is_dir() && args.force => None,
            // As an interrupted run leaves it.
            Err(_) if folder.read_dir().is_ok_and(|mut files| files.next().is_none()) => None,
            Err(_) if folder.is_dir() => Some("it exists; --force replaces the pages in it".into()),
            Err(error) => Some(format!("cannot make the folder: {error}")),
        };
        match problem {
            Some(problem) => Err(Error::about(&folder, problem)),
            None => Ok(Pages { index, folder, folder_name, replaces: args.force }),
        }
    }

    /// The page has no name until all are done, so an interrupt leaves none. With the link to it.
    fn save(&self, name: &str, page: &str) -> Result<(Draft, String)> {
        let safe = |letter: char| if letter.is_alphanumeric() { letter } else { '-' };
        let name = format!("{}.html", name.chars().map(safe).collect::<String>());
        let path = self.folder.join(&name);
        let draft = Draft::create(&path, self.replaces)
            .and_then(|(draft, mut file)| file.write_all(page.as_bytes()).map(|()| draft))
            .map_err(|error| Error::about(&path, format!("cannot write: {error}")))?;
        Ok((draft, format!("{}/{name}", self.folder_name)))
    }
}
