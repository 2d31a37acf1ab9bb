//! A delay by whole samples, and the ring that other delays are built on.

/// Pairs each sample with the next place of the ring, in runs that the compiler can vectorise.
#[inline]
pub(super) fn round_ring(
    ring: &mut [f64],
    position: &mut usize,
    mut samples: &mut [f64],
    visit: impl Fn(&mut f64, &mut f64),
) {
    while !samples.is_empty() && *position < ring.len() {
        let (run, rest) = samples.split_at_mut(samples.len().min(ring.len() - *position));
        ring[*position..]
            .iter_mut()
            .zip(&mut *run)
            .for_each(|(stored, sample)| visit(stored, sample));
        *position = if *position + run.len() == ring.len() { 0 } else { *position + run.len() };
        samples = rest;
    }
}

/// A delay whose length changes only with a fresh start.
pub struct Delay {
    ring: Box<[f64]>,
    length: usize,
    position: usize,
}

impl Delay {
    /// A delay of nothing, with room for `longest` samples.
    pub fn new(longest: usize) -> Delay {
        Delay { ring: vec![0.0; longest].into(), length: 0, position: 0 }
    }

    /// Empties the delay and gives it a length.
    pub fn restart(&mut self, length: usize) {
        self.length = length.min(self.ring.len());
        self.ring[..self.length].fill(0.0);
        self.position = 0;
    }

    pub fn process(&mut self, samples: &mut [f64]) {
        round_ring(&mut self.ring[..self.length], &mut self.position, samples, std::mem::swap);
    }
}
