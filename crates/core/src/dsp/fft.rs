//! A plain FFT for designing filters. A library's would pick its instructions by CPU, and the
//! filters' last bits with them.

use std::f64::consts::TAU;

use realfft::num_complex::Complex64;

pub struct Fft {
    /// Half a turn, clockwise.
    twiddles: Vec<Complex64>,
}

/// The point of the unit circle at this angle.
pub(crate) fn rotation(radians: f64) -> Complex64 {
    let (sine, cosine) = libm::sincos(radians);
    Complex64::new(cosine, sine)
}

impl Fft {
    /// Of the first power of two that is at least `length`, and at least 4.
    pub fn new(length: usize) -> Fft {
        let length = length.next_power_of_two().max(4);
        let twiddle = |index| rotation(-TAU * index as f64 / length as f64);
        Fft { twiddles: (0..length / 2).map(twiddle).collect() }
    }

    pub fn length(&self) -> usize {
        2 * self.twiddles.len()
    }

    /// The bins from 0 Hz to half the rate, of `samples` followed by silence.
    pub fn spectrum(&self, samples: &[f64]) -> Vec<Complex64> {
        let mut bins = self.transform(|index| samples.get(index).copied().unwrap_or(0.0).into());
        bins.truncate(self.length() / 2 + 1);
        bins
    }

    /// The inverse of [`spectrum`](Self::spectrum).
    pub fn samples(&self, bins: &[Complex64]) -> Vec<f64> {
        let length = self.length();
        let mirrored =
            |index: usize| bins.get(index).map_or_else(|| bins[length - index], Complex64::conj);
        self.transform(mirrored).iter().map(|sample| sample.re / length as f64).collect()
    }

    /// The spectrum with these natural logarithms of its magnitudes that has the least delay.
    pub(crate) fn minimum_phase(&self, logarithms: &[f64]) -> Vec<Complex64> {
        let bins: Vec<Complex64> = logarithms.iter().map(Complex64::from).collect();
        let mut cepstrum = self.samples(&bins);
        let half = self.length() / 2;
        cepstrum.truncate(half + 1);
        cepstrum[1..half].iter_mut().for_each(|value| *value *= 2.0);
        self.spectrum(&cepstrum).iter().map(|bin| libm::exp(bin.re) * rotation(bin.im)).collect()
    }

    fn transform(&self, input: impl Fn(usize) -> Complex64) -> Vec<Complex64> {
        let length = self.length();
        let reversed = |index: usize| index.reverse_bits() >> (usize::BITS - length.ilog2());
        let mut values: Vec<_> = (0..length).map(reversed).map(input).collect();
        for half in (0..length.ilog2()).map(|pass| 1 << pass) {
            let stride = length / (2 * half);
            for group in values.chunks_exact_mut(2 * half) {
                let (lower, upper) = group.split_at_mut(half);
                for (index, (lower, upper)) in lower.iter_mut().zip(upper).enumerate() {
                    let turned = *upper * self.twiddles[index * stride];
                    (*lower, *upper) = (*lower + turned, *lower - turned);
                }
            }
        }
        values
    }
}
