//! Finds a render's highest peak over full scale.

use bs775_core::dsp::peak;
use bs775_core::engine::{Observer, Plan, Taps};
use bs775_core::settings::Setting;
use bs775_measure::meter::{PlacedPeak, TruePeakWatch};
use fearless_simd::{Level, dispatch};

/// With room for the rounding of a fold that is normalised to exactly full scale.
const FULL_SCALE: f64 = 1.0 + 1e-9;
/// The lowest that is shown as +0.1 dBTP.
const LEAST_TRUE_PEAK: f32 = 1.0058;

#[derive(Default)]
pub(super) struct OverloadWatch {
    pub(super) highest: Option<PlacedPeak>,
    frames: u64,
}

impl OverloadWatch {
    /// Shows `each` every channel's number, samples and peak.
    fn scan<'a>(
        &mut self,
        planes: impl Iterator<Item = &'a [f64]>,
        mut each: impl FnMut(usize, &[f64], f64),
    ) {
        let (level, mut frames) = (Level::new(), 0);
        for (channel, plane) in planes.enumerate() {
            frames = plane.len();
            let mut highest = self.highest.map_or(FULL_SCALE, |peak| peak.value);
            let peak = dispatch!(level, simd => peak(simd, plane));
            if peak > highest {
                for (sample, frame) in plane.iter().zip(self.frames..) {
                    if sample.abs() > highest {
                        highest = sample.abs();
                        self.highest = Some(PlacedPeak { value: highest, channel, frame });
                    }
                }
            }
            each(channel, plane, peak);
        }
        self.frames += frames as u64;
    }
}

/// Watches what is written, also between its samples.
pub(super) struct OutputWatch {
    pub(super) samples: OverloadWatch,
    pub(super) between: TruePeakWatch,
}

impl OutputWatch {
    pub(super) fn new(channels: usize) -> OutputWatch {
        OutputWatch {
            samples: OverloadWatch::default(),
            between: TruePeakWatch::new(channels, LEAST_TRUE_PEAK),
        }
    }

    pub(super) fn scan(&mut self, planes: &[&[f64]]) {
        let is_wanted = self.samples.highest.is_none();
        self.samples.scan(planes.iter().copied(), |channel, plane, peak| {
            if is_wanted {
                self.between.scan_below(channel, plane, peak);
            }
        });
    }
}

/// Watches the programme where it is not the output: a room or the volume can hide its overload.
pub(super) struct ProgrammeWatch {
    watch: Option<OverloadWatch>,
    latency: u64,
    /// The most that the limiter has taken; zero or negative.
    pub(super) limiter_db: f64,
}

impl ProgrammeWatch {
    pub(super) fn new(plan: &Plan, latency: usize) -> ProgrammeWatch {
        let is_monitored = plan.settings.changed().any(Setting::is_monitoring);
        ProgrammeWatch {
            watch: is_monitored.then(OverloadWatch::default),
            latency: latency as u64,
            limiter_db: 0.0,
        }
    }

    pub(super) fn highest(&self) -> Option<PlacedPeak> {
        let peak = self.watch.as_ref()?.highest?;
        Some(PlacedPeak { frame: peak.frame.saturating_sub(self.latency), ..peak })
    }
}

impl Observer for ProgrammeWatch {
    fn observe(&mut self, taps: &Taps<'_>) {
        self.limiter_db = self.limiter_db.min(taps.status.limiter_db);
        if let Some(watch) = &mut self.watch {
            let speakers = taps.programme.layout.speakers().iter();
            watch.scan(speakers.map(|&speaker| taps.programme.channel(speaker)), |_, _, _| {});
        }
    }
}
