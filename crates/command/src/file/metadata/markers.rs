//! Keeps cue points on their audio when a render leaves out the start or the end.

use std::ops::Range;

use crate::file::chunks::Endian::Little;

const POINT_BYTES: usize = 24;
/// Where a point has its place in the play order, and in the audio.
const POSITION: usize = 4;
const SAMPLE_OFFSET: usize = 20;

/// The body of a `cue ` chunk with the points within `frames`, counted from their start.
pub(super) fn cut(cue: &[u8], frames: &Range<u64>) -> Vec<u8> {
    let mut points = Vec::new();
    for point in cue.get(4..).unwrap_or_default().as_chunks::<POINT_BYTES>().0 {
        if frames.contains(&Little.number(point, SAMPLE_OFFSET, 4)) {
            let mut moved = *point;
            for field in [POSITION, SAMPLE_OFFSET] {
                let frame = Little.number(point, field, 4).saturating_sub(frames.start) as u32;
                moved[field..field + 4].copy_from_slice(&frame.to_le_bytes());
            }
            points.push(moved);
        }
    }
    [&(points.len() as u32).to_le_bytes(), points.as_flattened()].concat()
}
