//! True peaks of a fold over the ceiling, from the meters' tenths of a second.

use bs775_core::layout::Layout;

use super::passages::{Passage, Passages};
use super::wording::{figure, signed, tenths};
use crate::analysis::finding::{Code, Finding};
use crate::analysis::routing::{Guarded, Routing};
use crate::meter::{LoudnessPoint, Mix};

const POINT_S: f64 = 1.0 / LoudnessPoint::PER_SECOND as f64;

pub(in crate::analysis) fn fold_overloads(
    points: impl Iterator<Item = LoudnessPoint>,
    routing: &Routing,
) -> Vec<Finding> {
    let (layout, peak): (_, fn(&LoudnessPoint) -> Option<f32>) = match routing.guarded {
        Guarded::Nothing => return Vec::new(),
        Guarded::Stereo => (Layout::STEREO, |point| point.true_peak_dbtp[Mix::Stereo as usize]),
        Guarded::Programme(layout) => (layout, |point| point.programme_true_peak_dbtp),
    };
    let ceiling_dbtp = routing.ceiling_dbtp;
    let mut passages = Passages::default();
    for point in points {
        // Judged as it is shown, so that −1.0 never fails a ceiling of −1.
        if let Some(worst) = peak(&point).map(f64::from).filter(|&it| tenths(it) > ceiling_dbtp) {
            let (start_s, end_s) = ((point.time_s - POINT_S).max(0.0), point.time_s);
            passages.add(Passage { start_s, end_s, worst });
        }
    }
    let finding = |passage: Passage| {
        let peak_dbtp = passage.worst;
        let excess = figure(peak_dbtp - ceiling_dbtp);
        let message = format!(
            "The {} fold peaks at {} dBTP, {excess} dB over the ceiling of {} dBTP{}.",
            layout.usual_name(),
            signed(peak_dbtp),
            figure(ceiling_dbtp),
            if peak_dbtp > 0.0 { ", and would clip in a receiver" } else { "" }
        );
        let advice = format!(
            "Lower this passage by {excess} dB, or lower the centre and surround coefficients. \
                 For a fold that you deliver yourself, set overload to limit."
        );
        passage.finding(Code::FoldOverload, message, advice)
    };
    passages.iter().map(finding).collect()
}
