//! What the comparison found, and which of it is a fault.

use bs775_measure::analysis::{Code, Finding, Passage, Passages, figure};
use bs775_measure::meter::{LoudnessPoint, Mix, Readings};
use bs775_measure::spec::{Gate, Spec};

use super::fit::{Fit, Wiring};
use super::segment::*;

/// −55 dB as a power. Quieter windows hold too much dither and coding noise to be compared.
const SOUNDING: f64 = 3e-6;

/// With a usual residual under this the supplied mix is a fold, and one over `FOLD_DEPARTS_DB` shows.
const IS_A_FOLD_DB: f64 = -20.0;
const FOLD_DEPARTS_DB: f64 = -13.0;
/// A hand-made mix departs only where it has next to nothing in common with the source for 2 s.
const UNRELATED_DB: f64 = -0.5;
const UNRELATED_WINDOWS: usize = 4;

/// A quarter of a frame. Limiters and codecs leave smaller offsets, which nobody sees.
const IN_SYNC_S: f64 = 0.01;
const LEVEL_TOLERANCE_LU: f64 = 2.0;

pub(crate) struct StereoMix {
    /// The supplied mix, measured as a source.
    pub(super) readings: Readings,
    pub(super) points: Vec<LoudnessPoint>,
    /// Those in which either mix sounds.
    pub(super) windows: Vec<Segment>,
    pub(super) fit: Fit,
    /// The median over the windows; `None` if there are none.
    pub(super) residual_db: Option<f64>,
    /// The median over the windows; positive if the supplied mix is late.
    offset_s: f64,
}

impl StereoMix {
    pub(super) fn new(
        mut windows: Vec<Segment>,
        readings: Readings,
        points: Vec<LoudnessPoint>,
    ) -> StereoMix {
        let source = [FRONT[0], FRONT[1], CENTRE, SURROUND[0], SURROUND[1]];
        windows.retain(|window| window.power(&source).max(window.power(&SUPPLIED)) > SOUNDING);
        // What came before the two were first lined up was compared as if there were no offset.
        if windows.iter().find_map(|window| window.offset_s).is_some_and(|first| first != 0.0) {
            windows.retain(|window| window.offset_s.is_some());
        }
        let mean = |fit: &Fit| {
            windows.iter().map(|window| fit.residual(window)).sum::<f64>() / windows.len() as f64
        };
        let mut fit = Fit::new(&windows, Wiring::RIGHT);
        for other in Wiring::WRONG.map(|wiring| Fit::new(&windows, wiring)) {
            // Clearly better: a programme that is all but mono fits either way round.
            if mean(&other) + 1e-4 < 0.8 * mean(&fit) {
                fit = other;
            }
        }
        let usual = |fit: &Fit| median(windows.iter().map(|window| fit.residual(window)));
        // Again without the windows that fit worst, which would pull the gains their way.
        for _ in 0..3 {
            let most = 3.0 * usual(&fit).unwrap_or(1.0);
            fit =
                Fit::new(windows.iter().filter(|window| fit.residual(window) <= most), fit.wiring);
        }
        let residual_db = usual(&fit).map(decibels);
        let offset_s = median(windows.iter().filter_map(|window| window.offset_s)).unwrap_or(0.0);
        StereoMix { readings, points, windows, fit, residual_db, offset_s }
    }

    /// Whether it has anything in common with the source. If not, the fit means nothing.
    pub(super) fn is_related(&self) -> bool {
        self.residual_db.is_some_and(|residual| residual < UNRELATED_DB)
    }

    pub(super) fn is_a_fold(&self) -> bool {
        self.residual_db.is_some_and(|residual| residual < IS_A_FOLD_DB)
    }

    pub(super) fn offset_s(&self) -> Option<f64> {
        self.is_related().then_some(self.offset_s)
    }

    pub(super) fn departs_above_db(&self) -> f64 {
        if self.is_a_fold() { FOLD_DEPARTS_DB } else { UNRELATED_DB }
    }

    pub(super) fn residual_db(&self, window: &Segment) -> f64 {
        decibels(self.fit.residual(window))
    }

    pub(super) fn integrated_lufs(&self) -> Option<f64> {
        self.readings.loudness(Mix::Source).integrated_lufs
    }

    /// `source` are the readings of the programme itself. Times count from the first frame compared.
    pub(super) fn findings(&self, source: &Readings, spec: Option<&Spec>) -> Vec<Finding> {
        let (Some(first), Some(last), Some(worst)) =
            (self.windows.first(), self.windows.last(), self.residual_db)
        else {
            return Vec::new();
        };
        let whole = Passage { start_s: first.start_s, end_s: last.end_s, worst };
        if !self.is_related() {
            let message = match self.integrated_lufs() {
                Some(_) => "The stereo mix is not this programme, or is over 2.5 s out of sync.",
                None => "The stereo mix is silent.",
            };
            return vec![fault(
                whole,
                message.into(),
                "Check that it is the right file or tracks.",
            )];
        }
        let throughout = [self.wrong_way_round(whole), self.wrong_level(whole, source, spec)];
        throughout
            .into_iter()
            .flatten()
            .chain(self.out_of_sync())
            .chain(self.departures())
            .collect()
    }

    fn wrong_way_round(&self, whole: Passage) -> Option<Finding> {
        let what = match (self.fit.wiring.is_swapped, self.fit.wiring.is_opposed) {
            (false, false) => return None,
            (true, false) => "has left and right swapped",
            (false, true) => "has one side inverted",
            (true, true) => "has left and right swapped, and one side inverted",
        };
        let advice = "Correct its routing and export it again.";
        Some(fault(Passage { worst: f64::NAN, ..whole }, format!("The stereo mix {what}."), advice))
    }

    /// It may be as loud as the plain fold, or have been brought to the source's loudness.
    fn wrong_level(
        &self,
        whole: Passage,
        source: &Readings,
        spec: Option<&Spec>,
    ) -> Option<Finding> {
        let lufs = self.integrated_lufs()?;
        let [source, fold] =
            [Mix::Source, Mix::Stereo].map(|mix| source.loudness(mix).integrated_lufs);
        let (source, fold) = (source?, fold?);
        let beyond = lufs - lufs.clamp(source.min(fold), source.max(fold));
        let message = format!(
            "The stereo mix measures {} LUFS, but the source {} and its fold {}.",
            figure(lufs),
            figure(source),
            figure(fold)
        );
        let verb = if beyond > 0.0 { "Lower" } else { "Raise" };
        let target = spec.and_then(|spec| spec.source.loudness);
        let source_is_wrong = target.is_some_and(|target| {
            target.gate == Gate::Programme
                && (lufs - target.lufs).abs() < (source - target.lufs).abs()
        });
        let advice = if source_is_wrong {
            "It is nearer to the spec's target than the source is, so correct the source first."
                .into()
        } else {
            format!("{verb} it by {} dB to match the source.", figure((lufs - source).abs()))
        };
        (beyond.abs() > LEVEL_TOLERANCE_LU)
            .then(|| fault(Passage { worst: lufs - fold, ..whole }, message, &advice))
    }

    fn out_of_sync(&self) -> Vec<Finding> {
        let [mut late, mut early] = [Passages::default(), Passages::default()];
        // Where nothing fits, the offset is only the last one that did.
        for window in self.windows.iter().filter(|window| self.residual_db(window) < UNRELATED_DB) {
            if let Some(offset_s) = window.offset_s.filter(|offset_s| offset_s.abs() > IN_SYNC_S) {
                let passages = if offset_s > 0.0 { &mut late } else { &mut early };
                passages.add(passage(window, offset_s.abs()));
            }
        }
        let advice = "Line it up with the source, and look for an edit that only one of them has.";
        let finding = |passage: Passage, word| {
            let message = format!("The stereo mix is {:.0} ms {word}.", 1000.0 * passage.worst);
            fault(Passage { worst: f64::NAN, ..passage }, message, advice)
        };
        let late = late.iter().map(|passage| finding(passage, "late"));
        late.chain(early.iter().map(|passage| finding(passage, "early"))).collect()
    }

    fn departures(&self) -> Vec<Finding> {
        let departs = |window: &Segment| self.residual_db(window) > self.departs_above_db();
        let shortest = if self.is_a_fold() { 1 } else { UNRELATED_WINDOWS };
        let mut passages = Passages::default();
        for run in self.windows.chunk_by(|one, next| departs(one) == departs(next)) {
            if departs(&run[0]) && run.len() >= shortest {
                run.iter()
                    .for_each(|window| passages.add(passage(window, self.residual_db(window))));
            }
        }
        let finding = |passage: Passage| {
            let message = format!(
                "Here up to {:.0} % of the stereo mix's power is not in the fold that fits elsewhere.",
                100.0 * libm::pow(10.0, passage.worst / 10.0)
            );
            fault(passage, message, "Listen for a sound that only one of the two mixes has.")
        };
        passages.iter().map(finding).collect()
    }
}

fn passage(window: &Segment, worst: f64) -> Passage {
    Passage { start_s: window.start_s, end_s: window.end_s, worst }
}

fn fault(passage: Passage, message: String, advice: &str) -> Finding {
    passage.finding(Code::StereoMix, message, advice.into())
}

fn decibels(power: f64) -> f64 {
    10.0 * libm::log10(power)
}

fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}
