//! Takes one programme through the meters and the analysis.

use crate::analysis::{FileAnalysis, Spec};
use crate::cli::input::Input;
use crate::cli::{Error, Result};
use crate::report::{Curves, Outcome, Timecode};

pub(super) fn measure(mut input: Input, spec: Option<Spec>) -> Result<Outcome> {
    let (name, sample_rate) = (input.name.clone(), input.sample_rate);
    let (layout, settings) = (input.plan().source, input.plan().settings);
    let timecode = input.metadata.time_reference().map(|reference_samples| Timecode {
        reference_samples,
        sample_rate,
        rate: input.metadata.timecode_rate,
    });
    let mut curves = Curves::default();
    let mut analysis =
        FileAnalysis::new(input.plan(), sample_rate.into(), spec, |point| curves.add(point))
            .map_err(|error| Error::new(format!("cannot start the analysis: {error}")))?;
    let seconds = input.observe(&mut analysis)? as f64 / f64::from(sample_rate);
    let (readings, report) = analysis.finish(seconds);
    Ok(Outcome {
        name,
        sample_rate,
        seconds,
        range: 0.0..seconds,
        timecode,
        layout,
        settings,
        spec,
        readings,
        report,
        curves,
        sections: Vec::new(),
    })
}
