//! Sums over a stretch of the programme. Those of several stretches add up to those of the whole.

use std::array::from_fn;

use bs775_core::layout::{Layout, Speaker};

use super::bands::{BANDS, SPECTRUM_POINTS, decibels};
use super::report::{FLOOR_DB, FoldLoss, Spectra};

/// A band has a fold loss if it reaches this level and lies within the range of the strongest.
const LOSS_FLOOR_DB: f64 = -90.0;
const LOSS_RANGE_DB: f64 = 50.0;

/// Deeper losses than this are rounding noise.
pub(super) const DEEPEST_LOSS_DB: f64 = -60.0;

/// The sums behind the spectra and the fold loss, and the number of frames in each.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Spectral {
    /// The source, the fold, the LFE and the subwoofer's feed.
    pub(super) spectra: [[f32; SPECTRUM_POINTS]; 4],
    pub(super) spectrum_frames: f64,
    /// Stereo's power, what it would be if its channels were unrelated, and the same for mono.
    pub(crate) loss: [[f64; BANDS]; 4],
    pub(crate) loss_frames: f64,
}

impl Spectral {
    pub(super) fn spectra(&self) -> Spectra {
        let frames = self.spectrum_frames.max(1.0);
        let level = |sum: f32| (decibels(f64::from(sum) / frames) as f32).max(FLOOR_DB);
        let [source, fold, lfe, sub] = self.spectra.map(|sums| sums.map(level));
        Spectra { source, fold, lfe, sub }
    }

    pub(super) fn fold_loss(&self) -> FoldLoss {
        let frames = self.loss_frames.max(1.0);
        let levels = self.loss.map(|sums| sums.map(|sum| decibels(sum / frames)));
        let [stereo, mono] = [0, 2].map(|fold| {
            let (folded, unrelated) = (levels[fold], levels[fold + 1]);
            let floors = unrelated.iter().map(|level| level - LOSS_RANGE_DB);
            let floor = floors.fold(LOSS_FLOOR_DB, f64::max);
            from_fn(|band| {
                let loss = (folded[band] - unrelated[band]).max(DEEPEST_LOSS_DB);
                (unrelated[band] > floor).then_some(loss as f32)
            })
        });
        FoldLoss { stereo, mono }
    }
}

/// One channel outside line-up tone.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct ChannelTally {
    pub(crate) powers: [f64; BANDS],
    pub(crate) sounding_s: f64,
}

/// The evidence for what is said of the programme as a whole.
#[derive(Clone, Debug, PartialEq)]
pub struct Tally {
    /// The source, in the order of `channels`.
    pub layout: Layout,
    /// The earliest and the latest time that has been judged.
    pub(crate) extent_s: Option<(f64, f64)>,
    pub(crate) sounding_s: f64,
    pub(crate) line_up_s: f64,
    /// The weighted energy of each mix outside line-up tone, without `gain`.
    pub(crate) energy: [f64; 3],
    pub(crate) channels: Vec<ChannelTally>,
    pub(crate) spectral: Spectral,
}

impl Tally {
    pub fn new(layout: Layout) -> Tally {
        Tally {
            layout,
            extent_s: None,
            sounding_s: 0.0,
            line_up_s: 0.0,
            energy: [0.0; 3],
            channels: vec![ChannelTally::default(); layout.channels()],
            spectral: Spectral {
                spectra: [[0.0; _]; _],
                spectrum_frames: 0.0,
                loss: [[0.0; _]; _],
                loss_frames: 0.0,
            },
        }
    }

    fn sums_mut(&mut self) -> impl Iterator<Item = &mut f64> {
        let Tally { sounding_s, line_up_s, energy, channels, spectral, .. } = self;
        let channels =
            channels.iter_mut().flat_map(|it| it.powers.iter_mut().chain([&mut it.sounding_s]));
        let times = [sounding_s, line_up_s, &mut spectral.loss_frames];
        times.into_iter().chain(energy).chain(spectral.loss.as_flattened_mut()).chain(channels)
    }

    /// A tally of another layout is left out.
    pub fn add(&mut self, mut other: Tally) {
        if other.layout != self.layout {
            return;
        }
        if let Some((start_s, end_s)) = other.extent_s {
            self.extend_to(start_s, end_s);
        }
        let pairs = self.sums_mut().zip(other.sums_mut());
        pairs.for_each(|(sum, other)| *sum += *other);
        let (own, other) = (&mut self.spectral, &other.spectral);
        let pairs = own.spectra.as_flattened_mut().iter_mut().zip(other.spectra.as_flattened());
        pairs.for_each(|(sum, other)| *sum += other);
        own.spectrum_frames += other.spectrum_frames;
    }

    pub fn scale(&mut self, share: f64) {
        self.sums_mut().for_each(|sum| *sum *= share);
        self.spectral.spectra.as_flattened_mut().iter_mut().for_each(|sum| *sum *= share as f32);
        self.spectral.spectrum_frames *= share;
    }

    pub(super) fn extend_to(&mut self, start_s: f64, end_s: f64) {
        let (earliest, latest) = self.extent_s.unwrap_or((start_s, end_s));
        self.extent_s = Some((earliest.min(start_s), latest.max(end_s)));
    }

    /// A project stores no spectra. This makes them again from the third octaves, of which a point
    /// covers half.
    pub(crate) fn restore_spectra(&mut self) {
        let lfe = self.layout.index_of(Speaker::Lfe);
        let Spectral { spectra, spectrum_frames, loss, loss_frames } = &mut self.spectral;
        *spectrum_frames = *loss_frames;
        let points = |bands: &[f64; BANDS]| from_fn(|point| bands[(point + 2) / 4] as f32 / 2.0);
        let mut sums = [[0.0; BANDS]; 2];
        for (index, channel) in self.channels.iter().enumerate() {
            let sums = &mut sums[usize::from(lfe == Some(index))];
            sums.iter_mut().zip(channel.powers).for_each(|(sum, power)| *sum += power);
        }
        *spectra = [&sums[0], &loss[0], &sums[1], &[0.0; BANDS]].map(points);
    }
}
