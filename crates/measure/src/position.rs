//! A place in a programme as it is written: timecode, or a time from the start.

use bs775_core::text::typed;

use crate::report::{Timecode, TimecodeRate};

const DAY_SECONDS: u64 = 24 * 60 * 60;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Position {
    Seconds(f64),
    Timecode(TimecodeLabel),
}

impl Position {
    /// `10:00:00:00`, `90`, `90 s`, `1:30.5` or `1:00:00`. The error says what it takes.
    pub fn parse(text: &str) -> Result<Position, String> {
        let timecode = TimecodeLabel::parse(text).map(Position::Timecode);
        timecode.or_else(|| clock_seconds(&typed(text)).map(Position::Seconds)).ok_or_else(|| {
            "it takes timecode (10:00:00:00) or a time from the start (90, 1:30.5)".into()
        })
    }

    /// From the start of a programme whose first frame has the timecode `start`. The error is the
    /// reason.
    pub fn seconds(self, start: Option<Timecode>) -> Result<f64, String> {
        let label = match self {
            Position::Seconds(seconds) => return Ok(seconds),
            Position::Timecode(label) => label,
        };
        let instead =
            |reason: String| format!("{reason}; give a time from the start, such as 1:30.5");
        let start = start.ok_or_else(|| instead("there is no timecode".into()))?;
        let since = |label: TimecodeLabel| {
            let samples = label.samples(start.rate, start.sample_rate).map_err(instead)?;
            Ok::<_, String>(
                (samples as f64 - start.reference_samples as f64) / f64::from(start.sample_rate),
            )
        };
        // Line-up often starts at 23:58 for a programme at 00:00.
        let next_day = TimecodeLabel { seconds: label.seconds + DAY_SECONDS, ..label };
        match (since(label)?, since(next_day)?) {
            (seconds @ 0.0.., _) => Ok(seconds),
            (_, seconds @ 0.0..) if seconds < DAY_SECONDS as f64 / 2.0 => Ok(seconds),
            _ => Err(format!("that is before the start, {}", start.at(0.0))),
        }
    }
}

/// Seconds, with minutes and hours before them or not.
fn clock_seconds(text: &str) -> Option<f64> {
    let fields: Vec<_> = text.strip_suffix('s').unwrap_or(text).trim_end().split(':').collect();
    let mut seconds = 0.0;
    for (index, field) in fields.iter().enumerate() {
        let is_last = index + 1 == fields.len();
        let is_digit = |byte: u8| byte.is_ascii_digit() || (is_last && byte == b'.');
        let limit = if index == 0 { 1e7 } else { 60.0 };
        let number =
            field.parse::<f64>().ok().filter(|&it| it < limit && field.bytes().all(is_digit));
        seconds = 60.0 * seconds + number?;
    }
    (fields.len() <= 3).then_some(seconds)
}

/// `10:00:12:09`, or `10:00:12;09` for drop-frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TimecodeLabel {
    /// Since midnight, as the label counts them.
    seconds: u64,
    frames: u64,
    pub drop_frame: bool,
}

impl TimecodeLabel {
    pub fn parse(text: &str) -> Option<TimecodeLabel> {
        let number = |field: &str| {
            let is_digits = field.len() <= 3 && field.bytes().all(|byte| byte.is_ascii_digit());
            field.parse::<u64>().ok().filter(|_| is_digits)
        };
        match text.trim().split([':', ';']).map(number).collect::<Option<Vec<_>>>()?[..] {
            [hours @ ..24, minutes @ ..60, seconds @ ..60, frames] => Some(TimecodeLabel {
                seconds: (hours * 60 + minutes) * 60 + seconds,
                frames,
                drop_frame: text.contains(';'),
            }),
            _ => None,
        }
    }

    /// The samples since midnight. With no `rate`, only whole seconds can be placed, and they are
    /// taken as seconds of the clock. The error is the reason.
    pub fn samples(self, rate: Option<TimecodeRate>, sample_rate: u32) -> Result<u64, String> {
        let Some(rate) = rate else {
            return match self.frames == 0 && !self.drop_frame {
                true => Ok(self.seconds * u64::from(sample_rate)),
                false => Err("the frame rate is not given".into()),
            };
        };
        let per_second = u64::from(rate.numerator.div_ceil(rate.denominator));
        if self.frames >= per_second {
            return Err(format!("the timecode counts {per_second} frames a second"));
        }
        let mut frame = self.seconds * per_second + self.frames;
        if rate.drop_frame && per_second % 30 == 0 {
            // SMPTE ST 12-1: two numbers in thirty are left out each minute, but not each tenth.
            let (dropped, minutes) = (per_second / 15, self.seconds / 60);
            if self.seconds.is_multiple_of(60) && minutes % 10 != 0 && self.frames < dropped {
                return Err("drop-frame timecode leaves that frame number out".into());
            }
            frame -= dropped * (minutes - minutes / 10);
        }
        let scaled = u128::from(frame) * u128::from(sample_rate) * u128::from(rate.denominator);
        Ok(((2 * scaled + u128::from(rate.numerator)) / (2 * u128::from(rate.numerator))) as u64)
    }
}

/// A rate such as `25` or `30000/1001`, if timecode could have it.
pub fn frame_rate(text: &str, drop_frame: bool) -> Option<TimecodeRate> {
    let (numerator, denominator) = text.split_once('/').unwrap_or((text, "1"));
    let (numerator, denominator) = (numerator.parse().ok()?, denominator.parse().ok()?);
    let is_plausible = (1..=120).contains(&u32::checked_div(numerator, denominator)?);
    is_plausible.then_some(TimecodeRate { numerator, denominator, drop_frame })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    fn start(reference_samples: u64, rate: &str, drop_frame: bool) -> Option<Timecode> {
        Some(Timecode {
            reference_samples,
            sample_rate: 48_000,
            rate: frame_rate(rate, drop_frame),
        })
    }

    fn seconds(text: &str, start: Option<Timecode>) -> Result<f64, String> {
        Position::parse(text)?.seconds(start)
    }

    #[test]
    fn times_are_taken_as_people_type_them() {
        let times = ["90", " 90 s", "1:30,5", "01:00:02.25", "0"].map(|text| seconds(text, None));
        assert_eq!(times, [90.0, 90.0, 90.5, 3602.25, 0.0].map(Ok));
        for text in ["", "-1", "1:75", "1e3", "nan", "1.5:00", "25:00:00:00", "1:2:3:4:5"] {
            assert!(Position::parse(text).is_err(), "{text}");
        }
    }

    #[test]
    fn timecode_counts_from_the_start_at_its_own_rate() {
        let before = |hours: u64| 48_000 * (hours * 3600 - 90);
        assert_eq!(seconds("10:00:00:05", start(before(10), "25", false)), Ok(90.2));
        assert_eq!(seconds("00:00:00:00", start(before(24), "25", false)), Ok(90.0));
        // An hour of 23.976 lasts 3603.6 s, and one of drop-frame has 107,892 frames.
        assert_eq!(seconds("01:00:00:00", start(0, "24000/1001", false)), Ok(3603.6));
        let hour = seconds("01:00:00;00", start(0, "30000/1001", true)).unwrap();
        assert!((hour - 107_892.0 * 1.001 / 30.0).abs() < 2e-5);
        for (text, start, reason) in [
            ("09:00:00:00", start(before(10), "25", false), "before the start, 09:58:30:00"),
            ("00:00:01:25", start(0, "25", false), "counts 25 frames"),
            ("00:01:00;01", start(0, "30000/1001", true), "leaves that frame number out"),
            ("00:00:01:05", start(0, "", false), "frame rate is not given"),
            ("00:00:01:00", None, "no timecode"),
        ] {
            assert!(seconds(text, start).unwrap_err().contains(reason), "{text}");
        }
    }

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn the_timecode_that_a_report_shows_leads_back_to_its_frame(
            (rate, drop_frame) in proptest::sample::select(
                &[("25", false), ("24000/1001", false), ("30000/1001", true), ("60000/1001", true)][..],
            ),
            frame in 0..2_000_000_u32,
        ) {
            let start = start(0, rate, drop_frame).unwrap();
            let rate = start.rate.unwrap();
            let time = f64::from(frame) * f64::from(rate.denominator) / f64::from(rate.numerator);
            prop_assert!((seconds(&start.at(time), Some(start)).unwrap() - time).abs() < 2e-5);
        }

        #[test]
        fn any_text_gives_a_time_or_a_reason(text in "[0-9:;., s]{0,14}|\\PC{0,8}", reference: u64) {
            let found = seconds(&text, start(reference, "30000/1001", true));
            prop_assert!(found.is_err() || found.is_ok_and(|it| it >= 0.0 && it.is_finite()));
        }
    }
}
