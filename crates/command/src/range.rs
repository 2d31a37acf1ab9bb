//! `--start` and `--end`: the part of an input that is used.

use bs775_core::text::clock;
use bs775_measure::position::Position;

use crate::diagnostics::Diagnostics;
use crate::error::{Error, Result};
use crate::source::Source;

#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct RangeArgs {
    /// Start at 10:00:00:00, at 1:30.5 into the file, or after the line-up
    #[arg(long, value_name = "TIME|auto", value_parser = parse_start)]
    start: Option<Start>,
    /// End just before a timecode or a time in the file
    #[arg(long, value_name = "TIME", value_parser = Position::parse)]
    end: Option<Position>,
}

#[derive(Clone, Copy)]
enum Start {
    Auto,
    At(Position),
}

fn parse_start(text: &str) -> std::result::Result<Start, String> {
    match text.trim().eq_ignore_ascii_case("auto") {
        true => Ok(Start::Auto),
        false => Position::parse(text).map(Start::At).map_err(|takes| format!("{takes}, or auto")),
    }
}

impl RangeArgs {
    pub(crate) fn has_start(&self) -> bool {
        self.start.is_some()
    }

    /// How far into the file `--start` is, if it says so itself; or else 0.
    pub(crate) fn start_seconds(&self) -> f64 {
        if let Some(Start::At(Position::Seconds(seconds))) = self.start { seconds } else { 0.0 }
    }

    /// Narrows `source`. With `skips_line_up`, no `--start` means `--start auto`.
    pub(crate) fn apply(
        &self,
        source: &mut Source,
        skips_line_up: bool,
        diagnostics: &mut Diagnostics,
    ) -> Result<()> {
        if let Some(end) = self.end {
            source.end = Some(frame_of(end, "--end", source, diagnostics)?);
        }
        match self.start.or(skips_line_up.then_some(Start::Auto)) {
            Some(Start::At(start)) => {
                source.start = frame_of(start, "--start", source, diagnostics)?
            }
            Some(Start::Auto) => match source.find_line_up(diagnostics)? {
                Some(line_up) => {
                    source.start = source.frame_at(line_up.programme_start_s);
                    source.skips_line_up = true;
                    let time = source.time(source.start);
                    source.note(
                        format!("it is read from {time}, after {}", line_up.describe()),
                        diagnostics,
                    );
                }
                None if self.has_start() => {
                    source.note("no line-up was found, so it is read from its start", diagnostics);
                }
                None => {}
            },
            None => {}
        }
        if source.end.is_some_and(|end| end <= source.start) {
            let start = source.time(source.start);
            return Err(Error::new(format!(
                "{}: --end must be later than the start, {start}",
                source.name
            )));
        }
        Ok(())
    }
}

fn frame_of(
    position: Position,
    flag: &str,
    source: &mut Source,
    diagnostics: &mut Diagnostics,
) -> Result<u64> {
    let timecode = source.timecode();
    let refuse = |reason| Error::new(format!("{}: {flag}: {reason}", source.name));
    let frame = source.frame_at(position.seconds(timecode).map_err(refuse)?);
    // An end may be the file's own, rounded up. A start needs audio after it.
    let slack = if flag == "--end" { source.frame_at(0.05) } else { 0 };
    if let Some(length) = source.length.filter(|&length| frame > 0 && frame >= length + slack) {
        let lasts = clock(source.seconds(length), 3);
        return Err(refuse(format!("that is past its end; it lasts {lasts}")));
    }
    if matches!(position, Position::Timecode(_)) && timecode.is_some_and(|it| it.rate.is_none()) {
        source.note("it gives no frame rate, so timecode is taken as clock time, as at 24, 25 or 30 frames a second", diagnostics);
    }
    Ok(source.length.map_or(frame, |length| frame.min(length)))
}
