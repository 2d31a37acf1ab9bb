//! The blocks that the meters work on, and their turn from channel rows into SIMD lanes.
//!
//! The meters gather whole blocks of their own, so that no reading depends on the host's.

use std::ops::Range;

use fearless_simd::{f32x16, prelude::*};

pub(super) const BLOCK: usize = 64;
pub(super) const LANES: usize = 16;

/// Anything smaller, 240 dB down, is taken as silence: its square would be close to denormal.
pub(super) const SILENT: f32 = 1e-12;

/// A counted loop for the innermost kernels. A lightly optimised build, as the tests use, calls a
/// function for each step of a `for`, and spills every vector around the call.
macro_rules! repeat {
    ($index:ident < $end:expr, $body:block) => {
        let mut $index = 0;
        while $index < $end {
            $body
            $index += 1;
        }
    };
}
pub(super) use repeat;

/// One value for each of 16 channels.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub(super) struct Lanes(pub(super) [f32; LANES]);

impl Lanes {
    pub(super) const ZERO: Lanes = Lanes([0.0; LANES]);
}

/// As many of the lanes as one of the CPU's vectors holds. Filters run strip by strip, so that
/// their state stays in registers and lanes that are not in use cost nothing.
#[derive(Clone, Copy)]
pub(super) struct Strip<S> {
    simd: S,
    first: usize,
}

impl<S: Simd> Strip<S> {
    /// The strips that cover the first `lanes` lanes, or all 16.
    #[inline(always)]
    pub(super) fn covering(simd: S, lanes: usize) -> impl Iterator<Item = Strip<S>> {
        let strips = lanes.min(LANES).div_ceil(S::f32s::LEN);
        (0..strips).map(move |strip| Strip { simd, first: strip * S::f32s::LEN })
    }

    #[inline(always)]
    fn range(self) -> Range<usize> {
        // The mask changes nothing, but spares the bounds checks.
        let first = self.first & (LANES - S::f32s::LEN);
        first..first + S::f32s::LEN
    }

    #[inline(always)]
    pub(super) fn splat(self, value: f32) -> S::f32s {
        S::f32s::splat(self.simd, value)
    }

    #[inline(always)]
    pub(super) fn load(self, lanes: &Lanes) -> S::f32s {
        S::f32s::from_slice(self.simd, &lanes.0[self.range()])
    }

    #[inline(always)]
    pub(super) fn store(self, lanes: &mut Lanes, values: S::f32s) {
        values.store_slice(&mut lanes.0[self.range()]);
    }

    /// Stores a filter's state, which would otherwise decay into denormals.
    #[inline(always)]
    pub(super) fn store_flushed(self, lanes: &mut Lanes, values: S::f32s) {
        self.store(lanes, values.abs().simd_lt(SILENT).select(self.splat(0.0), values));
    }
}

/// One channel of a block.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Track([f32; BLOCK]);

impl Track {
    pub(super) const SILENCE: Track = Track([0.0; BLOCK]);

    /// Writes `samples` from frame `at`.
    #[inline(always)]
    pub(super) fn put(&mut self, at: usize, samples: &[f64]) {
        for (kept, &sample) in self.0[at..].iter_mut().zip(samples) {
            *kept = if sample.abs() < f64::from(SILENT) { 0.0 } else { sample } as f32;
        }
    }

    pub(super) fn silence_from(&mut self, frame: usize) {
        self.0[frame..].fill(0.0);
    }

    /// The 16 frames of one quarter of the block.
    #[inline(always)]
    pub(super) fn part<S: Simd>(&self, simd: S, part: usize) -> f32x16<S> {
        f32x16::load_array_ref(simd, &self.0.as_chunks().0[part])
    }

    #[inline(always)]
    pub(super) fn peak<S: Simd>(&self, simd: S) -> f32 {
        let mut peak = self.part(simd, 0).abs();
        for part in 1..BLOCK / LANES {
            peak = peak.max(self.part(simd, part).abs());
        }
        peak.reduce_max()
    }
}

/// Turns a track for each channel into the lanes of each frame.
#[inline(always)]
pub(super) fn transpose<S: Simd>(simd: S, tracks: &[Track; LANES], frames: &mut [Lanes]) {
    // Four perfect shuffles of 16 vectors transpose them.
    #[inline(always)]
    fn shuffle<S: Simd>(vectors: [f32x16<S>; LANES]) -> [f32x16<S>; LANES] {
        let mut shuffled = vectors;
        repeat!(index < LANES / 2, {
            (shuffled[2 * index], shuffled[2 * index + 1]) =
                vectors[index].interleave(vectors[index + LANES / 2]);
        });
        shuffled
    }
    for (part, frames) in frames[..BLOCK].as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
        let mut vectors = [f32x16::splat(simd, 0.0); LANES];
        repeat!(lane < LANES, { vectors[lane] = tracks[lane].part(simd, part) });
        let vectors = shuffle(shuffle(shuffle(shuffle(vectors))));
        repeat!(frame < LANES, { vectors[frame].store_array(&mut frames[frame].0) });
    }
}

/// Cuts time into equal periods to the nearest frame, without drift at any sample rate.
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
