//! Integrated loudness that a fold changes.

use std::array::from_fn;

use bs775_core::dsp::{ABSOLUTE_GATE_LUFS, gain_to_db, k_weighting};
use bs775_core::layout::SpeakerSet;

use super::detector::Scene;
use super::spans::Span;
use super::wording::{figure, tenths};
use crate::analysis::bands::{Powers, band_hz, decibels};
use crate::analysis::finding::{Code, Finding};
use crate::analysis::routing::Routing;
use crate::analysis::tally::Tally;
use crate::meter::{Mix, Readings};

/// The shifts that an ordinary mix stays within, in LU. Unrelated sound at one level on every
/// channel loses up to 2.1 LU in stereo and 5.1 LU in mono; the same sound on all gains 3 LU.
pub(in crate::analysis) const STEREO_LU: (f64, f64) = (-2.5, 2.5);
const MONO_LU: (f64, f64) = (-6.0, 2.5);

/// Sums the weighted energy of each [`Mix`] outside line-up tone, which the meters cannot leave out.
pub(super) struct LoudnessShift {
    weights: Powers,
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
        LoudnessShift { weights: from_fn(|band| weight(band_hz(band as f64)) as f32) }
    }

    pub(super) fn add_to(&self, tally: &mut Tally, scene: &Scene<'_>) {
        let (frame, routing) = (scene.frame, scene.routing);
        if scene.is_line_up {
            tally.line_up_s += frame.seconds;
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
        let mix = |gains: &Vec<f32>| weigh(&frame.mixed(gains, gains)) / routing.gain.powi(2);
        let now = [
            routing.mains().map(channel).sum(),
            routing.stereo.iter().map(mix).sum(),
            mix(&routing.mono),
        ];
        tally.energy.iter_mut().zip(now).for_each(|(sum, energy): (_, f64)| *sum += energy);
    }
}

pub(super) fn report(
    tally: &Tally,
    routing: &Routing,
    whole: &Span<()>,
    readings: &Readings,
    findings: &mut Vec<Finding>,
) {
    // The user has changed the balance on purpose.
    let is_intended = routing.is_normalised || !routing.silenced.is_empty();
    let Some(source) = readings.loudness(Mix::Source).integrated_lufs.filter(|_| !is_intended)
    else {
        return;
    };
    for (mix, name, (lowest, highest)) in
        [(Mix::Stereo, "stereo", STEREO_LU), (Mix::Mono, "mono", MONO_LU)]
    {
        // `gain` moves the folds on purpose.
        let fold =
            readings.loudness(mix).integrated_lufs.map(|lufs| lufs - gain_to_db(routing.gain));
        let shift = fold.unwrap_or(ABSOLUTE_GATE_LUFS) - source;
        let without_tone =
            decibels(tally.energy[mix as usize] / tally.energy[Mix::Source as usize]);
        let is_usual = |shift: f64| (lowest..=highest).contains(&tenths(shift));
        if is_usual(shift) || (tally.line_up_s > 0.0 && is_usual(without_tone)) {
            continue;
        }
        let message = match fold {
            Some(fold) => format!(
                "The {name} fold is {} LU {} than the source{}: {} against {} LUFS.",
                figure(shift.abs()),
                if shift > 0.0 { "louder" } else { "quieter" },
                if routing.gain == 1.0 { "" } else { " before its gain" },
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
