//! An opened programme, which feeds any number of jobs in one pass.

use std::iter::zip;
use std::ops::Range;

use arrayvec::ArrayVec;
use bs775_core::dsp::{Row, SILENCE};
use bs775_core::engine::Plan;
use bs775_core::layout::MAX_CHANNELS;
use bs775_core::text::clock;
use bs775_measure::line_up::LineUp;
use bs775_measure::report::{Stream, Timecode};
use bs775_measure::timeline::{FileMeasurement, Query, Summary};

use crate::coded_data::CodedWatch;
use crate::companion::Companion;
use crate::diagnostics::Diagnostics;
use crate::error::{Error, Result};
use crate::file::{BLOCK, Metadata, Reader, SampleFormat};
use crate::hidden_fold::FoldWatch;
use crate::job::{Block, FindLineUp, Job, Observe};
use crate::message::progress_bar;
use crate::reading::Reading;

const PROGRESS_FRAMES: u64 = 32 * BLOCK as u64;

pub(crate) struct Source {
    /// For messages.
    pub(crate) name: String,
    pub(crate) sample_rate: u32,
    /// The frames of the whole input; `None` where only its end will tell.
    pub(crate) length: Option<u64>,
    /// The first frame that is used, and the first that is not.
    pub(crate) start: u64,
    pub(crate) end: Option<u64>,
    pub(crate) format: SampleFormat,
    pub(crate) metadata: Metadata,
    /// What its AC-3 or E-AC-3 signals.
    pub(crate) stream: Option<Stream>,
    /// What the settings mean for this programme.
    pub(crate) plan: Plan,
    /// Which channels and which part are used, and what was guessed, as sentences for a report.
    pub(crate) basis: Vec<String>,
    /// Whether a pass draws a bar on the terminal.
    pub(crate) shows_progress: bool,
    /// Whether two of the channels could be a stereo mix that nothing names.
    pub(crate) may_hide_a_fold: bool,
    /// Whether only custom says which channel is the LFE, and the start can be read twice at no
    /// cost.
    pub(crate) is_order_assumed: bool,
    /// Whether line-up was found before `start`, and is left out.
    pub(crate) skips_line_up: bool,
    pub(crate) side_chain: Option<Companion>,
    pub(crate) stereo_mix: Option<StereoMix>,
    /// `None` for silence.
    pub(crate) reader: Option<Reader>,
}

pub(crate) enum StereoMix {
    /// Two more channels of the programme's reader, as `--channels` would list them.
    Channels(String),
    File(Box<Companion>),
}

impl Source {
    pub(crate) fn of_reader(mut reader: Reader, plan: Plan) -> Source {
        let silence = Source::of_silence(&reader.name, reader.sample_rate(), 0, plan);
        let metadata = std::mem::take(&mut reader.metadata);
        Source {
            length: reader.frames(),
            format: reader.format(),
            metadata,
            reader: Some(reader),
            ..silence
        }
    }

    /// For the generator to play over.
    pub(crate) fn of_silence(name: &str, sample_rate: u32, frames: u64, plan: Plan) -> Source {
        Source {
            name: name.into(),
            sample_rate,
            length: Some(frames),
            start: 0,
            end: None,
            format: SampleFormat::S24,
            metadata: Metadata::default(),
            stream: None,
            plan,
            basis: Vec::new(),
            shows_progress: false,
            may_hide_a_fold: false,
            is_order_assumed: false,
            skips_line_up: false,
            side_chain: None,
            stereo_mix: None,
            reader: None,
        }
    }

    pub(crate) fn is_silence(&self) -> bool {
        self.reader.is_none()
    }

    /// The frames of a pass, where they are known before it.
    pub(crate) fn frames(&self) -> Option<u64> {
        self.length.map(|length| self.end.unwrap_or(length).saturating_sub(self.start))
    }

    pub(crate) fn frame_at(&self, seconds: f64) -> u64 {
        (seconds * f64::from(self.sample_rate)).round() as u64
    }

    pub(crate) fn seconds(&self, frame: u64) -> f64 {
        frame as f64 / f64::from(self.sample_rate)
    }

    /// That of the input's first frame.
    pub(crate) fn timecode(&self) -> Option<Timecode> {
        let (sample_rate, rate) = (self.sample_rate, self.metadata.timecode_rate);
        Some(Timecode { reference_samples: self.metadata.time_reference()?, sample_rate, rate })
    }

    /// As timecode if the input has any.
    pub(crate) fn time(&self, frame: u64) -> String {
        let seconds = self.seconds(frame);
        self.timecode().map_or_else(|| clock(seconds, 3), |timecode| timecode.at(seconds))
    }

    /// What the stereo mix that comes with each block is, if one does.
    pub(crate) fn stereo_mix_name(&self) -> Option<String> {
        self.stereo_mix.as_ref().map(|mix| match mix {
            StereoMix::Channels(list) => format!("channels {list}"),
            StereoMix::File(file) => file.name().into(),
        })
    }

    /// Tells the user now, and the reader of a report later.
    pub(crate) fn note(&mut self, remark: impl AsRef<str>, diagnostics: &mut Diagnostics) {
        let remark = remark.as_ref();
        diagnostics.note(format!("{}: {remark}", self.name));
        self.rests_on(remark);
    }

    pub(crate) fn rests_on(&mut self, remark: &str) {
        let mut letters = remark.chars();
        let capital: String = letters.next().into_iter().flat_map(char::to_uppercase).collect();
        let sentence = format!("{capital}{}.", letters.as_str());
        if !self.basis.contains(&sentence) {
            self.basis.push(sentence);
        }
    }

    /// Reads only as far as it must. Its times count from the source's start.
    pub(crate) fn find_line_up(&mut self, diagnostics: &mut Diagnostics) -> Result<Option<LineUp>> {
        let mut job = FindLineUp::new(&self.plan, self.sample_rate);
        self.survey(&mut [&mut job], diagnostics)?;
        Ok(job.finish())
    }

    pub(crate) fn measurement(&self, plan: &Plan) -> Result<FileMeasurement> {
        FileMeasurement::new(plan, self.sample_rate.into())
            .map_err(|error| Error::new(format!("cannot start the analysis: {error}")))
    }

    /// What `check` would make of these frames, timed from the first. Other passes can follow.
    pub(crate) fn summarise(
        &mut self,
        plan: &Plan,
        frames: Range<u64>,
        diagnostics: &mut Diagnostics,
    ) -> Result<Summary> {
        let rate = f64::from(self.sample_rate);
        let mut measurement = self.measurement(plan)?;
        let mut job = Observe::new(plan, self.sample_rate, &mut measurement)?;
        let chosen = (self.start, self.end);
        (self.start, self.end) = (frames.start, Some(frames.end).filter(|&end| end < u64::MAX));
        let reading = self.survey(&mut [&mut job], diagnostics);
        (self.start, self.end) = chosen;
        Ok(measurement.finish(self.seconds(reading?.frames)).summary(&Query::whole(plan, rate)))
    }

    /// Gives every block to each of `jobs`, of which there is at least one. No pass can follow.
    pub(crate) fn feed(
        &mut self,
        jobs: &mut [&mut dyn Job],
        diagnostics: &mut Diagnostics,
    ) -> Result<Reading> {
        let reading = self.pass(jobs, true, diagnostics)?;
        diagnostics.warn_of_each(
            reading.invalid_samples_remark().map(|it| format!("{}: {it}", self.name)),
        );
        Ok(reading)
    }

    /// As [`feed`](Self::feed), but other passes can follow, also over a pipe.
    pub(crate) fn survey(
        &mut self,
        jobs: &mut [&mut dyn Job],
        diagnostics: &mut Diagnostics,
    ) -> Result<Reading> {
        self.pass(jobs, false, diagnostics)
    }

    /// For a job that would fold a stereo mix into itself.
    pub(crate) fn refuse_hidden_fold(&self, reading: &Reading) -> Result<()> {
        let Some([pair, rest]) = reading.hidden_fold_lists(self.plan.input) else { return Ok(()) };
        let (name, layout) = (&self.name, self.plan.input.usual_name());
        Err(Error::new(format!(
            "{name}: channels {pair} are a fold of the others, so it is not {layout}; use \
             --channels {rest}, or --from {layout} if it is"
        )))
    }

    fn companions(&mut self) -> impl Iterator<Item = &mut Companion> {
        let file = match &mut self.stereo_mix {
            Some(StereoMix::File(file)) => Some(&mut **file),
            _ => None,
        };
        self.side_chain.iter_mut().chain(file)
    }

    fn pass(
        &mut self,
        jobs: &mut [&mut dyn Job],
        is_last: bool,
        diagnostics: &mut Diagnostics,
    ) -> Result<Reading> {
        let (start, channels) = (self.start, self.plan.input.channels());
        let range = start..self.end.unwrap_or(u64::MAX).max(start);
        self.reader.iter_mut().try_for_each(|reader| reader.begin(range.clone(), is_last))?;
        self.companions().try_for_each(|companion| companion.begin(range.clone(), is_last))?;
        let has_floats = self.reader.as_ref().is_some_and(Reader::has_floats);
        let is_on_channels = matches!(self.stereo_mix, Some(StereoMix::Channels(_)));
        let mut beside = vec![SILENCE; if is_on_channels { 2 } else { 0 }];
        let mut fold_watch = FoldWatch::new(channels).filter(|_| self.may_hide_a_fold);
        let mut coded_watch = CodedWatch::default();
        let progress = progress_bar(self.frames(), self.shows_progress);
        let wanted = self
            .end
            .or(self.length.filter(|_| self.is_silence()))
            .map_or(u64::MAX, |end| end.saturating_sub(start));
        let mut reading = Reading::starting_at(start);
        loop {
            let (first, others) = jobs.split_first_mut().expect("a job");
            let mut rows = all_rows(*first, &mut beside);
            let found = match &mut self.reader {
                Some(reader) => reader.read(&mut rows)?,
                None => BLOCK,
            };
            let frames = (wanted - reading.frames).min(found as u64) as usize;
            let kept = if self.is_silence() { 0 } else { frames };
            for (index, row) in rows.iter_mut().enumerate().filter(|_| kept < BLOCK || has_floats) {
                row[kept..].fill(0.0);
                reading.sanitise(row, Some(index).filter(|&index| index < channels));
            }
            fold_watch.iter_mut().for_each(|watch| watch.push(&rows[..channels]));
            if let Some((kind, pair)) = coded_watch.push(&rows[..channels]) {
                return Err(Error::new(format!(
                    "{}: it holds coded data ({kind}) on channels {pair}, which is \
                     noise until it is decoded; try: ffmpeg -i FILE decoded.wav",
                    self.name
                )));
            }
            for job in others {
                zip(job.rows(), &rows).for_each(|(copy, row)| copy.copy_from_slice(row));
            }
            drop(rows);
            self.companions().try_for_each(|companion| companion.read(frames, &mut reading))?;

            let stereo_mix = match &self.stereo_mix {
                Some(StereoMix::File(file)) => &file.rows,
                _ => &beside,
            };
            let stereo_mix: ArrayVec<_, 2> = stereo_mix.iter().map(|row| &row[..frames]).collect();
            let side_chain = self.side_chain.as_ref().map_or(&[][..], |it| &it.rows);
            let block = Block { frames, side_chain, stereo_mix: &stereo_mix };
            jobs.iter_mut().try_for_each(|job| job.process(&block))?;
            reading.frames += frames as u64;
            if jobs.iter().all(|job| job.is_done()) {
                return Ok(reading);
            }
            if frames < BLOCK {
                break;
            }
            // Each update reads the clock, which would take a twentieth of a plain fold.
            if reading.frames.is_multiple_of(PROGRESS_FRAMES) {
                progress.set_position(reading.frames);
            }
        }
        // The program that feeds a pipe would fail if it were closed early.
        if let Some(reader) = self.reader.as_mut().filter(|reader| is_last && reader.is_pipe()) {
            while reader.read(&mut all_rows(jobs[0], &mut beside))? > 0 {}
        }
        reading.hidden_fold = fold_watch.and_then(|watch| watch.finish());
        self.report(&mut reading, diagnostics)?;
        Ok(reading)
    }

    fn report(&mut self, reading: &mut Reading, diagnostics: &mut Diagnostics) -> Result<()> {
        self.reader.iter_mut().for_each(|reader| reading.take_from(reader, diagnostics));
        let is_cut = self.end.is_some();
        self.companions().for_each(|it| it.report(reading, is_cut, diagnostics));
        let (name, reached) = (&self.name, self.start + reading.frames);
        if self.start > 0 && reading.frames == 0 {
            return Err(Error::new(format!("{name}: --start: that is past its end")));
        }
        if self.end.is_some_and(|end| reached < end) {
            diagnostics.warn(format!("{name}: it ends at {}, before --end", self.time(reached)));
        }
        Ok(())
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
