//! Finds a render's highest sample over full scale.

use fearless_simd::{Level, dispatch, f64x8, prelude::*};
use fearless_simd_macros::simd;

use crate::engine::{Observer, Plan, Taps};
use crate::settings::Setting;

/// With room for the rounding of a fold that is normalised to exactly full scale.
const FULL_SCALE: f64 = 1.0 + 1e-9;

#[derive(Clone, Copy)]
pub(super) struct Peak {
    pub(super) value: f64,
    pub(super) channel: usize,
    pub(super) frame: u64,
}

#[derive(Default)]
pub(super) struct OverloadWatch {
    pub(super) highest: Option<Peak>,
    frames: u64,
}

impl OverloadWatch {
    pub(super) fn scan<'a>(&mut self, planes: impl Iterator<Item = &'a [f64]>) {
        let mut frames = 0;
        for (channel, plane) in planes.enumerate() {
            frames = plane.len();
            let mut highest = self.highest.map_or(FULL_SCALE, |peak| peak.value);
            if dispatch!(Level::new(), simd => peak(simd, plane)) > highest {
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
}

#[simd]
fn peak<S: Simd>(simd: S, samples: &[f64]) -> f64 {
    let (vectors, rest) = samples.as_chunks();
    let mut peaks = f64x8::splat(simd, 0.0);
    for vector in vectors {
        peaks = peaks.max(f64x8::load_array_ref(simd, vector).abs());
    }
    rest.iter().fold(peaks.reduce_max(), |peak, sample| peak.max(sample.abs()))
}

/// Watches the programme where it is not the output: a room or the volume can hide its overload.
pub(super) struct ProgrammeWatch(Option<OverloadWatch>);

impl ProgrammeWatch {
    pub(super) fn new(plan: &Plan) -> ProgrammeWatch {
        let is_monitored = plan.settings.changed().any(Setting::is_monitoring);
        ProgrammeWatch(is_monitored.then(OverloadWatch::default))
    }

    pub(super) fn highest(&self) -> Option<Peak> {
        self.0.as_ref()?.highest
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
