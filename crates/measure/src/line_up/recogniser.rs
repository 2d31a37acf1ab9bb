//! Listens to the head of a file for as long as it could still be line-up.

use super::events::slices;
use super::leader::{LONGEST_SLATE, LineUp, find, is_too_wide_for_a_slate};
use super::slices::{Content, Slice, Slicer};

const LONGEST_LEADER: usize = slices(600.0);
/// Enough to see that a programme follows the longest slate, with room for the idents' edges.
const MOST_SOUND: usize = LONGEST_SLATE + slices(10.0);

pub struct Recogniser {
    sample_rate: u32,
    slicer: Slicer,
    slices: Vec<Slice>,
    /// The slices so far that are tone, that are other sound, and that are not mono.
    tone: usize,
    sound: usize,
    wide: usize,
}

impl Recogniser {
    pub fn new(sample_rate: u32, channels: usize) -> Recogniser {
        Recogniser {
            sample_rate,
            slicer: Slicer::new(sample_rate, channels),
            slices: Vec::new(),
            tone: 0,
            sound: 0,
            wide: 0,
        }
    }

    /// Takes the next frames of every channel. Once it is done, this costs nothing.
    pub fn push(&mut self, channels: &[&[f64]]) {
        if self.is_done() {
            return;
        }
        self.slicer.push(channels, |slice| {
            match slice.content {
                Content::Silence => {}
                Content::Tone { .. } => self.tone += 1,
                Content::Other { is_mono, .. } => {
                    self.sound += 1;
                    self.wide += usize::from(!is_mono);
                }
            }
            self.slices.push(slice);
        });
    }

    /// Whether more of the file can change nothing.
    pub fn is_done(&self) -> bool {
        self.slices.len() >= LONGEST_LEADER
            || self.sound > MOST_SOUND
            || (self.tone == 0 && is_too_wide_for_a_slate(self.wide))
    }

    /// `None` if there is no line-up, or if there is nothing else.
    pub fn finish(self) -> Option<LineUp> {
        find(&self.slices, self.slicer.frames(), self.sample_rate)
    }
}
