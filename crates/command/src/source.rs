//! An opened programme, which feeds any number of jobs in one pass.

use std::ops::Range;

use bs775_core::engine::Plan;
use bs775_core::text::clock;
use bs775_measure::line_up::LineUp;
use bs775_measure::report::{Stream, Timecode};
use bs775_measure::timeline::{FileMeasurement, Query, Summary};

use crate::companion::Companion;
use crate::diagnostics::Diagnostics;
use crate::error::{Error, Result};
use crate::file::{Metadata, Reader, SampleFormat, Unpacker};
use crate::job::{FindLineUp, Job, Observe};
use crate::pass::Pass;
use crate::reading::Reading;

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
    /// Whether no other is being worked on, so that a pass may draw a bar and take all cores.
    pub(crate) is_alone: bool,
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
            is_alone: false,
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

    pub(crate) fn measurement(&self, plan: &Plan, has_spectra: bool) -> Result<FileMeasurement> {
        FileMeasurement::new(plan, self.sample_rate.into(), has_spectra)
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
        let mut measurement = self.measurement(plan, false)?;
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
        self.pass(jobs, true, diagnostics)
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

    /// For [`Pass::advance_packed`], if all that is read is one plain file.
    pub(crate) fn unpacker(&self) -> Option<Unpacker> {
        self.reader
            .as_ref()
            .filter(|_| self.side_chain.is_none() && self.stereo_mix.is_none())?
            .unpacker()
    }

    pub(crate) fn companions(&mut self) -> impl Iterator<Item = &mut Companion> {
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
        let mut pass = Pass::begin(self, is_last)?;
        while pass.advance(jobs)? {
            if jobs.iter().all(|job| job.is_done()) {
                return Ok(pass.reading);
            }
        }
        pass.finish(diagnostics)
    }
}
