//! Chooses the channels of an input that are the programme.

use bs775_core::layout::{Layout, NamedLayout, Speaker};
use bs775_core::text::listed;

use super::programmes::ChannelGroup;
use super::speakers::Speakers;

pub(crate) struct Selection {
    /// Counted from 0 through all the input's tracks.
    pub(crate) channels: Vec<usize>,
    /// Those of these channels; never [`Speakers::Several`].
    pub(crate) speakers: Speakers,
    /// The one stereo programme that the input names beside them.
    pub(crate) stereo_mix: Option<[usize; 2]>,
}

/// `1-6`, or `1-2,5`: as `--channels` takes them.
pub(crate) fn channel_list(channels: &[usize]) -> String {
    let run = |run: &[usize]| match run {
        [first, .., last] => format!("{}-{}", first + 1, last + 1),
        _ => (run[0] + 1).to_string(),
    };
    channels.chunk_by(|&before, &after| before + 1 == after).map(run).collect::<Vec<_>>().join(",")
}

/// Selects the `wanted` of `total` channels, or else the widest programme. `stated` is the layout
/// that the user says the programme has. The error is the reason.
pub(crate) fn select(
    speakers: &Speakers,
    total: usize,
    wanted: Option<&[usize]>,
    stated: Option<Layout>,
) -> Result<Selection, String> {
    let all: Vec<_> = (0..total).collect();
    let whole = |speakers| Ok(Selection { channels: all.clone(), speakers, stereo_mix: None });
    let programmes = match (speakers, wanted) {
        (Speakers::Several(programmes), _) => programmes.clone(),
        _ if wanted.is_none_or(|wanted| wanted == all) => return whole(speakers.clone()),
        (&Speakers::Known(layout, _), _) => vec![ChannelGroup { first: 0, layout }],
        _ => Vec::new(),
    };
    let stated_width = stated.map(|layout| layout.channels());
    let (channels, speakers) = match wanted {
        Some(wanted) => {
            if let Some(absent) = wanted.iter().find(|&&channel| channel >= total) {
                return Err(format!("it has no channel {}, only {total}", absent + 1));
            }
            (wanted.to_vec(), name_channels(&programmes, total, wanted, stated))
        }
        None if stated_width == Some(total) => {
            return whole(Speakers::Unknown(holdings(&programmes, total)));
        }
        None => {
            let holdings = holdings(&programmes, total);
            let main = main_programme(&programmes, total, stated_width).ok_or_else(|| {
                format!("its layout is ambiguous: {holdings}; choose with --channels, or name all of it with --from")
            })?;
            let layout = main.layout;
            let note =
                format!("{holdings}; the programme is the {} ({layout:?})", layout.usual_name());
            (main.channels().collect(), Speakers::Known(layout, Some(note)))
        }
    };
    let is_spare_stereo = |programme: &&ChannelGroup| {
        programme.layout == Layout::STEREO && !programme.channels().any(|it| channels.contains(&it))
    };
    let stereo_mix = match programmes.iter().filter(is_spare_stereo).collect::<Vec<_>>()[..] {
        [stereo] if channels.len() > 2 => Some([stereo.first, stereo.first + 1]),
        _ => None,
    };
    Ok(Selection { channels, speakers, stereo_mix })
}

/// The only one of the stated width, or else the widest, unless unnamed channels could be as wide.
fn main_programme(
    programmes: &[ChannelGroup],
    total: usize,
    width: Option<usize>,
) -> Option<&ChannelGroup> {
    let widths = || programmes.iter().map(|programme| programme.layout.channels());
    let unnamed = total - widths().sum::<usize>();
    let width = width.or(widths().max().filter(|&widest| widest > unnamed))?;
    let mut fitting = programmes.iter().filter(|programme| programme.layout.channels() == width);
    fitting.next().filter(|_| fitting.next().is_none())
}

/// "it holds 5.1 on channels 1-6 and stereo on channels 7-8".
fn holdings(programmes: &[ChannelGroup], total: usize) -> String {
    let on = |what: &str, channels: Vec<usize>| {
        let plural = if channels.len() == 1 { "" } else { "s" };
        format!("{what} on channel{plural} {}", channel_list(&channels))
    };
    let is_unnamed = |channel: &usize| !programmes.iter().any(|it| it.channels().contains(channel));
    let unnamed: Vec<_> = (0..total).filter(is_unnamed).collect();
    let named = programmes.iter().map(|it| on(&it.layout.usual_name(), it.channels().collect()));
    let others = (!unnamed.is_empty()).then(|| on("other audio", unnamed));
    format!("it holds {}", listed(named.chain(others)))
}

/// Channels keep the names that the file gives them, and are not guessed against those.
fn name_channels(
    programmes: &[ChannelGroup],
    total: usize,
    wanted: &[usize],
    stated: Option<Layout>,
) -> Speakers {
    let name = |channel: &usize| {
        let programme = programmes.iter().find(|it| it.channels().contains(channel))?;
        Some((programme.first, programme.layout.speakers()[channel - programme.first]))
    };
    let named: Vec<_> = wanted.iter().filter_map(name).collect();
    let list = channel_list(wanted);
    let speakers: Vec<_> = named.iter().map(|&(_, speaker)| speaker).collect();
    let layout = match speakers[..] {
        _ if wanted.len() == 1 => Some(Layout::MONO),
        [] => return Speakers::of_count(wanted.len(), &format!("channels {list} have no names")),
        _ if named.len() < wanted.len() || named.iter().any(|(first, _)| *first != named[0].0) => {
            None
        }
        [left, right] if left.mirror() == right && right.is_right() => Some(Layout::STEREO),
        _ => known_layout(&speakers),
    };
    // With `--from`, channels that are listed in another order are taken in that order.
    match layout.filter(|_| stated.is_none() || wanted.is_sorted()) {
        Some(layout) => Speakers::read_as(
            layout,
            &format!("channel{} {list} of {total}", if wanted.len() == 1 { "" } else { "s" }),
        ),
        None => Speakers::Unknown(format!(
            "{}, so channels {list} are not one programme by their names",
            holdings(programmes, total)
        )),
    }
}

/// The rear pair of 7.1 is the surround pair once the sides are left out.
fn known_layout(speakers: &[Speaker]) -> Option<Layout> {
    let has_sides = speakers.contains(&Speaker::Ls) || speakers.contains(&Speaker::Rs);
    let rename = |&speaker: &Speaker| match speaker {
        Speaker::Lrs if !has_sides => Speaker::Ls,
        Speaker::Rrs if !has_sides => Speaker::Rs,
        other => other,
    };
    Layout::new(&speakers.iter().map(rename).collect::<Vec<_>>())
        .filter(|it| NamedLayout::of(it).is_some())
}
