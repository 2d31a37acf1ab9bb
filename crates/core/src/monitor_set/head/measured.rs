//! A head as it was measured, at the directions of the virtual loudspeakers.

use super::direction::directions;
use crate::layout::Speaker;
use crate::text::listed;

/// A measurement further than this from its loudspeaker is worth a note.
const NEAR_DEGREES: f64 = 15.0;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Ear {
    pub(super) taps: Vec<f64>,
    /// In samples, ahead of the taps.
    pub(super) delay: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Head {
    pub(super) sample_rate: f64,
    /// Left and right, for each direction.
    pub(super) ears: Vec<[Ear; 2]>,
    /// The speakers that have no measurement near them.
    misplaced: Vec<Speaker>,
}

impl Head {
    /// Takes the nearest of `positions` for each direction, and of equally near ones the farthest
    /// from the head. `ears` gives the measurement at a position.
    pub(super) fn nearest(
        sample_rate: f64,
        positions: &[[f64; 3]],
        ears: impl Fn(usize) -> [Ear; 2],
    ) -> Head {
        let dot = |a: &[f64; 3], b: &[f64; 3]| a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
        let mut head = Head { sample_rate, ears: Vec::new(), misplaced: Vec::new() };
        for (speaker, wanted) in directions() {
            let (mut best, mut best_cosine, mut best_distance) = (0, -2.0, 0.0);
            for (index, position) in positions.iter().enumerate() {
                let distance = dot(position, position).sqrt();
                let cosine = dot(position, &wanted) / distance;
                let is_as_near = (cosine - best_cosine).abs() < 1e-9;
                if if is_as_near { distance > best_distance + 1e-3 } else { cosine > best_cosine } {
                    (best, best_cosine, best_distance) = (index, cosine, distance);
                }
            }
            let is_near = best_cosine >= libm::cos(NEAR_DEGREES.to_radians()) - 1e-6;
            if !is_near && speaker != Speaker::Lfe && !head.misplaced.contains(&speaker) {
                head.misplaced.push(speaker);
            }
            head.ears.push(ears(best));
        }
        head
    }

    /// What the user should know about it.
    pub fn note(&self) -> Option<String> {
        (!self.misplaced.is_empty()).then(|| {
            let speakers = listed(&self.misplaced);
            format!("the head has nothing within {NEAR_DEGREES}° of {speakers}; the nearest direction is used")
        })
    }
}
