//! The built-in head: subject 1040 of IRCAM's Listen HRTF database, © 2002 IRCAM.
//!
//! `build.rs` takes the left ear from a crate. The right ear is its mirror image, so that the centre
//! is in the middle and the two sides are alike.

use super::direction::unit_vector;
use super::measured::{Ear, Head};

const SAMPLE_RATE: f64 = 44_100.0;
const TAPS: usize = 512;
const AZIMUTHS: usize = 24;
const ELEVATIONS: [f64; 2] = [0.0, 30.0];

/// For each elevation, a circle of responses anticlockwise from the front, in little-endian `f32`.
static LEFT_EAR: &[u8; ELEVATIONS.len() * AZIMUTHS * TAPS * 4] =
    include_bytes!(concat!(env!("OUT_DIR"), "/left-ear.f32"));

impl Head {
    pub fn built_in() -> Head {
        let position = |index: usize| {
            unit_vector(
                360.0 / AZIMUTHS as f64 * (index % AZIMUTHS) as f64,
                ELEVATIONS[index / AZIMUTHS],
            )
        };
        let positions: Vec<_> = (0..ELEVATIONS.len() * AZIMUTHS).map(position).collect();
        let ear = |index: usize| {
            let taps = &LEFT_EAR.as_chunks().0[index * TAPS..][..TAPS];
            Ear {
                taps: taps.iter().map(|&bytes| f32::from_le_bytes(bytes).into()).collect(),
                delay: 0.0,
            }
        };
        Head::nearest(SAMPLE_RATE, &positions, |index| {
            let azimuth = index % AZIMUTHS;
            [ear(index), ear(index - azimuth + (AZIMUTHS - azimuth) % AZIMUTHS)]
        })
    }
}
