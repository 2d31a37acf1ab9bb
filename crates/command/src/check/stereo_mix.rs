//! The job that compares a supplied stereo mix with the source.

use bs775_measure::report::Outcome;
use bs775_measure::spec::Spec;

use crate::error::Result;
use crate::job::{Block, Channels, Job, Processor};
use crate::source::Source;
use crate::stereo_mix::Comparison;

pub(super) struct Compare {
    /// The file or the channels that hold the stereo mix.
    name: String,
    /// Names the source's channels as the settings say.
    processor: Processor,
    comparison: Comparison,
}

impl Compare {
    pub(super) fn new(name: String, source: &Source) -> Result<Compare> {
        Ok(Compare {
            name,
            processor: Processor::new(&source.plan, source.sample_rate)?,
            comparison: Comparison::new(&source.plan, source.sample_rate.into()),
        })
    }

    pub(super) fn add_to(self, outcome: &mut Outcome, spec: Option<&Spec>) {
        self.comparison.finish().add_to(outcome, self.name, spec);
    }
}

impl Job for Compare {
    fn rows(&mut self) -> Channels<&mut [f64]> {
        self.processor.rows()
    }

    fn process(&mut self, block: &Block<'_>) -> Result<()> {
        self.processor.process(block, &mut self.comparison, |_| Ok(()))?;
        if let &[left, right] = block.stereo_mix {
            self.comparison.push([left, right]);
        }
        Ok(())
    }
}
