//! How much a file may hold.

use std::ops::RangeInclusive;

/// The sample rates that are read and written, in hertz.
pub(crate) const SAMPLE_RATES: RangeInclusive<u32> = 8_000..=384_000;

/// The most channels of a file, a track or a set of stems. A programme takes some of them.
pub(crate) const MAX_INPUT_CHANNELS: usize = 64;

/// The most audio tracks of a container.
pub(super) const MAX_TRACKS: usize = 64;

/// The most bytes that a file may have beside its audio.
pub(super) const METADATA_LIMIT: u64 = 256 << 20;
