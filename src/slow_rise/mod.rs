//! Keeps a click, a preset or a loaded state from making the loudspeakers loud at once.
//!
//! It works on the plugin's output, in two ways. A rise that the plan's gains predict is cancelled
//! exactly, channel by channel. Any other, such as that of a limiter taken away, a solo lifted or
//! the generator started, is caught by watching the output's peaks for a moment after the change.
//! Either way the level then glides up. Automation and offline renders never come here.

mod glide;
mod link;

use std::iter::zip;

use bs775_core::dsp::db_to_gain;
use bs775_core::engine::{Plan, Sample};
use bs775_core::layout::MAX_CHANNELS;
use bs775_core::settings::{Setting, Settings};
use fearless_simd::{Level, dispatch};
pub(crate) use link::RiseLink;

use self::glide::Glide;

/// 12 dB, and a little for rounding.
const LARGEST_STEP: f64 = 3.982;
/// Longer than any change takes to reach the output, through lip-sync and the loudspeakers' delays.
const WATCH_SECONDS: f64 = 0.8;
const PEAK_FALL_DB_PER_SECOND: f64 = 20.0;
/// A rise from silence starts at this peak, −70 dBFS.
const QUIETEST: f64 = 3e-4;
/// The engine takes a larger sample as silence.
const LOUDEST: f64 = 1000.0;

/// The engine's two sample types.
pub(crate) trait Scaled: Sample + Into<f64> + From<f32> {
    fn scale(&mut self, gain: f64);
}

impl Scaled for f32 {
    fn scale(&mut self, gain: f64) {
        *self *= gain as f32;
    }
}

impl Scaled for f64 {
    fn scale(&mut self, gain: f64) {
        *self *= gain;
    }
}

/// What is needed of a plan to compare it with the next.
pub(crate) struct Levels {
    settings: Settings,
    channels: [f64; MAX_CHANNELS],
}

impl Levels {
    pub(crate) fn of(plan: &Plan) -> Levels {
        Levels { settings: plan.settings, channels: plan.output_levels() }
    }

    /// The gain of volume, dim and mute. Lifting a dim or a mute is no surprise, so those count
    /// only if `later` keeps them.
    fn volume(&self, later: &Settings) -> f64 {
        let stays = |switch| self.settings.is_on(switch) && later.is_on(switch);
        let dim = if stays(Setting::Dim) { self.settings.get(Setting::DimLevel) } else { 0.0 };
        match self.settings.is_on(Setting::Bypass) {
            true => 1.0,
            false if stays(Setting::Mute) => 0.0,
            false => db_to_gain(self.settings.get(Setting::Volume) + dim),
        }
    }
}

/// Of all channels together.
#[derive(Clone, Copy)]
struct Peaks {
    input: f64,
    output: f64,
}

pub(crate) struct SlowRise {
    sample_rate: f64,
    predicted: [Glide; MAX_CHANNELS],
    caught: Glide,
    /// The latest peaks, which decay slowly.
    recent: Peaks,
    /// The frames of the last block, and the share of a peak that is left after so many.
    fall: (usize, f64),
    /// The peaks at the last change. Both are scaled up if the input has got louder since.
    watched: Peaks,
    frames_to_watch: usize,
    is_idle: bool,
    /// Whether audio has run since the activation. A change before that is not slowed, so that a
    /// render starts at its settings.
    has_played: bool,
    /// Whether the engine will start with no fade.
    is_reset: bool,
}

impl SlowRise {
    pub(crate) fn new(sample_rate: f64) -> SlowRise {
        let (glide, quiet) = (Glide::new(sample_rate), Peaks { input: QUIETEST, output: QUIETEST });
        SlowRise {
            sample_rate,
            predicted: [glide; MAX_CHANNELS],
            caught: glide,
            recent: quiet,
            fall: (0, 1.0),
            watched: quiet,
            frames_to_watch: 0,
            is_idle: true,
            has_played: false,
            is_reset: true,
        }
    }

    /// A rise outlasts a restart, which a change of latency causes.
    pub(crate) fn activate(&mut self, sample_rate: f64) {
        if sample_rate != self.sample_rate {
            *self = SlowRise::new(sample_rate);
        }
        (self.has_played, self.is_reset) = (false, true);
    }

    /// Call it when a manual change has just reached the engine.
    pub(crate) fn change(&mut self, before: &Levels, after: &Levels) {
        let is_switched = |setting| matches!(setting, Setting::Mute | Setting::Dim);
        let others = |levels: &Levels| levels.settings.with_defaults(is_switched);
        let is_alike = others(before) == others(after) && before.channels == after.channels;
        if is_alike || !self.has_played {
            return;
        }
        self.watch();
        let [before, after] = [before, after].map(|levels| {
            let volume = levels.volume(&after.settings);
            levels.channels.map(|level| level * volume)
        });
        // A loudspeaker that joins in may be as loud as the others were, or no two formats could
        // be compared.
        let loudest = before.into_iter().fold(0.0, f64::max);
        for (glide, (before, after)) in self.predicted.iter_mut().zip(before.into_iter().zip(after))
        {
            let rise = after / if before > 0.0 { before } else { loudest };
            if rise > LARGEST_STEP && rise.is_finite() {
                glide.hold_back(rise);
            }
        }
    }

    /// Catches a rise that comes in the next moment.
    pub(crate) fn watch(&mut self) {
        self.predicted.iter_mut().chain([&mut self.caught]).for_each(Glide::rebase);
        self.watched = self.recent;
        self.frames_to_watch = (WATCH_SECONDS * self.sample_rate) as usize;
        self.is_idle = false;
    }

    /// Call it when the engine is reset.
    pub(crate) fn reset(&mut self) {
        self.is_reset = true;
    }

    /// Whether more than a decibel is being held back.
    #[inline]
    pub(crate) fn is_rising(&self) -> bool {
        !self.is_idle && self.most_remaining() > 1.12
    }

    #[inline(never)]
    fn most_remaining(&self) -> f64 {
        self.predicted.iter().map(Glide::remaining).fold(1.0, f64::max) * self.caught.remaining()
    }

    /// Call it before the engine processes these samples.
    #[inline]
    pub(crate) fn measure_input<T: Scaled>(&mut self, channels: &[&mut [T]], side_chain: &[&[T]]) {
        let frames = channels.first().map_or(0, |channel| channel.len());
        if frames != self.fall.0 {
            self.fall =
                (frames, db_to_gain(-PEAK_FALL_DB_PER_SECOND * frames as f64 / self.sample_rate));
        }
        let (_, fall) = self.fall;
        let peak =
            peak(channels.iter().map(|channel| &**channel).chain(side_chain.iter().copied()));
        self.recent.input = (self.recent.input * fall).max(peak);
        self.recent.output *= fall;
        if peak > self.watched.input {
            self.watched =
                Peaks { input: peak, output: self.watched.output * peak / self.watched.input };
        }
    }

    /// Call it on what the engine has made of them.
    #[inline]
    pub(crate) fn process<T: Scaled>(&mut self, channels: &mut [&mut [T]]) {
        self.has_played = true;
        if std::mem::take(&mut self.is_reset) {
            self.predicted.iter_mut().for_each(Glide::skip_ramp);
        }
        if !self.is_idle {
            let frames = channels.iter().map(|channel| channel.len()).min().unwrap_or(0);
            (0..frames).for_each(|frame| self.process_frame(channels, frame));
            self.is_idle = self.frames_to_watch == 0 && self.most_remaining() == 1.0;
        }
        self.recent.output = self.recent.output.max(peak(channels.iter().map(|it| &**it)));
    }

    #[inline(never)]
    fn process_frame<T: Scaled>(&mut self, channels: &mut [&mut [T]], frame: usize) {
        let mut peak = 0.0_f64;
        for (channel, glide) in channels.iter().zip(&mut self.predicted) {
            peak = peak.max(channel[frame].into().abs() / glide.step());
        }
        let excess = peak / (self.caught.step() * self.watched.output * LARGEST_STEP);
        if self.frames_to_watch > 0 && excess > 1.0 {
            self.caught.hold_back(excess);
            self.caught.skip_ramp();
        }
        self.frames_to_watch = self.frames_to_watch.saturating_sub(1);
        for (channel, glide) in channels.iter_mut().zip(&self.predicted) {
            channel[frame].scale(glide.gain() * self.caught.gain());
        }
    }
}

fn peak<'a, T: Scaled>(channels: impl Iterator<Item = &'a [T]>) -> f64 {
    // Unlike `f64::max`, this is one instruction. It too passes over what is not a number.
    let higher = |peak: f64, size: f64| if size > peak { size } else { peak };
    let highest = dispatch!(Level::new(), _ => {
        let (mut peaks, mut highest) = ([0.0; 16], QUIETEST);
        for (runs, rest) in channels.map(<[T]>::as_chunks::<16>) {
            for run in runs {
                zip(&mut peaks, run).for_each(|(peak, &it)| *peak = higher(*peak, it.into().abs()));
            }
            highest = rest.iter().map(|&it| it.into().abs()).fold(highest, higher);
        }
        peaks.into_iter().fold(highest, higher)
    });
    highest.min(LOUDEST)
}
