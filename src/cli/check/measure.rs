//! Takes one programme through the meters and the analysis.

use crate::analysis::{FileAnalysis, Spec};
use crate::cli::diagnostics::Diagnostics;
use crate::cli::error::{Error, Result};
use crate::cli::job::Observe;
use crate::cli::source::Source;
use crate::report::{Curves, Outcome, Timecode};

pub(super) fn measure(
    mut source: Source,
    spec: Option<Spec>,
    diagnostics: &mut Diagnostics,
) -> Result<Outcome> {
    let (name, sample_rate) = (source.name.clone(), source.sample_rate);
    let (layout, settings) = (source.plan.source, source.plan.settings);
    let timecode = source.metadata.time_reference().map(|reference_samples| Timecode {
        reference_samples,
        sample_rate,
        rate: source.metadata.timecode_rate,
    });
    let mut curves = Curves::default();
    let mut analysis =
        FileAnalysis::new(&source.plan, sample_rate.into(), spec, |point| curves.add(point))
            .map_err(|error| Error::new(format!("cannot start the analysis: {error}")))?;
    let mut job = Observe::new(&source.plan, sample_rate, &mut analysis)?;
    let reading = source.feed(&mut [&mut job], diagnostics)?;
    let seconds = reading.frames as f64 / f64::from(sample_rate);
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
