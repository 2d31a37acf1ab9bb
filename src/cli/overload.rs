//! Finds a render's highest sample over full scale, and says what to do about it.

use fearless_simd::{Level, Simd, dispatch};
use fearless_simd_macros::simd;

use super::message::warn;
use super::{Error, Result};
use crate::dsp::gain_to_db;
use crate::engine::{Observer, Plan, Taps};
use crate::file::SampleFormat;
use crate::settings::{Listen, Overload, Setting};
use crate::text::clock;

/// With room for the rounding of a fold that is normalised to exactly full scale.
const FULL_SCALE: f64 = 1.0 + 1e-9;

#[derive(Clone, Copy)]
struct Peak {
    value: f64,
    channel: usize,
    frame: u64,
}

#[derive(Default)]
pub(super) struct OverloadWatch {
    highest: Option<Peak>,
    frames: u64,
}

impl OverloadWatch {
    pub(super) fn scan<'a>(&mut self, planes: impl Iterator<Item = &'a [f64]>) {
        let mut frames = 0;
        for (channel, plane) in planes.enumerate() {
            frames = plane.len();
            let mut highest = self.highest.map_or(FULL_SCALE, |peak| peak.value);
            if dispatch!(Level::new(), simd => exceeds(simd, plane, highest)) {
                for (sample, frame) in plane.iter().zip(self.frames..) {
                    if sample.abs() > highest {
                        highest = sample.abs();
                        self.highest = Some(Peak { value: highest, channel, frame });
                    }
                }
            }
        }
        self.frames += frames as u64;
    }

    pub(super) fn is_over(&self) -> bool {
        self.highest.is_some()
    }
}

/// With no early exit, this compiles to vector comparisons.
#[simd]
fn exceeds<S: Simd>(_: S, samples: &[f64], limit: f64) -> bool {
    samples.iter().fold(false, |found, sample| found | (sample.abs() > limit))
}

/// Watches the programme where it is not the output: a room or the volume can hide its overload.
pub(super) struct ProgrammeWatch(Option<OverloadWatch>);

impl ProgrammeWatch {
    pub(super) fn new(plan: &Plan) -> ProgrammeWatch {
        let is_monitored = plan.settings.changed().any(Setting::is_monitoring);
        ProgrammeWatch(is_monitored.then(OverloadWatch::default))
    }
}

impl Observer for ProgrammeWatch {
    fn observe(&mut self, taps: &Taps<'_>) {
        if let Some(watch) = &mut self.0 {
            let speakers = taps.programme.layout.speakers().iter();
            watch.scan(speakers.map(|&speaker| taps.programme.channel(speaker)));
        }
    }
}

/// How a render treats samples over full scale.
pub(super) struct Headroom<'a> {
    pub(super) plan: &'a Plan,
    pub(super) format: SampleFormat,
    pub(super) sample_rate: u32,
    pub(super) latency: usize,
    pub(super) output_name: &'a str,
    pub(super) channel_names: &'a [&'a str],
}

impl Headroom<'_> {
    /// Whether an overload means that there will be no file.
    pub(super) fn refuses(&self) -> bool {
        !self.format.is_float() && self.plan.settings.choice::<Overload>() != Overload::Clip
    }

    pub(super) fn judge(&self, output: &OverloadWatch, programme: &ProgrammeWatch) -> Result<()> {
        let name = self.output_name;
        if let Some(peak) = output.highest {
            let place = self.describe(peak, self.channel_names[peak.channel], 0);
            let remedies = self.remedies(peak);
            if self.refuses() {
                return Err(Error::new(format!(
                    "{name}: it would clip, with a peak of {place}; use {remedies}, --format f32 to \
                     keep the overload, or --overload clip to accept it"
                )));
            }
            warn(match self.format.is_float() {
                true => format!("{name}: overload of {place}, kept in float; {remedies} avoids it"),
                false => format!("{name}: a peak of {place} was clipped; {remedies} avoids it"),
            });
        } else if let Some(peak) = programme.0.as_ref().and_then(|watch| watch.highest) {
            let speaker = self.plan.programme.speakers()[peak.channel];
            let channel = self.plan.programme_encoding.channel_name(speaker);
            let place = self.describe(peak, channel, self.latency);
            warn(format!(
                "{name} is within full scale, but the programme has an overload of {place}"
            ));
        }
        Ok(())
    }

    fn describe(&self, peak: Peak, channel: &str, latency: usize) -> String {
        let seconds =
            peak.frame.saturating_sub(latency as u64) as f64 / f64::from(self.sample_rate);
        format!("{:+.2} dBFS on {channel} at {}", gain_to_db(peak.value), clock(seconds, 3))
    }

    fn remedies(&self, peak: Peak) -> String {
        let settings = &self.plan.settings;
        let volume =
            ((settings.get(Setting::Volume) - gain_to_db(peak.value)) * 10.0).floor() / 10.0;
        // `overload` guards the programme, not what monitoring makes of it.
        let is_programme =
            self.plan.room.is_none() && settings.choice::<Listen>() == Listen::Programme;
        match settings.choice() {
            Overload::Flag if is_programme && self.plan.worst_case_fold_db() > 0.0 => {
                format!("--overload normalise, --overload limit or --volume {volume}")
            }
            Overload::Flag | Overload::Normalise if is_programme => {
                format!("--overload limit or --volume {volume}")
            }
            _ => format!("--volume {volume}"),
        }
    }
}
