//! One file, or one track of a container, as a part of an input.

use std::mem;

use arrayvec::ArrayVec;
use bs775_core::dsp::{Row, SILENCE};

use crate::file::audio::Format;
use crate::file::background::ReadAhead;
use crate::file::error::{Error, Problem};
use crate::file::limits::MAX_INPUT_CHANNELS;
use crate::file::pcm::Decoder;
use crate::file::replay::Replay;

pub(super) struct Part {
    /// For messages.
    pub(super) name: String,
    pub(super) format: Format,
    /// `None` where only its end will tell.
    pub(super) frames: Option<u64>,
    /// On the clock that the parts of an input share.
    pub(super) start_seconds: f64,
    pub(super) is_pipe: bool,
    /// For each channel, the caller's row that it is decoded into, if any.
    routes: Vec<Option<usize>>,
    /// For the other channels.
    spare: Vec<Row>,
    decoder: Decoder,
    state: State,
}

enum State {
    Waiting(Box<Replay>),
    Reading(ReadAhead),
    Failed,
}

impl Part {
    pub(super) fn new(name: String, format: Format, frames: Option<u64>, replay: Replay) -> Part {
        Part {
            name,
            format,
            frames,
            start_seconds: 0.0,
            is_pipe: replay.is_pipe(),
            routes: Vec::new(),
            spare: Vec::new(),
            decoder: Decoder::new(format.coding),
            state: State::Waiting(Box::new(replay)),
        }
    }

    /// Row `n` is to get the input's channel `channels[n]`, and ours are counted from `first`.
    pub(super) fn route(&mut self, first: usize, channels: &[usize]) {
        let row = |own| channels.iter().position(|&channel| channel == first + own);
        self.routes = (0..self.format.channels).map(row).collect();
        self.spare = vec![SILENCE; self.routes.iter().filter(|route| route.is_none()).count()];
    }

    /// Whether it fills any of the first `rows`.
    pub(super) fn feeds(&self, rows: usize) -> bool {
        self.routes.iter().flatten().any(|&row| row < rows)
    }

    /// `share` is the number of parts that are read side by side.
    pub(super) fn begin(&mut self, frame: i64, is_last: bool, share: usize) -> Result<(), Error> {
        let replay = match mem::replace(&mut self.state, State::Failed) {
            State::Waiting(replay) => Ok(replay),
            State::Reading(ahead) => ahead.stop(),
            State::Failed => Err(Problem::damaged("it could not be read before")),
        };
        let mut replay = replay.map_err(|problem| problem.of(&self.name))?;
        replay.begin(frame, is_last).map_err(|problem| problem.of(&self.name))?;
        self.state = State::Reading(ReadAhead::new(replay, self.format.frame_bytes(), share));
        Ok(())
    }

    /// Decodes a block into its own of `rows`, with silence after its end. Returns the frames.
    pub(super) fn read(
        &mut self,
        rows: &mut [&mut [f64]],
        warnings: &mut Vec<String>,
    ) -> Result<usize, Error> {
        let State::Reading(ahead) = &mut self.state else { return Ok(0) };
        let bytes = ahead.next_block().map_err(|problem| problem.of(&self.name))?;
        // Filled in place: `collect` would move them, which takes longer than filling them.
        let mut free = ArrayVec::<_, MAX_INPUT_CHANNELS>::new();
        free.extend(rows.iter_mut().map(Some));
        let mut spare = self.spare.iter_mut();
        let plane = |route: &Option<usize>| match *route {
            Some(row) => &mut **free[row].take().expect("each row is routed once"),
            None => &mut spare.next().expect("a row for each other channel")[..],
        };
        let mut planes = ArrayVec::<_, MAX_INPUT_CHANNELS>::new();
        planes.extend(self.routes.iter().map(plane));
        let frames = self.decoder.decode(bytes, &mut planes);
        if frames < SILENCE.len() {
            planes.iter_mut().for_each(|plane| plane[frames..].fill(0.0));
            warnings.extend(ahead.warning.take().map(|text| format!("{}: {text}", self.name)));
        }
        Ok(frames)
    }
}
