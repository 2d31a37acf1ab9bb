//! Settles what the channels of the files are and which settings hold.

use std::path::PathBuf;

use super::data_channel;
use super::diagnostics::Diagnostics;
use super::error::{Error, Result};
use super::flags::Flags;
use crate::engine::Plan;
use crate::file::{Reader, Speakers, is_standard_stream};
use crate::layout::{Layout, NamedLayout, Order, Speaker};
use crate::matrix::{Encoding, abtq_layout};
use crate::settings::*;

/// The reader, what its channels are called, and the settings: the defaults, then the file's data
/// channel, then what the user chose.
pub(super) fn open_files(
    paths: &[PathBuf],
    flags: &Flags,
    diagnostics: &mut Diagnostics,
) -> Result<(Reader, Layout, Settings)> {
    let mut settings = Settings::default();
    let chosen = flags.resolve(diagnostics)?;
    chosen.apply_to(&mut settings);
    let (from, order) = (settings.choice(), settings.choice::<Order>());

    refuse_shared_pipe(paths)?;
    let mut reader = match paths {
        [path] => Reader::open(path)?,
        _ => {
            let stems: Vec<_> = paths.iter().map(PathBuf::as_path).collect();
            Reader::open_stems(&stems, stated_layout(from, stems.len()))?
        }
    };
    diagnostics.warn_of_each(reader.take_warnings());
    let Reader { name, channels, .. } = &reader;

    let layout = match (&reader.speakers, stated_layout(from, *channels)) {
        (Speakers::Known(..), _) if paths.len() > 1 && order != Order::Auto => {
            return Err(Error::new(
                "--order does not apply to stems whose names tell their channels",
            ));
        }
        (Speakers::Known(layout, remark), stated) => {
            if let Some(remark) = remark.as_ref().filter(|_| stated.is_none()) {
                let reordered = if order == Order::Auto { "" } else { ", ahead of --order" };
                diagnostics.note(format!("{name}: {remark}{reordered}"));
            }
            *layout
        }
        (Speakers::Unknown(_), Some(stated)) if stated.channels() == *channels => stated,
        // Any layout of this width will do for the plan to refuse.
        (Speakers::Unknown(_), Some(_)) => Layout::of(&Speaker::ALL[..*channels]),
        (Speakers::Unknown(reason), None) => {
            let fitting = NamedLayout::all().filter(|named| named.layout().channels() == *channels);
            let mut fitting: Vec<_> =
                fitting.map(|named| named.usual_name().to_lowercase()).collect();
            fitting.sort_by_key(|name| name.contains('/'));
            let remedy = match fitting.is_empty() {
                true => format!("no layout that --from takes has {channels} channels"),
                false => format!("name its layout with --from ({})", fitting.join(", ")),
            };
            return Err(Error::new(format!("{name}: {reason}; {remedy}")));
        }
    };

    let data = reader.metadata.data_channel.as_ref();
    if let Some(data) = data {
        data_channel::obey(data, name, &chosen, &mut settings, diagnostics);
    }
    // The places of A B T Q1 Q2 are no order of speakers that `--from` could go by.
    let is_matrixed = data.is_some_and(|data| data.encoding == Encoding::Abtq);
    let layout = if is_matrixed { layout.in_wav_order() } else { layout };
    Ok((reader, layout, as_bounced(&settings, diagnostics)))
}

/// A preset from the plugin can carry a `bounce` that the user has long forgotten.
pub(super) fn as_bounced(settings: &Settings, diagnostics: &mut Diagnostics) -> Settings {
    let bounced = settings.for_bounce();
    if bounced != *settings {
        let changed =
            Setting::all().filter(|&setting| bounced.get(setting) != settings.get(setting));
        let changed: Vec<_> = changed.map(Setting::id).collect();
        diagnostics.note(format!(
            "bounce {} overrides {}",
            settings.choice::<Bounce>().name(),
            changed.join(", ")
        ));
    }
    bounced
}

/// The layout, in WAV order, that `from` gives an input of this width.
pub(super) fn stated_layout(from: InputFormat, channels: usize) -> Option<Layout> {
    match from {
        InputFormat::Auto => None,
        InputFormat::Abtq => Some(abtq_layout(channels > 5).in_wav_order()),
        InputFormat::Layout(named) => Some(named.layout()),
    }
}

/// Refuses the plan's conflicts, and warns of all else that it or the data channel has to say.
pub(super) fn review(
    plan: &Plan,
    reader: Option<&Reader>,
    diagnostics: &mut Diagnostics,
) -> Result<()> {
    if let Some(conflict) = plan.notices().iter().find(|notice| notice.is_conflict()) {
        return Err(match reader {
            Some(reader) => Error::new(format!("{}: {conflict}", reader.name)),
            None => Error::new(conflict),
        });
    }
    diagnostics.warn_of_each(plan.notices());
    if let Some(reader) = reader
        && let Some(data) = &reader.metadata.data_channel
    {
        data_channel::warn_of_repeats(data, &reader.name, plan, diagnostics);
    }
    Ok(())
}

pub(super) fn refuse_shared_pipe<'a>(paths: impl IntoIterator<Item = &'a PathBuf>) -> Result<()> {
    match paths.into_iter().filter(|path| is_standard_stream(path)).count() {
        0 | 1 => Ok(()),
        _ => Err(Error::new("standard input can carry only one of the inputs")),
    }
}
