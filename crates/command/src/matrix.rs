//! `fold775 matrix`: the gains from the input's channels to the output's.

use std::path::PathBuf;

use bs775_core::dsp::gain_to_db;
use bs775_core::engine::Plan;
use bs775_core::layout::{Layout, Speaker};
use bs775_core::matrix::Route;
use bs775_core::settings::{
    Choice, Codec, EncoderOptions, InputFormat, OutputFormat, Setting, Settings,
};
use clap::ValueHint;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use serde_json::json;

use crate::channels::ChannelArgs;
use crate::data_channel;
use crate::diagnostics::Diagnostics;
use crate::error::Result;
use crate::flags::Flags;
use crate::message::{print, telling, warn};
use crate::setup::{Opened, as_rendered, make_plan, open_files, review, stated_layout};

#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Args {
    /// Take the layout and the data channel from this file or these stems; without, --from or 5.1
    #[arg(value_name = "IN", value_hint = ValueHint::FilePath)]
    inputs: Vec<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Print a pan filter for ffmpeg
    #[arg(long, conflicts_with = "json")]
    ffmpeg: bool,
    /// Print the options with which ffmpeg's encoder signals centre, surround and dialnorm
    #[arg(long, value_name = "CODEC", ignore_case = true, value_parser = codec_parser())]
    #[arg(conflicts_with_all = ["json", "ffmpeg"])]
    encoder: Option<Codec>,
    #[command(flatten)]
    channels: ChannelArgs,
    #[command(flatten)]
    flags: Flags,
}

fn codec_parser() -> impl TypedValueParser<Value = Codec> {
    PossibleValuesParser::new([Codec::Ac3.id(), Codec::Eac3.id()])
        .map(|id| if id.eq_ignore_ascii_case(Codec::Ac3.id()) { Codec::Ac3 } else { Codec::Eac3 })
}

fn plan(args: &Args, diagnostics: &mut Diagnostics) -> Result<Plan> {
    let (reader, layout, settings) = if args.inputs.is_empty() {
        let mut settings = Settings::default();
        args.flags.resolve(diagnostics)?.apply_to(&mut settings);
        let layout = stated_layout(settings.choice(), Layout::FIVE_ONE.channels());
        (None, layout.unwrap_or(Layout::FIVE_ONE), as_rendered(&settings, diagnostics))
    } else {
        let Opened { reader, layout, mut settings, stream, .. } =
            open_files(&args.inputs, args.channels.wanted(), &[], 0.0, &args.flags, diagnostics)?;
        if let Some(stream) = stream.filter(|_| args.encoder.is_some()) {
            let chosen = args.flags.resolve(diagnostics)?.get(Setting::Dialnorm);
            settings.set(Setting::Dialnorm, chosen.unwrap_or(stream.dialnorm.into()));
        }
        (Some(reader), layout, settings)
    };
    let plan = make_plan(layout, &settings, &args.flags, diagnostics)?;
    review(&plan, reader.as_ref(), diagnostics)?;
    Ok(plan)
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let plan = telling(|diagnostics| plan(args, diagnostics))?;
    if let Some(codec) = args.encoder {
        let EncoderOptions { options, warnings } = EncoderOptions::new(codec, &plan.settings);
        warnings.into_iter().for_each(warn);
        print(&format!("{options}\n"))
    } else if args.ffmpeg {
        let caveats = plan.pan_caveats();
        if !caveats.is_empty() {
            warn(format!("this filter is inexact: it leaves out {}", caveats.join(", ")));
        }
        print(&format!("{}\n", plan.ffmpeg_pan()))
    } else if args.json {
        print(&format!("{:#}\n", to_json(&plan)))
    } else {
        print(&table(&plan))
    }
}

fn input_names(plan: &Plan) -> Vec<&'static str> {
    let name = |&speaker: &Speaker| plan.input_name(speaker).unwrap_or(speaker.label());
    plan.input.speakers().iter().map(name).collect()
}

/// A row for each output, with an entry for each input.
fn grid<T>(plan: &Plan, entry: impl Fn(f64, Route) -> T) -> Vec<Vec<T>> {
    let matrix = plan.overall();
    let row = |&to: &Speaker| {
        let inputs = plan.input.speakers().iter();
        inputs.map(|&from| entry(matrix.gain(to, from), matrix.route(to, from))).collect()
    };
    plan.output.speakers().iter().map(row).collect()
}

fn to_json(plan: &Plan) -> serde_json::Value {
    let route_name = |_, route| match route {
        Route::Direct => "direct",
        Route::InPhase => "in-phase",
        Route::Quadrature => "quadrature",
        Route::Decorrelated => "decorrelated",
    };
    json!({
        "schema": 1,
        "from": match plan.settings.choice() {
            InputFormat::Auto => plan.source.to_string(),
            from => from.name().into(),
        },
        "to": match plan.settings.choice() {
            OutputFormat::Source => plan.programme.to_string(),
            to => to.name().into(),
        },
        "room": plan.room.map(|room| room.to_string()),
        "inputs": input_names(plan),
        "outputs": data_channel::record(plan, None, None).channel_names(),
        "gains": grid(plan, |gain, _| gain),
        "routes": grid(plan, route_name),
        "worst_case_gain_db": plan.worst_case_fold_db(),
        "worst_case_feed_db": plan.is_reproduced().then(|| plan.worst_case_feed_db()),
        "normalise_db": gain_to_db(plan.normalise_gain),
        "beyond_the_gains": plan.pan_caveats(),
        "settings": plan.settings,
    })
}

/// The gains as factors and in decibels, and what they do not show.
fn table(plan: &Plan) -> String {
    let (inputs, outputs) =
        (input_names(plan), data_channel::record(plan, None, None).channel_names());
    let block = |corner: &str, number: fn(f64) -> String| {
        let line = |name: &str, cells: String| format!("{name:<4}{}\n", cells.trim_end());
        let rows = grid(plan, |gain, route| match route {
            _ if gain == 0.0 => format!("{:>8} ", "."),
            Route::Quadrature => format!("{:>8}j", number(gain)),
            Route::Decorrelated => format!("{:>8}~", number(gain)),
            Route::Direct | Route::InPhase => format!("{:>8} ", number(gain)),
        });
        let rows = outputs.iter().zip(rows).map(|(name, cells)| line(name, cells.concat()));
        line(corner, inputs.iter().map(|name| format!("{name:>8} ")).collect())
            + &rows.collect::<String>()
    };
    let factors = block("", |gain| format!("{gain:.4}"));
    let decibels = block("dB", |gain| format!("{:.2}", gain_to_db(gain.abs())));

    let from = plan.source_name();
    let to = plan.programme_name();
    let room =
        plan.room.map(|room| format!(", in a {} room", room.usual_name())).unwrap_or_default();
    format!("{from} to {to}{room}\n\n{factors}\n{decibels}\n{}", remarks(plan))
}

fn remarks(plan: &Plan) -> String {
    let has_route = |route| plan.overall().terms().any(|term| term.route == route);
    let (fold_db, feed_db) = (plan.worst_case_fold_db(), plan.worst_case_feed_db());
    let (safe_db, caveats) = (plan.safe_volume_db(), plan.pan_caveats());
    let remarks = [
        (has_route(Route::Quadrature), "j: shifted by 90 degrees.".into()),
        (has_route(Route::Decorrelated), "~: decorrelated.".into()),
        (plan.drops_lfe(), "The LFE is dropped.".into()),
        (
            plan.normalise_gain != 1.0,
            format!("Normalised by {:.2} dB.", gain_to_db(plan.normalise_gain)),
        ),
        (fold_db.is_finite(), format!("Worst-case gain of the fold: {fold_db:+.2} dB.")),
        (
            plan.is_reproduced() && safe_db < 0.0,
            format!(
                "Worst-case gain of a loudspeaker feed: {feed_db:+.2} dB; --volume {safe_db} makes it safe."
            ),
        ),
        (!caveats.is_empty(), format!("Beyond these gains: {}.", caveats.join(", "))),
        (plan.departs_from_recommendation(), "This is not one of the folds of BS.775.".into()),
    ];
    remarks.into_iter().filter(|(applies, _)| *applies).map(|(_, line)| line + "\n").collect()
}
