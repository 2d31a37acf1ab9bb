//! Measures a source with one set of settings after another.

use std::collections::VecDeque;
use std::iter::zip;

use bs775_core::engine::{Engine, Observer, Plan};
use bs775_core::settings::{Preset, Setting, Settings, SideChain};
use bs775_measure::analysis::Dialogue;
use bs775_measure::report::Outcome;
use bs775_measure::spec::{Gate, Spec};
use bs775_measure::timeline::{FileMeasurement, Query};

use super::intake::Intake;
use super::loudness::{LoudnessWatch, Measured, Target};
use crate::data_channel;
use crate::diagnostics::Diagnostics;
use crate::error::{Error, Result};
use crate::job::{Block, Channels, Job, Processor};
use crate::source::Source;

/// The search ends once it is this near. What is promised is `TOLERANCE_LU`.
const NEAR_LU: f64 = 0.03;
const TOLERANCE_LU: f64 = 0.1;
const MOST_PASSES: usize = 8;
/// A limiter that takes back more than this leaves nothing of the mix.
const MOST_MAKE_UP_DB: f64 = 18.0;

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

    pub(super) fn measure(
        &mut self,
        settings: &Settings,
        also: impl Observer + Send,
    ) -> Result<Measured> {
        let (plan, sample_rate) = (self.plan(settings), self.source.sample_rate);
        let latency = bs775_core::engine::latency(settings, sample_rate.into()) as u64;
        let mut watch =
            LoudnessWatch::new(plan.programme, sample_rate, self.programme_start + latency);
        let mut intake = Intake::new(Processor::new(&plan, sample_rate)?, true, &[], also);
        let reading = intake.run(self.source, vec![&mut watch], false, self.diagnostics)?;
        self.source.refuse_hidden_fold(&reading)?;
        Ok(watch.finish())
    }

    /// That of the fold, if `spec` sets its loudness. It may not be what is found in the source.
    pub(super) fn dialogue(
        &mut self,
        settings: &Settings,
        spec: &Spec,
    ) -> Result<Option<Dialogue>> {
        match spec.fold.loudness.or(spec.source.loudness).map(|target| target.gate) {
            Some(Gate::Dialogue) => Ok(self.check(settings, spec)?.report.dialogue),
            _ => Ok(None),
        }
    }

    /// What `check` would make of the file that these settings write, from the programme's start.
    pub(super) fn check(&mut self, settings: &Settings, spec: &Spec) -> Result<Outcome> {
        let (plan, sample_rate) = (self.plan(settings), self.source.sample_rate);
        let mut job = Rehearsal::new(self.source, &plan, self.programme_start)?;
        let reading = self.source.survey(&mut [&mut job], self.diagnostics)?;
        let seconds = self.source.seconds(reading.frames.saturating_sub(self.programme_start));
        let timeline = job.measurement.finish(seconds);
        let query = Query::whole(job.reader.plan(), sample_rate.into());
        let mut outcome = Outcome::new(self.source.name.clone(), &timeline, &query);
        outcome.hold_to(spec.for_render(), timeline.points(&query));
        Ok(outcome)
    }

    /// The limiter takes back part of each decibel, so the gain is found by the secant method.
    pub(super) fn under_the_limiter(
        &mut self,
        mut settings: Settings,
        goal: &Target,
    ) -> Result<Settings> {
        let (target, first_db) = (goal.lufs, settings.get(Setting::Gain));
        let mut last: Option<(f64, f64)> = None;
        for _ in 0..MOST_PASSES {
            let gain_db = settings.get(Setting::Gain);
            let lufs = self.measure(&settings, ())?.lufs_for(goal, 0.0).unwrap_or(f64::MIN);
            let slope = last.map_or(1.0, |(gain, reached)| (lufs - reached) / (gain_db - gain));
            last = Some((gain_db, lufs));
            let next_db = hundredths(gain_db + (target - lufs) / slope.clamp(0.05, 1.0));
            settings.set_any_gain(
                next_db.clamp(first_db - MOST_MAKE_UP_DB, first_db + MOST_MAKE_UP_DB),
            );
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
        settings.set_any_gain(gain_db);
        Ok(settings)
    }
}

/// Renders, and measures the result as `check` does a file.
struct Rehearsal {
    processor: Processor,
    reader: Engine,
    measurement: FileMeasurement,
    to_skip: u64,
    /// The dialogue stem's channels, which wait out the processor's latency.
    stem: Vec<VecDeque<f64>>,
}

impl Rehearsal {
    fn new(source: &Source, plan: &Plan, to_skip: u64) -> Result<Rehearsal> {
        let sample_rate = source.sample_rate;
        let (data, mut settings) = (data_channel::record(plan, None, None), Settings::default());
        data_channel::obey(
            &data,
            "",
            &Preset::default(),
            &mut settings,
            &mut Diagnostics::default(),
        );
        settings.choose(plan.settings.choice::<SideChain>());
        let reader = Engine::new(sample_rate.into(), plan.output, None, &settings);
        let reader = reader.map_err(Error::new)?;
        let measurement = source.measurement(reader.plan(), false)?;
        let processor = Processor::new(plan, sample_rate)?;
        Ok(Rehearsal { processor, reader, measurement, to_skip, stem: Vec::new() })
    }
}

impl Job for Rehearsal {
    fn rows(&mut self) -> Channels<&mut [f64]> {
        self.processor.rows()
    }

    fn process(&mut self, block: &Block<'_>) -> Result<()> {
        let Rehearsal { processor, reader, measurement, to_skip, stem } = self;
        stem.resize(block.side_chain.len(), VecDeque::new());
        zip(&mut *stem, block.side_chain).for_each(|(own, row)| own.extend(&row[..block.frames]));
        processor.process(block, &mut (), |written| {
            let frames = written[0].len();
            let skipped = (*to_skip).min(frames as u64) as usize;
            *to_skip -= skipped as u64;
            let mut rows: Channels<_> = written.iter().map(|row| row[skipped..].to_vec()).collect();
            let beside: Channels<Vec<_>> =
                stem.iter_mut().map(|own| own.drain(..frames).skip(skipped).collect()).collect();
            reader.process(
                &mut rows.iter_mut().map(Vec::as_mut_slice).collect::<Channels<_>>(),
                &beside.iter().map(Vec::as_slice).collect::<Channels<_>>(),
                measurement,
            );
            Ok(())
        })
    }
}

/// So that the gain that is printed makes the same file again.
pub(super) fn hundredths(db: f64) -> f64 {
    (db * 100.0).round() / 100.0
}
