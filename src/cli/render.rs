//! `fold775 render`, and the writing that `generate` shares with it.

use std::path::PathBuf;

use clap::ValueHint;

use super::data_channel;
use super::error::{Error, Result};
use super::headroom::Headroom;
use super::input::InputArgs;
use super::job::{Block, Channels, Job, Processor};
use super::message::{report, telling, warn};
use super::overload::{OverloadWatch, ProgrammeWatch};
use super::source::Source;
use crate::file::{Destination, Header, SampleFormat, Share, Writer};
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
    let source = telling(|diagnostics| args.input.open(&args.input.inputs, diagnostics))?;
    args.output.write(source, destination)
}

struct Render {
    processor: Processor,
    writer: Writer,
    output: OverloadWatch,
    programme: ProgrammeWatch,
    refuses_overload: bool,
}

impl Job for Render {
    fn rows(&mut self) -> Channels<&mut [f64]> {
        self.processor.rows()
    }

    fn process(&mut self, block: &Block<'_>) -> Result<()> {
        self.processor.process(block, &mut self.programme, |planes| {
            self.output.scan(planes.iter().copied());
            // A refused render goes on only to find its highest peak.
            if !(self.output.highest.is_some() && self.refuses_overload) {
                self.writer.write(planes)?;
            }
            Ok(())
        })
    }
}

impl OutputArgs {
    /// Processes all of `input` into `destination`.
    pub(super) fn write(&self, mut input: Source, destination: Destination) -> Result<()> {
        let name = destination.name().to_owned();
        self.check(&name)?;
        destination.refuse_terminal()?;

        let (plan, sample_rate) = (input.plan.clone(), input.sample_rate);
        let format = self.format.unwrap_or(input.format);
        let earlier = input.metadata.data_channel.as_ref();
        let data = data_channel::record(&plan, earlier, self.text.as_deref());
        let mut metadata = input.metadata.clone();
        if input.start > 0 || input.end.is_some() {
            let dropped = metadata.cut(&(input.start..input.end.unwrap_or(u64::MAX)));
            dropped.into_iter().for_each(|remark| warn(format!("{}: {remark}", input.name)));
        }
        let metadata = metadata.for_render(
            &data.channel_names(),
            &Share::whole(data.clone()),
            sample_rate,
            format,
        );
        let channels = plan.output.channels();
        let header = Header { sample_rate, channels, mask: data.mask(), format, metadata };
        let writer = Writer::new(destination, header, input.frames())?;
        let processor = Processor::new(&plan, sample_rate)?;

        let headroom = Headroom {
            plan: &plan,
            format,
            sample_rate,
            latency: processor.latency(),
            output_name: &name,
            channel_names: &data.channel_names(),
        };
        let (output, programme) = (OverloadWatch::default(), ProgrammeWatch::new(&plan));
        let mut job =
            Render { processor, writer, output, programme, refuses_overload: headroom.refuses() };
        input.shows_progress = true;
        let reading = telling(|diagnostics| input.feed(&mut [&mut job], diagnostics))?;
        if let Some([pair, rest]) = reading.hidden_fold_lists(plan.input) {
            let layout = plan.input.usual_name();
            return Err(Error::new(format!(
                "{}: channels {pair} are a fold of the others, so it is not {layout}; use --channels {rest}, or --from {layout} if it is",
                input.name
            )));
        }
        let frames = reading.frames;
        let Render { writer, output, programme, .. } = job;
        telling(|diagnostics| headroom.judge(&output, &programme, diagnostics))?;
        let dither = if writer.has_dithered() { " with dither" } else { "" };
        writer.finish()?;

        let source = match input.is_silence() {
            false => plan.source_name() + " to",
            true => input.name + " in",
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
