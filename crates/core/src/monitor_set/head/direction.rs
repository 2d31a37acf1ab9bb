//! Where the virtual loudspeakers stand.

use crate::layout::Speaker::{self, *};
use crate::layout::{Group, Layout};

/// One for each speaker, and two more for Ls and Rs, which move to the sides when there are rears.
pub(crate) const DIRECTIONS: usize = Speaker::COUNT + 2;

/// The nominal elevation of the upper layer. BS.2051.
const TOP_DEGREES: f64 = 30.0;

/// The number of the direction that `speaker` has in `layout`.
pub(crate) fn direction_of(layout: &Layout, speaker: Speaker) -> usize {
    match speaker {
        Ls | Rs if layout.azimuth(speaker) != Layout::FIVE_ONE.azimuth(speaker) => {
            Speaker::COUNT + usize::from(speaker == Rs)
        }
        _ => speaker as usize,
    }
}

pub(crate) fn speaker_at(direction: usize) -> Speaker {
    let side = if direction == Speaker::COUNT { Ls } else { Rs };
    Speaker::ALL.get(direction).copied().unwrap_or(side)
}

/// Each direction's speaker, and its unit vector.
pub(super) fn directions() -> impl Iterator<Item = (Speaker, [f64; 3])> {
    let with_rears = Layout::of(&[Ls, Rs, Lrs, Rrs]);
    (0..DIRECTIONS).map(move |direction| {
        let speaker = speaker_at(direction);
        let layout = if direction < Speaker::COUNT { Layout::FIVE_ONE } else { with_rears };
        let elevation = if speaker.group() == Some(Group::Top) { TOP_DEGREES } else { 0.0 };
        (speaker, unit_vector(-layout.azimuth(speaker), elevation))
    })
}

/// On SOFA's axes: to the front, to the left and up. The azimuth is anticlockwise, in degrees.
pub(super) fn unit_vector(azimuth: f64, elevation: f64) -> [f64; 3] {
    let (left, front) = libm::sincos(azimuth.to_radians());
    let (up, level) = libm::sincos(elevation.to_radians());
    [front * level, left * level, up]
}
