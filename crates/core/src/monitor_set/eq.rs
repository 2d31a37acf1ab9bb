//! Parametric EQ, with the filters of Robert Bristow-Johnson's Audio EQ Cookbook.

use std::fmt;
use std::ops::RangeInclusive;

use realfft::num_complex::Complex64;

use crate::dsp::{Biquad, db_to_gain, gain_to_db};

/// The most filters that one loudspeaker or ear can have.
pub const MAX_FILTERS: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FilterKind {
    Peak,
    /// A shelf's frequency is its middle, where it has half its gain.
    LowShelf,
    HighShelf,
    LowPass,
    HighPass,
    BandPass,
    Notch,
    AllPass,
    /// Of the first order: 6 dB an octave.
    LowPass1,
    HighPass1,
}

use FilterKind::*;

impl FilterKind {
    pub const ALL: [FilterKind; 10] = [
        Peak, LowShelf, HighShelf, LowPass, HighPass, BandPass, Notch, AllPass, LowPass1, HighPass1,
    ];

    /// Its code in Equalizer APO's text, or in REW's.
    fn code(self) -> &'static str {
        ["PK", "LSC", "HSC", "LPQ", "HPQ", "BP", "NO", "AP", "LP1", "HP1"][self as usize]
    }

    pub fn name(self) -> &'static str {
        const NAMES: [&str; 10] = [
            "Peak",
            "Low shelf",
            "High shelf",
            "Low-pass",
            "High-pass",
            "Band-pass",
            "Notch",
            "All-pass",
            "LP, 6 dB",
            "HP, 6 dB",
        ];
        NAMES[self as usize]
    }

    pub fn has_gain(self) -> bool {
        matches!(self, Peak | LowShelf | HighShelf)
    }

    pub fn has_q(self) -> bool {
        !matches!(self, LowPass1 | HighPass1)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Filter {
    pub kind: FilterKind,
    pub hz: f64,
    /// Only a peak or a shelf uses it.
    pub gain_db: f64,
    pub q: f64,
}

impl Filter {
    pub const HZ: RangeInclusive<f64> = 5.0..=48_000.0;
    pub const GAIN_DB: RangeInclusive<f64> = -40.0..=24.0;
    pub const Q: RangeInclusive<f64> = 0.05..=100.0;

    pub const fn peak(hz: f64, gain_db: f64, q: f64) -> Filter {
        Filter { kind: Peak, hz, gain_db, q }
    }

    pub fn biquad(&self, sample_rate: f64) -> Biquad {
        // A filter above what the rate carries must not move down into the audio.
        if self.hz >= 0.49 * sample_rate
            && matches!(self.kind, Peak | HighShelf | LowPass | LowPass1 | Notch)
        {
            return Biquad::UNITY;
        }
        let (a, damping) = (db_to_gain(self.gain_db / 2.0), 1.0 / self.q);
        let (plain, shelf) = ([1.0, damping, 1.0], a.sqrt() * damping);
        let (top, bottom) = match self.kind {
            Peak => ([1.0, a * damping, 1.0], [1.0, damping / a, 1.0]),
            LowShelf => ([a, a * shelf, a * a], [a, shelf, 1.0]),
            HighShelf => ([a * a, a * shelf, a], [1.0, shelf, a]),
            LowPass => ([0.0, 0.0, 1.0], plain),
            HighPass => ([1.0, 0.0, 0.0], plain),
            BandPass => ([0.0, damping, 0.0], plain),
            Notch => ([1.0, 0.0, 1.0], plain),
            AllPass => ([1.0, -damping, 1.0], plain),
            // Times (s + 1) / (s + 1), or a pole would lie on the unit circle.
            LowPass1 => ([0.0, 1.0, 1.0], [1.0, 2.0, 1.0]),
            HighPass1 => ([1.0, 1.0, 0.0], [1.0, 2.0, 1.0]),
        };
        Biquad::from_analogue(sample_rate, self.hz, top, bottom)
    }
}

fn rounded(value: f64, steps: f64) -> f64 {
    (value * steps).round() / steps + 0.0
}

/// As Equalizer APO has it after `Filter 1: `, such as `ON PK Fc 46 Hz Gain -6 dB Q 4`.
impl fmt::Display for Filter {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "ON {} Fc {} Hz", self.kind.code(), rounded(self.hz, 100.0))?;
        if self.kind.has_gain() {
            write!(formatter, " Gain {} dB", rounded(self.gain_db, 100.0))?;
        }
        if self.kind.has_q() {
            write!(formatter, " Q {}", rounded(self.q, 10_000.0))?;
        }
        Ok(())
    }
}

/// The EQ of one loudspeaker or ear.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Eq {
    pub preamp_db: f64,
    /// At most [`MAX_FILTERS`].
    pub filters: Vec<Filter>,
}

impl Eq {
    /// The most that all of an EQ may raise any frequency.
    pub const MAX_BOOST_DB: f64 = 24.0;
    pub const PREAMP_DB: RangeInclusive<f64> = -60.0..=24.0;

    pub fn is_flat(&self) -> bool {
        self.preamp_db == 0.0 && self.filters.is_empty()
    }

    /// Its response, as a function of the frequency in Hz.
    pub fn response(&self, sample_rate: f64) -> impl Fn(f64) -> Complex64 + use<> {
        let preamp = db_to_gain(self.preamp_db);
        let sections: Vec<_> =
            self.filters.iter().map(|filter| filter.biquad(sample_rate)).collect();
        move |hz| {
            let each = sections.iter().map(|section| section.response(sample_rate, hz));
            preamp * each.product::<Complex64>()
        }
    }

    /// Its highest gain at any frequency, in dB.
    pub fn peak_db(&self) -> f64 {
        const SAMPLE_RATE: f64 = 96_000.0;
        const STEPS_AN_OCTAVE: u32 = 24;

        if self.filters.is_empty() {
            return self.preamp_db;
        }
        let step = |step| 5.0 * libm::exp2(f64::from(step) / f64::from(STEPS_AN_OCTAVE));
        let grid = (0..=13 * STEPS_AN_OCTAVE).map(step);
        // A narrow peak can fall between two steps, and a resonant shelf peaks beside its middle.
        let peaks = self.filters.iter().flat_map(|filter| {
            let beside = db_to_gain(filter.gain_db / 4.0);
            [filter.hz, filter.hz * beside, filter.hz / beside]
        });
        let response = self.response(SAMPLE_RATE);
        let powers = grid.chain(peaks).map(|hz| response(hz).norm_sqr());
        // Rounded, so that the last bits of a system's sine cannot show.
        rounded(gain_to_db(powers.fold(0.0, f64::max).sqrt()), 1000.0)
    }

    /// How long its slowest filter takes to fall by 120 dB.
    pub fn ringing_seconds(&self) -> f64 {
        let seconds = |filter: &Filter| {
            let q = filter.q * db_to_gain(filter.gain_db.abs() / 2.0);
            libm::log(1e6) / (std::f64::consts::PI * filter.hz) * q.max(0.5 / filter.q)
        };
        self.filters.iter().map(seconds).fold(0.0, f64::max)
    }

    /// Its lines in Equalizer APO's text.
    pub fn lines(&self) -> Vec<String> {
        let preamp = format!("Preamp: {} dB", rounded(self.preamp_db, 100.0));
        let filters =
            self.filters.iter().zip(1..).map(|(filter, n)| format!("Filter {n}: {filter}"));
        (self.preamp_db != 0.0).then_some(preamp).into_iter().chain(filters).collect()
    }
}
