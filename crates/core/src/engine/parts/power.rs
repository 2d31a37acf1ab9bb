//! What `match` and `drc` share: a running loudness, and a gain that follows it without steps.

use crate::dsp::{CHUNK, Cascade, Row, SILENCE, db_to_gain, k_weighting};
use crate::engine::bus::Bus;
use crate::engine::stage::Context;
use crate::layout::{Layout, Speaker, SpeakerSet};

/// Quieter than this is a pause, in which a gain is held.
pub(in crate::engine) const PAUSE_LUFS: f64 = -60.0;

/// How much of the way to its target a value with this time constant moves in a chunk.
pub(in crate::engine) fn share_per_tick(context: Context, seconds: f64) -> f64 {
    1.0 - libm::exp(-(CHUNK as f64) / (seconds * context.sample_rate))
}

/// The K-weighted power of a bus, chunk by chunk.
pub(in crate::engine) struct PowerMeter {
    filters: [Cascade<2>; Speaker::COUNT],
    energies: [f64; Speaker::COUNT],
    pub(in crate::engine) layout: Layout,
}

impl PowerMeter {
    pub(in crate::engine) fn new(context: Context) -> PowerMeter {
        PowerMeter {
            filters: [Cascade::new(k_weighting(context.sample_rate)); Speaker::COUNT],
            energies: [0.0; Speaker::COUNT],
            layout: Layout::MONO,
        }
    }

    #[inline(never)]
    pub(in crate::engine) fn measure(&mut self, bus: &Bus) {
        let mut weighted = SILENCE;
        let weighted = &mut weighted[..bus.frames];
        for speaker in self.mains().iter() {
            weighted.copy_from_slice(bus.row(speaker));
            self.filters[speaker as usize].process(weighted);
            let energy = &mut self.energies[speaker as usize];
            *energy = weighted.iter().fold(*energy, |sum, sample| sum + sample * sample);
        }
    }

    /// The mean power of the chunk that has just ended.
    pub(in crate::engine) fn take(&mut self) -> f64 {
        let mut energy = 0.0;
        for speaker in self.mains().iter() {
            energy += self.layout.loudness_weight(speaker) * self.energies[speaker as usize];
            self.filters[speaker as usize].flush();
        }
        self.energies.fill(0.0);
        energy / CHUNK as f64
    }

    pub(in crate::engine) fn clear(&mut self) {
        self.filters.iter_mut().for_each(Cascade::clear);
        self.energies.fill(0.0);
    }

    fn mains(&self) -> SpeakerSet {
        self.layout.set().intersection(SpeakerSet::MAINS)
    }
}

/// A gain that is set once a chunk and glides there over the next.
#[derive(Default)]
pub(in crate::engine) struct GlidingGain {
    db: f64,
    /// The gain at the start and at the end of this chunk; `None` for unity throughout.
    span: Option<(f64, f64)>,
    position: usize,
}

impl GlidingGain {
    pub(in crate::engine) fn db(&self) -> f64 {
        self.db
    }

    pub(in crate::engine) fn is_unity(&self) -> bool {
        self.span.is_none()
    }

    /// Moves `share` of the way to `target_db`, and all of it once the rest cannot be heard.
    pub(in crate::engine) fn approach(&mut self, target_db: f64, share: f64) {
        let distance = target_db - self.db;
        self.db = if distance.abs() < 1e-3 { target_db } else { self.db + share * distance };
        let span = (self.span.map_or(1.0, |(_, end)| end), db_to_gain(self.db));
        self.span = Some(span).filter(|&span| span != (1.0, 1.0));
        self.position = 0;
    }

    #[inline(never)]
    pub(in crate::engine) fn apply(&mut self, bus: &mut Bus) {
        if !self.is_unity() {
            bus.scale(&self.steps(bus.frames));
        }
    }

    /// Moves on by `frames`, and gives the gain at each.
    pub(in crate::engine) fn steps(&mut self, frames: usize) -> Row {
        let (start, end) = self.span.unwrap_or((1.0, 1.0));
        let mut gains = SILENCE;
        for gain in &mut gains[..frames] {
            self.position += 1;
            *gain = start + (end - start) * (self.position as f64 / CHUNK as f64);
        }
        gains
    }
}
