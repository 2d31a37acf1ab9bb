//! One pass over a source, a block at a time.

use std::iter::zip;

use arrayvec::ArrayVec;
use bs775_core::dsp::{Row, SILENCE};
use bs775_core::engine::sanitise;
use bs775_core::layout::MAX_CHANNELS;
use indicatif::ProgressBar;

use crate::coded_data::CodedWatch;
use crate::diagnostics::Diagnostics;
use crate::error::{Error, Result};
use crate::file::{BLOCK, Reader, Unpacker};
use crate::hidden_fold::FoldWatch;
use crate::job::{Block, Channels, Job};
use crate::message::progress_bar;
use crate::reading::Reading;
use crate::source::{Source, StereoMix};

const PROGRESS_FRAMES: u64 = 32 * BLOCK as u64;

pub(crate) struct Pass<'a> {
    source: &'a mut Source,
    is_last: bool,
    /// The most frames that it takes.
    wanted: u64,
    has_floats: bool,
    /// For a stereo mix on other channels of the input.
    beside: Vec<Row>,
    /// For the programme's channels, when no job takes them.
    spare: Vec<Row>,
    watches: Watches,
    progress: ProgressBar,
    pub(crate) reading: Reading,
}

/// They look at a sample of the blocks.
struct Watches {
    fold: Option<FoldWatch>,
    coded: CodedWatch,
}

impl Watches {
    fn look_at(&self, block: u64) -> bool {
        CodedWatch::looks_at(block) || (self.fold.is_some() && FoldWatch::looks_at(block))
    }

    fn push(&mut self, block: u64, rows: &[&mut [f64]], name: &str) -> Result<()> {
        self.fold.iter_mut().for_each(|watch| watch.push(block, rows));
        self.coded.admit(block, rows, name)
    }
}

impl<'a> Pass<'a> {
    /// Unless it `is_last`, others can follow, also over a pipe.
    pub(crate) fn begin(source: &'a mut Source, is_last: bool) -> Result<Pass<'a>> {
        let (start, channels) = (source.start, source.plan.input.channels());
        let range = start..source.end.unwrap_or(u64::MAX).max(start);
        source.reader.iter_mut().try_for_each(|reader| reader.begin(range.clone(), is_last))?;
        source.companions().try_for_each(|companion| companion.begin(range.clone(), is_last))?;
        let is_on_channels = matches!(source.stereo_mix, Some(StereoMix::Channels(_)));
        let end = source.end.or(source.length.filter(|_| source.is_silence()));
        Ok(Pass {
            is_last,
            wanted: end.map_or(u64::MAX, |end| end.saturating_sub(start)),
            has_floats: source.reader.as_ref().is_some_and(Reader::has_floats),
            beside: vec![SILENCE; if is_on_channels { 2 } else { 0 }],
            spare: vec![SILENCE; channels],
            watches: Watches {
                fold: FoldWatch::new(channels).filter(|_| source.may_hide_a_fold),
                coded: CodedWatch::default(),
            },
            progress: progress_bar(source.frames(), source.is_alone),
            reading: Reading::starting_at(start),
            source,
        })
    }

    /// Gives the next block to each of `jobs`, and says whether another follows.
    pub(crate) fn advance(&mut self, jobs: &mut [&mut dyn Job]) -> Result<bool> {
        let Pass { source, reading, .. } = self;
        let channels = source.plan.input.channels();
        let (first, others) = jobs.split_first_mut().expect("a job");
        let mut rows = all_rows(*first, &mut self.beside);
        let found = match &mut source.reader {
            Some(reader) => reader.read(&mut rows)?,
            None => BLOCK,
        };
        let frames = (self.wanted - reading.frames).min(found as u64) as usize;
        let kept = if source.is_silence() { 0 } else { frames };
        for (index, row) in rows.iter_mut().enumerate().filter(|_| kept < BLOCK || self.has_floats)
        {
            row[kept..].fill(0.0);
            reading.sanitise(row, Some(index).filter(|&index| index < channels));
        }
        self.watches.push(reading.frames / BLOCK as u64 + 1, &rows[..channels], &source.name)?;
        for job in others.iter_mut().filter(|job| !job.is_done()) {
            zip(job.rows(), &rows).for_each(|(copy, row)| copy.copy_from_slice(row));
        }
        drop(rows);
        source.companions().try_for_each(|companion| companion.read(frames, reading))?;

        let stereo_mix = match &source.stereo_mix {
            Some(StereoMix::File(file)) => &file.rows,
            _ => &self.beside,
        };
        let stereo_mix: ArrayVec<_, 2> = stereo_mix.iter().map(|row| &row[..frames]).collect();
        let side_chain = source.side_chain.as_ref().map_or(&[][..], |it| &it.rows);
        let block = Block { frames, side_chain, stereo_mix: &stereo_mix };
        jobs.iter_mut().filter(|job| !job.is_done()).try_for_each(|job| job.process(&block))?;
        reading.frames += frames as u64;
        // Each update reads the clock, which would take a twentieth of a plain fold.
        if reading.frames.is_multiple_of(PROGRESS_FRAMES) {
            self.progress.set_position(reading.frames);
        }
        Ok(frames == BLOCK)
    }

    /// In place of [`advance`](Self::advance): fills `packed`, which is whole blocks long, with
    /// samples as the file has them. It is shorter at the end.
    pub(crate) fn advance_packed(
        &mut self,
        packed: &mut Vec<u8>,
        unpacker: &mut Unpacker,
    ) -> Result<bool> {
        let (Pass { source, reading, .. }, room) = (&mut *self, packed.len());
        let filled = source.reader.as_mut().map_or(Ok(0), |reader| reader.read_packed(packed))?;
        packed.truncate(filled);
        let blocks = packed.chunks(BLOCK * unpacker.frame_bytes());
        for (bytes, block) in blocks.zip(reading.frames / BLOCK as u64 + 1..) {
            if self.watches.look_at(block) {
                let mut rows: Channels<_> = self.spare.iter_mut().map(|row| &mut row[..]).collect();
                unpacker.unpack(bytes, &mut rows);
                for row in rows.iter_mut().filter(|_| self.has_floats) {
                    sanitise(row);
                }
                self.watches.push(block, &rows, &self.source.name)?;
            }
        }
        self.reading.frames += (filled / unpacker.frame_bytes()) as u64;
        self.progress.set_position(self.reading.frames);
        Ok(filled == room)
    }

    /// After the last block.
    pub(crate) fn finish(mut self, told: &mut Diagnostics) -> Result<Reading> {
        let (source, mut reading) = (self.source, self.reading);
        // The program that feeds a pipe would fail if it were closed early.
        if let Some(reader) = source.reader.as_mut().filter(|it| self.is_last && it.is_pipe()) {
            let rows = self.spare.iter_mut().chain(&mut self.beside);
            let mut rows: Vec<_> = rows.map(|row| &mut row[..]).collect();
            while reader.read(&mut rows)? > 0 {}
        }
        reading.hidden_fold = self.watches.fold.and_then(|watch| watch.finish());
        source.reader.iter_mut().for_each(|reader| reading.take_from(reader, told));
        let is_cut = source.end.is_some();
        source.companions().for_each(|it| it.report(&mut reading, is_cut, told));
        let (name, reached) = (&source.name, source.start + reading.frames);
        if source.start > 0 && reading.frames == 0 {
            return Err(Error::new(format!("{name}: --start: that is past its end")));
        }
        if source.end.is_some_and(|end| reached < end) {
            told.warn(format!("{name}: it ends at {}, before --end", source.time(reached)));
        }
        let invalid = reading.invalid_samples_remark().filter(|_| self.is_last);
        told.warn_of_each(invalid.map(|remark| format!("{name}: {remark}")));
        Ok(reading)
    }
}

/// The rows that the reader fills: the job's, and then those for a stereo mix on other channels.
#[inline(always)]
fn all_rows<'a>(
    job: &'a mut dyn Job,
    beside: &'a mut [Row],
) -> ArrayVec<&'a mut [f64], { MAX_CHANNELS + 2 }> {
    let mut rows = ArrayVec::new();
    rows.extend(job.rows().iter_mut().map(std::mem::take));
    rows.extend(beside.iter_mut().map(|row| &mut row[..]));
    rows
}
