//! Times as a file's own reference gives them.

use crate::position::TimecodeLabel;

const DAY_S: u128 = 24 * 60 * 60;

/// The frame rate of timecode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TimecodeRate {
    pub numerator: u32,
    pub denominator: u32,
    pub drop_frame: bool,
}

/// Where a file starts in the day, and how its frames are counted, if it says.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Timecode {
    pub reference_samples: u64,
    pub sample_rate: u32,
    pub rate: Option<TimecodeRate>,
}

impl Timecode {
    /// For a start so many seconds after midnight, or before it.
    pub fn starting(offset_s: f64, sample_rate: u32, rate: TimecodeRate) -> Timecode {
        let start = Timecode { reference_samples: 0, sample_rate, rate: Some(rate) };
        // SMPTE ST 12-1: drop-frame leaves out 108 of each hour's 108,000 numbers.
        let second_s = if rate.drop_frame { 1.001 * 0.999 } else { start.second_s() };
        let samples = offset_s.rem_euclid(DAY_S as f64 * second_s) * f64::from(sample_rate);
        Timecode { reference_samples: samples.round() as u64, ..start }
    }

    /// `01:00:00:00`, or `01:00:00:00 @ 23.976` where the `usual` rate is another or unknown. The
    /// error is the reason.
    pub fn parse(
        text: &str,
        sample_rate: u32,
        usual: Option<TimecodeRate>,
    ) -> Result<Timecode, String> {
        let takes = "it takes timecode and a frame rate, such as 01:00:00:00 @ 23.976";
        let (label, fps) = text.split_once('@').map_or((text, None), |(it, fps)| (it, Some(fps)));
        let label = TimecodeLabel::parse(label).ok_or(takes)?;
        let typed_rate = |fps: &str| {
            let fps: f64 = fps.trim().replace(',', ".").parse().ok()?;
            let denominator = if fps.fract() == 0.0 { 1000 } else { 1001 };
            let (numerator, drop_frame) =
                (1000 * fps.ceil().clamp(1.0, 240.0) as u32, label.drop_frame);
            let is_known = (f64::from(numerator) / f64::from(denominator) - fps).abs() < 0.01;
            is_known.then_some(TimecodeRate { numerator, denominator, drop_frame })
        };
        let rate = Some(fps.map_or(usual, typed_rate).ok_or(takes)?);
        Ok(Timecode { reference_samples: label.samples(rate, sample_rate)?, sample_rate, rate })
    }

    pub(super) fn reference_s(&self) -> f64 {
        self.reference_samples as f64 / f64::from(self.sample_rate)
    }

    /// A second of 23.976 or non-drop 29.97 timecode lasts 1.001 s.
    pub(super) fn second_s(&self) -> f64 {
        let rate = self.rate.filter(|it| !it.drop_frame && it.numerator > 0 && it.denominator > 0);
        let frames = rate.map_or(1.0, |it| f64::from(it.numerator) / f64::from(it.denominator));
        frames.ceil() / frames
    }

    /// `10:00:12:09`, with a semicolon for drop-frame, or `10:00:12.360` without a frame rate.
    pub fn at(&self, seconds: f64) -> String {
        let sample_rate = u128::from(self.sample_rate);
        let samples = u128::from(self.reference_samples)
            + (seconds * f64::from(self.sample_rate)).round() as u128;
        let Some(rate) = self.rate.filter(|rate| rate.numerator > 0 && rate.denominator > 0) else {
            let milliseconds = samples * 1000 / sample_rate;
            return format!("{}.{:03}", time_of_day(milliseconds / 1000), milliseconds % 1000);
        };
        let (numerator, denominator) = (u128::from(rate.numerator), u128::from(rate.denominator));
        let per_second = numerator.div_ceil(denominator);
        // Half a sample more, because a reference is a frame's start rounded to a sample.
        let mut frame = (2 * samples + 1) * numerator / (2 * sample_rate * denominator);
        let drops = rate.drop_frame && per_second % 30 == 0;
        if drops {
            // SMPTE ST 12-1: two numbers in thirty are left out each minute, but not each tenth.
            let dropped = per_second / 15;
            let (minute, ten_minutes) = (60 * per_second - dropped, 600 * per_second - 9 * dropped);
            frame += dropped
                * (9 * (frame / ten_minutes)
                    + (frame % ten_minutes).saturating_sub(dropped) / minute);
        }
        format!(
            "{}{}{:02}",
            time_of_day(frame / per_second),
            if drops { ';' } else { ':' },
            frame % per_second
        )
    }
}

fn time_of_day(seconds: u128) -> String {
    let seconds = seconds % DAY_S;
    format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn timecode(reference_samples: u64, rate: Option<(u32, u32, bool)>) -> Timecode {
        let rate = rate.map(|(numerator, denominator, drop_frame)| TimecodeRate {
            numerator,
            denominator,
            drop_frame,
        });
        Timecode { reference_samples, sample_rate: 48_000, rate }
    }

    #[test]
    fn counts_frames_from_the_reference() {
        assert_eq!(timecode(172_800_000, Some((25, 1, false))).at(12.4), "01:00:12:10");
        assert_eq!(timecode(172_800_000, None).at(12.4), "01:00:12.400");
        // An hour of 23.976 timecode lasts 3603.6 s.
        assert_eq!(timecode(172_972_800, Some((24_000, 1001, false))).at(0.0), "01:00:00:00");
    }

    #[test]
    fn a_start_before_midnight_keeps_its_label_at_every_rate() {
        let rate =
            |numerator, drop_frame| TimecodeRate { numerator, denominator: 1001, drop_frame };
        let at = |offset_s, rate| Timecode::starting(offset_s, 48_000, rate).at(0.0);
        assert_eq!(at(86_340.0 * 1.001, rate(24_000, false)), "23:59:00:00");
        assert_eq!(at(-10.01, rate(24_000, false)), "23:59:50:00");
        assert_eq!(at(-10.01, rate(30_000, true)), "23:59:50;00");
        let typed = |text| Timecode::parse(text, 48_000, None).map(|it| it.reference_samples);
        assert_eq!(typed("01:00:00:00 @ 23.976"), Ok(172_972_800));
        assert!(typed("01:00:00:00").is_err() && typed("01:00:00:00 @ 23.5").is_err());
    }

    #[test]
    fn drops_frame_numbers_except_in_each_tenth_minute() {
        let at = |frame: u32| {
            timecode(0, Some((30_000, 1001, true))).at(f64::from(frame) * 1.001 / 30.0)
        };
        assert_eq!(
            [1799, 1800, 17_982, 107_892].map(at),
            ["00:00:59;29", "00:01:00;02", "00:10:00;00", "01:00:00;00"]
        );
    }

    #[test]
    fn wraps_at_midnight_and_takes_any_reference() {
        assert_eq!(timecode(48_000 * 86_399, Some((25, 1, false))).at(2.0), "00:00:01:00");
        assert_eq!(timecode(u64::MAX, Some((0, 0, true))).at(1.0).len(), 12);
    }
}
