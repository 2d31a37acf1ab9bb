//! Puts each decoded packet where its timestamp says, so that what is lost moves nothing else.

use std::io::BufRead;

use bs775_core::text::clock;

use super::nut::Nut;
use crate::file::audio::Format;
use crate::file::error::Problem;
use crate::file::missing::{Ending, Hole};

/// Timestamps are rounded, in Matroska to a millisecond.
pub(super) const USUAL_JITTER_S: f64 = 0.005;
/// More than this is another recording, and no hole or overlap.
pub(super) const LONGEST_HOLE_S: f64 = 3600.0;
const LONGEST_OVERLAP_S: f64 = 0.25;

/// All its times are in frames from the first packet.
pub(super) struct Placing<R> {
    nut: Nut<R>,
    format: Format,
    jitter: i64,
    first_pts: Option<i64>,
    /// Where the packet ends.
    end: i64,
    packet: Vec<u8>,
    /// The bytes of silence that are still to come before it, and those of it that are used up.
    silence: u64,
    taken: usize,
    holes: Vec<Hole>,
    /// Where audio was first left out, how much in all, and how much since any was kept.
    first_overlap: Option<i64>,
    left_out: i64,
    left_out_in_a_row: i64,
}

impl<R: BufRead> Placing<R> {
    /// A packet that is no more than `jitter_s` from the end of the last one follows on it.
    pub(super) fn new(nut: R, format: Format, jitter_s: f64) -> Placing<R> {
        Placing {
            nut: Nut::new(nut),
            format,
            jitter: (jitter_s * f64::from(format.sample_rate)) as i64,
            first_pts: None,
            end: 0,
            packet: Vec::new(),
            silence: 0,
            taken: 0,
            holes: Vec::new(),
            first_overlap: None,
            left_out: 0,
            left_out_in_a_row: 0,
        }
    }

    /// How far the audio has got.
    pub(super) fn seconds(&self) -> f64 {
        self.seconds_at(self.end)
    }

    fn seconds_at(&self, frame: i64) -> f64 {
        frame as f64 / f64::from(self.format.sample_rate)
    }

    /// Falls short only at the end.
    pub(super) fn fill(&mut self, buffer: &mut [u8]) -> Result<usize, Problem> {
        let mut filled = 0;
        while filled < buffer.len() && (self.taken < self.packet.len() || self.next()?) {
            let silence = self.silence.min((buffer.len() - filled) as u64) as usize;
            buffer[filled..][..silence].fill(0);
            (self.silence, filled) = (self.silence - silence as u64, filled + silence);
            let count = (self.packet.len() - self.taken).min(buffer.len() - filled);
            buffer[filled..][..count].copy_from_slice(&self.packet[self.taken..][..count]);
            (self.taken, filled) = (self.taken + count, filled + count);
        }
        Ok(filled)
    }

    /// Whether there is another packet.
    fn next(&mut self) -> Result<bool, Problem> {
        let next = self.nut.next(&mut self.packet);
        self.taken = self.packet.len();
        let pts = match next {
            Ok(Some(pts)) => pts,
            Ok(None) => return Ok(false),
            Err(_) => return Err(self.stop("ffmpeg's output breaks off")),
        };
        let Format { sample_rate, channels, .. } = self.format;
        let frame_bytes = self.format.frame_bytes();
        if (self.nut.sample_rate, self.nut.channels) != (sample_rate.into(), channels as u64)
            || !self.packet.len().is_multiple_of(frame_bytes)
        {
            return Err(Problem::damaged("its header and its audio differ in rate or layout"));
        }
        let frames = (self.packet.len() / frame_bytes) as i64;
        let late = pts.saturating_sub(*self.first_pts.get_or_insert(pts)).saturating_sub(self.end);
        let mut overlap = 0;
        if late > self.jitter.max(frames / 2) {
            if self.seconds_at(late) > LONGEST_HOLE_S {
                return Err(self.stop("its timestamps jump by more than an hour"));
            }
            let (start_s, end_s) = (self.seconds(), self.seconds_at(self.end + late));
            self.holes.push(Hole { file: String::new(), start_s, end_s });
            self.silence += late as u64 * frame_bytes as u64;
            self.end += late;
        } else if late < -self.jitter.max(frames / 2) {
            overlap = late.saturating_neg().min(frames);
            self.first_overlap.get_or_insert(self.end);
        }
        self.left_out += overlap;
        self.left_out_in_a_row =
            if overlap == frames { self.left_out_in_a_row + frames } else { 0 };
        if self.seconds_at(self.left_out_in_a_row) > LONGEST_OVERLAP_S {
            return Err(self.stop("its timestamps go back"));
        }
        self.end += frames - overlap;
        self.taken = overlap as usize * frame_bytes;
        Ok(true)
    }

    pub(super) fn stop(&self, cause: impl Into<String>) -> Problem {
        Problem::Stops { cause: cause.into(), seconds: self.seconds() }
    }

    pub(super) fn ending(&self) -> Ending {
        let overlap = self.first_overlap.map(|first| {
            format!(
                "its timestamps overlap, first at {}; {:.3} s are left out to keep the rest in time",
                clock(self.seconds_at(first), 3),
                self.seconds_at(self.left_out)
            )
        });
        Ending { warnings: Vec::from_iter(overlap), holes: self.holes.clone(), unread: None }
    }
}

/// Reads the start of `bytes` as ffmpeg's output for 16-bit mono at 8 kHz.
#[cfg(any(test, feature = "fuzzing"))]
pub(in crate::file) fn place_any_bytes(bytes: &[u8]) -> Result<(Vec<u8>, Ending), Problem> {
    use crate::file::pcm::{Coding, SampleFormat};

    let format = Format::new(8000, 1, Coding::wav(SampleFormat::S16))?;
    let (mut placing, mut samples) =
        (Placing::new(bytes, format, USUAL_JITTER_S), vec![1; 1 << 16]);
    let filled = placing.fill(&mut samples)?;
    samples.truncate(filled);
    Ok((samples, placing.ending()))
}
