//! Reads the chosen channels of an input: one file, a container's tracks, or a set of mono stems.

mod join;
mod open;
mod part;
mod unpacker;

use std::iter::zip;
use std::ops::Range;

use bs775_core::layout::Layout;
use part::Part;
pub(crate) use unpacker::Unpacker;

use super::ac3::Signalled;
use super::error::{Error, Problem};
use super::ffmpeg::{Container, Film, FilmType};
use super::metadata::Metadata;
use super::missing::{Ending, Hole, Unread};
use super::pcm::{BLOCK, SampleFormat};
use super::selection::{Contents, Programme, Selection, Wanted};
use super::speakers::Speakers;

pub(crate) struct Reader {
    /// For messages.
    pub(crate) name: String,
    /// Through all tracks, chosen or not.
    pub(crate) channels: usize,
    pub(crate) speakers: Speakers,
    pub(crate) metadata: Metadata,
    /// How the programme stands to the picture, if that is worth saying.
    pub(crate) timing_note: Option<String>,
    /// What this pass has found, once it has ended.
    pub(crate) holes: Vec<Hole>,
    pub(crate) unread: Vec<Unread>,
    container: Option<Container>,
    /// Where the input starts on the container's clock.
    zero_s: f64,
    parts: Vec<Part>,
    /// Stems must be equally long. A container's tracks seldom are, to the sample.
    is_stems: bool,
    /// How many of the rows are the programme's, which decide the rate, the format and the length.
    programme_rows: usize,
    /// The frames of this pass, once one has begun.
    pass: Option<Range<u64>>,
    /// The next frame that [`read`](Self::read) gives.
    position: u64,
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
            timing_note: None,
            holes: Vec::new(),
            unread: Vec::new(),
            container: None,
            zero_s: 0.0,
            parts,
            is_stems: false,
            programme_rows: channels,
            pass: None,
            position: 0,
            is_padding: false,
            warnings: Vec::new(),
        };
        reader.route(&Vec::from_iter(0..channels));
        reader
    }

    fn contents(&self) -> Contents<'_> {
        let tracks = self.container.as_ref().map_or(&[][..], |container| &container.tracks);
        Contents { speakers: &self.speakers, tracks, total: self.channels }
    }

    /// `stated` is the layout that the user says the programme has. The error is the reason.
    pub(crate) fn select(
        &self,
        wanted: Wanted<'_>,
        stated: Option<Layout>,
    ) -> Result<Selection, String> {
        self.contents().select(wanted, stated)
    }

    /// Every programme that it has, or those of the `stated` width.
    pub(crate) fn programmes(&self, stated: Option<Layout>) -> Vec<Programme> {
        self.contents().programmes(stated)
    }

    /// The sample rate of the track that has this channel.
    pub(crate) fn rate_of(&self, channel: usize) -> Option<u32> {
        let rates =
            |part: &Part| std::iter::repeat_n(part.format.sample_rate, part.format.channels);
        self.parts.iter().flat_map(rates).nth(channel)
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
            None => self.place_in_time(),
        }
    }

    /// Settles where the input starts on a container's clock, and its timecode there.
    fn place_in_time(&mut self) -> Result<(), Error> {
        let Some(container) = &self.container else { return Ok(()) };
        let own = zip(&self.parts, &container.coded).filter(|it| it.0.feeds(self.programme_rows));
        let audio_s = own.map(|(_, coded)| coded.start_seconds).fold(f64::MAX, f64::min);
        let (zero_s, note) = container.zero(audio_s).map_err(|problem| problem.of(&self.name))?;
        let rate = self.sample_rate();
        for (part, coded) in zip(&mut self.parts, &container.coded) {
            part.late = ((coded.taken_up_s() - zero_s) * f64::from(rate)).round() as i64;
        }
        let (metadata, warning) = container.metadata(zero_s, rate);
        self.warnings.extend(warning.map(|warning| format!("{}: {warning}", self.name)));
        (self.metadata, self.timing_note, self.zero_s) = (metadata, note, zero_s);
        Ok(())
    }

    /// What the programme's AC-3 or E-AC-3 signals `start_s` into the input, if the programme is
    /// all of one such track.
    pub(crate) fn signalled(&self, start_s: f64) -> Option<Signalled> {
        let mut tracks = zip(&self.parts, &self.container.as_ref()?.coded);
        let (part, coded) = tracks.find(|(part, _)| part.feeds(self.programme_rows))?;
        let is_whole =
            self.programme_parts().count() == 1 && part.format.channels == self.programme_rows;
        is_whole.then(|| coded.signalled(self.zero_s + start_s))?
    }

    /// The container, for a new track that starts `start_s` into the input.
    pub(crate) fn film(&self, kind: FilmType, start_s: f64, title: String) -> Option<Film<'_>> {
        let folded = self.parts.iter().position(|part| part.feeds(self.programme_rows))?;
        let start_s = self.zero_s + start_s;
        Some(Film { container: self.container.as_ref()?, folded, kind, start_s, title })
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

    /// Begins a pass over `frames`, which may reach past the end. Unless it `is_last`, what is read
    /// from a pipe is kept for the next.
    pub(crate) fn begin(&mut self, frames: Range<u64>, is_last: bool) -> Result<(), Error> {
        let share = self.parts.len();
        for part in self.parts.iter_mut().filter(|part| part.feeds(usize::MAX)) {
            part.begin(&frames, is_last, share)?;
        }
        (self.position, self.pass, self.is_padding) = (frames.start, Some(frames), false);
        (self.holes, self.unread) = (Vec::new(), Vec::new());
        Ok(())
    }

    /// Fills [`BLOCK`] frames of each chosen channel's row, and returns how many were audio and not
    /// silence after the end. With no pass begun, it reads once from the start.
    pub(crate) fn read(&mut self, rows: &mut [&mut [f64]]) -> Result<usize, Error> {
        if self.pass.is_none() {
            self.begin(0..u64::MAX, true)?;
        }
        // The frames and the index of the programme's shortest and longest part.
        let (mut shortest, mut longest) = ((BLOCK, 0), (0, 0));
        for (index, part) in self.parts.iter_mut().enumerate() {
            let this = (part.read(rows)?, index);
            if part.feeds(self.programme_rows) {
                (shortest, longest) = (shortest.min(this), longest.max(this));
            }
        }
        if shortest.0 < BLOCK || self.parts.len() > 1 {
            self.take_endings();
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
        self.position += longest.0 as u64;
        if longest.0 < BLOCK {
            self.end_pass()?;
        }
        Ok(longest.0)
    }

    /// Ends the pass where it has got to. A container's track that goes on is decoded to its end,
    /// because only then does it tell of its holes and its damage.
    pub(crate) fn end_pass(&mut self) -> Result<(), Error> {
        if let (Some(pass), Some(_)) = (&mut self.pass, &self.container) {
            pass.end = self.position;
            self.parts.iter_mut().try_for_each(Part::skip_rest)?;
            self.take_endings();
        }
        Ok(())
    }

    /// If it is one plain file: what decodes the bytes of [`read_packed`](Self::read_packed).
    pub(crate) fn unpacker(&self) -> Option<Unpacker> {
        match &self.parts[..] {
            [only] if only.is_plain && !only.is_pipe => Some(only.unpacker.clone()),
            _ => None,
        }
    }

    /// Fills `bytes`, which are whole frames long, unless the pass ends first.
    pub(crate) fn read_packed(&mut self, bytes: &mut [u8]) -> Result<usize, Error> {
        let filled = self.parts[0].read_packed(bytes)?;
        self.take_endings();
        Ok(filled)
    }

    /// Keeps what the parts have found, as far as it lies in this pass.
    fn take_endings(&mut self) {
        let Some(pass) = &self.pass else { return };
        for part in &mut self.parts {
            let Some(Ending { mut warnings, mut holes, unread }) = part.take_ending() else {
                continue;
            };
            let rate = f64::from(part.format.sample_rate);
            let (start_s, end_s) = (pass.start as f64 / rate, pass.end as f64 / rate);
            for hole in &mut holes {
                (hole.start_s, hole.end_s) = (hole.start_s.max(start_s), hole.end_s.min(end_s));
            }
            holes.retain(|hole| hole.end_s - hole.start_s > 0.5 / rate);
            let unread = unread.filter(|unread| unread.from_s < end_s);
            warnings.extend(Hole::warning(&holes));
            warnings.extend(unread.as_ref().map(Unread::warning));
            self.warnings.extend(warnings.iter().map(|text| format!("{}: {text}", part.name)));
            self.holes.extend(holes);
            self.unread.extend(unread);
        }
    }

    /// The warnings since the last call, each with the name of its file.
    pub(crate) fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.warnings)
    }
}
