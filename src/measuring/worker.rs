//! The thread that measures what the audio thread has copied.

use std::mem::{replace, take};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use bs775_core::engine::{Engine, Observer, TapReader, Taps};
use bs775_core::layout::Speaker;
use bs775_core::settings::Setting;
use bs775_core::sync::lock;
use bs775_measure::analysis::{Analyser, Block, LiveSpectra, Setup};
use bs775_measure::meter::{Meters, Publisher};
use bs775_measure::report::{Timecode, TimecodeRate};
use bs775_measure::timeline::Pass;

use super::clock::{Clock, Pause, RunInfo};
use super::measurement::{Measurement, Request, Transport};
use crate::log;
use crate::playback::{self, HostTimecode};

/// The audio thread may not wake it, so it looks this often: for the needles' sake, and otherwise.
const WATCHED_PERIOD: Duration = Duration::from_millis(25);
const PERIOD: Duration = Duration::from_millis(50);

/// A host that sends nothing for this long has stopped without saying so.
const SILENT_HOST: Duration = Duration::from_secs(1);

/// Positions that differ by less are the same; some hosts round them.
const JUMP_S: f64 = 0.002;

/// It outlives an activation, so that a host's restart loses nothing.
pub(super) struct Worker {
    measurement: Arc<Measurement>,
    sample_rate: f64,
    /// They run once, for the needles, the running meter and the pass.
    meters: Meters,
    publisher: Publisher,
    clock: Clock,
    pass: Option<Pass>,
    live: LiveSpectra,
    /// Keeps the editor's spectra moving while nothing is recorded.
    unrecorded: Option<(Analyser, Block)>,
    /// Whether a render without a transport has begun since the activation.
    is_rendering_freely: bool,
    /// Whether the user has locked the timeline.
    is_locked: bool,
    /// The engine's count so far.
    replaced_samples: u64,
    /// Makes the source again, for a render in which a solo, a mute or the generator is on.
    unaltered: Option<Engine>,
    /// The passes in a row that were too short to be recorded.
    short_passes: u32,
    pause: Option<Pause>,
    pub(super) has_measured: bool,
}

impl Worker {
    pub(super) fn new(measurement: Arc<Measurement>, publisher: Publisher) -> Worker {
        let sample_rate = 48_000.0;
        Worker {
            measurement,
            sample_rate,
            meters: Meters::new(sample_rate),
            publisher,
            clock: Clock::default(),
            pass: None,
            live: LiveSpectra::default(),
            unrecorded: None,
            is_rendering_freely: false,
            is_locked: false,
            replaced_samples: 0,
            unaltered: None,
            short_passes: 0,
            pause: None,
            has_measured: false,
        }
    }

    /// Works until it is asked to stop.
    pub(super) fn run(
        &mut self,
        sample_rate: f64,
        mut ring: TapReader<RunInfo>,
        requests: &Receiver<Request>,
    ) {
        (self.sample_rate, self.unrecorded, self.is_rendering_freely) = (sample_rate, None, false);
        self.meters.set_sample_rate(sample_rate);
        self.clock.activate();
        self.replaced_samples = 0;
        let mut last_heard = Instant::now();
        loop {
            let period = self.measurement.watched().map_or(PERIOD, |_| WATCHED_PERIOD);
            let mut request = requests.recv_timeout(period);
            while let Ok(Request::Wake) = request {
                request = requests.recv_timeout(Duration::ZERO);
            }
            if ring.waiting() > 0 {
                last_heard = Instant::now();
            }
            // After a panic, which has been logged, only the pass in hand is lost.
            if log::guard(|| self.take_all(&mut ring)).is_none() {
                (self.pass, self.unrecorded) = (None, None);
                self.meters.stop_recording();
            }
            let is_render = self.pass.as_ref().is_some_and(Pass::is_render);
            match request {
                Ok(Request::Stop) | Err(RecvTimeoutError::Disconnected) => {
                    return self.end_pass(false);
                }
                Ok(Request::CatchUp(done)) => {
                    if is_render {
                        self.end_pass(true);
                    }
                    done.send(()).ok();
                }
                _ if !is_render && last_heard.elapsed() > SILENT_HOST => self.end_pass(true),
                _ => {}
            }
        }
    }

    /// Only what waits now: a render fills the ring as fast as it is emptied.
    fn take_all(&mut self, ring: &mut TapReader<RunInfo>) {
        self.publisher.apply(&mut self.meters);
        let has_spectra = self.measurement.watched() == Some(true);
        let runs = ring.waiting();
        self.is_locked = self.measurement.is_locked();
        for run in 1..=runs {
            let Some((taps, info)) = ring.read() else { break };
            self.meters.set_transport_stopped(info.is_held);
            let replaced = taps.status.replaced_samples;
            let invalid = replaced.saturating_sub(replace(&mut self.replaced_samples, replaced));
            let mut measure = Measure { worker: self, info, invalid, has_spectra };
            match info.playback.is_offline && taps.plan.alters_the_source() {
                true => measure.as_it_arrived(&taps),
                false => {
                    measure.worker.unaltered = None;
                    measure.observe(&taps);
                }
            }
            if run == runs {
                *lock(&self.measurement.transport) = self.transport(&info);
            }
        }
        self.publisher.publish(&mut self.meters);
        if let Some(report) = self.live.take_report() {
            *lock(&self.measurement.live) = report;
        }
        if runs > 0 && self.pass.is_some() {
            self.measurement.writes.fetch_add(1, Relaxed);
        }
    }

    fn record(&mut self, taps: &Taps<'_>, info: &RunInfo, invalid: u64, has_spectra: bool) {
        self.choose_timeline(info);
        let (plan, rate) = (taps.plan, self.sample_rate);
        let is_locked = !info.is_render && self.is_locked;
        let place = self.clock.place(info, taps.frames, rate, plan.alters_the_source());
        let place = place.and_then(|start_s| if is_locked { Err(None) } else { Ok(start_s) });
        let goes_on = |pass: &Pass| {
            place.is_ok_and(|start_s| (start_s - pass.end_s()).abs() < JUMP_S)
                && pass.continues_with(plan, info.is_render)
        };
        if !self.pass.as_ref().is_some_and(goes_on) {
            self.end_pass(false);
        }
        let start_s = match place {
            Ok(start_s) => start_s,
            Err(pause) => {
                (self.pause, self.short_passes) = (pause, 0);
                return self.watch(taps, has_spectra);
            }
        };
        let (meters, timeline) = (&mut self.meters, &self.measurement.timeline);
        let begin = || Pass::new(plan, rate, start_s, info.is_render, meters, timeline);
        let pass = self.pass.get_or_insert_with(begin);
        if pass.is_recorded() {
            self.short_passes = 0;
        }
        if !pass.add(taps, invalid, meters, has_spectra.then_some(&mut self.live), timeline) {
            self.pass = None;
        }
        self.pause = (self.short_passes > 1).then_some(Pause::Speed);
        (self.has_measured, self.unrecorded) = (true, None);
    }

    /// A render without a transport is a programme of its own. If the host then plays after all,
    /// that was only its lead-in.
    fn choose_timeline(&mut self, info: &RunInfo) {
        if self.clock.is_free_render(info) && !self.is_rendering_freely {
            self.end_pass(true);
            self.clock.rewind();
            self.is_rendering_freely = true;
            let before = take(&mut *lock(&self.measurement.timeline));
            lock(&self.measurement.set_aside).get_or_insert(before);
        } else if self.clock.is_first_play(info) {
            let before = lock(&self.measurement.set_aside).take();
            if let Some(before) = before {
                self.pass = None;
                *lock(&self.measurement.timeline) = before;
            }
        }
    }

    /// With `is_cut`, even a render is taken to go on.
    fn end_pass(&mut self, is_cut: bool) {
        if let Some(pass) = self.pass.take() {
            let is_recorded = pass.is_recorded();
            self.short_passes += u32::from(!is_recorded);
            log::guard(|| pass.finish(is_cut, &mut self.meters, &self.measurement.timeline));
            if is_recorded {
                self.measurement.note_change();
            }
        }
    }

    fn watch(&mut self, taps: &Taps<'_>, has_spectra: bool) {
        self.meters.stop_recording();
        self.meters.observe(taps);
        self.unrecorded
            .take_if(|(analyser, _)| !has_spectra || !analyser.continues_with(taps.plan));
        if has_spectra {
            let rate = self.sample_rate;
            let begin = || (Analyser::new(&Setup::new(taps.plan, rate), 0.0), Block::new(1024));
            let (analyser, block) = self.unrecorded.get_or_insert_with(begin);
            if !block.takes(taps, rate) {
                analyser.add_block(block, Some(&mut self.live));
                block.clear();
            }
            block.append(taps, rate);
        }
    }

    fn transport(&self, info: &RunInfo) -> Transport {
        let (position_s, is_playing) = match info.playback.transport {
            playback::Transport::Playing(seconds) => (Some(seconds), true),
            playback::Transport::Stopped(seconds) => (seconds, false),
            playback::Transport::Absent => (self.pass.as_ref().map(Pass::end_s), true),
        };
        let timecode = info.playback.timecode.map(|host| timecode(host, self.sample_rate));
        Transport { position_s, is_playing, timecode, pause: self.pause }
    }
}

/// Gives a worker the taps of one run.
struct Measure<'a> {
    worker: &'a mut Worker,
    info: RunInfo,
    invalid: u64,
    has_spectra: bool,
}

impl Measure<'_> {
    /// Takes the input through an engine that has no monitoring.
    fn as_it_arrived(&mut self, taps: &Taps<'_>) {
        let settings = taps.plan.settings.with_defaults(Setting::is_monitoring);
        let (rate, layout) = (self.worker.sample_rate, taps.input.layout);
        let new = || Engine::new(rate, layout, None, &settings).ok();
        let Some(mut engine) = self.worker.unaltered.take().or_else(new) else { return };
        engine.set(&settings);
        let rows = layout.speakers().iter().map(|&it| taps.input.channel(it).to_vec());
        let (mut input, side_chain) = (Vec::from_iter(rows), [taps.side_chain.channel(Speaker::C)]);
        let mut channels: Vec<_> = input.iter_mut().map(|row| &mut row[..]).collect();
        engine.process(&mut channels, &side_chain, self);
        self.worker.unaltered = Some(engine);
    }
}

impl Observer for Measure<'_> {
    fn observe(&mut self, taps: &Taps<'_>) {
        self.worker.record(taps, &self.info, take(&mut self.invalid), self.has_spectra);
        self.info.advance(taps.frames, self.worker.sample_rate);
    }
}

fn timecode(host: HostTimecode, sample_rate: f64) -> Timecode {
    let denominator = if host.is_pulled_down { 1001 } else { 1000 };
    let numerator = host.frames_per_second.saturating_mul(1000);
    let rate = TimecodeRate { numerator, denominator, drop_frame: host.drops_frames };
    Timecode::starting(host.offset, sample_rate.round() as u32, rate)
}
