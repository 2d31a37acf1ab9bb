//! The engine, measured from outside: signals in, levels and phases out.

mod devices;
mod formats;
mod headphones;
mod lfe;
mod monitoring;
mod overload;
mod plans;
mod real_time;
mod receiver;
mod room;
mod services;
mod sets;
mod tap_ring;

use std::f64::consts::{FRAC_1_SQRT_2, TAU};
use std::ops::Index;

use realfft::num_complex::Complex64;

use super::*;
use crate::dsp::gain_to_db;
use crate::layout::Speaker::*;
use crate::monitor_set::{LoadedSet, MonitorSet};
use crate::testing::{assert_near, layout, noise, settings, sine};

const RATE: f64 = 48_000.0;
const RATES: [f64; 4] = [44_100.0, 48_000.0, 96_000.0, 192_000.0];

/// Some seconds of every channel of a layout.
#[derive(Clone, PartialEq)]
struct Audio {
    rate: f64,
    layout: Layout,
    channels: Vec<Vec<f64>>,
}

impl Index<Speaker> for Audio {
    type Output = [f64];

    fn index(&self, speaker: Speaker) -> &[f64] {
        &self.channels[self.layout.index_of(speaker).unwrap()]
    }
}

impl Audio {
    /// `samples` on each of `speakers`, and silence on the rest of the layout.
    fn on(rate: f64, name: &str, speakers: &[Speaker], samples: &[f64]) -> Audio {
        let channel = |speaker| {
            if speakers.contains(speaker) { samples.to_vec() } else { vec![0.0; samples.len()] }
        };
        let layout = layout(name);
        Audio { rate, layout, channels: layout.speakers().iter().map(channel).collect() }
    }

    fn tone(rate: f64, name: &str, speakers: &[Speaker], hz: f64, dbfs: f64) -> Audio {
        Audio::on(rate, name, speakers, &sine(rate, hz, dbfs, 1.0))
    }

    fn impulse(rate: f64, name: &str, speaker: Speaker, seconds: f64) -> Audio {
        let mut samples = vec![0.0; (rate * seconds) as usize];
        samples[0] = 1.0;
        Audio::on(rate, name, &[speaker], &samples)
    }

    /// Unrelated white noise on every channel.
    fn noise(name: &str, peak: f64, seconds: f64) -> Audio {
        let layout = layout(name);
        let channel = |seed| noise(seed as u64, peak, (RATE * seconds) as usize);
        Audio { rate: RATE, layout, channels: (0..layout.channels()).map(channel).collect() }
    }

    fn frames(&self) -> usize {
        self.channels[0].len()
    }

    /// Rendered as the command would: the output is as wide as what is heard.
    fn render(&self, words: &str) -> Audio {
        self.through(&mut self.engine(None, words), &[])
    }

    fn render_on(&self, bus: &str, words: &str) -> Audio {
        self.through(&mut self.engine(Some(layout(bus)), words), &[])
    }

    fn engine(&self, bus: Option<Layout>, words: &str) -> Engine {
        Engine::new(self.rate, self.layout, bus, &settings(words)).unwrap()
    }

    /// An engine with the monitor set of this text chosen, in slot A.
    fn engine_with_set(&self, bus: &str, words: &str, set: &str) -> Engine {
        let mut engine = self.engine(Some(layout(bus)), &format!("{words} monitor a"));
        engine.exchange_set(&mut prepared(0, set, self.rate));
        engine
    }

    fn render_with_set(&self, bus: &str, words: &str, set: &str) -> Audio {
        self.through(&mut self.engine_with_set(bus, words, set), &[])
    }

    fn through(&self, engine: &mut Engine, service: &[&[f64]]) -> Audio {
        self.in_blocks(engine, service, |_, start| self.frames() - start)
    }

    /// `next_block` may change the settings, and gives the length of the block at a frame.
    fn in_blocks(
        &self,
        engine: &mut Engine,
        service: &[&[f64]],
        mut next_block: impl FnMut(&mut Engine, usize) -> usize,
    ) -> Audio {
        let layout = engine.output();
        let mut channels = self.channels.clone();
        channels.resize(layout.channels().max(channels.len()), vec![f64::NAN; self.frames()]);
        let mut start = 0;
        while start < self.frames() {
            let end = self.frames().min(start + next_block(engine, start));
            let mut block: Vec<_> =
                channels.iter_mut().map(|channel| &mut channel[start..end]).collect();
            let service: Vec<_> = service.iter().map(|channel| &channel[start..end]).collect();
            engine.process(&mut block, &service, &mut ());
            start = end;
        }
        channels.truncate(layout.channels());
        Audio { rate: self.rate, layout, channels }
    }

    /// The amplitude and phase at a multiple of 10 Hz, over the last tenth of a second.
    fn phasor(&self, speaker: Speaker, hz: f64) -> Complex64 {
        let length = (self.rate / 10.0) as usize;
        spectrum_at(&self[speaker][self.frames() - length..], self.rate, hz) * 2.0 / length as f64
    }

    fn level(&self, speaker: Speaker, hz: f64) -> f64 {
        gain_to_db(self.phasor(speaker, hz).norm())
    }

    /// For the response to an impulse: the transfer function at `hz`.
    fn response(&self, speaker: Speaker, hz: f64) -> Complex64 {
        spectrum_at(&self[speaker], self.rate, hz)
    }

    fn summed_response(&self, hz: f64) -> Complex64 {
        self.layout.speakers().iter().map(|&speaker| self.response(speaker, hz)).sum()
    }

    fn is_silent(&self, speakers: &[Speaker]) -> bool {
        speakers.iter().all(|&speaker| peak(&self[speaker]) == 0.0)
    }

    fn bits(&self) -> Vec<u64> {
        self.channels.iter().flatten().map(|sample| sample.to_bits()).collect()
    }

    /// The integrated loudness from `start_seconds` on, and the true peak, by the ebur128 crate.
    fn loudness_and_true_peak(&self, start_seconds: f64) -> (f64, f64) {
        use ebur128::{Channel, EbuR128, Mode};
        let count = self.layout.channels() as u32;
        let mut meter = EbuR128::new(count, self.rate as u32, Mode::I | Mode::TRUE_PEAK).unwrap();
        let channel = |speaker: &Speaker| match speaker {
            Lfe => Channel::Unused,
            Ls | Rs => Channel::LeftSurround,
            _ => Channel::Center,
        };
        meter
            .set_channel_map(&self.layout.speakers().iter().map(channel).collect::<Vec<_>>())
            .unwrap();
        let start = (start_seconds * self.rate) as usize;
        meter
            .add_frames_planar_f64(
                &self.channels.iter().map(|channel| &channel[start..]).collect::<Vec<_>>(),
            )
            .unwrap();
        let true_peak =
            (0..count).map(|channel| meter.true_peak(channel).unwrap()).fold(0.0, f64::max);
        (meter.loudness_global().unwrap(), gain_to_db(true_peak))
    }
}

fn prepared(slot: usize, text: &str, rate: f64) -> PreparedSet {
    let set = MonitorSet::parse(text, "".as_ref()).unwrap();
    PreparedSet::new(Slot::ALL[slot], Some(&LoadedSet { set, head: None }), rate)
}

fn spectrum_at(samples: &[f64], rate: f64, hz: f64) -> Complex64 {
    let turn = Complex64::cis(-TAU * hz / rate);
    samples.iter().rev().fold(Complex64::default(), |sum, &sample| sum * turn + sample)
}

fn group_delay_ms(response: impl Fn(f64) -> Complex64, hz: f64) -> f64 {
    const STEP_HZ: f64 = 0.01;
    1000.0 * (response(hz - STEP_HZ) / response(hz + STEP_HZ)).arg() / (TAU * 2.0 * STEP_HZ)
}

fn decibels(response: Complex64) -> f64 {
    gain_to_db(response.norm())
}

fn peak(samples: &[f64]) -> f64 {
    assert!(samples.iter().all(|sample| sample.is_finite()));
    samples.iter().fold(0.0, |peak, sample| sample.abs().max(peak))
}

/// `count` frequencies, evenly spaced in pitch.
fn sweep(lowest: f64, highest: f64, count: usize) -> impl Iterator<Item = f64> + Clone {
    (0..count).map(move |step| lowest * (highest / lowest).powf(step as f64 / (count - 1) as f64))
}
