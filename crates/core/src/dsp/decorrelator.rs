//! All-passes that make unrelated copies of one signal without colouring it.

use super::SILENT;

/// Loop lengths in milliseconds, found by search: any two sets correlate by 0.11 at most on white
/// or pink noise from 300 Hz to 16 kHz. Each set adds up to 5.5 ms, so the copies arrive together
/// and their bass stays in phase.
const LOOPS_MS: [[f64; 4]; Decorrelator::VARIANTS] = [
    [0.41, 0.80, 1.98, 2.31],
    [0.45, 1.00, 1.21, 2.84],
    [0.70, 1.27, 1.27, 2.26],
    [0.63, 0.95, 1.64, 2.28],
];
const FEEDBACK: f64 = 0.5;

/// Four Schroeder all-passes in series.
pub(crate) struct Decorrelator {
    loops: [(Box<[f64]>, usize); 4],
}

impl Decorrelator {
    pub(crate) const VARIANTS: usize = 4;

    pub fn new(sample_rate: f64, variant: usize) -> Decorrelator {
        let length = |ms: f64| (ms * sample_rate / 1000.0).round().max(1.0) as usize;
        Decorrelator { loops: LOOPS_MS[variant].map(|ms| (vec![0.0; length(ms)].into(), 0)) }
    }

    pub fn process(&mut self, samples: &mut [f64]) {
        for (ring, position) in &mut self.loops {
            super::delay::round_ring(ring, position, samples, |stored, sample| {
                let fed = *sample - FEEDBACK * *stored;
                *sample = FEEDBACK * fed + *stored;
                *stored = if fed.abs() < SILENT { 0.0 } else { fed };
            });
        }
    }

    pub fn clear(&mut self) {
        for (ring, position) in &mut self.loops {
            ring.fill(0.0);
            *position = 0;
        }
    }
}
