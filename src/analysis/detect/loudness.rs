//! Integrated loudness that a fold changes, or that misses a specification.

use std::array::from_fn;

use super::Scene;
use super::spans::Span;
use super::wording::{figure, tenths};
use crate::analysis::bands::{Powers, band_hz, decibels};
use crate::analysis::{Code, Finding, Spec};
use crate::dsp::{ABSOLUTE_GATE_LUFS, k_weighting};
use crate::layout::SpeakerSet;
use crate::meter::{Mix, Readings};

/// The shifts that an ordinary mix stays within, in LU. Unrelated sound at one level on every
/// channel loses up to 2.1 LU in stereo and 5.1 LU in mono; the same sound on all gains 3 LU.
const STEREO_LU: (f64, f64) = (-2.5, 2.5);
const MONO_LU: (f64, f64) = (-6.0, 2.5);

/// The weighted energy of each [`Mix`] outside line-up tone, which the meters cannot leave out.
pub(super) struct LoudnessShift {
    weights: Powers,
    energy: [f64; 3],
    has_line_up: bool,
    /// The user has changed the balance on purpose.
    is_intended: bool,
}

impl LoudnessShift {
    pub(super) fn new() -> LoudnessShift {
        const RATE: f64 = 48_000.0;
        let weight = |hz| {
            k_weighting(RATE)
                .iter()
                .map(|section| section.response(RATE, hz).norm_sqr())
                .product::<f64>()
        };
        LoudnessShift {
            weights: from_fn(|band| weight(band_hz(band as f64)) as f32),
            energy: [0.0; 3],
            has_line_up: false,
            is_intended: false,
        }
    }

    pub(super) fn judge(&mut self, scene: &Scene<'_>) {
        let (frame, routing) = (scene.frame, scene.routing);
        self.is_intended = routing.is_normalised || !routing.silenced.is_empty();
        self.has_line_up |= scene.is_line_up;
        if scene.is_line_up {
            return;
        }
        let weigh = |powers: &Powers| {
            f64::from(
                powers.iter().zip(self.weights).map(|(power, weight)| power * weight).sum::<f32>(),
            )
        };
        let channel = |channel| {
            routing.source.loudness_weight(routing.speaker(channel)) * weigh(frame.channel(channel))
        };
        let mix = |gains: &Vec<f32>| weigh(&frame.mixed(gains, gains));
        let now = [
            routing.mains().map(channel).sum(),
            routing.stereo.iter().map(mix).sum(),
            mix(&routing.mono),
        ];
        self.energy.iter_mut().zip(now).for_each(|(sum, energy): (_, f64)| *sum += energy);
    }

    pub(super) fn report(
        &self,
        whole: &Span<()>,
        readings: &Readings,
        findings: &mut Vec<Finding>,
    ) {
        let Some(source) =
            readings.loudness(Mix::Source).integrated_lufs.filter(|_| !self.is_intended)
        else {
            return;
        };
        for (mix, name, (lowest, highest)) in
            [(Mix::Stereo, "stereo", STEREO_LU), (Mix::Mono, "mono", MONO_LU)]
        {
            let fold = readings.loudness(mix).integrated_lufs;
            let shift = fold.unwrap_or(ABSOLUTE_GATE_LUFS) - source;
            let without_tone =
                decibels(self.energy[mix as usize] / self.energy[Mix::Source as usize]);
            let is_usual = |shift: f64| (lowest..=highest).contains(&tenths(shift));
            if is_usual(shift) || (self.has_line_up && is_usual(without_tone)) {
                continue;
            }
            let message = match fold {
                Some(fold) => format!(
                    "The {name} fold is {} LU {} than the source: {} against {} LUFS.",
                    figure(shift.abs()),
                    if shift > 0.0 { "louder" } else { "quieter" },
                    figure(fold),
                    figure(source)
                ),
                None => format!(
                    "The {name} fold is all but silent, while the source measures {} LUFS.",
                    figure(source)
                ),
            };
            let advice = match shift > 0.0 {
                true => {
                    "The same sound in several channels adds up. Keep dialogue in the centre \
                         and reduce divergence, or lower the centre and surround coefficients."
                }
                false => {
                    "Much of the mix is in the surrounds, or cancels. Mend any cancellation, \
                          and bring what matters to the front channels."
                }
            };
            findings.push(whole.finding(
                Code::LoudnessShift,
                SpeakerSet::EMPTY,
                shift,
                message,
                advice,
            ));
        }
    }
}

/// The finding for a source whose integrated loudness is not what `spec` asks for.
pub(in crate::analysis) fn against_spec(spec: Spec, readings: &Readings) -> Option<Finding> {
    let asks = format!(
        "{} asks for {} LUFS ±{} LU",
        spec.name,
        figure(spec.target_lufs),
        spec.tolerance_lu
    );
    let (value, message, advice) = match readings.loudness(Mix::Source).integrated_lufs {
        Some(lufs) if tenths((tenths(lufs) - spec.target_lufs).abs()) <= spec.tolerance_lu => {
            return None;
        }
        Some(lufs) => {
            let (verb, change) = (
                if lufs > spec.target_lufs { "Lower" } else { "Raise" },
                (lufs - spec.target_lufs).abs(),
            );
            (
                lufs,
                format!("The source measures {} LUFS; {asks}.", figure(lufs)),
                format!("{verb} the whole mix by {} dB.", figure(change)),
            )
        }
        None => (
            f64::NEG_INFINITY,
            format!("The source is too quiet or too short to have a loudness; {asks}."),
            "Check that this is the right file.".into(),
        ),
    };
    let whole = Span { start_s: 0.0, end_s: readings.measured_s, evidence: () };
    Some(whole.finding(Code::Loudness, SpeakerSet::EMPTY, value, message, advice))
}
