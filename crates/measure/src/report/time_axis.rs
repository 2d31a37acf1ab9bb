//! Where a time axis has its ticks, on the page and in the editor.

use std::ops::Range;

use super::outcome::Outcome;

const STEPS_S: [f64; 12] =
    [1.0, 2.0, 5.0, 10.0, 15.0, 30.0, 60.0, 120.0, 300.0, 600.0, 900.0, 1800.0];

/// The shortest round time of at least `seconds`.
pub fn round_step(seconds: f64) -> f64 {
    STEPS_S.into_iter().find(|&step| step >= seconds).unwrap_or((seconds / 3600.0).ceil() * 3600.0)
}

impl Outcome {
    /// The times in `span`, at least `apart_s` apart, at which the clock or the timecode is round.
    pub fn ticks(&self, span: Range<f64>, apart_s: f64) -> impl Iterator<Item = f64> + use<> {
        let zero_s = self.timecode.map_or(0.0, |timecode| timecode.reference_s());
        let step = round_step(apart_s) * self.timecode.map_or(1.0, |timecode| timecode.second_s());
        let [first, last] = [span.start, span.end].map(|seconds| (zero_s + seconds) / step);
        (first.ceil() as i64..=last.floor() as i64).map(move |count| count as f64 * step - zero_s)
    }

    /// In whole seconds. Drop-frame timecode is up to two frames off the clock.
    pub fn tick_label(&self, seconds: f64) -> String {
        let time = self.time(seconds + 0.25);
        time.rsplit_once([':', ';', '.']).map_or(&*time, |(whole, _)| whole).into()
    }
}

#[cfg(test)]
mod tests {
    use bs775_core::engine::Plan;
    use bs775_core::layout::Layout;

    use super::*;
    use crate::position::frame_rate;
    use crate::report::Timecode;
    use crate::timeline::{Query, Timeline};

    #[test]
    fn ticks_fall_on_round_timecode_whatever_the_rate_and_the_start() {
        let plan = Plan::new(Layout::STEREO, None, &Default::default());
        let query = Query::whole(&plan, 48_000.0);
        let mut outcome = Outcome::new("".into(), &Timeline::default(), &query);
        // 00:59:53:00 at 23.976, where a second of timecode lasts 1.001 s.
        let (reference_samples, rate) = (3593 * 48_048, frame_rate("24000/1001", false));
        outcome.timecode = Some(Timecode { reference_samples, sample_rate: 48_000, rate });
        let ticks: Vec<_> = outcome.ticks(0.0..1300.0, 500.0).collect();
        let times: Vec<_> = ticks.iter().map(|&it| outcome.time(it)).collect();
        assert_eq!(times, ["01:00:00:00", "01:10:00:00", "01:20:00:00"]);
        assert_eq!(outcome.tick_label(ticks[1]), "01:10:00");
    }
}
