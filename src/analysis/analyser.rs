//! The whole analysis of one programme, away from the audio thread.

use super::average::Averages;
use super::block::Block;
use super::detect::{Detectors, Idents, Overload, against_spec};
use super::filterbank::{BASS_DELAY, Filterbank};
use super::routing::{Routing, Setup};
use super::{Report, Spec};
use crate::meter::{IdentResult, LoudnessPoint, Readings};

/// Takes blocks and the meters' points, and reports at any time. Its memory is bounded.
pub(super) struct Analyser {
    spec: Option<Spec>,
    setup: Setup,
    routing: Routing,
    filterbank: Filterbank,
    averages: Averages,
    detectors: Detectors,
    overload: Overload,
    idents: Idents,
    /// The time of the next sample.
    now_s: f64,
    /// Frames that start before this still hold what came before the start, or before a jump.
    settled_s: f64,
    end_s: Option<f64>,
}

impl Analyser {
    /// `memory_s` is the time constant of the spectra; infinite for a whole file.
    pub(super) fn new(setup: &Setup, memory_s: f64, spec: Option<Spec>) -> Analyser {
        let routing = Routing::new(setup);
        let filterbank = Filterbank::new(&routing);
        Analyser {
            spec,
            setup: *setup,
            averages: Averages::new(&filterbank, memory_s),
            detectors: Detectors::new(&routing, &filterbank),
            overload: Overload::default(),
            idents: Idents::default(),
            routing,
            filterbank,
            now_s: 0.0,
            settled_s: 0.0,
            end_s: None,
        }
    }

    /// Whether `block` carries the same channels at the same rate as those before it.
    pub(super) fn continues_with(&self, block: &Block) -> bool {
        (block.setup.source, block.setup.sample_rate) == (self.setup.source, self.setup.sample_rate)
    }

    pub(super) fn now_s(&self) -> f64 {
        self.now_s
    }

    pub(super) fn add_block(&mut self, block: &Block) {
        if block.setup != self.setup && self.continues_with(block) {
            self.setup = block.setup;
            let before = std::mem::replace(&mut self.routing, Routing::new(&self.setup));
            if self.routing.folded_lfe_filter != before.folded_lfe_filter {
                self.filterbank.route(&self.routing);
            }
        }
        if (block.start_s - self.now_s).abs() > self.filterbank.frame_seconds() {
            self.settled_s = block.start_s;
        }
        self.now_s = block.start_s;
        self.add_rows(|row| block.row(row), block.frames());
    }

    /// Takes one of the meters' points, which ended at `end_s` on the blocks' clock.
    pub(super) fn add_point(&mut self, point: &LoudnessPoint, end_s: f64) {
        if !self.routing.is_generating {
            self.overload.judge(point, end_s, &self.routing, self.spec);
        }
    }

    /// Takes the meters' ident, which, if it is new, ended at `end_s` on the blocks' clock.
    pub(super) fn add_ident(&mut self, ident: Option<IdentResult>, end_s: f64) {
        self.idents.note(ident, end_s);
    }

    /// Ends a file of this length.
    pub(super) fn finish(mut self, seconds: f64, readings: &Readings) -> Report {
        let frame_seconds = self.filterbank.frame_seconds();
        self.end_s = Some(seconds);
        // Until the last sample has left the bass window.
        let tail = 2.0 * (BASS_DELAY + 1) as f64 * frame_seconds * self.routing.sample_rate;
        self.add_rows(|_| &[], tail as usize);
        self.averages.spread_over(seconds / frame_seconds);
        self.add_ident(readings.ident, readings.ident.map_or(0.0, |ident| ident.end_s));
        self.report(readings)
    }

    pub(super) fn report(&self, readings: &Readings) -> Report {
        let mut findings = Vec::new();
        self.detectors.report(self.end_s.is_some(), readings, &mut findings);
        self.idents.revise(&mut findings);
        self.overload.report(readings, self.spec, &mut findings);
        findings.extend(self.spec.and_then(|spec| against_spec(spec, readings)));
        for finding in &mut findings {
            finding.end_s = finding.end_s.min(self.end_s.unwrap_or(f64::INFINITY)).max(0.0);
            finding.start_s = finding.start_s.clamp(0.0, finding.end_s);
        }
        findings.sort_by(|one, other| {
            one.start_s.total_cmp(&other.start_s).then(one.code.cmp(&other.code))
        });
        Report { spectra: self.averages.spectra(), fold_loss: self.averages.fold_loss(), findings }
    }

    fn add_rows<'a>(&mut self, rows: impl Fn(usize) -> &'a [f32], frames: usize) {
        let mut done = 0;
        while done < frames {
            let count = self.filterbank.room().min(frames - done);
            let rest = |row| rows(row).get(done..).unwrap_or_default();
            let has_frame = self.filterbank.push(rest, count, &self.routing);
            done += count;
            self.now_s += count as f64 / self.routing.sample_rate;
            if has_frame {
                self.take_frame();
            }
        }
    }

    fn take_frame(&mut self) {
        self.filterbank.date_frame(self.now_s);
        self.averages.add(&self.filterbank, &self.routing);
        let frame = self.filterbank.frame();
        let middle_s = frame.start_s + frame.seconds / 2.0;
        let is_programme =
            middle_s > self.settled_s && self.end_s.is_none_or(|end_s| frame.start_s < end_s);
        if is_programme && !self.routing.is_generating {
            self.detectors.judge(&self.filterbank, &self.routing);
        }
    }
}
