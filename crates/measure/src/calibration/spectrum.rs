//! Frequency responses with a bin for each hertz, and the levels read from them.

use std::ops::RangeInclusive;

use realfft::RealFftPlanner;
use realfft::num_complex::{Complex32, Complex64};

/// Indexed by the frequency in Hz.
pub(super) type Spectrum = Vec<Complex64>;

/// The sweep is measured up to here.
pub(super) const TOP_HZ: usize = 16_000;

/// Where a main loudspeaker's level is read. EBU Tech 3343.
pub(super) const MAIN_BAND: RangeInclusive<f64> = 500.0..=2000.0;
/// Where the subwoofer's level is read: the LFE's third octaves from 31.5 to 100 Hz.
pub(super) const LFE_BAND: RangeInclusive<f64> = 28.0..=112.0;

/// The transform of `samples`, padded with silence to `size`.
///
/// Single precision is far finer than a microphone, and the analysis has that transform built in.
pub(super) fn forward(samples: impl IntoIterator<Item = f64>, size: usize) -> Vec<Complex64> {
    let fft = RealFftPlanner::<f32>::new().plan_fft_forward(size);
    let (mut input, mut bins) = (fft.make_input_vec(), fft.make_output_vec());
    input.iter_mut().zip(samples).for_each(|(place, sample)| *place = sample as f32);
    fft.process(&mut input, &mut bins).expect("buffers of the transform's size");
    bins.iter().map(|bin| Complex64::new(bin.re.into(), bin.im.into())).collect()
}

/// The inverse of [`forward`], without DC. `size` is even, and missing bins are zero.
pub(super) fn inverse(bins: Vec<Complex64>, size: usize) -> Vec<f64> {
    let fft = RealFftPlanner::<f32>::new().plan_fft_inverse(size);
    let (mut input, mut samples) = (fft.make_input_vec(), fft.make_output_vec());
    for (place, bin) in input[..size / 2].iter_mut().zip(bins).skip(1) {
        *place = Complex32::new(bin.re as f32, bin.im as f32);
    }
    fft.process(&mut input, &mut samples).expect("buffers of the transform's size");
    samples.iter().map(|&sample| f64::from(sample) / size as f64).collect()
}

/// `spectrum` after a filter.
pub(super) fn filtered(spectrum: &[Complex64], filter: impl Fn(f64) -> Complex64) -> Spectrum {
    spectrum.iter().zip(0..).map(|(bin, hz)| bin * filter(f64::from(hz))).collect()
}

/// The level in dB at which pink noise in `band` comes out, given the power at each hertz.
pub(super) fn level_db(band: RangeInclusive<f64>, power: impl Fn(usize) -> f64) -> f64 {
    let bins = band.start().round() as usize..=(band.end().round() as usize).min(TOP_HZ);
    let (sum, weights) = bins.fold((0.0, 0.0), |(sum, weights), hz| {
        (sum + power(hz) / hz as f64, weights + 1.0 / hz as f64)
    });
    10.0 * (sum / weights).max(1e-30).log10()
}

/// The band that is `octaves` wide round `hz`.
pub(super) fn around(hz: f64, octaves: f64) -> RangeInclusive<f64> {
    let half = (octaves / 2.0).exp2();
    hz / half..=hz * half
}

/// Frequencies through `band`, evenly spaced in pitch.
pub(super) fn steps(
    band: RangeInclusive<f64>,
    in_an_octave: u32,
) -> impl Iterator<Item = f64> + Clone {
    let (lowest, highest) = band.into_inner();
    let hz = move |step| lowest * (f64::from(step) / f64::from(in_an_octave)).exp2();
    (0_u32..).map(hz).take_while(move |&hz| hz <= highest * 1.001)
}

/// A gain that rises as a raised cosine from 0 at `from` to 1 at `to`, in either direction.
pub(super) fn taper(at: f64, from: f64, to: f64) -> f64 {
    0.5 - 0.5 * (std::f64::consts::PI * ((at - from) / (to - from)).clamp(0.0, 1.0)).cos()
}
