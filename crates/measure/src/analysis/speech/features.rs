//! What the speech model sees of one short spectrum. Nothing in it depends on the level.
//!
//! Speech changes its level and colour several times a second and its pitch glides, while music
//! holds its notes. The training tools compile this file too, so it uses only `std`.

use std::array::from_fn;
use std::ops::Range;

pub(super) const FEATURES: usize = 2 * LEVEL_BANDS + 4 * FINE_BANDS + 4;

/// The edges of the bands whose levels are followed, and of those whose harmonics are.
const LEVEL_BANDS: usize = 16;
const LEVEL_HZ: [u16; LEVEL_BANDS + 1] =
    [70, 150, 240, 340, 450, 570, 710, 870, 1050, 1260, 1500, 1780, 2100, 2470, 2890, 3360, 3800];
const FINE_BANDS: usize = 5;
const FINE_HZ: [u16; FINE_BANDS + 1] = [90, 470, 1030, 1780, 2720, 3800];

/// Pitches from 80 to 400 Hz in equal ratios, looked for in the harmonics up to 1.5 kHz.
const PITCHES: usize = 64;
const LOWEST_PITCH_HZ: f64 = 80.0;
const PITCH_STEP: f64 = 1.025_876;
const HARMONICS_HZ: f64 = 1500.0;

/// The envelope is the mean of this many bins on either side.
const REACH: usize = 4;
/// The spectra that are remembered.
const PAST: usize = 4;

/// A bin counts as no less than this share of the whole, nor than the least power.
const FLOOR: f32 = 1e-7;
const LEAST_POWER: f32 = 1e-17;

/// One spectrum, with its envelope taken out.
#[derive(Clone)]
struct Detail {
    fine: Vec<f32>,
    norms: [f32; FINE_BANDS],
    /// How well each pitch fits, with a margin of zeros at both ends.
    salience: [f32; PITCHES + 4],
    salience_norm: f32,
}

pub(super) struct Features {
    level_bins: [Range<usize>; LEVEL_BANDS],
    fine_bins: [Range<usize>; FINE_BANDS],
    /// For each bin, how much it speaks for each pitch.
    combs: Vec<[f32; PITCHES]>,
    logs: Vec<f32>,
    levels: Option<[f32; LEVEL_BANDS]>,
    /// The newest first.
    details: [Detail; PAST + 1],
}

impl Features {
    pub(super) fn new(bin_hz: f64) -> Features {
        let bin = |hz: u16| (f64::from(hz) / bin_hz).round() as usize;
        let bins = bin(FINE_HZ[FINE_BANDS]) + 1;
        let comb = |bin: usize| {
            let mut pitch_hz = LOWEST_PITCH_HZ / PITCH_STEP;
            from_fn(|_| {
                pitch_hz *= PITCH_STEP;
                let harmonic = bin as f64 * bin_hz / pitch_hz;
                let tooth = 1.0 - 4.0 * (harmonic - harmonic.round()).abs();
                if harmonic < 0.5 { 0.0 } else { (tooth * bin_hz / HARMONICS_HZ) as f32 }
            })
        };
        let detail = Detail {
            fine: vec![0.0; bins],
            norms: [1.0; _],
            salience: [0.0; _],
            salience_norm: 1.0,
        };
        Features {
            level_bins: from_fn(|band| bin(LEVEL_HZ[band])..bin(LEVEL_HZ[band + 1])),
            fine_bins: from_fn(|band| bin(FINE_HZ[band]).max(1)..bin(FINE_HZ[band + 1])),
            combs: (0..(HARMONICS_HZ / bin_hz) as usize).map(comb).collect(),
            logs: vec![0.0; bins + 2 * REACH],
            levels: None,
            details: from_fn(|_| detail.clone()),
        }
    }

    /// The length of the spectra that [`next`](Self::next) takes.
    pub(super) fn bins(&self) -> usize {
        self.details[0].fine.len()
    }

    /// Takes the power in each bin of a Hann window that overlaps the one before by half.
    #[inline(always)]
    pub(super) fn next(&mut self, powers: &[f32]) -> [f32; FEATURES] {
        let mut sums = [0.0; LEVEL_BANDS];
        for (sum, bins) in sums.iter_mut().zip(&self.level_bins) {
            *sum = powers[bins.clone()].iter().sum();
        }
        let total: f32 = sums.iter().sum();
        let floor = total * FLOOR + LEAST_POWER;
        let (mut levels, whole) = (sums, log2(total + 1000.0 * floor));
        for level in &mut levels {
            *level = log2(*level + 10.0 * floor);
        }
        let before = self.levels.replace(levels).unwrap_or(levels);
        self.take_detail(powers, floor);

        let mut features = [0.0; FEATURES];
        let (bands, rest) = features.split_at_mut(2 * LEVEL_BANDS);
        for band in 0..LEVEL_BANDS {
            bands[band] = (levels[band] - before[band]).clamp(-8.0, 8.0) / 2.0;
            bands[LEVEL_BANDS + band] = (levels[band] - whole + 7.0) / 4.0;
        }
        let [now, last, earlier, _, oldest] = &self.details;
        let (fine, _) = rest.as_chunks_mut::<4>();
        for (band, (features, bins)) in fine.iter_mut().zip(&self.fine_bins).enumerate() {
            let here = &now.fine[bins.clone()];
            let scale = 2.0 / now.norms[band];
            let up = dot(here, &last.fine[bins.start - 1..]);
            let down = dot(here, &last.fine[bins.start + 1..]);
            *features = [
                now.norms[band] / (here.len() as f32).sqrt() - 2.0,
                dot(here, &last.fine[bins.start..]) * scale / last.norms[band],
                dot(here, &oldest.fine[bins.start..]) * scale / oldest.norms[band],
                (up - down) * scale / last.norms[band],
            ];
        }
        let here = &now.salience[2..][..PITCHES];
        let (scale, [_, _, lower @ ..]) = (2.0 / now.salience_norm, &earlier.salience);
        fine[FINE_BANDS] = [
            2.0 * here.iter().fold(0.0, |most: f32, &fit| most.max(fit)) - 1.0,
            dot(here, lower) * scale / earlier.salience_norm,
            dot(here, &oldest.salience[2..]) * scale / oldest.salience_norm,
            (dot(here, &earlier.salience) - dot(here, &lower[2..])) * scale / earlier.salience_norm,
        ];
        features
    }

    #[inline(always)]
    fn take_detail(&mut self, powers: &[f32], floor: f32) {
        let bins = self.bins();
        for (log, power) in self.logs[REACH..].iter_mut().zip(&powers[..bins]) {
            *log = log2(power + floor);
        }
        let (first, last) = (self.logs[REACH], self.logs[REACH + bins - 1]);
        self.logs[..REACH].fill(first);
        self.logs[REACH + bins..].fill(last);

        self.details.rotate_right(1);
        let now = &mut self.details[0];
        let shifted: [&[f32]; 2 * REACH + 1] = from_fn(|shift| &self.logs[shift..][..bins]);
        for (bin, fine) in now.fine[..bins].iter_mut().enumerate() {
            let mut sum = 0.0;
            for logs in shifted {
                sum += logs[bin];
            }
            // The depth of a valley is mostly chance.
            *fine = (shifted[REACH][bin] - sum * (1.0 / shifted.len() as f32)).max(-4.0);
        }
        for (norm, bins) in now.norms.iter_mut().zip(&self.fine_bins) {
            let fine = &now.fine[bins.clone()];
            *norm = (dot(fine, fine) + 1.0).sqrt();
        }
        let mut fits = [0.0; PITCHES];
        for (comb, fine) in self.combs.iter().zip(&now.fine) {
            for pitch in 0..PITCHES {
                fits[pitch] += comb[pitch] * fine;
            }
        }
        for (salience, fit) in now.salience[2..].iter_mut().zip(fits) {
            *salience = fit.max(0.0);
        }
        now.salience_norm = (dot(&now.salience, &now.salience) + 0.01).sqrt();
    }
}

/// Over the length of `first`, in eight sums so that it vectorises in a fixed order.
#[inline(always)]
fn dot(first: &[f32], second: &[f32]) -> f32 {
    let ((first, first_rest), (second, second_rest)) =
        (first.as_chunks::<8>(), second[..first.len()].as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (first, second) in first.iter().zip(second) {
        for lane in 0..8 {
            sums[lane] += first[lane] * second[lane];
        }
    }
    let mut sum: f32 = sums.iter().sum();
    for (first, second) in first_rest.iter().zip(second_rest) {
        sum += first * second;
    }
    sum
}

/// Within 0.002, and the same on every system, which the standard library's is not.
#[inline(always)]
fn log2(value: f32) -> f32 {
    let bits = value.to_bits();
    let part = f32::from_bits((bits & 0x007F_FFFF) | 0x3F80_0000) - 1.0;
    ((bits >> 23) as i32 - 127) as f32 + part * (1.422_865 + part * (-0.582_085 + part * 0.159_22))
}
