//! Dynamic range control: one gain for all channels, from the loudness so far. BS.775-4, Annex 6.

use super::onset::OnsetGuard;
use crate::dsp::power_to_lufs;
use crate::engine::bus::Bus;
use crate::engine::parts::power::{GlidingGain, PAUSE_LUFS, PowerMeter, share_per_tick};
use crate::engine::plan::Plan;
use crate::engine::stage::{Context, Stateful};
use crate::settings::Setting;

const LARGEST_GAIN_DB: f64 = 12.0;
/// The loudness is followed quickly upward, and slowly down so that syllables do not pump.
const WINDOW_SECONDS: f64 = 0.05;
const ATTACK_SECONDS: f64 = 0.05;
const RELEASE_SECONDS: f64 = 0.6;
const GLIDE_SECONDS: f64 = 0.01;

pub(super) struct RangeControl {
    /// How far the output is from the reference, for each LU that the input is.
    slope: f64,
    reference_lufs: f64,
    meter: PowerMeter,
    power: f64,
    /// The followed loudness, above the reference.
    excess_lu: f64,
    gain: GlidingGain,
    onsets: OnsetGuard,
    window: f64,
    attack: f64,
    release: f64,
    glide: f64,
}

impl RangeControl {
    pub(super) fn new(context: Context) -> RangeControl {
        RangeControl {
            slope: 1.0,
            reference_lufs: 0.0,
            meter: PowerMeter::new(context),
            power: 0.0,
            excess_lu: 0.0,
            gain: GlidingGain::default(),
            onsets: OnsetGuard::new(context),
            window: share_per_tick(context, WINDOW_SECONDS),
            attack: share_per_tick(context, ATTACK_SECONDS),
            release: share_per_tick(context, RELEASE_SECONDS),
            glide: share_per_tick(context, GLIDE_SECONDS),
        }
    }

    pub(super) fn set_target(&mut self, plan: &Plan) {
        self.reference_lufs = plan.settings.get(Setting::DrcReference);
        self.onsets.set_reference(self.reference_lufs);
        if self.is_idle() {
            self.restart();
        }
        self.slope = libm::exp2(-plan.settings.get(Setting::Drc) / 100.0);
        self.meter.layout = plan.source;
    }

    pub(super) fn gain_db(&self) -> f64 {
        self.gain.db()
    }

    pub(super) fn is_idle(&self) -> bool {
        self.slope == 1.0 && self.gain.is_unity()
    }

    pub(super) fn process(&mut self, bus: &mut Bus) {
        if !self.is_idle() {
            self.meter.measure(bus);
            let mut gains = self.gain.steps(bus.frames);
            self.onsets.limit(bus, &mut gains[..bus.frames]);
            bus.scale(&gains);
        }
    }
}

impl Stateful for RangeControl {
    fn restart(&mut self) {
        self.meter.clear();
        self.onsets.restart();
        (self.power, self.excess_lu, self.gain) = (0.0, 0.0, GlidingGain::default());
    }

    fn tick(&mut self) {
        if self.is_idle() {
            return;
        }
        let latest = self.meter.take();
        if power_to_lufs(latest) > PAUSE_LUFS {
            self.power += self.window * (latest - self.power);
            let distance =
                power_to_lufs(self.power).max(PAUSE_LUFS) - self.reference_lufs - self.excess_lu;
            self.excess_lu += distance * if distance > 0.0 { self.attack } else { self.release };
        }
        let is_loud = power_to_lufs(latest) > self.reference_lufs;
        // A boost that expansion has left behind glides away by itself.
        self.onsets.is_on = self.slope < 1.0 && (self.onsets.is_on || self.gain.db() <= 0.0);
        self.onsets.tick(is_loud);
        // The followed loudness lags, and a boost must not outlast the quiet that it was for.
        let drops_boost = self.onsets.is_on && is_loud && self.gain.db() > 0.0;
        if drops_boost {
            self.excess_lu = self.excess_lu.max(0.0);
        }
        let target = ((self.slope - 1.0) * self.excess_lu).clamp(-LARGEST_GAIN_DB, LARGEST_GAIN_DB);
        self.gain.approach(target + 0.0, if drops_boost { 1.0 } else { self.glide });
    }
}
