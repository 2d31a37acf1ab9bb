//! The band and the compression of a small device. Its width is in the plan's matrix.

use std::f64::consts::FRAC_1_SQRT_2;

use crate::dsp::{Biquad, Cascade, Ramp, Row, SILENCE, db_to_gain, flush};
use crate::engine::bus::{Bus, BusId, Buses};
use crate::engine::plan::Plan;
use crate::engine::stage::{Context, Stage, Stateful, Tail};
use crate::layout::Speaker::{self, *};
use crate::monitor_set::DeviceFigures;
use crate::settings::{Choice, Device};

/// Stereo plays on L and R, or on C in a mono room.
const SPEAKERS: [Speaker; 3] = [L, R, C];
const BUTTERWORTH_QS: [f64; 2] = [0.541_196_100_146_197, 1.306_562_964_876_376_6];
const ATTACK_SECONDS: f64 = 0.02;
const RELEASE_SECONDS: f64 = 0.1;

struct Imitation {
    device: Device,
    share: Ramp,
    bands: [Cascade<4>; 3],
    threshold: f64,
    /// From the threshold's share of the power to the gain.
    exponent: f64,
    attack: f64,
    release: f64,
    /// The mean square, and the same with a slower fall.
    powers: [f64; 2],
}

impl Imitation {
    fn new(device: Device, sample_rate: f64) -> Option<Imitation> {
        let DeviceFigures { band_hz: (low, high), threshold_db, ratio, .. } =
            DeviceFigures::of(device)?;
        let [first, second] = BUTTERWORTH_QS.map(|q| Biquad::high_pass(sample_rate, low, q));
        let top = Biquad::low_pass(sample_rate, high, FRAC_1_SQRT_2);
        Some(Imitation {
            device,
            share: Ramp::new(sample_rate, 0.0),
            bands: [Cascade::new([first, second, top, Biquad::UNITY]); 3],
            threshold: db_to_gain(2.0 * threshold_db),
            exponent: (1.0 - 1.0 / ratio) / 2.0,
            attack: 1.0 - libm::exp(-1.0 / (ATTACK_SECONDS * sample_rate)),
            release: libm::exp(-1.0 / (RELEASE_SECONDS * sample_rate)),
            powers: [0.0; 2],
        })
    }

    /// Adds its share to `output`.
    fn add(&mut self, input: &[Row; 3], output: &mut Bus) {
        let mut rows = *input;
        for (band, row) in self.bands.iter_mut().zip(&mut rows) {
            band.process(&mut row[..output.frames]);
        }
        let [mut power, mut held] = self.powers;
        for frame in 0..output.frames {
            let samples = rows.each_ref().map(|row| row[frame]);
            power +=
                self.attack * (samples.iter().map(|sample| sample * sample).sum::<f64>() - power);
            held = power.max(held * self.release);
            let gain = match held > self.threshold {
                true => libm::exp(self.exponent * libm::log(self.threshold / held)),
                false => 1.0,
            };
            let gain = gain * self.share.step();
            for (speaker, sample) in SPEAKERS.into_iter().zip(samples) {
                output.rows[speaker as usize][frame] += gain * sample;
            }
        }
        self.powers = [power, held];
    }

    fn clear(&mut self) {
        self.bands.iter_mut().for_each(Cascade::clear);
        self.powers = [0.0; 2];
    }
}

pub(in crate::engine) struct DeviceStage {
    imitations: Vec<Imitation>,
    untouched: Ramp,
    is_running: bool,
}

impl Stage for DeviceStage {
    fn new(Context { sample_rate, .. }: Context) -> DeviceStage {
        DeviceStage {
            imitations: Device::all()
                .filter_map(|device| Imitation::new(device, sample_rate))
                .collect(),
            untouched: Ramp::new(sample_rate, 1.0),
            is_running: false,
        }
    }

    fn set_target(&mut self, plan: &Plan) {
        let device = plan.monitor.device;
        self.is_running |= device != Device::Off;
        self.untouched.set_target((device == Device::Off).into());
        for imitation in &mut self.imitations {
            if imitation.share.rests_at(0.0) && imitation.device == device {
                imitation.clear();
            }
            imitation.share.set_target((imitation.device == device).into());
        }
    }

    fn is_idle(&self) -> bool {
        !self.is_running
    }

    #[inline(never)]
    fn process(&mut self, buses: &mut Buses, input: BusId) -> BusId {
        let (bus, mut rows, mut gains) = (&mut buses[input], [SILENCE; 3], SILENCE);
        let gains = self.untouched.steps(&mut gains, bus.frames);
        for (speaker, row) in SPEAKERS.into_iter().zip(&mut rows) {
            for ((sample, copy), gain) in bus.row_mut(speaker).iter_mut().zip(row).zip(gains) {
                // Adding zero turns −0 into 0, as an imitation that has just faded out would.
                (*copy, *sample) = (*sample, *sample * gain + 0.0);
            }
        }
        for imitation in self.imitations.iter_mut().filter(|it| !it.share.rests_at(0.0)) {
            imitation.add(&rows, bus);
        }
        input
    }

    fn tail(&self, plan: &Plan) -> Tail {
        if plan.monitor.device == Device::Off { Tail::NONE } else { Tail::FILTER }
    }
}

impl Stateful for DeviceStage {
    fn restart(&mut self) {
        self.untouched.finish();
        for imitation in &mut self.imitations {
            imitation.share.finish();
            imitation.clear();
        }
        self.tick();
    }

    fn tick(&mut self) {
        if self.is_running {
            for imitation in &mut self.imitations {
                imitation.bands.iter_mut().for_each(Cascade::flush);
                flush(&mut imitation.powers);
            }
            let is_off = |imitation: &Imitation| imitation.share.rests_at(0.0);
            self.is_running = !(self.untouched.rests_at(1.0) && self.imitations.iter().all(is_off));
        }
    }
}
