//! Joins mono stems into one reader.

use std::path::Path;

use super::{Reader, stems_error};
use crate::file::error::{Error, Problem};
use crate::file::{Speakers, stems};
use crate::layout::{Layout, MAX_CHANNELS};

impl Reader {
    /// Named stems come out in WAV order, others as given. The metadata is the first channel's.
    pub(crate) fn open_stems(paths: &[&Path], expected: Option<Layout>) -> Result<Reader, Error> {
        if paths.len() > MAX_CHANNELS {
            return Err(Problem::Channels(paths.len()).of("the set of stems"));
        }
        let mut stems = Vec::new();
        for path in paths {
            let stem = Reader::open_one_of(path, paths.len())?;
            if stem.channels != 1 {
                return Err(stems_error(format!(
                    "{} has {} channels, but several inputs must all be mono",
                    stem.name, stem.channels
                )));
            }
            stems.push(stem);
        }
        refuse_unequal(&stems, "sample rates", "Hz", |stem| Some(stem.sample_rate.into()))?;
        refuse_unequal(&stems, "lengths", "frames", |stem| stem.frames)?;

        let mut speakers = Speakers::Unknown("the names of the stems tell no channels".into());
        if let Some(given) = stems::layout(paths, expected).map_err(stems_error)? {
            let layout = given.in_wav_order();
            let mut named: Vec<_> = given.speakers().iter().zip(stems).collect();
            named.sort_by_key(|(speaker, _)| layout.index_of(**speaker));
            stems = named.into_iter().map(|(_, stem)| stem).collect();
            let lfe = if layout.has_lfe() || layout.channels() < 5 { "" } else { ", with no LFE" };
            let note = format!("read as {} ({layout:?}){lfe}", layout.usual_name());
            speakers = Speakers::Known(layout, Some(note));
        }

        let mut whole = stems.remove(0);
        for stem in stems {
            let starts = [&whole, &stem].map(|reader| reader.metadata.time_reference());
            if let [Some(first), Some(own)] = starts
                && first != own
            {
                whole.warnings.push(format!(
                    "{}: its time reference is {own}, but that of {} is {first}; they start together",
                    stem.name, whole.name
                ));
            }
            whole.format = whole.format.holding(stem.format);
            whole.frames = whole.frames.or(stem.frames);
            whole.parts.extend(stem.parts);
            whole.warnings.extend(stem.warnings);
        }
        whole.name = format!("{} and {} more stems", whole.name, paths.len() - 1);
        whole.metadata.data_channel = None;
        Ok(Reader { channels: paths.len(), speakers, ..whole })
    }
}

/// Names the stem that differs from most of the others.
fn refuse_unequal(
    stems: &[Reader],
    what: &str,
    unit: &str,
    measure: impl Fn(&Reader) -> Option<u64>,
) -> Result<(), Error> {
    let known: Vec<_> =
        stems.iter().filter_map(|stem| Some((measure(stem)?, &stem.name))).collect();
    let votes = |value: u64| known.iter().filter(|(other, _)| *other == value).count();
    let Some((usual, usual_name)) = known.iter().max_by_key(|(value, _)| votes(*value)) else {
        return Ok(());
    };
    match known.iter().find(|(value, _)| value != usual) {
        Some((odd, odd_name)) => Err(stems_error(format!(
            "unequal {what}: {odd_name} has {odd} {unit}, but {usual_name} has {usual} {unit}"
        ))),
        None => Ok(()),
    }
}
