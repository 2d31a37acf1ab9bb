//! An opened programme, which feeds any number of jobs in one pass.

use std::iter::zip;

use super::diagnostics::Diagnostics;
use super::error::Result;
use super::job::{Block, Job};
use super::message::progress_bar;
use crate::dsp::SILENCE;
use crate::engine::{Plan, sanitise};
use crate::file::{BLOCK, Metadata, Reader, SampleFormat};

const PROGRESS_FRAMES: u64 = 32 * BLOCK as u64;

pub(super) struct Source {
    /// For messages.
    pub(super) name: String,
    pub(super) sample_rate: u32,
    /// `None` where only the end of a pipe will tell.
    pub(super) frames: Option<u64>,
    pub(super) format: SampleFormat,
    pub(super) metadata: Metadata,
    /// What the settings mean for this programme.
    pub(super) plan: Plan,
    /// Whether a pass draws a bar on the terminal.
    pub(super) shows_progress: bool,
    /// `None` for silence.
    programme: Option<Reader>,
    side_chain: Option<Reader>,
}

/// What a pass over the source found.
#[derive(Default)]
pub(super) struct Reading {
    pub(super) frames: u64,
    /// Samples that were not finite or absurdly large, and were taken as silence.
    pub(super) invalid_samples: u64,
}

impl Source {
    pub(super) fn of_files(mut reader: Reader, side_chain: Option<Reader>, plan: Plan) -> Source {
        Source {
            name: reader.name.clone(),
            sample_rate: reader.sample_rate,
            frames: reader.frames,
            format: reader.format,
            metadata: std::mem::take(&mut reader.metadata),
            plan,
            shows_progress: false,
            programme: Some(reader),
            side_chain,
        }
    }

    /// For the generator to play over.
    pub(super) fn of_silence(name: &str, sample_rate: u32, frames: u64, plan: Plan) -> Source {
        Source {
            name: name.into(),
            sample_rate,
            frames: Some(frames),
            format: SampleFormat::S24,
            metadata: Metadata::default(),
            plan,
            shows_progress: false,
            programme: None,
            side_chain: None,
        }
    }

    pub(super) fn is_silence(&self) -> bool {
        self.programme.is_none()
    }

    /// Gives every block to each of `jobs`, of which there is at least one.
    pub(super) fn feed(
        &mut self,
        jobs: &mut [&mut dyn Job],
        diagnostics: &mut Diagnostics,
    ) -> Result<Reading> {
        let mut side_chain = vec![SILENCE; self.side_chain.as_ref().map_or(0, |it| it.channels)];
        let progress = progress_bar(self.frames, self.shows_progress);
        let (mut reading, mut side_chain_frames) = (Reading::default(), 0);
        loop {
            let (first, others) = jobs.split_first_mut().expect("a job");
            let mut rows = first.rows();
            let frames = match &mut self.programme {
                Some(reader) => read(reader, &mut rows, BLOCK, &mut reading)?,
                None => {
                    rows.iter_mut().for_each(|row| row.fill(0.0));
                    (self.frames.unwrap_or(0) - reading.frames).min(BLOCK as u64) as usize
                }
            };
            for job in others {
                zip(job.rows(), &rows).for_each(|(copy, row)| copy.copy_from_slice(row));
            }
            drop(rows);
            if let Some(reader) = &mut self.side_chain {
                let mut rows: Vec<_> = side_chain.iter_mut().map(|row| &mut row[..]).collect();
                side_chain_frames += read(reader, &mut rows, frames, &mut reading)? as u64;
            }
            let block = Block { frames, side_chain: &side_chain, stereo_mix: &[] };
            jobs.iter_mut().try_for_each(|job| job.process(&block))?;
            reading.frames += frames as u64;
            if frames < BLOCK {
                break;
            }
            // Each update reads the clock, which would take a twentieth of a plain fold.
            if reading.frames.is_multiple_of(PROGRESS_FRAMES) {
                progress.set_position(reading.frames);
            }
        }

        diagnostics.warn_of_each(self.programme.iter_mut().flat_map(Reader::take_warnings));
        if let Some(reader) =
            self.side_chain.as_ref().filter(|_| side_chain_frames > reading.frames)
        {
            diagnostics
                .warn(format!("{}: it is longer than the programme, and is cut", reader.name));
        }
        if let count @ 1.. = reading.invalid_samples {
            diagnostics.warn(format!(
                "{}: {count} sample{} NaN, infinite or absurdly large, and taken as silence",
                self.name,
                if count == 1 { " was" } else { "s were" }
            ));
        }
        Ok(reading)
    }
}

/// Fills `rows`, with silence after the file's end or after `most` frames. Returns the frames found.
fn read(
    reader: &mut Reader,
    rows: &mut [&mut [f64]],
    most: usize,
    reading: &mut Reading,
) -> Result<usize> {
    let found = reader.read(rows)?;
    if found.min(most) < BLOCK {
        rows.iter_mut().for_each(|row| row[found.min(most)..].fill(0.0));
    }
    if reader.format.is_float() {
        reading.invalid_samples += rows.iter_mut().map(|row| sanitise(row)).sum::<u64>();
    }
    Ok(found)
}
