//! A gain that cancels a rise, and then gives it back slowly.

use bs775_core::dsp::Ramp;

/// Long enough to reach for Escape.
const SECONDS: f64 = 1.5;

#[derive(Clone, Copy)]
pub(super) struct Glide {
    sample_rate: f64,
    /// The factor by which the signal has risen. It moves as the engine's own gains do, so that
    /// dividing by it leaves the level where it was.
    rise: Ramp,
    /// How much of that is let through.
    allowed: f64,
    /// The factor by which `allowed` grows in a frame.
    growth: f64,
}

impl Glide {
    pub(super) fn new(sample_rate: f64) -> Glide {
        Glide { sample_rate, rise: Ramp::new(sample_rate, 1.0), allowed: 1.0, growth: 1.0 }
    }

    /// Cancels a further rise by `factor`, which comes over the next 20 ms.
    pub(super) fn hold_back(&mut self, factor: f64) {
        self.rise.set_target(self.rise.target() * factor);
        self.growth = libm::pow(self.remaining().max(1.01), 1.0 / (SECONDS * self.sample_rate));
    }

    /// For a rise that is there already.
    pub(super) fn skip_ramp(&mut self) {
        self.rise.finish();
    }

    /// Takes what has been let through as the level to start from.
    pub(super) fn rebase(&mut self) {
        if !self.rise.is_moving() {
            (self.rise, self.allowed) = (Ramp::new(self.sample_rate, self.remaining()), 1.0);
        }
    }

    /// The factor that is yet to be let through.
    pub(super) fn remaining(&self) -> f64 {
        self.rise.target() / self.allowed
    }

    /// Moves on by a frame, and gives the rise there.
    pub(super) fn step(&mut self) -> f64 {
        self.allowed = (self.allowed * self.growth).min(self.rise.target());
        self.rise.step()
    }

    pub(super) fn gain(&self) -> f64 {
        (self.allowed / self.rise.value()).min(1.0)
    }
}
