//! Chooses the channels of an input that are the programme.

use std::ops::Range;

use bs775_core::layout::{Layout, NamedLayout, Speaker};
use bs775_core::text::listed;

use super::programmes::ChannelGroup;
use super::speakers::Speakers;
use super::tracks::{Role, Track, TrackChoice};

#[derive(Clone, Copy)]
pub(crate) enum Wanted<'a> {
    /// Whatever the input offers as its programme.
    Main,
    Channels(&'a [usize]),
    Track(&'a TrackChoice),
}

/// One of the programmes of an input.
pub(crate) enum Programme {
    Track(TrackChoice),
    Channels(Vec<usize>),
}

impl Programme {
    pub(crate) fn wanted(&self) -> Wanted<'_> {
        match self {
            Programme::Track(track) => Wanted::Track(track),
            Programme::Channels(channels) => Wanted::Channels(channels),
        }
    }

    /// `track 2`, or `channels 7-12`.
    pub(crate) fn name(&self) -> String {
        match self {
            Programme::Track(TrackChoice::Number(number)) => format!("track {number}"),
            Programme::Track(TrackChoice::Language(key)) => format!("track {key}"),
            Programme::Channels(channels) => format!("channels {}", channel_list(channels)),
        }
    }
}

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

/// All that an input has.
pub(super) struct Contents<'a> {
    pub(super) speakers: &'a Speakers,
    /// Empty unless it is a container.
    pub(super) tracks: &'a [Track],
    pub(super) total: usize,
}

impl Contents<'_> {
    /// `stated` is the layout that the user says the programme has. The error is the reason.
    pub(super) fn select(
        &self,
        wanted: Wanted<'_>,
        stated: Option<Layout>,
    ) -> Result<Selection, String> {
        let all = Vec::from_iter(0..self.total);
        let offered = match wanted {
            Wanted::Channels(channels) => channels.to_vec(),
            Wanted::Track(choice) => self.channels_named(choice)?,
            Wanted::Main if self.tracks.is_empty() => all.clone(),
            Wanted::Main => channels_of(&usual_tracks(self.tracks)),
        };
        if let Some(absent) = offered.iter().find(|&&channel| channel >= self.total) {
            return Err(format!("it has no channel {}, only {}", absent + 1, self.total));
        }
        let (groups, stated_width) = (self.groups(), stated.map(|layout| layout.channels()));
        let is_whole = offered == all;
        let (channels, speakers) = match wanted {
            _ if is_whole && !matches!(self.speakers, Speakers::Several(_)) => {
                (all, self.speakers.clone())
            }
            Wanted::Channels(_) => {
                let speakers = name_channels(&groups, self.total, &offered, stated);
                (offered, speakers)
            }
            _ if is_whole && stated_width == Some(self.total) => {
                (all, Speakers::Unknown(self.holdings()))
            }
            _ => {
                let channels = self.main_programme(&offered, stated_width).ok_or_else(|| {
                    let flags = if self.tracks.len() > 1 { "--track or --channels" } else { "--channels" };
                    format!(
                        "its layout is ambiguous: {}; choose with {flags}, or name all of it with --from",
                        self.holdings()
                    )
                })?;
                let speakers = self.explain(&channels, stated);
                (channels, speakers)
            }
        };
        let speakers = self.in_ffmpegs_order(&channels, &speakers, stated).unwrap_or(speakers);
        Ok(Selection { stereo_mix: self.stereo_mix(&channels), channels, speakers })
    }

    /// A stereo mix is checked with its programme, and commentary and description are none. A track
    /// that cannot be read is among them, so that it is refused and not passed over.
    pub(super) fn programmes(&self, stated: Option<Layout>) -> Vec<Programme> {
        let mut runs: Vec<_> = self.candidates().into_iter().map(Vec::from_iter).collect();
        let mixes: Vec<_> = runs.iter().filter_map(|run| self.stereo_mix(run)).collect();
        runs.retain(|run| {
            mixes.iter().all(|mix| mix != &run[..])
                && stated.is_none_or(|layout| layout.channels() == run.len())
                && self.track_of(run[0]).is_none_or(|track| track.role == Role::Programme)
        });
        let by_number = |track: &Track| Programme::Track(TrackChoice::Number(track.number));
        let programme =
            |run: Vec<usize>| self.whole_track(&run).map_or(Programme::Channels(run), by_number);
        let unreadable =
            self.tracks.iter().filter(|it| it.channels.is_empty() && it.role == Role::Programme);
        runs.into_iter().map(programme).chain(unreadable.map(by_number)).collect()
    }

    fn groups(&self) -> Vec<ChannelGroup> {
        match *self.speakers {
            Speakers::Several(ref groups) => groups.clone(),
            Speakers::Known(layout, _) => vec![ChannelGroup { first: 0, layout }],
            _ => Vec::new(),
        }
    }

    fn track_of(&self, channel: usize) -> Option<&Track> {
        self.tracks.iter().find(|track| track.channels.contains(&channel))
    }

    /// The track that has exactly these channels.
    fn whole_track(&self, channels: &[usize]) -> Option<&Track> {
        let track = self.track_of(*channels.first()?);
        track.filter(|track| track.channels.clone().eq(channels.iter().copied()))
    }

    fn channels_named(&self, choice: &TrackChoice) -> Result<Vec<usize>, String> {
        let is_named = |track: &&Track| match choice {
            TrackChoice::Number(number) => track.number == *number,
            TrackChoice::Language(key) => track.language_key().as_ref() == Some(key),
        };
        let channels = channels_of(&usual_tracks(self.tracks.iter().filter(is_named)));
        match choice {
            _ if !channels.is_empty() => Ok(channels),
            TrackChoice::Number(1) if self.tracks.is_empty() => Ok((0..self.total).collect()),
            _ if self.tracks.is_empty() => {
                Err("it has no tracks to choose from; choose with --channels".into())
            }
            TrackChoice::Number(number) => {
                Err(format!("it has no audio track {number} to read; {}", self.track_list()))
            }
            TrackChoice::Language(key) => {
                Err(format!("it has no audio track in the language {key}; {}", self.track_list()))
            }
        }
    }

    /// The runs of channels that may be programmes: those that are named so, and whole tracks.
    fn candidates(&self) -> Vec<Range<usize>> {
        let mut found: Vec<_> = self.groups().iter().map(ChannelGroup::channels).collect();
        for track in self.tracks {
            let is_alone = |key: String| {
                self.tracks.iter().filter(|it| it.language_key().as_ref() == Some(&key)).count()
                    == 1
            };
            let is_named =
                found.iter().any(|run| track.channels.clone().any(|it| run.contains(&it)));
            let width = track.channels.len();
            if !is_named
                && (width > 1 || (width == 1 && track.language_key().is_some_and(is_alone)))
            {
                found.push(track.channels.clone());
            }
        }
        found.sort_by_key(|run| run.start);
        found
    }

    /// Among the `offered` channels, the programme of the stated `width`, or else the widest unless
    /// unnamed channels could be as wide. Of several such, the default track.
    fn main_programme(&self, offered: &[usize], width: Option<usize>) -> Option<Vec<usize>> {
        let mut runs = self.candidates();
        runs.retain(|run| run.clone().all(|channel| offered.contains(&channel)));
        if (runs.is_empty() || width == Some(offered.len())) && offered.len() < self.total {
            return Some(offered.into());
        }
        let unnamed = offered.len() - runs.iter().map(Range::len).sum::<usize>();
        let widest = runs.iter().map(Range::len).max().filter(|&widest| widest > unnamed);
        let width = width.or(widest)?;
        runs.retain(|run| run.len() == width);
        if runs.len() > 1 {
            runs.retain(|run| self.track_of(run.start).is_some_and(|track| track.is_default));
        }
        runs.pop().filter(|_| runs.is_empty()).map(Vec::from_iter)
    }

    /// The speakers of `channels`, with a note that says what else there is.
    fn explain(&self, channels: &[usize], stated: Option<Layout>) -> Speakers {
        let (groups, holdings) = (self.groups(), self.holdings());
        let named = groups.iter().find(|it| it.channels().eq(channels.iter().copied()));
        let speakers = match named {
            Some(group) => Speakers::stated(group.layout),
            None => name_channels(&groups, self.total, channels, stated),
        };
        let track = self.whole_track(channels);
        let place = track.map_or(String::new(), |track| format!(" of track {}", track.number));
        match speakers {
            Speakers::Known(layout, _) => {
                let name = layout.usual_name();
                let note = format!("{holdings}; the programme is the {name} ({layout:?}){place}");
                Speakers::Known(layout, Some(note))
            }
            Speakers::Assumed(layout, note) => {
                Speakers::Assumed(layout, format!("{holdings}; {note}"))
            }
            other => other,
        }
    }

    /// A track with unnamed channels has them as ffmpeg orders them: Cs ahead of a lone pair of
    /// surrounds. For every other layout that is the order of WAV.
    fn in_ffmpegs_order(
        &self,
        channels: &[usize],
        speakers: &Speakers,
        stated: Option<Layout>,
    ) -> Option<Speakers> {
        let is_unnamed = matches!(speakers, Speakers::Assumed(..) | Speakers::Unknown(_));
        self.whole_track(channels)?;
        let mut order = stated?.speakers().to_vec();
        match &mut order[..] {
            _ if !is_unnamed || stated?.channels() != channels.len() => return None,
            [.., ls @ Speaker::Ls, rs @ Speaker::Rs, cs @ Speaker::Cs] => {
                (*ls, *rs, *cs) = (Speaker::Cs, Speaker::Ls, Speaker::Rs);
            }
            _ => return None,
        }
        Layout::new(&order).map(Speakers::stated)
    }

    /// The one stereo programme beside `channels` that is not commentary or in another language.
    fn stereo_mix(&self, channels: &[usize]) -> Option<[usize; 2]> {
        let own = self.track_of(*channels.first()?);
        let goes_with = |other: &Track| {
            let languages = own.and_then(Track::language_key).zip(other.language_key());
            own.is_some_and(|own| own.role == Role::Programme && other.role == Role::Programme)
                && languages.is_none_or(|(own, other)| own == other)
        };
        let mut groups = self.groups();
        groups.retain(|group| {
            group.layout == Layout::STEREO
                && !group.channels().any(|it| channels.contains(&it))
                && self.track_of(group.first).is_none_or(goes_with)
        });
        match groups[..] {
            [ChannelGroup { first, .. }] if channels.len() > 2 => Some([first, first + 1]),
            _ => None,
        }
    }

    fn holdings(&self) -> String {
        let holdings = holdings(&self.groups(), self.total);
        let is_telling = self.tracks.iter().any(|track| track.channels.len() != 1)
            || channels_of(&usual_tracks(self.tracks)).len() < self.total;
        match self.tracks.len() > 1 && is_telling {
            true => format!("{holdings}; {}", self.track_list()),
            false => holdings,
        }
    }

    fn track_list(&self) -> String {
        let verb = if self.tracks.len() == 1 { "track is" } else { "tracks are" };
        format!("its {verb} {}", listed(self.tracks))
    }
}

/// Those of `tracks` that a player would choose among: the programmes in the language of the default
/// track. Commentary and description count only where there is nothing else.
fn usual_tracks<'a>(tracks: impl IntoIterator<Item = &'a Track>) -> Vec<&'a Track> {
    let mut tracks: Vec<_> = tracks.into_iter().filter(|it| !it.channels.is_empty()).collect();
    if tracks.iter().any(|track| track.role == Role::Programme) {
        tracks.retain(|track| track.role == Role::Programme);
    }
    let defaults: Vec<_> =
        tracks.iter().filter(|it| it.is_default).map(|it| it.language_key()).collect();
    if !defaults.is_empty() && !defaults.contains(&None) {
        tracks.retain(|it| it.language.is_none() || defaults.contains(&it.language_key()));
    }
    tracks
}

fn channels_of(tracks: &[&Track]) -> Vec<usize> {
    tracks.iter().flat_map(|track| track.channels.clone()).collect()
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
