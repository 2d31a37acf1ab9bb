//! The meters' clock.

/// Cuts time into equal periods to the nearest frame, without drift at any sample rate.
#[derive(Clone)]
pub(super) struct Ticker {
    period: f64,
    /// What the periods so far lack of their exact length.
    shortfall: f64,
    length: usize,
    left: usize,
}

impl Ticker {
    pub(super) fn new(sample_rate: f64, per_second: usize) -> Ticker {
        let period = (sample_rate / per_second as f64).max(1.0);
        let mut ticker = Ticker { period, shortfall: 0.0, length: 0, left: 0 };
        ticker.restart();
        ticker
    }

    /// Begins a period now.
    pub(super) fn restart(&mut self) {
        let wanted = self.period + self.shortfall;
        self.length = (wanted.round() as usize).max(1);
        self.shortfall = wanted - self.length as f64;
        self.left = self.length;
    }

    /// The frames that are left of this period; at least one.
    pub(super) fn left(&self) -> usize {
        self.left
    }

    /// Moves on by no more than [`left`](Self::left); gives the period's length if that ends it.
    pub(super) fn advance(&mut self, frames: usize) -> Option<usize> {
        self.left -= frames;
        let ended = (self.left == 0).then_some(self.length);
        if ended.is_some() {
            self.restart();
        }
        ended
    }
}
