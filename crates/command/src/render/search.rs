//! Measures a source with one set of settings after another.

use bs775_core::engine::{Observer, Plan};
use bs775_core::settings::{Setting, Settings};
use bs775_measure::analysis::Dialogue;

use super::loudness::{LoudnessWatch, Measured, Target};
use crate::diagnostics::Diagnostics;
use crate::error::{Error, Result};
use crate::job::Observe;
use crate::source::Source;

/// The search ends once it is this near. What is promised is `TOLERANCE_LU`.
const NEAR_LU: f64 = 0.03;
const TOLERANCE_LU: f64 = 0.1;
const MOST_PASSES: usize = 8;

pub(super) struct Search<'a> {
    pub(super) source: &'a mut Source,
    /// The frames of line-up that are not measured.
    pub(super) programme_start: u64,
    pub(super) diagnostics: &'a mut Diagnostics,
}

impl Search<'_> {
    pub(super) fn plan(&self, settings: &Settings) -> Plan {
        let plan = &self.source.plan;
        Plan::for_file(plan.input, settings, plan.loaded_set.clone())
    }

    pub(super) fn measure(&mut self, settings: &Settings, also: impl Observer) -> Result<Measured> {
        let (plan, sample_rate) = (self.plan(settings), self.source.sample_rate);
        let latency = bs775_core::engine::latency(settings, sample_rate.into()) as u64;
        let mut watch =
            LoudnessWatch::new(plan.programme, sample_rate, self.programme_start + latency);
        let mut job = Observe::new(&plan, sample_rate, (&mut watch, also))?;
        let reading = self.source.survey(&mut [&mut job], self.diagnostics)?;
        self.source.refuse_hidden_fold(&reading)?;
        Ok(watch.finish())
    }

    /// When someone speaks, as `check` finds it. Its times count from the start of the programme.
    pub(super) fn find_dialogue(&mut self, settings: &Settings) -> Result<Dialogue> {
        let plan = self.plan(settings);
        let frames = self.source.start + self.programme_start..self.source.end.unwrap_or(u64::MAX);
        let summary = self.source.summarise(&plan, frames, self.diagnostics)?;
        Ok(summary.report.dialogue.unwrap_or_default())
    }

    /// The limiter takes back part of each decibel, so the gain is found by the secant method.
    pub(super) fn under_the_limiter(
        &mut self,
        mut settings: Settings,
        goal: &Target,
    ) -> Result<Settings> {
        let target = goal.lufs;
        let mut last: Option<(f64, f64)> = None;
        for _ in 0..MOST_PASSES {
            let gain_db = settings.get(Setting::Gain);
            let lufs = self.measure(&settings, ())?.lufs_for(goal, 0.0).unwrap_or(f64::MIN);
            let slope = last.map_or(1.0, |(gain, reached)| (lufs - reached) / (gain_db - gain));
            last = Some((gain_db, lufs));
            settings
                .set(Setting::Gain, hundredths(gain_db + (target - lufs) / slope.clamp(0.05, 1.0)));
            if (target - lufs).abs() <= NEAR_LU || settings.get(Setting::Gain) == gain_db {
                break;
            }
        }
        let (gain_db, lufs) = last.expect("at least one pass");
        if (target - lufs).abs() > TOLERANCE_LU {
            return Err(Error::new(format!(
                "{}: {target:.1} LUFS is out of reach: under the limiter, a gain of {gain_db:+.1} dB gives {lufs:.1} LUFS",
                self.source.name
            )));
        }
        settings.set(Setting::Gain, gain_db);
        Ok(settings)
    }
}

/// So that the gain that is printed makes the same file again.
pub(super) fn hundredths(db: f64) -> f64 {
    (db * 100.0).round() / 100.0
}
