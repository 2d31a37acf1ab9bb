//! The analysis of one pass: an unbroken run of one source at one sample rate.

use bs775_core::engine::Plan;

use super::average::Averages;
use super::block::Block;
use super::detect::{Detectors, Edge};
use super::filterbank::{BASS_DELAY, Filterbank};
use super::finding::Finding;
use super::live::LiveSpectra;
use super::routing::{Routing, Setup};
use super::speech::{LATE_FRAMES, SpeechDetector};
use super::tally::Tally;

/// Takes blocks, and reports at any time. Its memory is bounded.
pub struct Analyser {
    setup: Setup,
    routing: Routing,
    filterbank: Filterbank,
    averages: Averages,
    detectors: Detectors,
    speech: SpeechDetector,
    /// Verdicts that have not been taken, and the tenth that gets the next.
    voices: Vec<(i64, [u8; 2])>,
    next_voice: i64,
    tally: Tally,
    start_s: f64,
    /// The times of the next sample, and of the first one that the tally holds.
    now_s: f64,
    tallied_s: f64,
    end_s: Option<f64>,
}

impl Analyser {
    pub fn new(setup: &Setup, start_s: f64) -> Analyser {
        let routing = Routing::new(setup);
        let filterbank = Filterbank::new(&routing);
        Analyser {
            setup: *setup,
            averages: Averages::new(&filterbank, f64::INFINITY),
            detectors: Detectors::new(&routing, &filterbank),
            speech: SpeechDetector::new(&routing, &filterbank.treble),
            voices: Vec::new(),
            next_voice: tenths_before(start_s),
            tally: Tally::new(setup.source),
            routing,
            filterbank,
            start_s,
            now_s: start_s,
            tallied_s: start_s,
            end_s: None,
        }
    }

    /// Saves the work for spectra, which then stay empty.
    pub(crate) fn omit_spectra(&mut self) {
        (self.filterbank.bass.is_shown, self.filterbank.treble.is_shown) = (false, false);
    }

    /// Whether the channels mean what they did.
    pub fn continues_with(&self, plan: &Plan) -> bool {
        Setup::source_of(plan) == self.setup.source
    }

    pub fn now_s(&self) -> f64 {
        self.end_s.unwrap_or(self.now_s)
    }

    /// Shows each frame to `live` too.
    pub fn add_block(&mut self, block: &Block, live: Option<&mut LiveSpectra>) {
        if block.frames() > 0 && block.setup != self.setup {
            self.setup = block.setup;
            let before = std::mem::replace(&mut self.routing, Routing::new(&self.setup));
            if self.routing.folded_lfe_filter != before.folded_lfe_filter {
                self.filterbank.route(&self.routing);
            }
        }
        self.add_rows(|row| block.row(row), block.frames(), live);
    }

    /// Ends the pass at this time.
    pub fn finish(&mut self, end_s: f64) {
        self.end_s = Some(end_s);
        // Until the last sample has left the bass window, and has had its late verdict.
        let tail_s = (BASS_DELAY + LATE_FRAMES + 2) as f64 * self.filterbank.frame_seconds();
        self.add_rows(|_| &[], (tail_s * self.routing.sample_rate) as usize, None);
    }

    /// What the speech detector has said since the last call, of each tenth of a second.
    pub(crate) fn take_voices(&mut self) -> impl Iterator<Item = (i64, [u8; 2])> {
        self.voices.drain(..)
    }

    /// The sums since the last call.
    pub(crate) fn take_tally(&mut self) -> Tally {
        let mut tally = std::mem::replace(&mut self.tally, Tally::new(self.setup.source));
        tally.spectral = self.averages.sums();
        // Silence that was added at the end counts for nothing.
        tally.spectral.spectrum_frames =
            (self.now_s() - self.tallied_s) / self.filterbank.frame_seconds();
        self.averages = Averages::new(&self.filterbank, f64::INFINITY);
        self.tallied_s = self.now_s();
        tally
    }

    /// The faulty passages so far. `is_whole` says that the pass has ended and is all there is.
    pub fn passages(&self, is_whole: bool) -> Vec<Finding> {
        self.detectors.passages(is_whole, None)
    }

    /// The same, with those at an edge that have this share of the evidence that they need.
    pub(crate) fn passages_at(&self, edge: Edge, share: f64) -> Vec<Finding> {
        self.detectors.passages(false, Some((edge, share)))
    }

    fn add_rows<'a>(
        &mut self,
        rows: impl Fn(usize) -> &'a [f32],
        frames: usize,
        mut live: Option<&mut LiveSpectra>,
    ) {
        let mut done = 0;
        while done < frames {
            let count = self.filterbank.room().min(frames - done);
            let rest = |row| rows(row).get(done..).unwrap_or_default();
            let has_frame = self.filterbank.push(rest, count, &self.routing);
            done += count;
            self.now_s += count as f64 / self.routing.sample_rate;
            if self.filterbank.has_hop() {
                self.take_hop();
            }
            if has_frame {
                self.take_frame();
                if let Some(live) = &mut live {
                    live.add(&self.filterbank, &self.routing);
                }
            }
        }
    }

    fn take_hop(&mut self) {
        self.speech.add_hop(&self.filterbank.treble);
        // The silence that flushes a pass is no dropout.
        if self.end_s.is_none() && !self.routing.is_generating {
            self.detectors.inspect(&self.filterbank, &self.routing, self.now_s);
        }
    }

    fn take_frame(&mut self) {
        self.filterbank.date_frame(self.now_s);
        self.averages.add(&self.filterbank, &self.routing);
        let frame = self.filterbank.frame();
        let middle_s = frame.start_s + frame.seconds / 2.0;
        let [voice, late] = self.speech.end_frame(frame);
        let late_s = frame.end_s() - LATE_FRAMES as f64 * frame.seconds;
        let tenths = self.next_voice..tenths_before(late_s.min(self.end_s.unwrap_or(late_s)));
        self.next_voice = self.next_voice.max(tenths.end);
        self.voices.extend(tenths.map(|index| (index, late.0)));
        let is_programme =
            middle_s > self.start_s && self.end_s.is_none_or(|end_s| frame.start_s < end_s);
        if is_programme && !self.routing.is_generating {
            self.detectors.judge(&self.filterbank, &self.routing, voice, &mut self.tally);
        }
    }
}

/// The number of tenths of a second whose middles lie before this time.
fn tenths_before(time_s: f64) -> i64 {
    (10.0 * time_s - 0.5).ceil() as i64
}
