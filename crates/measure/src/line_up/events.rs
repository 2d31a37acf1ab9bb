//! Joins slices into tones, pops and other sounds.

use std::ops::Range;

use super::slices::{Content, SLICE_S, Slice};

/// A steady tone lasts this long, and stays within this much of its level.
const SHORTEST_TONE: usize = slices(0.16);
const STEADY_DB: f32 = 0.5;
/// Where a tone starts, stops or changes, so many slices are neither tone nor silence.
const EDGE: usize = 5;
/// One frame of film or video, and the slices that it touches.
const LONGEST_POP: usize = slices(0.12);
const POP_HZ: Range<f32> = 850.0..1150.0;

pub(super) const fn slices(seconds: f64) -> usize {
    (seconds / SLICE_S + 0.5) as usize
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Tone {
        hz: f32,
        dbfs: f32,
    },
    /// A beep at 1 kHz with silence on both sides.
    Pop,
    /// With the number of its slices in which the channels differ, and whether most of them have
    /// just one channel of a surround mix.
    Sound {
        wide: usize,
        is_lone: bool,
    },
}

/// Silence lies between events.
#[derive(Clone, Debug)]
pub(super) struct Event {
    pub(super) kind: Kind,
    pub(super) slices: Range<usize>,
}

pub(super) fn events(all: &[Slice]) -> Vec<Event> {
    let (mut events, mut start) = (Vec::new(), 0);
    let is_silent = |slice: &Slice| slice.content == Content::Silence;
    for run in all.chunk_by(|one, next| is_silent(one) == is_silent(next)) {
        if is_pop(run) {
            events.push(Event { kind: Kind::Pop, slices: start..start + run.len() });
        } else if !is_silent(&run[0]) {
            split(run, start, &mut events);
        }
        start += run.len();
    }
    events
}

fn is_pop(run: &[Slice]) -> bool {
    let is_beep = |slice: &Slice| match slice.content {
        Content::Tone { hz, .. } | Content::Other { hz, .. } => POP_HZ.contains(&hz),
        Content::Silence => false,
    };
    // A lossy codec smears the pop's edges, so only its body is looked at.
    let power = run.iter().map(|slice| slice.power).fold(0.0, f32::max);
    let mut body = run.iter().filter(|slice| slice.power > 0.5 * power);
    run.len() <= LONGEST_POP && body.all(is_beep)
}

/// Parts an unbroken run of sound, which begins at slice `start`, into its tones and the rest.
fn split(run: &[Slice], start: usize, events: &mut Vec<Event>) {
    let sound = |part: Range<usize>| {
        let is_wide =
            |slice: &&Slice| matches!(slice.content, Content::Other { is_mono: false, .. });
        let wide = run[part.clone()].iter().filter(is_wide).count();
        let is_lone =
            |slice: &&Slice| matches!(slice.content, Content::Other { is_lone: true, .. });
        let is_lone = 2 * run[part.clone()].iter().filter(is_lone).count() > part.len();
        Event { kind: Kind::Sound { wide, is_lone }, slices: start + part.start..start + part.end }
    };
    let (mut done, mut at) = (0, 0);
    while at < run.len() {
        let length = steady_length(&run[at..]);
        if let (SHORTEST_TONE.., Content::Tone { hz, dbfs }) =
            (length, run[at + length / 2].content)
        {
            if at - done > EDGE {
                events.push(sound(done..at));
                done = at;
            }
            let end = if run.len() - (at + length) > EDGE { at + length } else { run.len() };
            events.push(Event { kind: Kind::Tone { hz, dbfs }, slices: start + done..start + end });
            (done, at) = (end, end);
        } else {
            at += 1;
        }
    }
    if done < run.len() {
        events.push(sound(done..run.len()));
    }
}

/// For how many slices the first one's tone is held.
fn steady_length(run: &[Slice]) -> usize {
    let Content::Tone { hz, dbfs } = run[0].content else { return 0 };
    let is_held = |slice: &&Slice| {
        matches!(slice.content, Content::Tone { hz: now_hz, dbfs: now_dbfs }
            if now_hz == hz && (now_dbfs - dbfs).abs() < STEADY_DB)
    };
    run.iter().take_while(is_held).count()
}
