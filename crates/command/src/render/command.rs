//! The flags of `render`, and the order of its steps.

use std::num::NonZero;
use std::process::ExitCode;

use bs775_core::engine::Response;
use bs775_core::layout::Speaker;
use bs775_core::settings::{LfeFilter, Setting};

use super::each;
use super::level::LevelArgs;
use super::levelling::Levelling;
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
    pub(super) output: OutputArgs,
    #[command(flatten)]
    pub(super) level: LevelArgs,
    #[command(flatten)]
    pub(super) tracks: TrackArgs,
    /// Render each file or folder into the folder OUT, skipping what is there
    #[arg(long, conflicts_with = "split")]
    each: bool,
    /// With --each, and --loudness or --spec: one gain for all, which brings the set to the target
    #[arg(long, requires = "each", hide_short_help = true)]
    pub(super) shared_gain: bool,
    /// With --each: how many to render at once; by default one for each core
    #[arg(long, value_name = "N", requires = "each", hide_short_help = true)]
    pub(super) jobs: Option<NonZero<usize>>,
    #[command(flatten)]
    pub(super) input: InputArgs,
}

pub(crate) fn run(args: &Args) -> Result<ExitCode> {
    let Args { output, level, tracks, input, .. } = args;
    output.check_text()?;
    if args.each {
        return each::run(args);
    }
    let kind = output.file_type()?;
    if tracks.split && is_standard_stream(&output.path) {
        return Err(Error::new("--split writes several files, so -o needs a name to go by"));
    }
    let create = |path: &_| input.create_output(path, output.force, level.spec_path());
    // One file can be refused before anything is read. The names of several depend on the input.
    let whole = (!tracks.split).then(|| create(&output.path)).transpose()?;
    let mut source = telling(|diagnostics| input.open(&input.inputs, diagnostics))?;
    source.is_alone = true;
    output.refuse_unfit(kind, &source, tracks)?;
    let destinations = match whole {
        Some(destination) => vec![destination],
        None => {
            let paths = tracks.arrange(&source, None).split_paths(&output.path);
            paths.iter().map(|path| create(path)).collect::<Result<_>>()?
        }
    };
    destinations[0].refuse_terminal()?;
    let levelling = telling(|diagnostics| prepare(args, &mut source, None, diagnostics))?;
    telling(|told| output.write_tracks(kind, source, tracks, levelling, destinations, told))?;
    Ok(ExitCode::SUCCESS)
}

/// All that has to be heard before anything is written.
pub(super) fn prepare(
    args: &Args,
    source: &mut Source,
    shared_gain_db: Option<f64>,
    diagnostics: &mut Diagnostics,
) -> Result<Option<Levelling>> {
    refuse_wrong_order(source)?;
    note_lfe_filter(source, diagnostics);
    args.level.settle(source, args.input.range.has_start(), shared_gain_db, diagnostics)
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
        "the LFE is low-passed at {} Hz{timing}; --lfe-filter off leaves it as it is",
        plan.settings.get(Setting::LfeCutoff)
    ));
}
