//! Settings, to a plan, to samples.
//!
//! A [`Plan`] holds the gains that the settings mean. The [`Engine`] gives it to two chains of
//! stages, `programme` and `monitor`, which are built of `parts` and pass audio on buses. After each
//! run of frames an [`Observer`] sees the [`Taps`]; `tap_ring` carries them to another thread.
//! `chunked` is the same engine for files, and `prepared_set` the way in for a monitor set.

mod bus;
mod chunked;
mod monitor;
mod parts;
mod plan;
mod prepared_set;
mod programme;
mod response;
mod sample;
mod stage;
mod status;
mod tap_ring;
mod taps;
#[cfg(test)]
mod tests;

use std::ops::{Range, RangeInclusive};

use bus::{BusId, Buses};
pub use chunked::ChunkedEngine;
use fearless_simd::Level;
use monitor::MonitorChain;
pub use plan::{Plan, SetPlan};
pub use prepared_set::PreparedSet;
use programme::ProgrammeChain;
pub use response::Response;
pub use sample::Sample;
pub use sample::sanitise;
use stage::{Context, Stage, Stateful, Tail, chain};
pub use status::Status;
pub use tap_ring::{TapReader, TapWriter, tap_ring};
pub use taps::{Observer, Tap, Taps};

use crate::dsp::CHUNK;
use crate::layout::{Layout, Speaker, SpeakerSet};
use crate::monitor_set::Slot;
use crate::settings::{Setting, Settings, SideChain};

chain! {
    /// From the input to the output.
    Chains {
        programme: ProgrammeChain,
        monitor: MonitorChain,
    }
}

pub const SAMPLE_RATES: RangeInclusive<f64> = 1000.0..=1_536_000.0;

/// A sample rate that the engine cannot work at.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[error("the sample rate of {0} Hz is outside the engine's range of 1 to 1536 kHz")]
pub struct SampleRateError(f64);

/// The latency in frames. Only `lfe-filter = linear` and `overload = limit` have any.
#[inline]
pub fn latency(settings: &Settings, sample_rate: f64) -> usize {
    Chains::latency(settings, sample_rate)
}

/// The whole signal flow, from an input's channels to an output's.
///
/// Only [`new`](Self::new) allocates. The output depends on the samples, on the settings and on
/// the frame at which each was set, but not on how the caller divides the stream into blocks.
pub struct Engine {
    context: Context,
    plan: Box<Plan>,
    /// As they were given, with the project's own room.
    settings: Settings,
    sets: [Option<Box<SetPlan>>; Slot::COUNT],
    chains: Box<Chains>,
    buses: Buses,
    /// Whether nothing has been processed since the last reset.
    is_fresh: bool,
    /// Kept, because hosts ask for it in every block.
    tail: usize,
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
        Engine::with_plan(sample_rate, Level::new(), Plan::new(input, output, settings))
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
        Engine::with_plan(sample_rate, Level::fallback(), Plan::new(input, output, settings))
    }

    fn with_plan(sample_rate: f64, simd: Level, plan: Plan) -> Result<Engine, SampleRateError> {
        if !SAMPLE_RATES.contains(&sample_rate) {
            return Err(SampleRateError(sample_rate));
        }
        let context = Context { sample_rate, simd };
        let mut chains = Box::new(Chains::new(context));
        if plan.mode != plan::Mode::File {
            chains.monitor.headphones.load_built_in_head(context);
        }
        let mut engine = Engine {
            context,
            settings: plan.settings,
            sets: Default::default(),
            plan: Box::new(plan),
            chains,
            buses: Buses::new(),
            is_fresh: true,
            tail: 0,
            frames_since_tick: 0,
            replaced_samples: 0,
        };
        engine.reset();
        Ok(engine)
    }

    /// Changes the settings from the next frame on. Each change ramps in over 20 ms, except before
    /// the first frame after a reset. The output keeps its layout.
    pub fn set(&mut self, settings: &Settings) {
        let volume = settings.get(Setting::Volume);
        let has_moved = volume != self.settings.get(Setting::Volume);
        self.settings.set(Setting::Volume, volume);
        let is_rest_alike = *settings == self.settings;
        if is_rest_alike && !has_moved {
            return;
        }
        // A moving fader changes the volume in every block, and a new plan costs more than a block.
        if is_rest_alike && !self.is_fresh {
            self.plan.follow_volume(volume);
            if self.chains.monitor.feeds.output.admits(&self.plan) {
                self.chains.monitor.feeds.aligner.set_target(&self.plan);
                self.chains.monitor.speakers.bass.meter.set_target(&self.plan);
            }
        } else {
            self.settings = *settings;
            self.plan_anew();
        }
    }

    fn plan_anew(&mut self) {
        let set =
            Slot::of(self.settings.choice()).and_then(|slot| self.sets[slot.index()].as_deref());
        self.plan.change(&self.settings, set);
        self.set_target();
    }

    /// Whether the settings choose a monitor set that the engine has not been given.
    #[doc(hidden)]
    #[inline]
    pub fn lacks_set(&self, settings: &Settings) -> bool {
        Slot::of(settings.choice()).is_some_and(|slot| self.sets[slot.index()].is_none())
    }

    /// Whether [`exchange_set`](Self::exchange_set) can be called without a click.
    #[doc(hidden)]
    pub fn can_exchange_set(&self) -> bool {
        self.chains.monitor.headphones.can_exchange()
    }

    /// Takes up a monitor set from the next frame on, and leaves in `set` what is to be freed. It
    /// does not allocate.
    #[doc(hidden)]
    pub fn exchange_set(&mut self, set: &mut PreparedSet) {
        std::mem::swap(&mut self.sets[set.slot.index()], &mut set.plan);
        set.exchange_with(&mut self.chains.monitor);
        if Slot::of(self.settings.choice()) == Some(set.slot) {
            self.plan_anew();
        }
    }

    /// Fades a monitor set's filters out, or in again. Their preamp stays, and so the level does.
    #[doc(hidden)]
    pub fn bypass_eq(&mut self, is_bypassed: bool) {
        if std::mem::replace(&mut self.chains.monitor.feeds.eq.is_bypassed, is_bypassed)
            != is_bypassed
        {
            self.set_target();
        }
    }

    /// Forgets the signal so far: what follows is what a new engine would give.
    pub fn reset(&mut self) {
        self.is_fresh = true;
        self.frames_since_tick = 0;
        self.set_target();
    }

    #[inline(never)]
    fn set_target(&mut self) {
        match self.is_fresh {
            true => self.chains.start(&self.plan),
            false if self.chains.monitor.feeds.output.admits(&self.plan) => {
                self.chains.set_target(&self.plan);
            }
            false => self.chains.programme.set_target(&self.plan),
        }
        self.update_tail();
    }

    fn update_tail(&mut self) {
        let Tail { ringing_s, delay_s } = self.chains.tail(&self.plan);
        self.tail =
            self.latency() + ((ringing_s + delay_s) * self.context.sample_rate).ceil() as usize;
    }

    /// The layout of the output.
    #[inline]
    pub fn output(&self) -> Layout {
        self.plan.output
    }

    /// How many frames the output lags the input. A loudspeaker's delay is not counted.
    #[inline]
    pub fn latency(&self) -> usize {
        latency(&self.plan.settings, self.context.sample_rate)
    }

    /// How many frames after the input falls silent the output is 120 dB down.
    #[inline]
    pub fn tail(&self) -> usize {
        self.tail
    }

    #[doc(hidden)]
    #[inline]
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    #[doc(hidden)]
    #[inline]
    pub fn status(&self) -> Status {
        let mut status = Status { replaced_samples: self.replaced_samples, ..Status::default() };
        self.chains.report(&mut status);
        status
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
        for run in self.runs(frames, service) {
            self.read(channels, run.clone());
            let output = self.run(service, run.start, observer);
            self.write(output, channels, run);
        }
    }

    /// As [`process`](Self::process), but it leaves `input` as it is and fills `output`.
    #[doc(hidden)]
    pub fn process_into<T: Sample>(
        &mut self,
        input: &[&mut [T]],
        output: &mut [&mut [T]],
        service: &[&[T]],
        observer: &mut impl Observer,
    ) {
        let frames = input.iter().chain(&*output).map(|channel| channel.len()).min().unwrap_or(0);
        for run in self.runs(frames, service) {
            self.read(input, run.clone());
            let bus = self.run(service, run.start, observer);
            self.write(bus, output, run);
        }
    }

    /// Begins a block, and divides it at the ticks.
    fn runs<T>(
        &mut self,
        frames: usize,
        service: &[&[T]],
    ) -> impl Iterator<Item = Range<usize>> + use<T> {
        if frames > 0 {
            self.expect_service(service.len());
        }
        let ticks = (CHUNK - self.frames_since_tick..).step_by(CHUNK);
        ticks
            .map(move |tick| tick.saturating_sub(CHUNK)..tick.min(frames))
            .take_while(|run| !run.is_empty())
    }

    fn read<T: Sample>(&mut self, channels: &[&mut [T]], run: Range<usize>) {
        let input = &mut self.buses[BusId::Input];
        input.start(run.len());
        for (channel, &speaker) in channels.iter().zip(self.plan.input.speakers()) {
            let row = input.overwrite(speaker);
            self.replaced_samples += T::read(self.context.simd, &channel[run.clone()], row);
        }
    }

    fn write<T: Sample>(&self, bus: BusId, channels: &mut [&mut [T]], run: Range<usize>) {
        for (channel, &speaker) in channels.iter_mut().zip(self.plan.output.speakers()) {
            T::write(self.context.simd, self.buses[bus].row(speaker), &mut channel[run.clone()]);
        }
    }

    #[inline]
    fn expect_service(&mut self, channels: usize) {
        let layout = if channels > 1 { Layout::STEREO } else { Layout::MONO };
        if self.plan.side_chain != layout {
            self.plan.side_chain = layout;
            self.set_target();
        }
    }

    /// Processes what is on the input bus, which ends at the next tick or before it, with the
    /// service from frame `start`. Returns the bus that holds the output.
    fn run<T: Sample>(
        &mut self,
        service: &[&[T]],
        start: usize,
        observer: &mut impl Observer,
    ) -> BusId {
        self.read_service(service, start);
        let output = self.chains.process(&mut self.buses, BusId::Input);
        observer.observe(&self.taps());

        self.is_fresh = false;
        self.frames_since_tick = (self.frames_since_tick + self.buses[BusId::Input].frames) % CHUNK;
        if self.frames_since_tick == 0 {
            self.chains.tick();
            if self.chains.monitor.feeds.output.advance() {
                self.chains.monitor.set_target(&self.plan);
                self.update_tail();
            }
        }
        output
    }

    #[inline]
    fn taps(&self) -> Taps<'_> {
        let (plan, buses) = (&*self.plan, &self.buses);
        let borrowed = (SpeakerSet::EMPTY, &buses[BusId::Input]);
        let tap = |layout, id: BusId| Tap { layout, bus: &buses[id], borrowed };
        Taps {
            frames: buses[BusId::Input].frames,
            plan,
            status: self.status(),
            input: tap(plan.input, BusId::Input),
            side_chain: tap(plan.side_chain, BusId::SideChain),
            source: tap(plan.source, buses.source),
            prepared: tap(plan.source, buses.prepared),
            programme: tap(plan.programme, buses.programme),
            feeds: tap(plan.feeds, buses.feeds),
        }
    }

    #[inline]
    fn read_service<T: Sample>(&mut self, service: &[&[T]], start: usize) {
        let is_taken = self.chains.programme.services.needs_side_chain()
            || self.plan.settings.choice::<SideChain>() != SideChain::Service;
        let frames = self.buses[BusId::Input].frames;
        self.buses[BusId::SideChain].start(frames);
        if is_taken {
            self.read_side_chain(service, start);
        }
    }

    #[inline(never)]
    fn read_side_chain<T: Sample>(&mut self, service: &[&[T]], start: usize) {
        let (simd, side_chain) = (self.context.simd, &mut self.buses[BusId::SideChain]);
        let layout = self.plan.side_chain;
        for (channel, &speaker) in service.iter().zip(layout.speakers()) {
            let samples = channel.get(start..).unwrap_or_default();
            self.replaced_samples += T::read(simd, samples, side_chain.row_mut(speaker));
        }
        if layout == Layout::STEREO {
            // Hosts send a mono service on both sides, and it must keep its level.
            side_chain.live.insert(Speaker::C);
            if let [left, right, centre, ..] = &mut side_chain.rows[..] {
                let sides = left.iter().zip(right).take(side_chain.frames);
                centre.iter_mut().zip(sides).for_each(|(mid, (l, r))| *mid = (l + *r) / 2.0);
            }
        }
    }
}
