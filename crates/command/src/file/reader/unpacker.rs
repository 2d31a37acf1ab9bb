//! From a part's bytes to the rows that its channels go to.

use arrayvec::ArrayVec;
use bs775_core::dsp::{Row, SILENCE};

use crate::file::audio::Format;
use crate::file::limits::MAX_INPUT_CHANNELS;
use crate::file::pcm::Decoder;

#[derive(Clone)]
pub(crate) struct Unpacker {
    format: Format,
    /// For each channel, the caller's row that it is decoded into, if any.
    pub(super) routes: Vec<Option<usize>>,
    /// For the other channels.
    spare: Vec<Row>,
    decoder: Decoder,
}

impl Unpacker {
    pub(super) fn new(format: Format, routes: Vec<Option<usize>>) -> Unpacker {
        let spare = vec![SILENCE; routes.iter().filter(|route| route.is_none()).count()];
        Unpacker { format, routes, spare, decoder: Decoder::new(format.coding) }
    }

    pub(crate) fn frame_bytes(&self) -> usize {
        self.format.frame_bytes()
    }

    pub(crate) fn has_floats(&self) -> bool {
        self.format.coding.format.is_float()
    }

    /// Decodes the first block of `bytes`, with silence after their end. Returns the frames.
    #[inline]
    pub(crate) fn unpack(&mut self, bytes: &[u8], rows: &mut [&mut [f64]]) -> usize {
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
        }
        frames
    }
}
