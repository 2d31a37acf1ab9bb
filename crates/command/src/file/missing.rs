//! Audio that an input lacks, or has and does not give.

use std::fmt;

use bs775_core::text::clock;

/// What a pass over one file or track has brought to light. Its times are in seconds from that
/// one's first sample, and the reader fills in the names.
#[derive(Clone, Default)]
pub(super) struct Ending {
    pub(super) warnings: Vec<String>,
    pub(super) holes: Vec<Hole>,
    pub(super) unread: Option<Unread>,
}

/// A time for which a stream has no audio, or none that can be decoded. It is read as silence.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Hole {
    pub(crate) file: String,
    pub(crate) start_s: f64,
    pub(crate) end_s: f64,
}

/// What follows the end that a file's header gives, and may well be audio.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Unread {
    pub(crate) file: String,
    pub(crate) from_s: f64,
    pub(crate) bytes: u64,
    /// How long it lasts in the file's format. `None` where that cannot be told, as for another
    /// file that is joined on.
    pub(crate) seconds: Option<f64>,
}

impl Hole {
    /// One warning for all the `holes` of a file.
    pub(super) fn warning(holes: &[Hole]) -> Option<String> {
        let first = holes.first()?;
        let (from, to) = (clock(first.start_s, 3), clock(first.end_s, 3));
        let seconds: f64 = holes.iter().map(|hole| hole.end_s - hole.start_s).sum();
        let others = match holes.len() {
            1 => String::new(),
            count => format!(" ({count} such holes make {seconds:.3} s)"),
        };
        Some(format!("audio is missing from {from} to {to}{others}, and is taken as silence"))
    }
}

impl Unread {
    pub(super) fn warning(&self) -> String {
        let Some(seconds) = self.seconds else {
            return format!("{self} and are left out; if files were joined, read each by itself");
        };
        let remedy = match self.bytes >> 32 {
            0 => "if a recording was interrupted, its header needs repair",
            _ => "a plain WAV over 4 GiB is read whole by its name, but not from a pipe",
        };
        format!(
            "{} bytes at its end belong to no chunk and are left out, which as audio would last \
             {}; {remedy}",
            self.bytes,
            clock(seconds, 3)
        )
    }
}

/// As a reason why a verdict is incomplete.
impl fmt::Display for Unread {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (from, bytes) = (clock(self.from_s, 3), self.bytes);
        match self.seconds.map(|seconds| clock(self.from_s + seconds, 3)) {
            Some(to) => write!(formatter, "{from} to {to} follows the end that the header gives"),
            None => write!(formatter, "{bytes} bytes follow the end that the header gives, {from}"),
        }
    }
}
