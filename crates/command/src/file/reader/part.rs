//! One file, or one track of a container, as a part of an input.

use std::mem;
use std::ops::Range;

use super::unpacker::Unpacker;
use crate::file::audio::{Format, Samples};
use crate::file::error::{Error, Problem};
use crate::file::missing::Ending;
use crate::file::read_ahead::ReadAhead;
use crate::file::replay::Replay;

pub(super) struct Part {
    /// For messages.
    pub(super) name: String,
    pub(super) format: Format,
    /// `None` where only its end will tell.
    pub(super) frames: Option<u64>,
    /// How many frames after the input's start it has its first; negative if before.
    pub(super) late: i64,
    pub(super) is_pipe: bool,
    /// Whether it is a file whose samples need no decoder.
    pub(super) is_plain: bool,
    pub(super) unpacker: Unpacker,
    state: State,
}

enum State {
    Waiting(Box<Replay>),
    Reading(Box<ReadAhead>),
    Failed,
}

impl Part {
    pub(super) fn new(name: String, format: Format, frames: Option<u64>, replay: Replay) -> Part {
        Part {
            name,
            format,
            frames,
            late: 0,
            is_pipe: replay.is_pipe(),
            is_plain: replay.is_plain(),
            unpacker: Unpacker::new(format, Vec::new()),
            state: State::Waiting(Box::new(replay)),
        }
    }

    /// Row `n` is to get the input's channel `channels[n]`, and ours are counted from `first`.
    pub(super) fn route(&mut self, first: usize, channels: &[usize]) {
        let row = |own| channels.iter().position(|&channel| channel == first + own);
        self.unpacker = Unpacker::new(self.format, (0..self.format.channels).map(row).collect());
    }

    /// Whether it fills any of the first `rows`.
    pub(super) fn feeds(&self, rows: usize) -> bool {
        self.unpacker.routes.iter().flatten().any(|&row| row < rows)
    }

    /// `share` is the number of parts that are read side by side.
    pub(super) fn begin(
        &mut self,
        frames: &Range<u64>,
        is_last: bool,
        share: usize,
    ) -> Result<(), Error> {
        let replay = match mem::replace(&mut self.state, State::Failed) {
            State::Waiting(replay) => Ok(replay),
            State::Reading(ahead) => ahead.stop(),
            State::Failed => Err(Problem::damaged("it could not be read before")),
        };
        let mut replay = replay.map_err(|problem| problem.later(self.late_s()).of(&self.name))?;
        let own = |frame: u64| i64::try_from(frame).unwrap_or(i64::MAX).saturating_sub(self.late);
        let frames = own(frames.start)..own(frames.end);
        replay.begin(frames, is_last).map_err(|problem| problem.of(&self.name))?;
        self.state =
            State::Reading(ReadAhead::new(replay, self.format.frame_bytes(), share).into());
        Ok(())
    }

    /// Decodes a block into its own of `rows`, with silence after its end. Returns the frames.
    pub(super) fn read(&mut self, rows: &mut [&mut [f64]]) -> Result<usize, Error> {
        let late_s = self.late_s();
        let State::Reading(ahead) = &mut self.state else { return Ok(0) };
        let bytes = ahead.next_block().map_err(|problem| problem.later(late_s).of(&self.name))?;
        Ok(self.unpacker.unpack(bytes, rows))
    }

    pub(super) fn skip_rest(&mut self) -> Result<(), Error> {
        let late_s = self.late_s();
        let State::Reading(ahead) = &mut self.state else { return Ok(()) };
        while !ahead.next_block().map_err(|it| it.later(late_s).of(&self.name))?.is_empty() {}
        Ok(())
    }

    /// For a part that [`is_plain`](Self::is_plain): fills `bytes`, unless it ends first.
    pub(super) fn read_packed(&mut self, bytes: &mut [u8]) -> Result<usize, Error> {
        let State::Reading(ahead) = &mut self.state else { return Ok(0) };
        ahead.fill_directly(bytes).map_err(|problem| problem.of(&self.name))
    }

    fn late_s(&self) -> f64 {
        self.late as f64 / f64::from(self.format.sample_rate)
    }

    /// Once in a pass, after its last block: with this part's name, and in the input's time.
    pub(super) fn take_ending(&mut self) -> Option<Ending> {
        let State::Reading(ahead) = &mut self.state else { return None };
        let (mut ending, late_s) = (ahead.ending.take()?, self.late_s());
        for hole in &mut ending.holes {
            hole.file.clone_from(&self.name);
            (hole.start_s, hole.end_s) = (hole.start_s + late_s, hole.end_s + late_s);
        }
        ending.unread.iter_mut().for_each(|unread| unread.file.clone_from(&self.name));
        Some(ending)
    }
}
