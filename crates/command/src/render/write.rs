//! The job that renders: one pass through the engine into one file or several.

use std::collections::VecDeque;
use std::iter::zip;

use arrayvec::ArrayVec;
use bs775_core::layout::MAX_CHANNELS;

use super::levelling::Levelling;
use super::line_up::LineUpGain;
use super::loudness::LoudnessWatch;
use super::overload::{OutputWatch, ProgrammeWatch};
use super::tracks::Tracks;
use crate::error::Result;
use crate::file::Writer;
use crate::job::{Block, Channels, Job, Processor};
use crate::source::Source;

pub(super) struct Write {
    processor: Processor,
    /// The source's channels that are written too, each waiting out the engine's latency.
    copies: Vec<(usize, VecDeque<f64>)>,
    line_up_gain: Option<LineUpGain>,
    refuses_overload: bool,
    pub(super) writers: Vec<Writer>,
    pub(super) output: OutputWatch,
    pub(super) programme: ProgrammeWatch,
    /// Of what is written.
    pub(super) loudness: Option<LoudnessWatch>,
}

impl Write {
    pub(super) fn new(
        source: &Source,
        tracks: &Tracks,
        mut writers: Vec<Writer>,
        levelling: Option<&Levelling>,
        refuses_overload: bool,
    ) -> Result<Write> {
        let (plan, sample_rate) = (&source.plan, source.sample_rate);
        let processor = Processor::new(plan, sample_rate)?;
        let latency = processor.latency();
        let loudness =
            levelling.map(|it| LoudnessWatch::new(plan.output, sample_rate, it.programme_start));
        zip(&mut writers, 0..).for_each(|(writer, file)| writer.choose_dither(file));
        Ok(Write {
            processor,
            copies: tracks
                .source_channels
                .iter()
                .map(|&channel| (channel, VecDeque::new()))
                .collect(),
            line_up_gain: levelling.and_then(|it| it.line_up_gain.clone()),
            refuses_overload,
            writers,
            output: OutputWatch::new(tracks.names.len()),
            programme: ProgrammeWatch::new(plan, latency),
            loudness,
        })
    }
}

impl Job for Write {
    fn rows(&mut self) -> Channels<&mut [f64]> {
        self.processor.rows()
    }

    fn process(&mut self, block: &Block<'_>) -> Result<()> {
        for (channel, copy) in &mut self.copies {
            copy.extend(&self.processor.rows()[*channel][..block.frames]);
        }
        if let Some(gain) = &mut self.line_up_gain {
            gain.apply(&mut self.processor.rows());
        }
        self.processor.process(block, &mut self.programme, |folded| {
            self.loudness.iter_mut().for_each(|watch| watch.push(folded));
            let frames = folded[0].len();
            let copies = self.copies.iter_mut().map(|(_, copy)| &copy.make_contiguous()[..frames]);
            let tracks: ArrayVec<&[f64], { 2 * MAX_CHANNELS }> =
                copies.chain(folded.iter().copied()).collect();
            self.output.scan(&tracks);
            // A refused render goes on only to find its highest peak.
            if !(self.refuses_overload && self.output.samples.highest.is_some()) {
                let files = tracks.chunks(tracks.len() / self.writers.len());
                zip(&mut self.writers, files).try_for_each(|(writer, own)| writer.write(own))?;
            }
            drop(tracks);
            self.copies.iter_mut().for_each(|(_, copy)| drop(copy.drain(..frames)));
            Ok(())
        })
    }
}
