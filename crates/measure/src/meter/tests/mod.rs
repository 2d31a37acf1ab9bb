//! The meters are tested as they are used: as the observer of an engine.

mod ballistics;
mod behaviour;
mod ebu;
mod ident;
mod link;
mod oracle;

use std::f64::consts::TAU;

use bs775_core::dsp::db_to_gain;
use bs775_core::engine::Engine;
use bs775_core::layout::Speaker;

use super::*;
use crate::testing::{assert_near, layout, settings, sine};

const RATES: [f64; 3] = [44_100.0, 48_000.0, 96_000.0];
const SILENT: f64 = f64::NEG_INFINITY;

struct Rig {
    rate: f64,
    engine: Engine,
    meters: Meters,
    /// The most frames that the engine is given at once.
    block: usize,
    buffers: Vec<Vec<f64>>,
    frames_played: usize,
}

impl Rig {
    fn new(rate: f64, input: &str, words: &str) -> Rig {
        Rig {
            rate,
            engine: Engine::new(rate, layout(input), Some(layout(input)), &settings(words))
                .unwrap(),
            meters: Meters::new(rate),
            block: 1024,
            buffers: vec![vec![0.0; 1024]; layout(input).channels()],
            frames_played: 0,
        }
    }

    /// Plays `frames`, which `fill` writes given the channel and the first frame of each block.
    fn play_with(
        &mut self,
        frames: usize,
        mut fill: impl FnMut(usize, usize, &mut [f64]),
    ) -> &mut Rig {
        for first in (0..frames).step_by(self.block) {
            let length = self.block.min(frames - first);
            let mut channels: arrayvec::ArrayVec<_, 16> =
                self.buffers.iter_mut().map(|buffer| &mut buffer[..length]).collect();
            channels
                .iter_mut()
                .enumerate()
                .for_each(|(channel, samples)| fill(channel, first, samples));
            self.engine.process(&mut channels, &[], &mut self.meters);
        }
        self.frames_played += frames;
        self
    }

    /// Channels that are left out, or empty, are silent.
    fn play(&mut self, channels: &[&[f64]]) -> &mut Rig {
        let frames = channels.iter().map(|channel| channel.len()).max().unwrap();
        self.play_with(frames, |channel, first, samples| match channels.get(channel) {
            Some(source) if !source.is_empty() => {
                samples.copy_from_slice(&source[first..][..samples.len()])
            }
            _ => samples.fill(0.0),
        })
    }

    /// 1 kHz in phase, at a level for each channel, going on from any tone before it.
    fn tone(&mut self, levels_dbfs: &[f64], seconds: f64) -> &mut Rig {
        // A tenth of a second holds whole cycles at each rate that is tested.
        let cycles = sine(self.rate, 1000.0, 0.0, 0.1);
        let before = self.frames_played;
        self.play_with((seconds * self.rate).round() as usize, |channel, first, samples| {
            let gain = db_to_gain(*levels_dbfs.get(channel).unwrap_or(&SILENT));
            let wave =
                cycles[(before + first) % cycles.len()..].iter().chain(cycles.iter().cycle());
            samples.iter_mut().zip(wave).for_each(|(sample, wave)| *sample = gain * wave);
        })
    }

    fn silence(&mut self, seconds: f64) -> &mut Rig {
        self.tone(&[], seconds)
    }

    fn finish(&mut self) -> Readings {
        self.meters.finish();
        self.meters.readings()
    }

    fn loudness(&self) -> Loudness {
        *self.meters.readings().loudness(Mix::Source)
    }

    /// Of the source's first channel.
    fn levels(&self) -> Levels {
        *self.meters.readings().source.iter().next().unwrap().1
    }
}

/// A sine with 10 ms fades, as in EBU Tech 3341's tests of true peak.
fn faded_sine(rate: f64, hz: f64, degrees: f64, amplitude: f64, seconds: f64) -> Vec<f64> {
    let frames = (rate * seconds) as usize;
    let sample = |frame: usize| {
        let fade = (frame.min(frames - frame) as f64 / (0.01 * rate)).min(1.0);
        amplitude * fade * (TAU * hz * frame as f64 / rate + degrees.to_radians()).sin()
    };
    (0..frames).map(sample).collect()
}

#[track_caller]
fn assert_reads(found: Option<f64>, expected: f64, tolerance: f64, what: &str) {
    assert_near(found.unwrap_or(SILENT), expected, tolerance, what);
}
