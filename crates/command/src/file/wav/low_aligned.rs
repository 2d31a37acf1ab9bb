//! 24-bit samples in the low bytes of 32-bit words, as ALSA records `S24_LE`. WAV has no way to say
//! so: such a file claims 24 bits in a plain `fmt ` chunk, with four bytes for each sample.

use crate::file::audio::Samples;
use crate::file::error::Problem;
use crate::file::missing::Ending;

/// How much of the audio is searched for a sample that tells.
pub(super) const SEARCH_BYTES: usize = 4 << 20;

/// Whether `words` use their top byte or leave their low one empty, as samples at the top do.
pub(super) fn shows_top_alignment(words: &[u8]) -> bool {
    let words = || words.as_chunks::<4>().0.iter().filter(|word| **word != [0; 4]);
    words().any(uses_top_byte) || (words().next().is_some() && words().all(|word| word[0] == 0))
}

/// Under a low sample it is zero or repeats the sign.
fn uses_top_byte(word: &[u8; 4]) -> bool {
    !matches!(word, [.., 0] | [.., 0x80..=0xFF, 0xFF])
}

/// Moves each sample to the top of its word.
pub(super) struct LowAligned<S>(pub(super) S);

impl<S: Samples> Samples for LowAligned<S> {
    fn fill(&mut self, buffer: &mut [u8]) -> Result<usize, Problem> {
        let filled = self.0.fill(buffer)?;
        for word in buffer[..filled].as_chunks_mut().0 {
            if uses_top_byte(word) {
                return Err(Problem::damaged(
                    "its 24-bit samples have four bytes each, and it does not say which three count",
                ));
            }
            *word = [0, word[0], word[1], word[2]];
        }
        Ok(filled)
    }

    fn finish(&mut self) -> Result<Ending, Problem> {
        self.0.finish()
    }
}
