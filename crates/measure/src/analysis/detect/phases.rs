//! The difference in phase between two channels, bin by bin, with their levels taken out.

use realfft::num_complex::Complex32;

use super::detector::Scene;
use crate::analysis::bands::power;
use crate::analysis::frame::total;
use crate::analysis::stft::Stft;

/// A pair is judged when both reach this level and are this close.
const FLOOR_DBFS: f32 = -60.0;
const BALANCE_DB: f32 = -15.0;

/// Over this the treble is often coded as one channel, or is only noise.
pub(super) const HIGHEST_HZ: f64 = 8000.0;

/// The power that two channels could have in common, if they can be compared in this frame.
pub(super) fn shared_power(scene: &Scene<'_>, channels: [usize; 2]) -> Option<f32> {
    let [one, other] = channels.map(|channel| total(scene.frame.channel(channel)));
    let floor = power(FLOOR_DBFS).max(one.max(other) * power(BALANCE_DB));
    (!scene.is_line_up && one.min(other) >= floor).then(|| (one * other).sqrt())
}

/// For each bin from `first_bin` on, the second channel's phase against the first's. Each has the
/// length 1, or less where the bin's power is under `floor`.
pub(super) fn phases(
    stft: &Stft,
    channels: [usize; 2],
    first_bin: usize,
    floor: f32,
) -> impl Iterator<Item = Complex32> {
    let [first, second] = channels.map(|channel| &stft.spectrum(channel)[first_bin..]);
    first.iter().zip(second).map(move |(first, second)| {
        let cross = first.conj() * second;
        cross * (1.0 / (cross.norm_sqr().sqrt() + floor))
    })
}
