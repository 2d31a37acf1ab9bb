//! From takes to each loudspeaker's trim, delay, polarity and filters.

use std::f64::consts::TAU;

use bs775_core::dsp::{db_to_gain, gain_to_db};
use bs775_core::layout::{Group, LFE_CUTOFF_HZ, Layout, NamedLayout, Speaker};
use bs775_core::monitor_set::{Eq, MonitorSet};
use bs775_core::settings::{CrossoverSlope, Room, Scope, Setting};
use realfft::num_complex::Complex64;

use super::arrival::inverted;
use super::error::CalibrationError;
use super::microphone::Microphone;
use super::modes::{self, averaged_db, propose_eq};
use super::spectrum::{LFE_BAND, MAIN_BAND, Spectrum, filtered, level_db, steps};
use super::subwoofer::{Crossing, place};
use super::take::{Response, Take};

const LOWEST_EQ_HZ: f64 = 25.0;
/// No crossover reaches above this.
const CROSSING_BINS: usize = 512;

/// A figure as it was measured, and as the correction should make it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Change<T = f64> {
    pub before: T,
    pub after: T,
}

/// What one loudspeaker needs.
#[derive(Clone, Debug, PartialEq)]
pub struct Correction {
    pub speaker: Speaker,
    /// As measured at the first position, against the mean of the main loudspeakers.
    pub level_db: f64,
    /// As measured at the first position, after the earliest main loudspeaker.
    pub arrival_ms: f64,
    pub trim_db: f64,
    pub delay_ms: f64,
    pub is_inverted: bool,
    pub eq: Eq,
    /// In dB at each [`curve_hz`], over all positions; 0 is the main loudspeakers' level.
    pub curve: Change<Vec<f64>>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Calibration {
    pub room: Layout,
    pub crossover_hz: f64,
    pub slope: CrossoverSlope,
    /// In WAV order.
    pub corrections: Vec<Correction>,
    /// The LFE's level in its band over a main channel's, at the usual `lfe-gain`.
    pub lfe_gain_db: Option<Change>,
    /// The deepest dip that the crossover causes at the first position.
    pub crossover_dip_db: Option<Change>,
}

/// Where a [`Correction`]'s curves are read.
pub fn curve_hz() -> impl Iterator<Item = f64> + Clone {
    steps(20.0..=16_000.0, 12)
}

impl Correction {
    /// Its response, with the level and the polarity but not the delay.
    fn response(&self) -> impl Fn(f64) -> Complex64 + use<> {
        let gain = db_to_gain(self.trim_db) * if self.is_inverted { -1.0 } else { 1.0 };
        let eq = self.eq.response(modes::RATE);
        move |hz| gain * eq(hz)
    }

    /// The bass of `measured`, corrected.
    fn applied_to(&self, measured: &Response) -> Spectrum {
        let response = self.response();
        let delay = |hz| Complex64::cis(-TAU * hz * self.delay_ms / 1000.0);
        filtered(&measured.spectrum[..CROSSING_BINS], |hz| response(hz) * delay(hz))
    }
}

impl Calibration {
    /// The first of `takes` is from the listening position, and gives the levels and delays. All
    /// of them count for the filters and the subwoofer's timing.
    pub fn new(
        room: Layout,
        takes: &[Take],
        microphone: &Microphone,
        crossover_hz: f64,
        slope: CrossoverSlope,
    ) -> Result<Calibration, CalibrationError> {
        let takes: Vec<_> = takes.iter().map(|take| take.without(microphone)).collect();
        let positions =
            |index: usize| -> Vec<_> { takes.iter().map(|take| &take.responses[index]).collect() };
        let seat = &takes[0].responses;
        let subwoofer = room.in_wav_order().index_of(Speaker::Lfe);
        let mains: Vec<_> = (0..seat.len()).filter(|&index| Some(index) != subwoofer).collect();
        let mean_db = mains.iter().map(|&main| seat[main].level_db(MAIN_BAND)).sum::<f64>()
            / mains.len() as f64;
        let earliest_s =
            mains.iter().map(|&main| seat[main].arrival.time_s).fold(f64::MAX, f64::min);

        let correct = |(index, measured): (usize, &Response)| {
            let eq = equalise(&positions(index), subwoofer.map(|_| crossover_hz));
            let arrival_ms = 1000.0 * (measured.arrival.time_s - earliest_s);
            Correction {
                speaker: measured.speaker,
                level_db: played_db(measured, |_| Complex64::ONE) - mean_db,
                arrival_ms,
                trim_db: mean_db - played_db(measured, eq.response(modes::RATE)),
                delay_ms: -arrival_ms,
                is_inverted: false,
                eq,
                curve: Change::default(),
            }
        };
        let mut corrections: Vec<_> = seat.iter().enumerate().map(correct).collect();
        let phases: Vec<_> = mains.iter().map(|&main| seat[main].arrival.phase).collect();
        for (&main, is_inverted) in mains.iter().zip(inverted(&phases)) {
            corrections[main].is_inverted = is_inverted;
        }

        let (mut lfe_gain_db, mut crossover_dip_db) = (None, None);
        if let Some(sub) = subwoofer {
            let crossings = |take: &Take, corrections: &[Correction]| -> Vec<_> {
                let corrected =
                    |index: usize| corrections[index].applied_to(&take.responses[index]);
                let low = corrected(sub);
                mains
                    .iter()
                    .map(|&main| Crossing::new(&corrected(main), &low, crossover_hz, slope))
                    .collect()
            };
            // The search starts from the polarity that agrees with the corrected mains.
            let push = |&main: &usize| {
                seat[main].arrival.phase.re * corrections[main].response()(1000.0).re.signum()
            };
            let mains_push = mains.iter().map(push).sum::<f64>() > 0.0;
            corrections[sub].is_inverted = (seat[sub].arrival.phase.re > 0.0) != mains_push;
            let placement =
                place(&takes.iter().map(|take| crossings(take, &corrections)).collect::<Vec<_>>());
            corrections[sub].delay_ms += 1000.0 * placement.delay_s;
            corrections[sub].is_inverted ^= placement.is_inverted;

            let uncorrected = |&main: &usize| {
                Crossing::new(&seat[main].spectrum, &seat[sub].spectrum, crossover_hz, slope)
            };
            let deepest = |crossings: Vec<Crossing>| {
                crossings.iter().map(Crossing::dip_db).fold(0.0, f64::max)
            };
            crossover_dip_db = Some(Change {
                before: deepest(mains.iter().map(uncorrected).collect()),
                after: deepest(crossings(&takes[0], &corrections)),
            });
            let usual_db = Setting::LfeGain.default();
            lfe_gain_db = Some(Change {
                before: usual_db + corrections[sub].level_db,
                after: usual_db + played_db(&seat[sub], corrections[sub].response()) - mean_db,
            });
        }

        for (index, correction) in corrections.iter_mut().enumerate() {
            let (positions, response) = (positions(index), correction.response());
            let before: Vec<_> =
                curve_hz().map(|hz| averaged_db(&positions, hz, 1.0 / 6.0) - mean_db).collect();
            let after = curve_hz()
                .zip(&before)
                .map(|(hz, db)| db + gain_to_db(response(hz).norm()))
                .collect();
            correction.curve = Change { before, after };
        }
        bring_into_range(&mut corrections)?;
        Ok(Calibration { room, crossover_hz, slope, corrections, lfe_gain_db, crossover_dip_db })
    }

    /// Replaces the room and the EQ of `set`. Its reference level no longer holds, and goes.
    pub fn apply_to(&self, set: &mut MonitorSet) {
        let is_replaced =
            |setting: Setting| setting.scope() == Scope::Room || setting == Setting::Headphones;
        let mut settings = set.settings.with_defaults(is_replaced);
        settings.choose(NamedLayout::of(&self.room).map_or(Room::Bus, Room::Layout));
        settings.choose(self.slope);
        for group in Group::ALL {
            settings.set(Setting::crossover(group), self.crossover_hz);
        }
        set.eq = Default::default();
        for Correction { speaker, trim_db, delay_ms, is_inverted, eq, .. } in &self.corrections {
            settings.set(Setting::Trim(*speaker), *trim_db);
            settings.set(Setting::Delay(*speaker), *delay_ms);
            settings.set(Setting::Invert(*speaker), u8::from(*is_inverted).into());
            set.eq[*speaker as usize] = eq.clone();
        }
        if set.outputs.len() != self.room.channels() {
            set.outputs.clear();
        }
        (set.settings, set.reference_volume, set.reference_spl) = (settings, None, None);
    }
}

/// The level of pink noise in the loudspeaker's band, played through `filter`. The subwoofer's is
/// that of the LFE, and so passes the LFE's low-pass.
fn played_db(measured: &Response, filter: impl Fn(f64) -> Complex64) -> f64 {
    let low_pass = |hz: f64| match measured.speaker {
        Speaker::Lfe => 1.0 / (1.0 + (hz / LFE_CUTOFF_HZ).powi(8)),
        _ => 1.0,
    };
    level_db(measured.band(), |hz| {
        (measured.spectrum[hz] * filter(hz as f64)).norm_sqr() * low_pass(hz as f64)
    })
}

/// A main loudspeaker's bass is cut to its own midrange, and the subwoofer's to its own median.
fn equalise(positions: &[&Response], crossover_hz: Option<f64>) -> Eq {
    if positions[0].speaker == Speaker::Lfe {
        let mut levels: Vec<_> =
            steps(LFE_BAND, 12).map(|hz| averaged_db(positions, hz, 1.0 / 6.0)).collect();
        levels.sort_by(f64::total_cmp);
        let highest_hz = crossover_hz.unwrap_or(0.0).max(LFE_CUTOFF_HZ);
        return propose_eq(positions, LOWEST_EQ_HZ..=highest_hz, levels[levels.len() / 2]);
    }
    let lowest_hz = crossover_hz.map_or(LOWEST_EQ_HZ, |hz| 0.8 * hz);
    propose_eq(positions, lowest_hz..=modes::HIGHEST_HZ, averaged_db(positions, 1000.0, 2.0))
}

/// Makes the highest trim 0 dB, so that nothing gets louder, and the shortest delay 0 ms.
fn bring_into_range(corrections: &mut [Correction]) -> Result<(), CalibrationError> {
    let by_trim = |one: &&Correction, other: &&Correction| one.trim_db.total_cmp(&other.trim_db);
    let Some(quietest) = corrections.iter().max_by(by_trim) else { return Ok(()) };
    let (quietest, highest_db) = (quietest.speaker, quietest.trim_db);
    let shortest_ms =
        corrections.iter().map(|correction| correction.delay_ms).fold(f64::MAX, f64::min);
    for Correction { speaker, trim_db, delay_ms, .. } in corrections {
        *trim_db = (100.0 * (*trim_db - highest_db)).round() / 100.0;
        *delay_ms = (100.0 * (*delay_ms - shortest_ms)).round() / 100.0;
        if *trim_db < Setting::Trim(*speaker).range().0 {
            return Err(CalibrationError::Uneven { loudest: *speaker, quietest, by_db: -*trim_db });
        }
        if *delay_ms > Setting::Delay(*speaker).range().1 {
            return Err(CalibrationError::TooEarly { speaker: *speaker, ms: *delay_ms });
        }
    }
    Ok(())
}
