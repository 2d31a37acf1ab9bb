//! The flags of `render`, and the order of its steps.

use bs775_core::engine::Response;
use bs775_core::layout::{LFE_CUTOFF_HZ, Speaker};
use bs775_core::settings::{LfeFilter, Setting};

use super::level::LevelArgs;
use super::order::refuse_wrong_order;
use super::output::OutputArgs;
use super::tracks::TrackArgs;
use crate::diagnostics::Diagnostics;
use crate::error::{Error, Result};
use crate::file::is_standard_stream;
use crate::input::InputArgs;
use crate::message::telling;
use crate::source::Source;

#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Args {
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    level: LevelArgs,
    #[command(flatten)]
    tracks: TrackArgs,
    #[command(flatten)]
    input: InputArgs,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let Args { output, level, tracks, input } = args;
    output.check()?;
    if tracks.split && is_standard_stream(&output.path) {
        return Err(Error::new("--split writes several files, so -o needs a name to go by"));
    }
    let create = |path: &_| input.create_output(path, output.force, level.spec_path());
    // One file can be refused before anything is read. The names of several depend on the input.
    let whole = (!tracks.split).then(|| create(&output.path)).transpose()?;
    let mut source = telling(|diagnostics| input.open(&input.inputs, diagnostics))?;
    source.shows_progress = true;
    let destinations = match whole {
        Some(destination) => vec![destination],
        None => {
            let paths = tracks.arrange(&source, None).split_paths(&output.path);
            paths.iter().map(|path| create(path)).collect::<Result<_>>()?
        }
    };
    destinations[0].refuse_terminal()?;
    refuse_wrong_order(&mut source)?;
    let levelling = telling(|diagnostics| {
        note_lfe_filter(&source, diagnostics);
        level.settle(&mut source, input.range.has_start(), diagnostics)
    })?;
    output.write_tracks(source, tracks, levelling, destinations)
}

/// Whoever only joins stems or changes their order does not expect a filter.
fn note_lfe_filter(source: &Source, diagnostics: &mut Diagnostics) {
    let plan = &source.plan;
    let filter: LfeFilter = plan.settings.choice();
    let keeps_lfe = plan
        .overall()
        .terms_into(Speaker::Lfe)
        .any(|term| plan.input_name(term.from) == Some("LFE"));
    if filter == LfeFilter::Off
        || !keeps_lfe
        || plan.is_reproduced()
        || plan.settings.is_on(Setting::Bypass)
    {
        return;
    }
    let timing = match filter {
        LfeFilter::Linear => String::new(),
        LfeFilter::Matched => ", with an all-pass on the other channels".into(),
        _ => format!(
            " and {:.1} ms late",
            Response::new(plan, source.sample_rate.into()).lfe_lag_ms()
        ),
    };
    diagnostics.note(format!(
        "the LFE is low-passed at {LFE_CUTOFF_HZ} Hz{timing}; --lfe-filter off leaves it as it is"
    ));
}
