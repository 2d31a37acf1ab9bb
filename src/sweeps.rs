//! Plays the calibration's sweeps straight to the outputs, and records the side-chain meanwhile.
//!
//! The editor makes a run and hands it to the audio thread by a ring. It comes back by another, so
//! the audio thread neither allocates nor frees.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use atomic_float::AtomicF32;
use bs775_core::dsp::{Ramp, db_to_gain};
use bs775_core::settings::{Setting, Settings, SideChain};
use bs775_core::sync::lock;
use bs775_measure::calibration::{Player, Sweep};
use rtrb::{Consumer, Producer, RingBuffer};

/// One run can wait, one can play, and the rest is room for those on their way back.
const MOST_RUNS: usize = 4;

struct Run {
    player: Player,
    /// The output channel of each loudspeaker.
    channels: Vec<usize>,
    sweep_gain: Ramp,
    programme_gain: Ramp,
    recording: Vec<f32>,
    frame: usize,
    control: Arc<Control>,
}

#[derive(Default)]
struct Control {
    is_stopped: AtomicBool,
    frame: AtomicUsize,
}

/// The editor's end.
pub(crate) struct SweepLink {
    rings: Mutex<(Producer<Run>, Consumer<Run>)>,
    /// Until the processor takes it.
    audio_end: Mutex<Option<SweepPlayer>>,
    microphone_peak: Arc<AtomicF32>,
}

impl Default for SweepLink {
    fn default() -> Self {
        let ((to_audio, incoming), (outgoing, from_audio)) =
            (RingBuffer::new(1), RingBuffer::new(MOST_RUNS));
        let microphone_peak = Arc::default();
        let player = SweepPlayer {
            incoming,
            outgoing,
            run: None,
            microphone_peak: Arc::clone(&microphone_peak),
        };
        let (rings, audio_end) = (Mutex::new((to_audio, from_audio)), Mutex::new(Some(player)));
        SweepLink { rings, audio_end, microphone_peak }
    }
}

/// A run that has been asked for. Dropping it stops the sound.
pub(crate) struct Playing {
    control: Arc<Control>,
    pub(crate) sample_rate: f64,
}

impl Playing {
    pub(crate) fn seconds(&self) -> f64 {
        self.control.frame.load(Relaxed) as f64 / self.sample_rate
    }

    /// Whether something other than the editor has stopped it.
    pub(crate) fn was_stopped(&self) -> bool {
        self.control.is_stopped.load(Relaxed)
    }
}

impl Drop for Playing {
    fn drop(&mut self) {
        self.control.is_stopped.store(true, Relaxed);
    }
}

impl SweepLink {
    pub(crate) fn take_player(&self) -> SweepPlayer {
        lock(&self.audio_end).take().expect("an instance has one processor")
    }

    /// The highest since the last call.
    pub(crate) fn take_microphone_peak(&self) -> f32 {
        self.microphone_peak.swap(0.0, Relaxed)
    }

    /// `None` if the audio thread has not even taken the last run.
    pub(crate) fn start(
        &self,
        sweep: &Sweep,
        channels: Vec<usize>,
        sample_rate: f64,
        level_dbfs: f64,
    ) -> Option<Playing> {
        let mut programme_gain = Ramp::new(sample_rate, 1.0);
        programme_gain.set_target(0.0);
        let control = Arc::<Control>::default();
        let run = Run {
            player: Player::new(sweep, sample_rate),
            channels,
            sweep_gain: Ramp::new(sample_rate, db_to_gain(level_dbfs)),
            programme_gain,
            // Not zeros, whose pages the system would only provide as the audio thread writes.
            recording: vec![f32::MIN_POSITIVE; (sweep.seconds() * sample_rate) as usize],
            frame: 0,
            control: Arc::clone(&control),
        };
        let (to_audio, from_audio) = &mut *lock(&self.rings);
        while from_audio.pop().is_ok() {}
        to_audio.push(run).is_ok().then(|| Playing { control, sample_rate })
    }

    /// The recording, once all of it has been made.
    pub(crate) fn take_recording(&self, playing: &Playing) -> Option<Vec<f32>> {
        let from_audio = &mut lock(&self.rings).1;
        let mut runs = std::iter::from_fn(|| from_audio.pop().ok());
        let run = runs.find(|run| Arc::ptr_eq(&run.control, &playing.control))?;
        (!playing.was_stopped()).then_some(run.recording)
    }
}

/// The audio thread's end.
pub(crate) struct SweepPlayer {
    incoming: Consumer<Run>,
    outgoing: Producer<Run>,
    run: Option<Run>,
    microphone_peak: Arc<AtomicF32>,
}

impl SweepPlayer {
    #[inline]
    pub(crate) fn is_playing(&self) -> bool {
        self.run.is_some() || !self.incoming.is_empty()
    }

    /// Replaces `outputs` by the sweeps while there is a run. Mute stops it, and so does a
    /// side-chain that is no longer the microphone.
    #[inline]
    pub(crate) fn process<T>(
        &mut self,
        outputs: &mut [&mut [T]],
        side_chain: &[&[T]],
        settings: &Settings,
    ) where
        T: Copy + Into<f64> + From<f32>,
    {
        let has_microphone = settings.choice::<SideChain>() == SideChain::Microphone;
        if has_microphone || self.is_playing() {
            self.play(outputs, side_chain, has_microphone, settings.is_on(Setting::Mute));
        }
    }

    #[inline(never)]
    fn play<T: Copy + Into<f64> + From<f32>>(
        &mut self,
        outputs: &mut [&mut [T]],
        side_chain: &[&[T]],
        has_microphone: bool,
        is_muted: bool,
    ) {
        if has_microphone {
            let samples = side_chain.iter().copied().flatten().map(|&it| it.into().abs() as f32);
            self.microphone_peak.fetch_max(samples.fold(0.0, f32::max).min(1.0), Relaxed);
        }
        if self.run.is_none() {
            self.run = self.incoming.pop().ok();
        }
        let Some(run) = &mut self.run else { return };
        if is_muted || !has_microphone {
            run.control.is_stopped.store(true, Relaxed);
        }
        run.process(outputs, side_chain);
        if let Some(run) = self.run.take_if(|run| run.programme_gain.rests_at(1.0)) {
            self.outgoing.push(run).ok();
        }
    }

    /// Ends a run at once: a bounce must never hold a sweep, and new buses make a take useless.
    pub(crate) fn abandon(&mut self) {
        while let Some(run) = self.run.take().or_else(|| self.incoming.pop().ok()) {
            run.control.is_stopped.store(true, Relaxed);
            self.outgoing.push(run).ok();
        }
    }
}

impl Run {
    fn process<T: Copy + Into<f64> + From<f32>>(
        &mut self,
        outputs: &mut [&mut [T]],
        side_chain: &[&[T]],
    ) {
        if self.control.is_stopped.load(Relaxed) || self.frame >= self.recording.len() {
            self.sweep_gain.set_target(0.0);
            self.programme_gain.set_target(1.0);
        }
        for offset in 0..outputs.iter().map(|output| output.len()).min().unwrap_or(0) {
            let (programme_gain, sweep_gain) = (self.programme_gain.step(), self.sweep_gain.step());
            let sounding = self.player.at(self.frame);
            for (channel, output) in outputs.iter_mut().enumerate() {
                let sweep =
                    sounding.filter(|&(speaker, _)| self.channels.get(speaker) == Some(&channel));
                let sweep = sweep.map_or(0.0, |(_, sample)| sweep_gain * sample);
                output[offset] = T::from((programme_gain * output[offset].into() + sweep) as f32);
            }
            if let Some(recorded) = self.recording.get_mut(self.frame) {
                // A host sends a mono microphone on one side or on both.
                let sides = side_chain.iter().filter_map(|side| side.get(offset));
                let mean = sides.map(|&sample| sample.into()).sum::<f64>()
                    / side_chain.len().max(1) as f64;
                *recorded = if mean.abs() < 1e3 { mean as f32 } else { 0.0 };
            }
            self.frame += 1;
        }
        self.control.frame.store(self.frame, Relaxed);
    }
}
