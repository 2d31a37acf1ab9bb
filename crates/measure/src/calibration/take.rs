//! One recording of the sweeps, checked and turned into a response for each loudspeaker.

use std::f64::consts::TAU;
use std::ops::RangeInclusive;

use bs775_core::layout::Speaker;
use realfft::num_complex::Complex64;

use super::arrival::Arrival;
use super::error::CalibrationError;
use super::impulse::Impulses;
use super::locate::locate;
use super::microphone::Microphone;
use super::spectrum::{LFE_BAND, MAIN_BAND, Spectrum, filtered, level_db};
use super::sweep::Sweep;

/// How much a recording may hold beside the sweeps.
const SPARE_SECONDS: f64 = 60.0;
/// With less over the noise than this, a loudspeaker was not heard at all.
const HEARD_DB: f64 = 6.0;
const CLEAN_DB: f64 = 20.0;
/// What is this far under the loudest main loudspeaker is crosstalk.
const CROSSTALK_DB: f64 = 35.0;
/// The noise is read this long before an arrival: after the last decay, and before any distortion.
const NOISE_AHEAD_S: f64 = 1.7;
/// How alike the first sweep and its repeat must be, from 0 to 1.
const LEAST_COHERENCE: f64 = 0.8;

/// What the microphone heard at one position.
pub struct Take {
    /// In WAV order. Their times are on one clock.
    pub(super) responses: Vec<Response>,
    /// By how much the microphone's clock runs fast.
    pub drift_ppm: f64,
}

pub(super) struct Response {
    pub(super) speaker: Speaker,
    pub(super) spectrum: Spectrum,
    pub(super) noise: Spectrum,
    pub(super) arrival: Arrival,
}

impl Response {
    pub(super) fn band(&self) -> RangeInclusive<f64> {
        if self.speaker == Speaker::Lfe { LFE_BAND } else { MAIN_BAND }
    }

    pub(super) fn level_db(&self, band: RangeInclusive<f64>) -> f64 {
        level_db(band, |hz| self.spectrum[hz].norm_sqr())
    }

    pub(super) fn over_noise_db(&self, band: RangeInclusive<f64>) -> f64 {
        self.level_db(band.clone()) - level_db(band, |hz| self.noise[hz].norm_sqr())
    }
}

impl Take {
    /// The most positions that one calibration takes.
    pub const MOST: usize = 16;

    /// Refuses what is past the limits, so that a caller need not read it first.
    pub fn admit(sweep: &Sweep, sample_rate: f64, frames: u64) -> Result<(), CalibrationError> {
        let longest_s = sweep.seconds() + SPARE_SECONDS;
        if sample_rate < Sweep::LOWEST_RATE {
            Err(CalibrationError::RateTooLow(sample_rate))
        } else if frames as f64 > longest_s * sample_rate {
            Err(CalibrationError::TooLong(longest_s))
        } else {
            Ok(())
        }
    }

    pub fn new(
        sweep: &Sweep,
        recording: &[f32],
        sample_rate: f64,
    ) -> Result<Take, CalibrationError> {
        Take::admit(sweep, sample_rate, recording.len() as u64)?;
        let impulses = Impulses::new(recording, sample_rate);
        let (zero_s, unheard) = locate(&impulses, sweep, recording.len() as f64 / sample_rate)?;
        if is_clipped(recording) {
            return Err(CalibrationError::Clipped);
        }
        refuse_unheard(sweep, unheard)?;
        let drift = drift(&impulses, sweep, zero_s)?;

        // Again on the sweep's own clock, so that the drift shows in no time and no phase.
        let impulses = Impulses::new(recording, sample_rate * (1.0 + drift));
        let response = |(turn, (speaker, start_s)): (usize, (Speaker, f64))| {
            let time_s = zero_s + start_s;
            // Nothing may have been recorded ahead of the first sweep, so it takes the second's noise.
            let noise_s = sweep.turns().nth(turn.max(1)).map_or(0.0, |(_, start_s)| start_s);
            let noise = impulses.spectrum(zero_s + noise_s - NOISE_AHEAD_S);
            let spectrum = impulses.spectrum(time_s);
            let arrival = match speaker {
                Speaker::Lfe => Arrival::of_subwoofer(&spectrum),
                _ => Arrival::of_main(&spectrum),
            };
            Response { speaker, spectrum, noise, arrival }
        };
        let responses: Vec<_> =
            sweep.turns().take(sweep.room().channels()).enumerate().map(response).collect();
        refuse_weak(&responses)?;
        Ok(Take { responses, drift_ppm: 1e6 * drift })
    }

    /// The responses as a flat microphone would have given them.
    pub(super) fn without(&self, microphone: &Microphone) -> Take {
        let corrected =
            |spectrum: &Spectrum| filtered(spectrum, |hz| microphone.correction(hz).into());
        let responses = self.responses.iter().map(|response| Response {
            spectrum: corrected(&response.spectrum),
            noise: corrected(&response.noise),
            ..*response
        });
        Take { responses: responses.collect(), ..*self }
    }
}

/// The first loudspeaker plays twice. If it was heard only once, the sweeps are another room's.
fn refuse_unheard(sweep: &Sweep, mut unheard: Vec<Speaker>) -> Result<(), CalibrationError> {
    let first = sweep.room().speakers()[0];
    match unheard.iter().filter(|&&speaker| speaker == first).count() {
        1 => return Err(CalibrationError::NotRepeated),
        2 => unheard.truncate(unheard.len() - 1),
        _ => {}
    }
    if unheard.is_empty() { Ok(()) } else { Err(CalibrationError::Missing(unheard)) }
}

/// By what share the microphone's clock runs fast, from the first sweep and its repeat.
fn drift(impulses: &Impulses, sweep: &Sweep, zero_s: f64) -> Result<f64, CalibrationError> {
    let starts_s =
        [sweep.turns().next(), sweep.turns().last()].map(|turn| turn.map_or(0.0, |turn| turn.1));
    let [first, repeat] = starts_s.map(|start_s| impulses.spectrum(zero_s + start_s));
    let late_s = Arrival::of_main(&repeat).time_s - Arrival::of_main(&first).time_s;

    let bins = *MAIN_BAND.start() as usize..=*MAIN_BAND.end() as usize;
    let energy = |spectrum: &Spectrum| bins.clone().map(|hz| spectrum[hz].norm_sqr()).sum::<f64>();
    let aligned = |hz: usize| repeat[hz] * Complex64::cis(TAU * hz as f64 * late_s);
    let common: Complex64 = bins.clone().map(|hz| first[hz].conj() * aligned(hz)).sum();
    // Noise lowers the coherence too, and is the better thing to name.
    let noise = impulses.spectrum(zero_s + starts_s[1] - NOISE_AHEAD_S);
    let clean = (energy(&first) * energy(&repeat)).sqrt() - 2.0 * energy(&noise);
    if common.norm() < LEAST_COHERENCE * clean {
        return Err(CalibrationError::NotRepeated);
    }
    Ok(late_s / (starts_s[1] - starts_s[0]))
}

fn refuse_weak(responses: &[Response]) -> Result<(), CalibrationError> {
    let mains = responses.iter().filter(|response| response.speaker != Speaker::Lfe);
    let loudest_db = mains.clone().map(|main| main.level_db(MAIN_BAND)).fold(f64::MIN, f64::max);
    let over_noise_db = |response: &Response| response.over_noise_db(response.band());
    let noisy = |response: &Response| {
        let (speaker, found_db) = (response.speaker, over_noise_db(response).floor().max(0.0));
        (found_db < CLEAN_DB).then_some(CalibrationError::Noisy {
            speaker,
            found_db,
            needed_db: CLEAN_DB,
        })
    };
    let is_missing = |response: &&Response| {
        over_noise_db(response) < HEARD_DB
            || response.level_db(response.band()) < loudest_db - CROSSTALK_DB
    };
    let missing: Vec<_> =
        responses.iter().filter(is_missing).map(|response| response.speaker).collect();
    // In a take that is noisy throughout, a loudspeaker is drowned and not missing.
    let is_drowned = mains.clone().all(|main| noisy(main).is_some());
    if !missing.is_empty() && !is_drowned {
        return Err(CalibrationError::Missing(missing));
    }
    responses.iter().find_map(noisy).map_or(Ok(()), Err)
}

/// Whether the recording reaches full scale, or has flat tops at a lower level.
fn is_clipped(recording: &[f32]) -> bool {
    const FLAT_TOPS: usize = 10;
    let peak = recording.iter().fold(0.0_f32, |peak, sample| peak.max(sample.abs()));
    // The round top of a low note is flat too once it is quantised, but it is not entered steeply.
    let is_flat_top = |run: &&[f32]| {
        run[0].abs() < 0.98 * peak && run[1..].iter().all(|sample| sample.abs() >= 0.9999 * peak)
    };
    (0.999..=1.0).contains(&peak) || recording.windows(4).filter(is_flat_top).count() >= FLAT_TOPS
}
