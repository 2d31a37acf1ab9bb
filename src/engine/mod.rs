//! Settings, to a plan, to samples.

mod bus;
mod chunked;
mod flow;
mod plan;
mod response;
mod sample;
mod stages;
mod taps;
#[cfg(test)]
mod tests;

use std::ops::RangeInclusive;

use fearless_simd::Level;

pub(crate) use chunked::ChunkedEngine;
pub(crate) use plan::Plan;
pub(crate) use response::Response;
pub use sample::Sample;
pub(crate) use taps::Status;
pub use taps::{Observer, Tap, Taps};

use crate::dsp::CHUNK;
use crate::layout::{Layout, Speaker};
use crate::matrix::Route;
use crate::settings::{LfeFilter, Settings};
use flow::Flow;
use stages::{Context, LfeStage, OverloadGuard};

pub(crate) const SAMPLE_RATES: RangeInclusive<f64> = 1000.0..=1_536_000.0;

/// A sample rate that the engine cannot work at.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[error("the sample rate of {0} Hz is outside the engine's range of 1 to 1536 kHz")]
pub struct SampleRateError(f64);

/// The latency in frames. Only `lfe-filter = linear` and `overload = limit` have any.
pub(crate) fn latency(settings: &Settings, sample_rate: f64) -> usize {
    LfeStage::latency(settings.choice(), sample_rate)
        + OverloadGuard::latency(settings.choice(), sample_rate)
}

/// The whole signal flow, from an input's channels to an output's.
///
/// Only [`new`](Self::new) allocates. The output depends on the samples, on the settings and on
/// the frame at which each was set, but not on how the caller divides the stream into blocks.
pub struct Engine {
    context: Context,
    plan: Box<Plan>,
    /// Whether the caller fixed the output's layout.
    is_on_a_bus: bool,
    flow: Box<Flow>,
    service_is_stereo: bool,
    /// Whether nothing has been processed since the last reset.
    is_fresh: bool,
    frames_since_tick: usize,
    replaced_samples: u64,
}

impl Engine {
    /// An engine for `input`. With no `output`, that is the layout which `settings` give: the
    /// room, or else the programme.
    ///
    /// # Errors
    /// If the sample rate is not between 1 and 1536 kHz.
    pub fn new(
        sample_rate: f64,
        input: Layout,
        output: Option<Layout>,
        settings: &Settings,
    ) -> Result<Engine, SampleRateError> {
        Engine::with_simd(Context::new(sample_rate, Level::new()), input, output, settings)
    }

    /// As [`new`](Self::new), without the SIMD instructions that are chosen at run time. It gives
    /// the same samples more slowly.
    ///
    /// # Errors
    /// As [`new`](Self::new).
    #[doc(hidden)]
    pub fn portable(
        sample_rate: f64,
        input: Layout,
        output: Option<Layout>,
        settings: &Settings,
    ) -> Result<Engine, SampleRateError> {
        Engine::with_simd(Context::new(sample_rate, Level::fallback()), input, output, settings)
    }

    fn with_simd(
        context: Context,
        input: Layout,
        output: Option<Layout>,
        settings: &Settings,
    ) -> Result<Engine, SampleRateError> {
        if !SAMPLE_RATES.contains(&context.sample_rate) {
            return Err(SampleRateError(context.sample_rate));
        }
        let mut engine = Engine {
            context,
            plan: Box::new(Plan::new(input, output, settings)),
            is_on_a_bus: output.is_some(),
            flow: Flow::new(context),
            service_is_stereo: false,
            is_fresh: true,
            frames_since_tick: 0,
            replaced_samples: 0,
        };
        engine.reset();
        Ok(engine)
    }

    /// Changes the settings from the next frame on. Each change ramps in over 20 ms, except before
    /// the first frame after a reset. The output keeps its layout.
    pub fn set(&mut self, settings: &Settings) {
        if *settings == self.plan.settings {
            return;
        }
        // A moving fader changes the volume in every block, and a new plan costs more than a block.
        if !self.is_fresh && self.plan.follow_volume(settings) {
            self.flow.set_level_target(&self.plan);
        } else {
            *self.plan = Plan::new(self.plan.input, Some(self.plan.output), settings);
            self.set_target();
        }
    }

    /// Forgets the signal so far: what follows is what a new engine would give.
    pub fn reset(&mut self) {
        self.is_fresh = true;
        self.frames_since_tick = 0;
        self.set_target();
    }

    fn set_target(&mut self) {
        if self.is_fresh {
            self.flow.release();
        }
        self.flow.set_target(&self.plan, self.is_on_a_bus, self.service_is_stereo);
        if self.is_fresh {
            self.flow.restart();
        }
    }

    /// The layout of the output.
    pub fn output(&self) -> Layout {
        self.plan.output
    }

    /// How many frames the output lags the input. A loudspeaker's delay is not counted.
    pub fn latency(&self) -> usize {
        latency(&self.plan.settings, self.context.sample_rate)
    }

    /// How many frames after the input falls silent the output is 120 dB down.
    pub fn tail(&self) -> usize {
        const STEEP_RING_SECONDS: f64 = 1.0;
        const RING_SECONDS: f64 = 0.4;

        let (plan, monitor) = (&self.plan, &self.plan.monitor);
        let lfe_filter = Some(plan.settings.choice()).filter(|_| plan.source.has_lfe());
        let matrices = [&plan.fold, &monitor.spread, &monitor.placement];
        let has_all_pass =
            matrices.iter().any(|matrix| matrix.terms().any(|term| term.route != Route::Direct))
                || monitor.crossovers.iter().any(Option::is_some);
        let ringing = match lfe_filter {
            Some(LfeFilter::Steep) => STEEP_RING_SECONDS,
            None | Some(LfeFilter::Off) if !has_all_pass => 0.0,
            _ => RING_SECONDS,
        };
        let delay = monitor.delays_seconds.into_iter().fold(0.0, f64::max);
        self.latency() + ((ringing + delay) * self.context.sample_rate).ceil() as usize
    }

    pub(crate) fn plan(&self) -> &Plan {
        &self.plan
    }

    pub(crate) fn status(&self) -> Status {
        self.flow.status(self.replaced_samples)
    }

    /// Processes a block in place: the first of `channels` hold the input and receive the output,
    /// so there should be as many as the wider of the two has. `service` is the mono or stereo
    /// side-chain, and may be empty.
    ///
    /// The block is as long as its shortest channel. A missing input channel is silent, and so is
    /// a sample that is not finite or is more than 60 dB over full scale.
    pub fn process<T: Sample>(
        &mut self,
        channels: &mut [&mut [T]],
        service: &[&[T]],
        observer: &mut impl Observer,
    ) {
        let frames = channels.iter().map(|channel| channel.len()).min().unwrap_or(0);
        if frames > 0 {
            self.expect_service(service.len());
        }
        let mut start = 0;
        while start < frames {
            let run = start..frames.min(start + CHUNK - self.frames_since_tick);
            self.flow.input.start(run.len());
            for (channel, &speaker) in channels.iter().zip(self.plan.input.speakers()) {
                let row = self.flow.input.overwrite(speaker);
                self.replaced_samples += T::read(self.context.simd, &channel[run.clone()], row);
            }
            self.run(service, start, observer);
            for (channel, &speaker) in channels.iter_mut().zip(self.plan.output.speakers()) {
                let row = self.flow.output().row(speaker);
                T::write(self.context.simd, row, &mut channel[run.clone()]);
            }
            start = run.end;
        }
    }

    fn expect_service(&mut self, channels: usize) {
        if self.service_is_stereo != (channels > 1) {
            self.service_is_stereo = channels > 1;
            self.set_target();
        }
    }

    /// Processes what is on the input bus, which ends at the next tick or before it, with the
    /// service from frame `start`.
    fn run<T: Sample>(&mut self, service: &[&[T]], start: usize, observer: &mut impl Observer) {
        self.read_service(service, start);
        self.flow.process();
        observer.observe(&self.flow.taps(&self.plan, self.replaced_samples));

        self.is_fresh = false;
        self.frames_since_tick = (self.frames_since_tick + self.flow.input.frames) % CHUNK;
        if self.frames_since_tick == 0 {
            self.flow.tick();
        }
    }

    fn read_service<T: Sample>(&mut self, service: &[&[T]], start: usize) {
        let simd = self.context.simd;
        let needs_side_chain = self.flow.needs_side_chain();
        let Flow { input, side_chain, .. } = &mut *self.flow;
        side_chain.start(input.frames);
        if !needs_side_chain {
            return;
        }
        let layout = if self.service_is_stereo { Layout::STEREO } else { Layout::MONO };
        for (channel, &speaker) in service.iter().zip(layout.speakers()) {
            let samples = channel.get(start..).unwrap_or_default();
            self.replaced_samples += T::read(simd, samples, side_chain.row_mut(speaker));
        }
        if self.service_is_stereo {
            // Hosts send a mono service on both sides, and it must keep its level.
            side_chain.live.insert(Speaker::C);
            let [left, right, centre, ..] = &mut side_chain.rows;
            *centre = std::array::from_fn(|frame| (left[frame] + right[frame]) / 2.0);
        }
    }
}
