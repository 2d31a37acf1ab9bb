//! Listens to the input for BLITS and the EBU ident.
//!
//! `tones` says which tone each channel holds, twenty times a second. `recognise` matches the last
//! period of those against an ident's script, and `result` names the faults that this shows.

mod recognise;
mod result;
mod tones;

use arrayvec::ArrayVec;
use bs775_core::dsp::db_to_gain;
use bs775_core::generator::{Ident, Script};
use bs775_core::layout::{Layout, MAX_CHANNELS};
use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use recognise::{KEPT, Parts, Ring, recognise, slices, speakers};
pub(super) use result::Expectation;
use result::Heard;
pub(crate) use result::IdentFault;
pub use result::IdentResult;
use tones::{SLICES_A_SECOND, Slice, TONES_HZ, Tone, ToneFinder};

use super::block::{BLOCK, LANES, Track};
use super::ticker::Ticker;

/// A tone this far under alignment level is crosstalk, or as good as missing.
const FLOOR_DB: f64 = -36.0;

/// Both idents hold one tone for 3 s, of which this many slices are in one piece wherever they
/// begin. Without such a tone there is no need to look further.
const HELD: usize = 28;

#[derive(Clone)]
pub(super) struct Listener {
    able: bool,
    finders: [ToneFinder; MAX_CHANNELS / LANES],
    /// Counts the finders' groups of frames.
    ticker: Ticker,
    rings: Vec<Ring>,
    /// The number of the slice that is being gathered.
    now: usize,
    /// Each channel's last tone, and for how many slices it has held it.
    held: [(Option<Tone>, usize); MAX_CHANNELS],
    last_held: Option<usize>,
    scripts: ArrayVec<Script, 3>,
    heard: Option<Heard>,
    /// What the editor shows while `heard` is the second of these.
    shown_instead: [Option<Heard>; 2],
    /// `None` unless the input is taken as one speaker a channel.
    expectation: Option<Expectation>,
}

impl Listener {
    pub(super) fn new(sample_rate: f64) -> Listener {
        let finder = ToneFinder::new(sample_rate);
        Listener {
            able: carries_the_tones(sample_rate),
            ticker: Ticker::new(sample_rate / finder.group as f64, SLICES_A_SECOND),
            finders: std::array::from_fn(|_| finder.clone()),
            rings: vec![[Slice::default(); KEPT]; MAX_CHANNELS],
            now: 0,
            held: [(None, 0); MAX_CHANNELS],
            last_held: None,
            scripts: ArrayVec::new(),
            heard: None,
            shown_instead: [None; 2],
            expectation: None,
        }
    }

    pub(super) fn set_sample_rate(&mut self, sample_rate: f64) {
        self.able = carries_the_tones(sample_rate);
        self.finders.fill(ToneFinder::new(sample_rate));
        self.ticker = Ticker::new(sample_rate / self.finders[0].group as f64, SLICES_A_SECOND);
    }

    pub(super) fn expect(&mut self, expectation: Option<Expectation>) {
        if expectation == self.expectation {
            return;
        }
        if expectation.map(|new| new.input) != self.expectation.map(|old| old.input) {
            self.forget();
        }
        self.scripts = expectation.map(|new| scripts(&new.source)).unwrap_or_default();
        self.expectation = expectation;
    }

    pub(super) fn reset(&mut self) {
        self.forget();
        self.now = 0;
    }

    /// For a new pass. The last ident stays on show until there is another.
    pub(super) fn start_anew(&mut self, sample_rate: f64) {
        let shown = self.shown();
        self.reset();
        self.set_sample_rate(sample_rate);
        self.shown_instead = [shown, None];
    }

    /// Takes the last ident off show, and leaves it to the timeline.
    pub(super) fn hide(&mut self) {
        self.shown_instead = [None, self.heard];
    }

    fn shown(&self) -> Option<Heard> {
        if self.heard == self.shown_instead[1] { self.shown_instead[0] } else { self.heard }
    }

    pub(super) fn shown_result(&self) -> Option<IdentResult> {
        Some(IdentResult::new(&self.shown()?, self.expectation.as_ref()?))
    }

    fn channels(&self) -> usize {
        self.expectation.map_or(0, |expected| expected.input.channels())
    }

    fn forget(&mut self) {
        // Only the channels in use have been written to.
        let channels = self.channels();
        self.rings[..channels].as_flattened_mut().fill(Slice::default());
        self.held = [(None, 0); MAX_CHANNELS];
        (self.last_held, self.heard, self.shown_instead) = Default::default();
    }

    pub(super) fn result(&self) -> Option<IdentResult> {
        Some(IdentResult::new(self.heard.as_ref()?, self.expectation.as_ref()?))
    }

    /// Keeps a result within a file that was padded with silence after `end_s`.
    pub(super) fn cut_at(&mut self, end_s: f64) {
        if let Some(heard) = &mut self.heard {
            heard.end_s = heard.end_s.min(end_s);
        }
    }

    /// The time since the last reset, to the end of the slice that is being gathered.
    pub(super) fn time_s(&self) -> f64 {
        seconds(self.now + 1)
    }

    #[simd]
    pub(super) fn process<S: Simd>(&mut self, simd: S, tracks: &[Track; MAX_CHANNELS]) {
        if !self.able {
            return;
        }
        let banks = self.channels().div_ceil(LANES);
        for (finder, tracks) in self.finders[..banks].iter_mut().zip(tracks.as_chunks().0) {
            finder.frames.push(simd, tracks.each_ref());
        }
        let (group, mut done) = (self.finders[0].group, 0);
        while done < BLOCK {
            let frames = (self.ticker.left() * group).min(BLOCK - done);
            for finder in &mut self.finders[..banks] {
                finder.process(simd, done..done + frames);
            }
            done += frames;
            if let Some(length) = self.ticker.advance(frames / group) {
                self.end_slice(length);
            }
        }
    }

    #[inline(never)]
    fn end_slice(&mut self, groups: usize) {
        let (channels, floor) = self.expectation.map_or((0, 0.0), |expected| {
            (expected.input.channels(), db_to_gain(expected.alignment_dbfs + FLOOR_DB) as f32)
        });
        for (lane, (tone, held)) in self.held[..channels].iter_mut().enumerate() {
            let slice = self.finders[lane / LANES].slice(lane % LANES, groups, floor);
            self.rings[lane][self.now % KEPT] = slice;
            *held = if slice.tone.is_some() && slice.tone == *tone { *held + 1 } else { 1 };
            *tone = slice.tone;
            if *held >= HELD {
                self.last_held = Some(self.now);
            }
        }
        self.finders.iter_mut().for_each(ToneFinder::restart);
        self.now += 1;

        if self.last_held.is_some_and(|slice| self.now - slice < KEPT) {
            let rings = &self.rings[..channels];
            let found = self
                .scripts
                .iter()
                .find_map(|script| Some(self.update(script, recognise(script, rings, self.now)?)));
            self.heard = found.or(self.heard);
        }
    }

    /// The standing result, now that the last period has been recognised.
    fn update(&self, script: &Script, parts: Parts) -> Heard {
        let period = slices(script.period_ms);
        let (start_s, end_s) = (seconds(self.now.saturating_sub(period)), seconds(self.now));
        let fresh =
            Heard { ident: script.ident, start_s, end_s, expected: speakers(script), parts };
        let found = |parts: &Parts| parts.iter().flatten().count();
        match self.heard.filter(|heard| heard.ident == script.ident && heard.end_s > start_s) {
            // When an ident stops, its parts leave the last period one by one: they are not missing.
            Some(heard) if found(&parts) < found(&heard.parts) => heard,
            Some(heard) => Heard { start_s: heard.start_s, ..fresh },
            None => fresh,
        }
    }
}

fn carries_the_tones(sample_rate: f64) -> bool {
    TONES_HZ.iter().all(|hz| sample_rate > 2.5 * hz)
}

fn seconds(slices: usize) -> f64 {
    slices as f64 / SLICES_A_SECOND as f64
}

/// The idents that these channels may carry. A wider bus often carries a 5.1 mix.
fn scripts(layout: &Layout) -> ArrayVec<Script, 3> {
    let mut scripts = ArrayVec::new();
    scripts.extend([Ident::Blits, Ident::Ebu].map(|ident| Script::new(ident, layout)));
    if layout.channels() > 6 && Layout::FIVE_ONE.set().minus(layout.set()).is_empty() {
        scripts.push(Script::new(Ident::Ebu, &Layout::FIVE_ONE));
    }
    scripts
}
