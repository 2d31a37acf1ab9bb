//! Keeps line-up at alignment level while the programme after it is levelled.

use std::iter::zip;

use bs775_core::dsp::{CHUNK, db_to_gain, gain_to_db};
use bs775_core::engine::{Observer, Tap, Taps};

/// A run of the source counts as alignment tone if its peak is this near the tone's level.
const NEAR_DB: f64 = 0.5;
const FADE_SECONDS: f64 = 0.01;

/// Finds the level at which the alignment tone leaves the fold: the same tone on all channels of
/// 5.1 comes out 7.7 dB higher.
pub(super) struct ToneWatch {
    tone_dbfs: Option<f64>,
    frames_left: u64,
    /// A peak is taken over so many frames, which hold whole cycles at any sample rate.
    window: usize,
    /// The frames so far of this window, and the peaks of the source and the programme in them.
    gathered: (usize, [f64; 2]),
    levels_dbfs: Vec<f64>,
}

impl ToneWatch {
    /// For a line-up of so many `frames`.
    pub(super) fn new(tone_dbfs: Option<f64>, frames: u64, sample_rate: u32) -> ToneWatch {
        let window = sample_rate as usize / 20;
        ToneWatch {
            tone_dbfs,
            frames_left: frames,
            window,
            gathered: (0, [0.0; 2]),
            levels_dbfs: Vec::new(),
        }
    }

    /// The median, since an ident also sounds each channel alone.
    pub(super) fn finish(mut self) -> Option<f64> {
        self.levels_dbfs.sort_by(f64::total_cmp);
        self.levels_dbfs.get(self.levels_dbfs.len() / 2).copied()
    }
}

impl Observer for ToneWatch {
    fn observe(&mut self, taps: &Taps<'_>) {
        let Some(tone_dbfs) = self.tone_dbfs.filter(|_| self.frames_left > 0) else { return };
        self.frames_left = self.frames_left.saturating_sub(taps.frames as u64);
        for (peak, tap) in zip(&mut self.gathered.1, [taps.source, taps.programme]) {
            *peak = peak.max(highest(tap));
        }
        self.gathered.0 += taps.frames;
        if self.gathered.0 >= self.window {
            let [source, programme] = std::mem::take(&mut self.gathered).1.map(gain_to_db);
            if (source - tone_dbfs).abs() < NEAR_DB && programme > tone_dbfs - 40.0 {
                // The samples of a sine can miss its crest, in both by the same amount.
                self.levels_dbfs.push(tone_dbfs + programme - source);
            }
        }
    }
}

fn highest(tap: Tap<'_>) -> f64 {
    let samples = tap.layout.speakers().iter().flat_map(|&speaker| tap.channel(speaker));
    samples.fold(0.0, |peak, sample| sample.abs().max(peak))
}

/// A gain on the engine's input that ends where the programme starts.
#[derive(Clone)]
pub(super) struct LineUpGain {
    gain: f64,
    frames_left: u64,
    fade_frames: f64,
}

impl LineUpGain {
    pub(super) fn new(gain_db: f64, frames: u64, sample_rate: u32) -> LineUpGain {
        let fade_frames = FADE_SECONDS * f64::from(sample_rate);
        LineUpGain { gain: db_to_gain(gain_db), frames_left: frames, fade_frames }
    }

    /// Scales the next block.
    pub(super) fn apply(&mut self, rows: &mut [&mut [f64]]) {
        for row in rows {
            for (sample, left) in zip(&mut **row, (1..=self.frames_left).rev()) {
                *sample *= 1.0 + (self.gain - 1.0) * (left as f64 / self.fade_frames).min(1.0);
            }
        }
        self.frames_left = self.frames_left.saturating_sub(CHUNK as u64);
    }
}
