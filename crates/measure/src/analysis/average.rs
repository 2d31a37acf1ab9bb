//! Spectra and fold loss, averaged over time.

use std::array::from_fn;

use super::bands::{BANDS, Powers, band_hz};
use super::filterbank::{FIRST_TREBLE_BAND, Filterbank};
use super::frame::add;
use super::routing::Routing;
use super::stft::Stft;
use super::tally::Spectral;

/// The fold loss is a ratio, and needs this many times the memory of a spectrum to be steady.
const LOSS_MEMORIES: f64 = 5.0;

/// A sum of rows of powers, in which older rows may fade.
struct Sum {
    values: Vec<f64>,
    weight: f64,
    keep: f64,
}

impl Sum {
    fn new(length: usize, keep: f64) -> Sum {
        Sum { values: vec![0.0; length], weight: 0.0, keep }
    }

    fn add(&mut self, powers: &[f32]) {
        self.weight = self.weight * self.keep + 1.0;
        for (value, &power) in self.values.iter_mut().zip(powers) {
            // The offset keeps a fading sum from becoming subnormal.
            *value = *value * self.keep + f64::from(power) + 1e-30;
        }
    }
}

/// One stft's bins: source, fold, LFE and subwoofer feed.
struct StftSums {
    bin_hz: f64,
    signals: [Sum; 4],
}

impl StftSums {
    fn new(stft: &Stft, keep: f64) -> StftSums {
        StftSums { bin_hz: stft.bin_hz, signals: from_fn(|_| Sum::new(stft.bins(), keep)) }
    }

    fn add(&mut self, stft: &Stft, routing: &Routing) {
        for (sum, powers) in self.signals.iter_mut().zip(stft.shown(routing)) {
            sum.add(powers);
        }
    }

    /// The sum in the sixth of an octave around a place on the scale of bands.
    fn sum(&self, signal: usize, band: f64) -> f32 {
        let [low, high] = [band - 0.25, band + 0.25].map(|edge| band_hz(edge) / self.bin_hz + 0.5);
        let share = |bin: usize| high.min(bin as f64 + 1.0) - low.max(bin as f64);
        let sums = self.signals[signal].values.iter().enumerate().take(high as usize + 1);
        sums.skip(low as usize).map(|(bin, sum)| share(bin) * sum).sum::<f64>() as f32
    }
}

/// A fold's power, and what it would be if its channels were unrelated.
struct LossSums {
    folded: Sum,
    unrelated: Sum,
}

impl LossSums {
    fn add(&mut self, filterbank: &Filterbank, outputs: &[Vec<f32>]) {
        let (mut folded, mut unrelated): (Powers, Powers) = ([0.0; BANDS], [0.0; BANDS]);
        for gains in outputs {
            add(&mut folded, &filterbank.frame().mixed(gains, gains), 1.0);
            add(&mut unrelated, &filterbank.frame().unrelated(gains), 1.0);
        }
        self.folded.add(&folded);
        self.unrelated.add(&unrelated);
    }
}

pub(super) struct Averages {
    bass: StftSums,
    treble: StftSums,
    stereo: LossSums,
    mono: LossSums,
}

impl Averages {
    /// Older sound fades with the time constant `memory_s`, which may be infinite.
    pub(super) fn new(filterbank: &Filterbank, memory_s: f64) -> Averages {
        let keep = |seconds: f64| (-filterbank.frame_seconds() / seconds).exp();
        let bands = || Sum::new(BANDS, keep(LOSS_MEMORIES * memory_s));
        Averages {
            bass: StftSums::new(&filterbank.bass, keep(memory_s)),
            treble: StftSums::new(&filterbank.treble, keep(memory_s)),
            stereo: LossSums { folded: bands(), unrelated: bands() },
            mono: LossSums { folded: bands(), unrelated: bands() },
        }
    }

    /// Adds the frame that the filterbank has just completed.
    pub(super) fn add(&mut self, filterbank: &Filterbank, routing: &Routing) {
        self.bass.add(&filterbank.bass, routing);
        self.treble.add(&filterbank.treble, routing);
        self.stereo.add(filterbank, &routing.stereo);
        self.mono.add(filterbank, std::slice::from_ref(&routing.mono));
    }

    pub(super) fn sums(&self) -> Spectral {
        let (stereo, mono) = (&self.stereo, &self.mono);
        let loss = [&stereo.folded, &stereo.unrelated, &mono.folded, &mono.unrelated];
        let spectrum = |signal| {
            from_fn(|point| {
                let band = point as f64 / 4.0;
                let is_bass = band < FIRST_TREBLE_BAND as f64 - 0.5;
                if is_bass { &self.bass } else { &self.treble }.sum(signal, band)
            })
        };
        Spectral {
            spectra: from_fn(spectrum),
            spectrum_frames: self.bass.signals[0].weight,
            loss: loss.map(|sum| from_fn(|band| sum.values[band])),
            loss_frames: stereo.folded.weight,
        }
    }
}
