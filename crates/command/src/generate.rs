//! `fold775 generate`: the engine's generator, played over silence.

use bs775_core::generator::TestSignal;
use bs775_core::layout::Layout;
use bs775_core::settings::*;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::diagnostics::Diagnostics;
use crate::error::{Error, Result};
use crate::file::Destination;
use crate::flags::Flags;
use crate::message::telling;
use crate::render::OutputArgs;
use crate::setup::{make_plan, review};
use crate::source::Source;
use crate::values::{parse_layout, parse_rate, parse_seconds};

/// The length of a signal that has no cycle.
const STEADY_SECONDS: f64 = 10.0;

#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Args {
    /// The signal
    #[arg(value_name = "SIGNAL", ignore_case = true, value_parser = signal_parser())]
    kind: Signal,
    #[command(flatten)]
    output: OutputArgs,
    /// The channels of the file
    #[arg(long, default_value = "5.1", value_parser = parse_layout)]
    layout: Layout,
    /// The length; by default one pass of an ident, a walk or the three levels, or else 10
    #[arg(long, value_name = "N", value_parser = parse_seconds, allow_negative_numbers = true)]
    seconds: Option<f64>,
    /// The sample rate
    #[arg(long, value_name = "Hz", default_value = "48000", value_parser = parse_rate)]
    rate: u32,
    #[command(flatten)]
    flags: Flags,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let source = telling(|diagnostics| source(args, diagnostics))?;
    let presets: Vec<_> = args.flags.preset_paths().collect();
    args.output.write(source, Destination::create(&args.output.path, args.output.force, &presets)?)
}

fn source(args: &Args, diagnostics: &mut Diagnostics) -> Result<Source> {
    let settings = args.settings(diagnostics)?;
    let test_signal = TestSignal::new(&settings, args.layout);
    let rate = f64::from(args.rate);
    if test_signal.signal == Signal::Measurement && test_signal.frequency_hz >= rate / 2.0 {
        return Err(Error::new("signal-frequency must be under half of the sample rate"));
    }
    if test_signal.signal != Signal::Measurement
        && test_signal.frequency_hz != Setting::SignalFrequency.default()
    {
        diagnostics.warn("signal-frequency does nothing: only the measurement signal can be tuned");
    }
    let plan = make_plan(args.layout, &settings, &args.flags, diagnostics)?;
    let feeds = plan.monitor.virtual_speakers.unwrap_or(plan.feeds);
    if let SignalChannel::Speaker(speaker) = test_signal.channel
        && !feeds.contains(speaker)
    {
        return Err(Error::new(format!("signal-channel: {} has no {speaker}", feeds.usual_name())));
    }
    review(&plan, None, diagnostics)?;

    let walks = test_signal.channel == SignalChannel::Walk;
    let cycle = TestSignal { layout: if walks { feeds } else { args.layout }, ..test_signal }
        .cycle_seconds();
    let frames = (args.seconds.or(cycle).unwrap_or(STEADY_SECONDS) * rate).round() as u64;
    Ok(Source::of_silence(args.kind.name(), args.rate, frames, plan))
}

impl Args {
    /// An ident must reach the LFE as it is defined, so no filter is the default here.
    fn settings(&self, diagnostics: &mut Diagnostics) -> Result<Settings> {
        let mut fixed = Settings::default();
        fixed.choose(OutputFormat::Source);
        fixed.choose(LfeFilter::Off);
        fixed.choose(self.kind);
        let mut settings = fixed;
        self.flags.resolve(diagnostics)?.apply_to(&mut settings);
        use Setting::{Bounce, Bypass, From, Service, To};
        for setting in [From, Setting::Order, To, Bypass, Bounce, Service] {
            if settings.get(setting) != fixed.get(setting) {
                diagnostics.warn(format!(
                    "{} is ignored: the signal is written unfolded, in --layout",
                    setting.id()
                ));
                settings.set(setting, fixed.get(setting));
            }
        }
        Ok(settings)
    }
}

fn signal_parser() -> impl TypedValueParser<Value = Signal> {
    let names = Signal::all().filter(|&signal| signal != Signal::Off).map(Signal::name);
    PossibleValuesParser::new(names)
        .try_map(|name| Setting::Signal.parse(&name).map(|index| Signal::at(index as usize)))
}
