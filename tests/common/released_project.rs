//! A project that the first release saved, and how it must sound in either format.

use crate::host::Audio;
use crate::signals::{assert_near, level, peak, silence, sine};

/// It never changes: it stands for the projects that users have saved.
pub const STATE: &str = include_str!("../fixtures/state-0.1.0.json");

/// `run` plays 5.1 through a new instance that has loaded [`STATE`], offline if it is told so.
///
/// The project folds to two channels with the centre at 0.5 and the surrounds off, which are among
/// the choices of BS.775's Annex 8, and shares the LFE between them at +6 dB. Volume and dim take
/// 14.5 and 20 dB off what is heard, but not off a bounce. Its line-up signal must stay silent.
pub fn check(mut run: impl FnMut(bool, &Audio) -> Audio) {
    const FRAMES: usize = 24_000;
    // A tone of its own on each of L, R, C, LFE, Ls and Rs.
    let tones = [1000.0, 1300.0, 1700.0, 50.0, 2300.0, 2900.0];
    let input: Audio = tones.iter().map(|&hz| sine(hz, -20.0, FRAMES)).collect();
    let lfe = 10_f64.powf(6.0 / 20.0) / 2.0;
    let matrix = [[1.0, 0.0, 0.5, lfe, 0.0, 0.0], [0.0, 1.0, 0.5, lfe, 0.0, 0.0]];

    for (is_offline, volume) in [(true, 0.0), (false, -34.5)] {
        let output = run(is_offline, &input);
        for (row, channel) in matrix.iter().zip(&output) {
            for (gain, hz) in row.iter().zip(tones) {
                let measured = level(&channel[FRAMES - 4800..], hz);
                if *gain == 0.0 {
                    assert!(measured < -120.0, "{hz} Hz leaks at {measured} dBFS");
                } else {
                    // The LFE's steep low-pass has a ripple of 0.05 dB.
                    let tolerance = if hz < 120.0 { 0.06 } else { 0.001 };
                    assert_near(measured, -20.0 + 20.0 * gain.log10() + volume, tolerance);
                }
            }
        }
        assert_eq!(peak(output[2..].iter().flatten()), 0.0);
    }
    assert_eq!(peak(run(false, &silence(6, 4800)).iter().flatten()), 0.0);
}
