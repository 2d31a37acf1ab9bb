//! Reads the chosen channels of an input: one file, a container's tracks, or a set of mono stems.

mod join;
mod open;
mod part;

use part::Part;

use super::error::{Error, Problem};
use super::metadata::Metadata;
use super::pcm::{BLOCK, SampleFormat};
use super::speakers::Speakers;

pub(crate) struct Reader {
    /// For messages.
    pub(crate) name: String,
    /// Through all tracks, chosen or not.
    pub(crate) channels: usize,
    pub(crate) speakers: Speakers,
    pub(crate) metadata: Metadata,
    parts: Vec<Part>,
    /// Stems must be equally long. A container's tracks seldom are, to the sample.
    is_stems: bool,
    /// How many of the rows are the programme's, which decide the rate, the format and the length.
    programme_rows: usize,
    has_begun: bool,
    /// Whether a track has ended before another in this pass.
    is_padding: bool,
    warnings: Vec<String>,
}

impl Reader {
    /// All channels are chosen.
    fn new(name: String, parts: Vec<Part>, speakers: Speakers, metadata: Metadata) -> Reader {
        let channels = parts.iter().map(|part| part.format.channels).sum();
        let mut reader = Reader {
            name,
            channels,
            speakers,
            metadata,
            parts,
            is_stems: false,
            programme_rows: channels,
            has_begun: false,
            is_padding: false,
            warnings: Vec::new(),
        };
        reader.route(&Vec::from_iter(0..channels));
        reader
    }

    /// From now on the rows are these channels of the programme, and then those `beside` it. All
    /// must exist and differ.
    pub(crate) fn choose(&mut self, programme: &[usize], beside: &[usize]) -> Result<(), Error> {
        self.programme_rows = programme.len();
        self.route(&[programme, beside].concat());
        let rate = self.sample_rate();
        match self
            .parts
            .iter()
            .find(|part| part.feeds(usize::MAX) && part.format.sample_rate != rate)
        {
            Some(odd) => Err(Problem::UnequalRates(odd.format.sample_rate, rate).of(&odd.name)),
            None => Ok(()),
        }
    }

    fn route(&mut self, channels: &[usize]) {
        let mut first = 0;
        for part in &mut self.parts {
            part.route(first, channels);
            first += part.format.channels;
        }
    }

    fn programme_parts(&self) -> impl Iterator<Item = &Part> {
        self.parts.iter().filter(|part| part.feeds(self.programme_rows))
    }

    pub(crate) fn sample_rate(&self) -> u32 {
        self.programme_parts().next().map_or(0, |part| part.format.sample_rate)
    }

    /// The narrowest format that holds every sample of the programme.
    pub(crate) fn format(&self) -> SampleFormat {
        let formats = self.programme_parts().map(|part| part.format.coding.format);
        formats.reduce(SampleFormat::holding).unwrap_or(SampleFormat::S24)
    }

    /// Whether any row can get a sample that is not a number.
    pub(crate) fn has_floats(&self) -> bool {
        self.parts.iter().any(|part| part.feeds(usize::MAX) && part.format.coding.format.is_float())
    }

    /// `None` where only the end of the stream will tell.
    pub(crate) fn frames(&self) -> Option<u64> {
        self.programme_parts().find_map(|part| part.frames)
    }

    pub(crate) fn is_pipe(&self) -> bool {
        self.parts.iter().any(|part| part.is_pipe)
    }

    /// Begins a pass at `frame`. Unless it `is_last`, what is read from a pipe is kept for the next.
    pub(crate) fn begin(&mut self, frame: u64, is_last: bool) -> Result<(), Error> {
        let zero = self.programme_parts().map(|part| part.start_seconds).fold(f64::MAX, f64::min);
        let (rate, share) = (f64::from(self.sample_rate()), self.parts.len());
        for part in self.parts.iter_mut().filter(|part| part.feeds(usize::MAX)) {
            let late = ((part.start_seconds - zero) * rate).round() as i64;
            part.begin((frame as i64).saturating_sub(late), is_last, share)?;
        }
        (self.has_begun, self.is_padding) = (true, false);
        Ok(())
    }

    /// Fills [`BLOCK`] frames of each chosen channel's row, and returns how many were audio and not
    /// silence after the end. With no pass begun, it reads once from the start.
    pub(crate) fn read(&mut self, rows: &mut [&mut [f64]]) -> Result<usize, Error> {
        if !self.has_begun {
            self.begin(0, true)?;
        }
        // The frames and the index of the programme's shortest and longest part.
        let (mut shortest, mut longest) = ((BLOCK, 0), (0, 0));
        for (index, part) in self.parts.iter_mut().enumerate() {
            let this = (part.read(rows, &mut self.warnings)?, index);
            if part.feeds(self.programme_rows) {
                (shortest, longest) = (shortest.min(this), longest.max(this));
            }
        }
        if shortest.0 < longest.0 && !self.is_padding {
            let (shorter, longer) = (&self.parts[shortest.1].name, &self.parts[longest.1].name);
            let remark = format!("unequal lengths: {shorter} ends before {longer}");
            if self.is_stems {
                return Err(Problem::Stems(remark).of("stems"));
            }
            self.warnings.push(format!("{remark}, and is filled up with silence"));
            self.is_padding = true;
        }
        Ok(longest.0)
    }

    /// The warnings since the last call, each with the name of its file.
    pub(crate) fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.warnings)
    }
}
