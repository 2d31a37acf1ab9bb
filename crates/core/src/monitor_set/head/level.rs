//! How loud a head is, and how loud it should be: within 1.5 LU of the stereo fold.

use realfft::num_complex::Complex64;

use super::direction::{DIRECTIONS, speaker_at};
use crate::dsp::{Fft, db_to_gain, gain_to_db};
use crate::layout::Layout;
use crate::layout::Speaker::{self, *};
use crate::matrix::{Gains, convert};

/// What a front loudspeaker gives each ear in the bass: half of its power, at [`FRONT_DB`].
pub(crate) const USUAL_BASS_GAIN: f64 = 0.6302;

/// Each ear hears both L and R, so what they have in common gains up to 3 dB, and speech 2.4.
const FRONT_DB: f64 = -1.0;
const TOLERANCE_LU: f64 = 1.5;
/// Leaves some of the tolerance to the room.
const HIGHEST_LU: f64 = 1.2;

/// For each direction, the spectra at the two ears.
type Spectra = [[Vec<Complex64>; 2]];

/// For each direction, the impulse responses at the two ears.
pub(super) type Taps = Vec<[Vec<f64>; 2]>;

pub(super) fn spectra_of(taps: &Taps, fft: &Fft) -> Box<Spectra> {
    taps.iter().map(|ears| ears.each_ref().map(|ear| fft.spectrum(ear))).collect()
}

pub(super) fn levelled(mut taps: Taps, gain_db: impl Fn(usize) -> f64) -> Taps {
    for (direction, ears) in taps.iter_mut().enumerate() {
        let gain = db_to_gain(gain_db(direction));
        ears.iter_mut().flatten().for_each(|tap| *tap *= gain);
    }
    taps
}

/// The gain of one direction of a corrected head, whose directions are equally loud.
///
/// The fold lowers the surrounds by 3 dB, and they get half of that. A pair is lowered further if
/// the head hardly tells its two sides apart.
pub(super) fn corrected_gain_db(spectra: &Spectra, pink: &Weights, direction: usize) -> f64 {
    let pair = match speaker_at(direction) {
        Lfe => return FRONT_DB,
        C | Cs => vec![direction],
        speaker if speaker.is_right() => vec![direction - 1, direction],
        _ => vec![direction, direction + 1],
    };
    let (alone, together) =
        (pink.over_fold_lu(spectra, &[&[direction]]), pink.over_fold_lu(spectra, &[&pair]));
    let highest = (HIGHEST_LU - together).max(-(alone + together) / 2.0);
    (FRONT_DB - alone / 2.0).min(highest)
}

/// The one gain of a head without correction, which centres ordinary mixes on their folds.
///
/// If its tone or its directions are too uneven for that, it errs on the quiet side.
pub(super) fn plain_gain_db(spectra: &Spectra, sample_rate: f64, length: usize) -> f64 {
    /// What a surround alone measures in a room, by BS.1770.
    const LOUDEST_DIRECTION_LU: f64 = 4.5;
    const HIGHEST_PEAK_DB: f64 = 12.0;

    let sounds = [Weights::pink(sample_rate, length), Weights::programme(sample_rate, length)];
    let range = |mixes: &[&[&[usize]]]| {
        let over =
            sounds.iter().flat_map(|it| mixes.iter().map(|mix| it.over_fold_lu(spectra, mix)));
        over.fold((f64::MAX, f64::MIN), |(low, high), lu| (low.min(lu), high.max(lu)))
    };
    let [l, r, c, ls, rs] = [L, R, C, Ls, Rs].map(|speaker| speaker as usize);
    let (low, high) =
        range(&[&[&[l], &[r]], &[&[c]], &[&[l, r]], &[&[l], &[r], &[c], &[ls], &[rs]]]);
    let half = (high - low) / 2.0;
    let centred = if half < TOLERANCE_LU + 0.1 { half } else { HIGHEST_LU } - high;

    let mains = (0..DIRECTIONS).filter(|&direction| speaker_at(direction) != Lfe);
    let loudest = mains.map(|direction| range(&[&[&[direction]]]).1).fold(f64::MIN, f64::max);
    let peak = spectra.iter().flatten().flatten().map(|bin| bin.norm_sqr()).fold(1e-30, f64::max);
    centred.min(LOUDEST_DIRECTION_LU - loudest).min(HIGHEST_PEAK_DB - gain_to_db(peak.sqrt()))
}

/// How much each bin of a spectrum counts in the loudness of some sound. They add up to one.
pub(super) struct Weights(Vec<f64>);

impl Weights {
    pub(super) fn pink(sample_rate: f64, length: usize) -> Weights {
        Weights::of_pink_below(f64::INFINITY, sample_rate, length)
    }

    /// Music and speech have far less treble than pink noise.
    fn programme(sample_rate: f64, length: usize) -> Weights {
        Weights::of_pink_below(1000.0, sample_rate, length)
    }

    fn of_pink_below(corner_hz: f64, sample_rate: f64, length: usize) -> Weights {
        let weight = |bin: usize| {
            let hz = bin as f64 * sample_rate / length as f64;
            // BS.1770's K-weighting: a high-pass at 38 Hz, and a shelf of 4 dB at 1.5 kHz.
            let (low, high) = (hz * hz / (hz * hz + 38.0 * 38.0), hz * hz / (1500.0 * 1500.0));
            let shelf = (1.0 + 2.51 * high * high) / (1.0 + high * high);
            let power = 1.0 / hz / (1.0 + hz * hz / (corner_hz * corner_hz));
            if (20.0..=20_000.0).contains(&hz) { low * low * shelf * power } else { 0.0 }
        };
        let weights: Vec<f64> = (0..=length / 2).map(weight).collect();
        let sum: f64 = weights.iter().sum();
        Weights(weights.iter().map(|weight| weight / sum).collect())
    }

    /// The mean of a power that is given for each bin.
    pub(super) fn mean(&self, power: impl Fn(usize) -> f64) -> f64 {
        let counted = self.0.iter().enumerate().filter(|(_, weight)| **weight > 0.0);
        counted.map(|(bin, weight)| weight * power(bin)).sum()
    }

    /// How much louder a mix is at the ears than in its stereo fold. Each of its `groups` of
    /// directions plays one signal, unrelated to the others.
    fn over_fold_lu(&self, spectra: &Spectra, groups: &[&[usize]]) -> f64 {
        let (mut heard, mut folded) = (1e-30, 0.0);
        for group in groups {
            for (ear, side) in [L, R].into_iter().enumerate() {
                let sum = |bin: usize| group.iter().map(|&it| spectra[it][ear][bin]).sum();
                heard += self.mean(|bin| Complex64::norm_sqr(&sum(bin)));
                let gain: f64 = group.iter().map(|&it| fold_gain(side, speaker_at(it))).sum();
                folded += gain * gain;
            }
        }
        gain_to_db((heard / folded).sqrt())
    }
}

fn fold_gain(side: Speaker, from: Speaker) -> f64 {
    let mut source = Layout::FIVE_ONE.set();
    source.insert(from);
    convert(source, Layout::STEREO.set(), &Gains::RECOMMENDED).gain(side, from)
}
