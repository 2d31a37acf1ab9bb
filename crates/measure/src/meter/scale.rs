//! The instruments, their scales and the units of level.

use bs775_core::dsp::db_to_gain;

/// A way to measure the level of one channel. Each reads the peak level of a steady sine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Instrument {
    /// The volume indicator. BS.645-2, Table 1, row 1.
    Vu,
    /// The same needle, with alignment level at +2 vu. BS.645-2, Annex 1, §3.
    VuFrance,
    /// The German peak programme meter, type I. BS.645-2, Table 1, row 3.
    Ppm1,
    /// The BBC's, type IIa. BS.645-2, Table 1, row 2.
    Ppm2a,
    /// The EBU's, type IIb. BS.645-2, Table 1, row 4.
    Ppm2b,
    /// Type IIb in its slow mode, for comparisons only. BS.645-2, Table 1, Note 5.
    Ppm2bSlow,
    /// The largest sample.
    SamplePeak,
    /// The peak of the waveform between the samples. BS.1770-5, Annex 2.
    TruePeak,
}

use Instrument::*;

impl Instrument {
    /// Every instrument.
    pub const ALL: [Instrument; 8] =
        [Vu, VuFrance, Ppm1, Ppm2a, Ppm2b, Ppm2bSlow, SamplePeak, TruePeak];

    /// Its name in a menu or a table.
    pub const fn name(self) -> &'static str {
        match self {
            Vu => "VU",
            VuFrance => "VU (France)",
            Ppm1 => "PPM I",
            Ppm2a => "PPM IIa",
            Ppm2b => "PPM IIb",
            Ppm2bSlow => "PPM IIb slow",
            SamplePeak => "Sample peak",
            TruePeak => "True peak",
        }
    }
}

/// A line on a scale.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mark {
    /// The level that brings the needle there.
    pub dbfs: f64,
    /// Empty for a line without a number.
    pub label: &'static str,
}

/// An instrument's face at an alignment level. BS.645-2, Annex 1, Fig. 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scale {
    /// Whose face it is.
    pub instrument: Instrument,
    /// The digital level of 0 dBu0s.
    pub alignment_dbfs: f64,
}

// In decibels from the scale's zero.
#[rustfmt::skip]
const VU_MARKS: &[(f64, &str)] = &[
    (-20.0, "−20"), (-10.0, "−10"), (-7.0, "−7"), (-5.0, "−5"), (-3.0, "−3"), (-2.0, "−2"),
    (-1.0, "−1"), (0.0, "0"), (1.0, "+1"), (2.0, "+2"), (3.0, "+3"),
];
#[rustfmt::skip]
const PPM1_MARKS: &[(f64, &str)] = &[
    (-50.0, "−50"), (-40.0, "−40"), (-30.0, "−30"), (-20.0, "−20"), (-15.0, ""), (-9.0, "−9"),
    (-5.0, "−5"), (0.0, "0"), (5.0, "+5"),
];
#[rustfmt::skip]
const PPM2A_MARKS: &[(f64, &str)] = &[
    (-12.0, "1"), (-8.0, "2"), (-4.0, "3"), (0.0, "4"), (4.0, "5"), (8.0, "6"), (12.0, "7"),
];
#[rustfmt::skip]
const PPM2B_MARKS: &[(f64, &str)] = &[
    (-12.0, "−12"), (-8.0, "−8"), (-4.0, "−4"), (0.0, "TEST"), (4.0, "+4"), (8.0, "+8"),
    (9.0, ""), (12.0, "+12"),
];
#[rustfmt::skip]
const DIGITAL_MARKS: &[(f64, &str)] = &[
    (-60.0, "−60"), (-50.0, "−50"), (-40.0, "−40"), (-30.0, "−30"), (-24.0, "−24"),
    (-18.0, "−18"), (-12.0, "−12"), (-6.0, "−6"), (0.0, "0"),
];

impl Scale {
    /// The level at 0 vu, at type I's 0 dB, at type II's 4 or TEST, or at full scale.
    fn zero_dbfs(&self) -> f64 {
        match self.instrument {
            Vu | Ppm2a | Ppm2b | Ppm2bSlow => self.alignment_dbfs,
            VuFrance => self.alignment_dbfs - 2.0,
            Ppm1 => self.alignment_dbfs + 9.0,
            SamplePeak | TruePeak => 0.0,
        }
    }

    /// The lines, from the lowest up.
    pub fn marks(&self) -> impl Iterator<Item = Mark> + use<> {
        let marks = match self.instrument {
            Vu | VuFrance => VU_MARKS,
            Ppm1 => PPM1_MARKS,
            Ppm2a => PPM2A_MARKS,
            Ppm2b | Ppm2bSlow => PPM2B_MARKS,
            SamplePeak | TruePeak => DIGITAL_MARKS,
        };
        let zero = self.zero_dbfs();
        marks.iter().map(move |&(db, label)| Mark { dbfs: zero + db, label })
    }

    /// Where the needle stands, from 0 at rest to 1 at the top of the scale.
    pub fn deflection(&self, dbfs: f64) -> f64 {
        let db = dbfs - self.zero_dbfs();
        let share = |value: f64, bottom: f64, top: f64| (value - bottom) / (top - bottom);
        let fourth_root = |db: f64| db_to_gain(db / 4.0);
        match self.instrument {
            Vu | VuFrance => db_to_gain(db - 3.0),
            Ppm1 => share(fourth_root(db), fourth_root(-55.0), fourth_root(5.0)),
            Ppm2a | Ppm2b | Ppm2bSlow => share(db, -14.0, 14.0),
            SamplePeak | TruePeak => share(db, -63.0, 3.0),
        }
        .clamp(0.0, 1.0)
    }

    /// The reading that a programme should rarely pass: 0 vu, or the permitted maximum.
    /// BS.645-2, Annex 1, §4 and §5.
    pub fn permitted_dbfs(&self) -> f64 {
        match self.instrument {
            Vu | VuFrance => self.zero_dbfs(),
            Ppm2a => self.alignment_dbfs + 8.0,
            Ppm1 | Ppm2b | Ppm2bSlow | SamplePeak | TruePeak => self.alignment_dbfs + 9.0,
        }
    }
}

/// How a level is given as a number. BS.645-2, Annex 3.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unit {
    /// Relative to digital full scale.
    Dbfs,
    /// Relative to alignment level.
    Dbu0s,
    /// Relative to 0.775 V.
    Dbu {
        /// The relative level of the point of measurement.
        dbrs: f64,
    },
}

impl Unit {
    /// The level `dbfs` in this unit.
    pub fn express(self, dbfs: f64, alignment_dbfs: f64) -> f64 {
        match self {
            Unit::Dbfs => dbfs,
            Unit::Dbu0s => dbfs - alignment_dbfs,
            Unit::Dbu { dbrs } => dbfs - alignment_dbfs + dbrs,
        }
    }

    /// What follows the number.
    pub const fn symbol(self) -> &'static str {
        match self {
            Unit::Dbfs => "dBFS",
            Unit::Dbu0s => "dBu0s",
            Unit::Dbu { .. } => "dBu",
        }
    }
}
