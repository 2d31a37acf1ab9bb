//! The frequencies at which results are given.

/// The number of third-octave bands.
pub(crate) const BANDS: usize = 31;

/// The nominal centres of the third-octave bands (ISO 266).
pub const BAND_HZ: [f32; BANDS] = [
    20.0, 25.0, 31.5, 40.0, 50.0, 63.0, 80.0, 100.0, 125.0, 160.0, 200.0, 250.0, 315.0, 400.0,
    500.0, 630.0, 800.0, 1000.0, 1250.0, 1600.0, 2000.0, 2500.0, 3150.0, 4000.0, 5000.0, 6300.0,
    8000.0, 10000.0, 12500.0, 16000.0, 20000.0,
];

/// The band around 1 kHz.
pub(super) const KILOHERTZ_BAND: usize = 17;

/// The number of points of a spectrum: four to a band, from the first centre to the last.
pub(crate) const SPECTRUM_POINTS: usize = 4 * (BANDS - 1) + 1;

/// The exact frequency at a place on the scale of bands, whose whole numbers are their centres.
pub(super) fn band_hz(band: f64) -> f64 {
    1000.0 * 10f64.powf((band - KILOHERTZ_BAND as f64) / 10.0)
}

/// The frequency of a spectrum's point.
pub fn spectrum_hz(point: usize) -> f64 {
    band_hz(point as f64 / 4.0)
}

/// The band whose nominal centre is `hz`, for constants.
pub(super) const fn band_at(hz: f32) -> usize {
    let mut band = 0;
    while BAND_HZ[band] != hz {
        band += 1;
    }
    band
}

/// A power for each band, on a scale where a full-scale sine is 1.
pub(super) type Powers = [f32; BANDS];

/// The ratio of powers that differ by `db`.
pub(super) fn power(db: f32) -> f32 {
    (db * (std::f32::consts::LN_10 / 10.0)).exp()
}

/// A power, or a ratio of powers, in dB.
pub(super) fn decibels(power: f64) -> f64 {
    10.0 * power.log10()
}
