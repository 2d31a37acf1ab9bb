//! Tells from the order of the events where the line-up ends.

use std::ops::RangeInclusive;

use bs775_core::text::listed;

use super::events::{Event, Kind, events, slices};
use super::slices::Slice;

/// Only these make a line-up; the other tones are taken along with them.
const ALIGNMENT_HZ: [f32; 2] = [400.0, 1000.0];
const ALIGNMENT_DBFS: RangeInclusive<f32> = -40.0..=0.5;
/// The EBU ident holds its tone for 3 s.
const SHORTEST_ALIGNMENT: usize = slices(2.0);

/// Any more sound than this, tones apart, is the programme.
pub(super) const LONGEST_SLATE: usize = slices(30.0);
/// A slate that no pop or tone follows is a few words in mono, and then silence. Anything longer, or
/// in one channel as dialogue is, may be a cold open, and counts as the programme.
const LONGEST_LAST_SLATE: usize = slices(4.0);
const SILENCE_AFTER_SLATE: usize = slices(2.5);
/// Sound in which the channels differ for longer than this is no announcer's microphone.
const MOST_WIDE: usize = slices(0.5);

/// The picture starts 2 s after the pop does.
const POP_LEAD_S: f64 = 2.0;
const SILENCE_BEFORE_POP: usize = slices(0.3);
const SILENCE_AFTER_POP: usize = slices(1.5);

const SHORTEST_PROGRAMME: usize = slices(0.5);

/// The line-up at the head of a file. Times count from the first frame that was heard.
#[derive(Clone, Debug, PartialEq)]
pub struct LineUp {
    /// Where its last sound ends.
    pub end_s: f64,
    pub programme_start_s: f64,
    /// The peak level of its alignment tone, if it has one.
    pub tone_dbfs: Option<f64>,
    has_slate: bool,
    has_pop: bool,
}

impl LineUp {
    /// "tone at −18.0 dBFS, a slate and a sync pop".
    pub fn describe(&self) -> String {
        let parts = [
            self.tone_dbfs.map(|dbfs| format!("tone at {} dBFS", bs775_core::text::plain(dbfs, 1))),
            self.has_slate.then(|| "a slate".into()),
            self.has_pop.then(|| "a sync pop".into()),
        ];
        listed(parts.into_iter().flatten())
    }
}

/// `None` if there is no line-up, or nothing else. A slice is `frames` long.
pub(super) fn find(all: &[Slice], frames: usize, sample_rate: u32) -> Option<LineUp> {
    let events = events(all);
    let count = (1..events.len()).rev().find(|&count| is_leader(&events, count))?;
    // Nothing after the first sync pop is line-up, though the programme may sound like it.
    let count = (1..count).find(|&count| ends_with_pop(&events, count)).unwrap_or(count);
    let (leader, last) = (&events[..count], &events[count - 1]);
    let seconds = |frame: usize| frame as f64 / f64::from(sample_rate);

    let first = events[count].slices.start;
    let is_faint = |slice: &usize| all[*slice].first_faint.is_some();
    let fade_in = (last.slices.end..first).rev().take_while(is_faint).last().unwrap_or(first);
    let mut programme_start_s = seconds(fade_in * frames + all[fade_in].first_faint.unwrap_or(0));
    if last.kind == Kind::Pop {
        let power = all[last.slices.clone()].iter().map(|slice| slice.power).fold(0.0, f32::max);
        let onset = last.slices.clone().find(|&slice| all[slice].power > 1e-3 * power)?;
        let picture_s = seconds(onset * frames + all[onset].onset) + POP_LEAD_S;
        // A pop's first samples are small, so its start is rounded to a millisecond.
        let picture_s = (picture_s * 1000.0).floor() / 1000.0;
        let is_early = seconds((first + 1) * frames) < picture_s;
        programme_start_s = if is_early { programme_start_s } else { picture_s };
    }
    Some(LineUp {
        end_s: seconds(last.slices.end * frames),
        programme_start_s,
        tone_dbfs: alignment_dbfs(leader),
        has_slate: sound(leader).0 > slices(0.3),
        has_pop: last.kind == Kind::Pop,
    })
}

/// Whether so many slices in which the channels differ must belong to the programme, if no tone
/// came before them.
pub(super) fn is_too_wide_for_a_slate(wide: usize) -> bool {
    wide > 4 * MOST_WIDE
}

/// Whether the first `count` events are line-up, and the programme follows.
fn is_leader(events: &[Event], count: usize) -> bool {
    let (leader, rest) = events.split_at(count);
    if ends_with_pop(events, count) {
        return true;
    }
    let Some(tones) = leader.iter().rposition(|event| matches!(event.kind, Kind::Tone { .. }))
    else {
        return false;
    };
    let (slate, wide) = sound(&leader[tones..]);
    let is_lone = |event: &Event| matches!(event.kind, Kind::Sound { is_lone: true, .. });
    let is_slate =
        slate <= LONGEST_LAST_SLATE && wide <= MOST_WIDE && !leader[tones..].iter().any(is_lone);
    // Of the pauses in a programme of bare speech, only the first can end the slate.
    let pause =
        (tones + 2..=count).find(|&next| silence_before(events, next) >= SILENCE_AFTER_SLATE);
    sound(rest).0 >= SHORTEST_PROGRAMME
        && (tones + 1 == count || (is_slate && pause == Some(count)))
        && may_precede_programme(leader)
        && alignment_dbfs(leader).is_some()
        && (sound(&leader[..tones]).1 <= MOST_WIDE
            || alignment_dbfs(&leader[tones..=tones]).is_some())
}

fn ends_with_pop(events: &[Event], count: usize) -> bool {
    let (leader, rest) = events.split_at(count);
    leader[count - 1].kind == Kind::Pop
        && (count == 1 || silence_before(events, count - 1) >= SILENCE_BEFORE_POP)
        && silence_before(events, count) >= SILENCE_AFTER_POP
        && rest.iter().map(|event| event.slices.len()).sum::<usize>() >= SHORTEST_PROGRAMME
        && may_precede_programme(leader)
}

/// Ahead of the first tone there can only be a slate. After it there may be noise too.
fn may_precede_programme(leader: &[Event]) -> bool {
    let first_tone = leader.iter().position(|event| matches!(event.kind, Kind::Tone { .. }));
    sound(leader).0 <= LONGEST_SLATE
        && sound(&leader[..first_tone.unwrap_or(leader.len())]).1 <= MOST_WIDE
}

fn silence_before(events: &[Event], index: usize) -> usize {
    events[index].slices.start - events[index - 1].slices.end
}

/// The slices of sound that is neither tone nor pop, and those of them that are not mono.
fn sound(events: &[Event]) -> (usize, usize) {
    events.iter().fold((0, 0), |(all, all_wide), event| match event.kind {
        Kind::Sound { wide, .. } => (all + event.slices.len(), all_wide + wide),
        _ => (all, all_wide),
    })
}

/// The median level of the alignment tones, which is the middle one of a three-level signal.
fn alignment_dbfs(events: &[Event]) -> Option<f64> {
    let mut levels = Vec::new();
    for event in events {
        if let Kind::Tone { hz, dbfs } = event.kind
            && ALIGNMENT_HZ.contains(&hz)
            && ALIGNMENT_DBFS.contains(&dbfs)
        {
            levels.extend(event.slices.clone().map(|_| dbfs));
        }
    }
    levels.sort_by(f32::total_cmp);
    (levels.len() >= SHORTEST_ALIGNMENT).then(|| levels[levels.len() / 2].into())
}
