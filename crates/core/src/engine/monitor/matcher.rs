//! `match`: plays the programme at the loudness that the source has on the same loudspeakers.

use crate::dsp::{CHUNK, power_to_lufs};
use crate::engine::bus::{Bus, BusId, Buses};
use crate::engine::parts::Mixer;
use crate::engine::parts::power::{GlidingGain, PAUSE_LUFS, PowerMeter, share_per_tick};
use crate::engine::plan::Heard;
use crate::engine::plan::Plan;
use crate::engine::stage::{Context, Stateful};
use crate::matrix::Matrix;
use crate::settings::Setting;

const LARGEST_OFFSET_DB: f64 = 6.0;
/// Long enough not to act as a compressor. Both sides start from nothing together, so their ratio
/// is right long before this has passed.
const MEMORY_SECONDS: f64 = 3.0;
/// What is measured this soon after a change of the fold still holds its ramps.
const SETTLING_SECONDS: f64 = 0.03;
const GLIDE_SECONDS: f64 = 0.04;

struct Side {
    to_speakers: Mixer,
    meter: PowerMeter,
    power: f64,
}

pub(super) struct Matcher {
    is_on: bool,
    is_heard: bool,
    /// The source, then the programme.
    sides: [Side; 2],
    fold: Matrix,
    ticks_to_skip: u32,
    offset_db: f64,
    gain: GlidingGain,
    settling_ticks: u32,
    memory: f64,
    glide: f64,
}

impl Matcher {
    pub(super) fn new(context: Context) -> Matcher {
        let side = |_| Side {
            to_speakers: Mixer::new(context),
            meter: PowerMeter::new(context),
            power: 0.0,
        };
        Matcher {
            is_on: false,
            is_heard: false,
            sides: std::array::from_fn(side),
            fold: Matrix::ZERO,
            ticks_to_skip: 0,
            offset_db: 0.0,
            gain: GlidingGain::default(),
            settling_ticks: (SETTLING_SECONDS * context.sample_rate / CHUNK as f64).ceil() as u32,
            memory: share_per_tick(context, MEMORY_SECONDS),
            glide: share_per_tick(context, GLIDE_SECONDS),
        }
    }

    pub(super) fn set_target(&mut self, plan: &Plan) {
        let was_on = std::mem::replace(&mut self.is_on, plan.settings.is_on(Setting::Match));
        self.is_heard = plan.monitor.heard == Heard::Programme;
        if !self.is_on {
            self.offset_db = 0.0;
            return;
        }
        let mut has_changed = !was_on || self.fold != plan.monitor.format.fold;
        self.fold = plan.monitor.format.fold;
        for (side, (matrix, speakers)) in self.sides.iter_mut().zip(plan.as_heard()) {
            side.to_speakers.set_target(matrix.terms());
            side.to_speakers.restart();
            has_changed |= std::mem::replace(&mut side.meter.layout, speakers) != speakers;
        }
        if has_changed {
            self.measure_anew();
        }
    }

    fn measure_anew(&mut self) {
        self.ticks_to_skip = self.settling_ticks;
        for side in &mut self.sides {
            side.meter.clear();
            side.power = 0.0;
        }
    }

    /// The offset on what is heard.
    #[inline]
    pub(super) fn offset_db(&self) -> f64 {
        if self.is_heard { self.gain.db() } else { 0.0 }
    }

    /// Goes on whatever is heard, so that the offset is ready on a switch back to the programme.
    #[inline]
    pub(super) fn measure(&mut self, buses: &mut Buses, programme: BusId) {
        if self.is_on {
            for (side, bus) in self.sides.iter_mut().zip([buses.prepared, programme]) {
                let [bus, scratch] = buses.get([bus, BusId::Scratch]);
                side.to_speakers.write(bus, scratch);
                side.meter.measure(scratch);
            }
        }
    }

    #[inline]
    pub(super) fn apply(&mut self, heard_programme: &mut Bus) {
        if !self.gain.is_unity() {
            self.gain.apply(heard_programme);
        }
    }

    fn update_offset(&mut self) {
        let latest = self.sides.each_mut().map(|side| side.meter.take());
        if self.ticks_to_skip > 0 {
            self.ticks_to_skip -= 1;
        } else if latest.iter().all(|&power| power_to_lufs(power) > PAUSE_LUFS) {
            for (side, power) in self.sides.iter_mut().zip(latest) {
                side.power += self.memory * (power - side.power);
            }
            let [source, programme] = self.sides.each_ref().map(|side| power_to_lufs(side.power));
            self.offset_db = (source - programme).clamp(-LARGEST_OFFSET_DB, LARGEST_OFFSET_DB);
        }
    }
}

impl Stateful for Matcher {
    fn restart(&mut self) {
        self.measure_anew();
        (self.offset_db, self.gain) = (0.0, GlidingGain::default());
    }

    fn tick(&mut self) {
        if self.is_on {
            self.update_offset();
        }
        if self.is_on || !self.gain.is_unity() {
            self.gain.approach(self.offset_db, self.glide);
        }
    }
}
