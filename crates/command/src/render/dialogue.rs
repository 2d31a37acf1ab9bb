//! When someone speaks, for a spec that sets the dialogue's loudness. It is found as `check` finds it.

use bs775_core::settings::Settings;
use bs775_measure::analysis::Dialogue;
use bs775_measure::timeline::{FileMeasurement, Query};

use super::search::Search;
use crate::error::{Error, Result};
use crate::job::Observe;

impl Search<'_> {
    /// Its times count from the start of the programme.
    pub(super) fn find_dialogue(&mut self, settings: &Settings) -> Result<Dialogue> {
        let plan = self.plan(settings);
        let source = &mut *self.source;
        let sample_rate = f64::from(source.sample_rate);
        let mut measurement = FileMeasurement::new(&plan, sample_rate)
            .map_err(|error| Error::new(format!("cannot start the analysis: {error}")))?;
        let mut job = Observe::new(&plan, source.sample_rate, &mut measurement)?;
        source.start += self.programme_start;
        let reading = source.survey(&mut [&mut job], self.diagnostics);
        source.start -= self.programme_start;
        let timeline = measurement.finish(source.seconds(reading?.frames));
        Ok(timeline.summary(&Query::whole(&plan, sample_rate)).report.dialogue.unwrap_or_default())
    }
}
