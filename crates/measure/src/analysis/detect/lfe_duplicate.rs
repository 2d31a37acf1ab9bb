//! An LFE that repeats the mains' bass, and its lag (BS.775-4, attachment to Annex 7, §5 and §8).
//!
//! The phase of the LFE against the mains, weighted by the LFE's power, is transformed into a fit
//! for each lag. A copy fits one lag frame after frame; other bass, even on the same notes, does not.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use bs775_core::layout::Speaker::{self, C, L, Lfe, R};
use bs775_core::layout::{LFE_CUTOFF_HZ, SpeakerSet};
use bs775_core::text::listed;
use realfft::num_complex::Complex32;
use realfft::{ComplexToReal, RealFftPlanner};

use super::detector::{Detector, Scene};
use super::spans::{Evidence, Span, Spans};
use super::tracker::{Progress, Tracker, Vote};
use super::wording::{figure, signed};
use crate::analysis::band_shape::has_changed;
use crate::analysis::bands::{decibels, power};
use crate::analysis::filterbank::BASS_WINDOW;
use crate::analysis::finding::{Code, Finding};
use crate::analysis::frame::total;
use crate::analysis::kernels::add_scaled;
use crate::analysis::routing::Routing;
use crate::analysis::stft::Stft;

/// BS.775-4, Annex 7.
const LFE_BAND_HZ: (f32, f32) = (20.0, LFE_CUTOFF_HZ as f32);
const EARLIEST_LAG_S: f64 = -0.03;
const LATEST_LAG_S: f64 = 0.12;
/// Windows that follow each other overlap by seven eighths, so one vote stands for so many frames.
const VOTE_FRAMES: usize = 2;
const TRANSFORM: usize = BASS_WINDOW / 2;

/// The LFE, with its gain, is judged above this level.
const FLOOR_DBFS: f32 = -50.0;
/// Against the mains: a weaker copy adds little, and a stronger one has replaced their bass.
const WEAKEST_COPY_DB: f32 = -10.0;
const STRONGEST_COPY_DB: f32 = 18.0;

/// The fit that a frame, a frame of held sound and a whole span must reach.
const FRAME_FIT: f32 = 0.7;
const HELD_FIT: f32 = 0.9;
const SPAN_FIT: f32 = 0.8;
/// A tone fits every period. The best lag must beat those by this factor to mean anything.
const RIVAL_FIT: f32 = 0.9;

const MEMORY_S: f32 = 1.0;
const NEEDED_S: f64 = 3.0;
const NEEDED_WHEN_HELD_S: f64 = 20.0;
const PATIENCE_S: f64 = 1.5;
const CHANGE_FRAMES: usize = 4;

/// The sum of the fits of some frames, by lag.
#[derive(Clone)]
struct Fits {
    by_lag: Vec<f32>,
    frames: f32,
    first_lag_ms: f64,
    step_ms: f64,
    lfe: f64,
    mains: f64,
    /// The mains that fitted best, and how often each choice did.
    choices: Vec<(SpeakerSet, f32)>,
}

impl Fits {
    fn lag_ms(&self) -> f64 {
        let best = best_lag(&self.by_lag);
        let between = match self.by_lag.get(best.wrapping_sub(1)..best + 2) {
            Some(&[before, peak, after]) if before + after != 2.0 * peak => {
                (before - after) / (2.0 * (before + after - 2.0 * peak))
            }
            _ => 0.0,
        };
        self.first_lag_ms + (best as f64 + f64::from(between)) * self.step_ms
    }

    fn peak(&self) -> f32 {
        self.by_lag[best_lag(&self.by_lag)]
    }

    fn is_one_lag(&self) -> bool {
        let (best, peak) = (best_lag(&self.by_lag), self.peak());
        let is_high = |fit: &&f32| **fit / peak > RIVAL_FIT;
        let (before, after) = self.by_lag.split_at(best);
        peak.abs() >= SPAN_FIT * self.frames
            && !before.iter().rev().skip_while(is_high).any(|fit| is_high(&fit))
            && !after.iter().skip_while(is_high).any(|fit| is_high(&fit))
    }
}

impl Evidence for Fits {
    fn merge(&mut self, other: &Self) {
        self.by_lag.iter_mut().zip(&other.by_lag).for_each(|(sum, fit)| *sum += fit);
        self.choices.iter_mut().zip(&other.choices).for_each(|(sum, choice)| sum.1 += choice.1);
        self.frames += other.frames;
        self.lfe += other.lfe;
        self.mains += other.mains;
    }

    fn is_like(&self, other: &Self) -> bool {
        (self.lag_ms() - other.lag_ms()).abs() < 3.0
    }
}

fn best_lag(fits: &[f32]) -> usize {
    // The bits of a magnitude are ordered as it is.
    (0..fits.len()).max_by_key(|&lag| fits[lag].abs().to_bits()).unwrap_or(0)
}

/// Main channels whose sum the LFE may have been taken from.
struct Candidate {
    speakers: SpeakerSet,
    channels: Vec<usize>,
    fits: Vec<f32>,
    recent_fits: Vec<f32>,
    /// In the bins that the LFE fills.
    power: f32,
}

pub(super) struct LfeDuplicate {
    bins: Range<usize>,
    step_s: f64,
    lags_before_zero: usize,
    candidates: Vec<Candidate>,
    /// The LFE's power by bin in this frame and those before, newest last.
    lfe_powers: VecDeque<Vec<f32>>,
    fft: Arc<dyn ComplexToReal<f32>>,
    phases: Vec<Complex32>,
    correlation: Vec<f32>,
    scratch: Vec<Complex32>,
    frames: usize,
    latest: Vote<Fits>,
    tracker: Tracker<Fits>,
    spans: Spans<Fits>,
}

impl LfeDuplicate {
    pub(super) fn new(routing: &Routing, bass: &Stft) -> LfeDuplicate {
        let fft = RealFftPlanner::new().plan_fft_inverse(TRANSFORM);
        let bin = |hz: f32| ((f64::from(hz) / bass.bin_hz).ceil() as usize).min(TRANSFORM / 2);
        let bins = bin(LFE_BAND_HZ.0)..bin(LFE_BAND_HZ.1);
        let step_s = 1.0 / (TRANSFORM as f64 * bass.bin_hz);
        let lags = (((LATEST_LAG_S - EARLIEST_LAG_S) / step_s) as usize).max(1);
        let mains: Vec<Speaker> = routing.mains().map(|channel| routing.speaker(channel)).collect();
        let mut candidates: Vec<Candidate> = Vec::new();
        for wanted in [&mains[..], &[L, R], &[L], &[R], &[C]] {
            let speakers: SpeakerSet =
                mains.iter().copied().filter(|main| wanted.contains(main)).collect();
            if !speakers.is_empty() && candidates.iter().all(|other| other.speakers != speakers) {
                let channels =
                    speakers.iter().filter_map(|main| routing.source.index_of(main)).collect();
                let fits = vec![0.0; lags];
                candidates.push(Candidate {
                    speakers,
                    channels,
                    recent_fits: fits.clone(),
                    fits,
                    power: 0.0,
                });
            }
        }
        LfeDuplicate {
            lfe_powers: vec![vec![0.0; bins.len()]; CHANGE_FRAMES + 1].into(),
            bins,
            step_s,
            lags_before_zero: (-EARLIEST_LAG_S / step_s) as usize,
            candidates,
            phases: fft.make_input_vec(),
            correlation: fft.make_output_vec(),
            scratch: fft.make_scratch_vec(),
            fft,
            frames: 0,
            latest: Vote::Abstain,
            tracker: Tracker::new(PATIENCE_S),
            spans: Spans::default(),
        }
    }

    fn fit_candidates(&mut self, scene: &Scene<'_>, lfe: &[Complex32], lfe_power: f32) {
        let keep = (-(VOTE_FRAMES as f32) * scene.frame.seconds as f32 / MEMORY_S).exp();
        let weights = &self.lfe_powers[CHANGE_FRAMES];
        let concentration: f32 = weights.iter().map(|weight| (weight / lfe_power).powi(2)).sum();
        for candidate in &mut self.candidates {
            self.phases.fill(Complex32::ZERO);
            let phases = &mut self.phases[self.bins.clone()];
            for &channel in &candidate.channels {
                add_scaled(phases, &scene.bass.spectrum(channel)[self.bins.clone()], 1.0);
            }
            candidate.power = 0.0;
            for ((bin, lfe), weight) in phases.iter_mut().zip(lfe).zip(weights) {
                let (mains_power, share) = (bin.norm_sqr(), weight / lfe_power);
                candidate.power += mains_power * share / concentration;
                let size = (mains_power.sqrt() * weight.sqrt()).max(1e-20);
                // Halved, because the transform adds the negative frequencies.
                *bin = lfe * bin.conj() * (0.5 * share / size);
            }
            self.fft
                .process_with_scratch(&mut self.phases, &mut self.correlation, &mut self.scratch)
                .expect("the buffers were made by this transform, and the end bins are zero");
            self.correlation.rotate_right(self.lags_before_zero);
            let fits = candidate.fits.iter_mut().zip(&mut candidate.recent_fits);
            for ((fit, recent), &value) in fits.zip(&self.correlation) {
                *fit = value;
                *recent = *recent * keep + value;
            }
        }
    }

    fn vote(&mut self, scene: &Scene<'_>) -> Vote<Fits> {
        let Some(lfe) = scene.routing.lfe else { return Vote::Abstain };
        let lfe = &scene.bass.spectrum(lfe)[self.bins.clone()];
        self.lfe_powers.rotate_left(1);
        let powers = self.lfe_powers[CHANGE_FRAMES].iter_mut();
        powers.zip(lfe).for_each(|(power, bin)| *power = bin.norm_sqr());
        self.frames += 1;
        if !self.frames.is_multiple_of(VOTE_FRAMES) {
            return self.latest.clone();
        }
        let recorded = total(&self.lfe_powers[CHANGE_FRAMES]);
        let reproduced = recorded * scene.routing.lfe_power;
        if reproduced < power(FLOOR_DBFS) {
            return Vote::Abstain;
        }
        self.fit_candidates(scene, lfe, recorded);

        // Of candidates that fit alike the first is taken, which has the most channels.
        let mut best: Option<(usize, usize, f32)> = None;
        for (index, candidate) in self.candidates.iter().enumerate() {
            let lag = best_lag(&candidate.recent_fits);
            let fit = candidate.recent_fits[lag];
            if best.is_none_or(|(_, _, best)| fit.abs() > 1.02 * best.abs()) {
                best = Some((index, lag, fit));
            }
        }
        let Some((index, lag, recent_fit)) = best else { return Vote::Abstain };
        let candidate = &self.candidates[index];
        let levels =
            candidate.power * power(WEAKEST_COPY_DB)..candidate.power * power(STRONGEST_COPY_DB);
        if candidate.fits[lag] * recent_fit.signum() < FRAME_FIT || !levels.contains(&reproduced) {
            return Vote::Against;
        }
        // A held note fits some lag by chance, so it counts for little, and only if it is exact.
        let needed_s = match has_changed(&self.lfe_powers[CHANGE_FRAMES], &self.lfe_powers[0]) {
            true => NEEDED_S,
            false if candidate.fits[lag].abs() > HELD_FIT => NEEDED_WHEN_HELD_S,
            false => return Vote::Abstain,
        };
        let choice =
            |other: &Candidate| (other.speakers, f32::from(other.speakers == candidate.speakers));
        let step_ms = 1000.0 * self.step_s;
        let fits = Fits {
            by_lag: candidate.fits.clone(),
            frames: 1.0,
            first_lag_ms: -(self.lags_before_zero as f64) * step_ms,
            step_ms,
            lfe: reproduced.into(),
            mains: candidate.power.into(),
            choices: self.candidates.iter().map(choice).collect(),
        };
        Vote::For(needed_s, fits)
    }
}

impl Detector for LfeDuplicate {
    fn judge(&mut self, scene: &Scene<'_>) {
        let vote = self.vote(scene);
        self.latest = vote.clone();
        self.spans
            .extend(self.tracker.vote(scene.frame, vote).filter(|span| span.evidence.is_one_lag()));
    }

    fn report(&self, progress: Progress, findings: &mut Vec<Finding>) {
        let open = self.tracker.open(progress).filter(|span| span.evidence.is_one_lag());
        findings.extend(self.spans.with(open).iter().map(finding));
    }
}

fn finding(span: &Span<Fits>) -> Finding {
    let fits = &span.evidence;
    let choice = fits.choices.iter().max_by(|one, other| one.1.total_cmp(&other.1));
    let mut speakers = choice.map_or(SpeakerSet::EMPTY, |choice| choice.0);
    let origin = match speakers.iter().count() {
        1 | 2 => listed(speakers.iter()),
        _ => "the main channels".into(),
    };
    speakers.insert(Lfe);
    let lag_ms = fits.lag_ms();
    let message = format!(
        "The LFE repeats the bass of {origin}{}, with a lag of {} ms and, after its gain, at \
             {} dB against it. A room with a subwoofer plays both, and a fold only one.",
        if fits.peak() < 0.0 { ", inverted" } else { "" },
        figure(lag_ms),
        signed(decibels(fits.lfe / fits.mains)),
    );
    let mut advice = String::from("Take the main channels' bass out of the LFE send.");
    if lag_ms >= 2.0 {
        advice += " Look for low-pass filters in cascade: each 24 dB/octave one at 120 Hz adds \
                   about 4 ms, and the lag makes the two cancel (BS.775, Annex 7).";
    }
    let finding = span.finding(Code::LfeDuplicate, speakers, lag_ms, message, advice);
    Finding { band_hz: Some(LFE_BAND_HZ), ..finding }
}
