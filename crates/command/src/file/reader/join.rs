//! Joins mono stems into one reader.

use std::path::Path;

use bs775_core::layout::Layout;

use super::Reader;
use crate::file::error::{Error, Problem};
use crate::file::limits::MAX_INPUT_CHANNELS;
use crate::file::metadata::Share;
use crate::file::programmes::ChannelGroup;
use crate::file::speakers::Speakers;
use crate::file::stems;

impl Reader {
    /// Named stems come out in WAV order and then any stereo mix, others as given.
    /// The metadata is the first channel's.
    pub(crate) fn open_stems(paths: &[&Path], expected: Option<Layout>) -> Result<Reader, Error> {
        if paths.len() > MAX_INPUT_CHANNELS {
            return Err(Problem::Channels(paths.len()).of("the set of stems"));
        }
        let mut stems = Vec::new();
        for path in paths {
            let stem = Reader::open(path)?;
            if stem.channels != 1 {
                return Err(stems_error(format!(
                    "{} has {} channels, but several inputs must all be mono",
                    stem.name, stem.channels
                )));
            }
            stems.push(stem);
        }
        refuse_unequal(&stems, "sample rates", "Hz", |stem| Some(stem.sample_rate().into()))?;
        refuse_unequal(&stems, "lengths", "frames", Reader::frames)?;

        let shares: Vec<_> = stems.iter().map(|stem| stem.metadata.share.as_ref()).collect();
        let share = Share::of_stems(&shares);
        let (order, speakers) = match share.as_ref().filter(|it| it.channels().len() == paths.len())
        {
            Some(share) => (
                share.channels(),
                Speakers::read_as(share.data.layout, "their data channel says so"),
            ),
            None => order_by_names(paths, expected).map_err(stems_error)?,
        };
        let mut placed: Vec<_> = stems.into_iter().enumerate().collect();
        placed.sort_by_key(|(given, _)| order.iter().position(|index| index == given));
        let mut stems: Vec<_> = placed.into_iter().map(|(_, stem)| stem).collect();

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
            whole.parts.extend(stem.parts);
            whole.warnings.extend(stem.warnings);
        }
        let name = match paths.len() - 1 {
            1 => format!("{} and 1 more stem", whole.name),
            others => format!("{} and {others} more stems", whole.name),
        };
        whole.metadata.data_channel = None;
        whole.metadata.share = share.map(|share| share.moved(&order));
        let reader = Reader::new(name, whole.parts, speakers, whole.metadata);
        Ok(Reader { is_stems: true, warnings: whole.warnings, ..reader })
    }
}

/// Which of `paths` each channel is, and the channels' speakers.
fn order_by_names(
    paths: &[&Path],
    expected: Option<Layout>,
) -> Result<(Vec<usize>, Speakers), String> {
    let stereo_mix = stems::stereo_mix(paths);
    let mut order: Vec<_> =
        (0..paths.len()).filter(|it| stereo_mix.is_none_or(|mix| !mix.contains(it))).collect();
    let own: Vec<_> = order.iter().map(|&index| paths[index]).collect();
    let Some(given) = stems::layout(&own, expected)? else {
        return Ok((order, Speakers::Unknown("the names of the stems tell no channels".into())));
    };
    let layout = given.in_wav_order();
    order = layout.speakers().iter().filter_map(|&it| Some(order[given.index_of(it)?])).collect();
    if let Some(mix) = stereo_mix {
        let stereo = ChannelGroup { first: order.len(), layout: Layout::STEREO };
        order.extend(mix);
        return Ok((order, Speakers::Several(vec![ChannelGroup { first: 0, layout }, stereo])));
    }
    let lfe = if layout.has_lfe() || layout.channels() < 5 { "" } else { ", with no LFE" };
    let note = format!("read as {} ({layout:?}){lfe}", layout.usual_name());
    Ok((order, Speakers::Known(layout, Some(note))))
}

fn stems_error(reason: String) -> Error {
    Problem::Stems(reason).of("stems")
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
