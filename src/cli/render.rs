//! `fold775 render`, and the writing that `generate` shares with it.

use std::path::PathBuf;

use clap::ValueHint;

use super::headroom::Headroom;
use super::input::{Input, InputArgs};
use super::message::report;
use super::overload::{OverloadWatch, ProgrammeWatch};
use super::stream::Supply;
use super::{Error, Result, data_channel};
use crate::file::{Destination, Header, SampleFormat, Writer};
use crate::text::clock;

/// Names that would mislead whoever opens the file.
const OTHER_FORMATS: [&str; 14] = [
    "aac", "ac3", "aif", "aifc", "aiff", "caf", "eac3", "flac", "m4a", "mp3", "mp4", "ogg", "opus",
    "w64",
];

#[derive(clap::Args)]
#[group(skip)]
pub(super) struct Args {
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    input: InputArgs,
}

#[derive(clap::Args)]
pub(super) struct OutputArgs {
    /// The WAV file to write, or - for standard output
    #[arg(short = 'o', long = "output", value_name = "OUT", value_hint = ValueHint::FilePath)]
    pub(super) path: PathBuf,
    /// The sample format; by default the input's, or s24 for a generated signal
    #[arg(long, ignore_case = true)]
    format: Option<SampleFormat>,
    /// Replace OUT if it exists
    #[arg(short, long)]
    pub(super) force: bool,
    /// A text to record in the file's data channel
    #[arg(long, allow_hyphen_values = true)]
    text: Option<String>,
}

pub(super) fn run(args: &Args) -> Result<()> {
    let destination = args.input.create_output(&args.output.path, args.output.force)?;
    args.output.write(args.input.open()?, destination)
}

impl OutputArgs {
    /// Processes all of `input` into `destination`.
    pub(super) fn write(&self, mut input: Input, destination: Destination) -> Result<()> {
        let name = destination.name().to_owned();
        self.check(&name)?;
        destination.refuse_terminal()?;

        let (plan, sample_rate) = (input.plan().clone(), input.sample_rate);
        let format = self.format.unwrap_or(match &input.supply {
            Supply::Files { programme, .. } => programme.format,
            Supply::Silence(_) => SampleFormat::S24,
        });
        let earlier = input.metadata.data_channel.as_ref();
        let data = data_channel::record(&plan, earlier, self.text.as_deref());
        let metadata = input.metadata.for_render(&data, sample_rate, format);
        let channels = plan.output.channels();
        let header = Header { sample_rate, channels, mask: data.mask(), format, metadata };
        let mut writer = Writer::new(destination, header, input.frames)?;

        let headroom = Headroom {
            plan: &plan,
            format,
            sample_rate,
            latency: input.engine.latency(),
            output_name: &name,
            channel_names: &data.channel_names(),
        };
        let (mut output, mut programme) = (OverloadWatch::default(), ProgrammeWatch::new(&plan));
        let frames = input.process(&mut programme, |planes| {
            output.scan(planes.iter().copied());
            // A refused render goes on only to find its highest peak.
            if !(output.highest.is_some() && headroom.refuses()) {
                writer.write(planes)?;
            }
            Ok(())
        })?;
        headroom.judge(&output, &programme)?;
        let dither = if writer.has_dithered() { " with dither" } else { "" };
        writer.finish()?;

        let source = match input.supply {
            Supply::Files { .. } => plan.source_name() + " to",
            Supply::Silence(_) => input.name + " in",
        };
        report(format!(
            "wrote {name}: {source} {}{}, {} kHz, {format}{dither}, {}",
            data.encoding.format_name(data.layout),
            if data.is_feeds { " loudspeaker feeds" } else { "" },
            f64::from(sample_rate) / 1000.0,
            clock(frames as f64 / f64::from(sample_rate), 3),
        ));
        Ok(())
    }

    fn check(&self, name: &str) -> Result<()> {
        let extension = self.path.extension().unwrap_or_default();
        if OTHER_FORMATS.iter().any(|other| extension.eq_ignore_ascii_case(other)) {
            return Err(Error::new(format!(
                "{name}: only WAV is written; for another format, end with: -o - | ffmpeg -i - FILE"
            )));
        }
        // XML has no way to write these.
        let is_barred = |character| matches!(character, '\0'..='\x08' | '\x0B' | '\x0C' | '\x0E'..='\x1F' | '\u{FFFE}' | '\u{FFFF}');
        match self.text.as_ref().and_then(|text| text.chars().find(|&found| is_barred(found))) {
            Some(found) => {
                Err(Error::new(format!("--text cannot hold the control character {found:?}")))
            }
            None => Ok(()),
        }
    }
}
