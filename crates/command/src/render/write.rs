//! The pass that renders, into one file or several.

use std::iter::zip;

use bs775_core::engine::ChunkedEngine;

use super::intake::{Intake, fold_by_blocks};
use super::levelling::Levelling;
use super::loudness::{LoudnessWatch, Measured};
use super::overload::{OutputWatch, ProgrammeWatch};
use super::pipeline::{Chunk, Step};
use super::tracks::Tracks;
use crate::diagnostics::Diagnostics;
use crate::error::Result;
use crate::file::Writer;
use crate::job::Processor;
use crate::source::Source;

/// What the pass has found.
pub(super) struct Written {
    pub(super) frames: u64,
    pub(super) output: OutputWatch,
    pub(super) programme: ProgrammeWatch,
    /// Of the fold that was written, if it was levelled.
    pub(super) measured: Option<Measured>,
}

pub(super) fn write(
    source: &mut Source,
    tracks: &Tracks,
    writers: &mut [Writer],
    levelling: Option<&Levelling>,
    refuses_overload: bool,
    diagnostics: &mut Diagnostics,
) -> Result<Written> {
    let (plan, sample_rate, copies) = (&source.plan, source.sample_rate, &tracks.source_channels);
    let latency = bs775_core::engine::latency(&plan.settings, sample_rate.into());
    let mut programme = ProgrammeWatch::new(plan, latency);
    let line_up_gain = levelling.and_then(|it| it.line_up_gain.clone());
    let mut loudness = levelling.map(|it| {
        LoudnessWatch::new(plan.output, sample_rate, it.programme_start + latency as u64)
    });
    zip(&mut *writers, 0..).for_each(|(writer, file)| writer.choose_dither(file));
    let watch = OutputWatch::new(tracks.names.len());
    let mut output = Output { to_drop: latency, refuses_overload, writers, watch };

    let mut steps: Vec<&mut dyn Step> = Vec::new();
    steps.extend(loudness.as_mut().map(|step| step as &mut dyn Step));
    steps.push(&mut output);
    let is_plain = plan.is_plain_matrix() && copies.is_empty() && line_up_gain.is_none();
    let reading = if let Some(unpacker) = source.unpacker().filter(|_| is_plain) {
        fold_by_blocks(source, unpacker, steps, diagnostics)?
    } else {
        let (processor, engines) = Processor::divided(plan, sample_rate)?;
        let mut intake = Intake::new(processor, !engines.is_empty(), copies, &mut programme);
        intake.line_up_gain = line_up_gain;
        let monitoring = |engine| Monitoring { engine, copies: copies.len() };
        let mut monitoring: Vec<_> = engines.into_iter().map(monitoring).collect();
        steps.splice(..0, monitoring.iter_mut().map(|step| step as &mut dyn Step));
        intake.run(source, steps, true, diagnostics)?
    };
    source.refuse_hidden_fold(&reading)?;
    let measured = loudness.map(LoudnessWatch::finish);
    Ok(Written { frames: reading.frames, output: output.watch, programme, measured })
}

/// Replaces the rows that follow the copies by what its share of the monitor chain makes of them.
struct Monitoring {
    engine: ChunkedEngine,
    copies: usize,
}

impl Step for Monitoring {
    fn take(&mut self, chunk: &mut Chunk) -> Result<()> {
        let output = self.engine.monitor(chunk.frames, &chunk.rows()[self.copies..]);
        chunk.replace(self.copies, &output);
        Ok(())
    }
}

struct Output<'a> {
    /// The frames of latency that are still to be cut from the start.
    to_drop: usize,
    refuses_overload: bool,
    writers: &'a mut [Writer],
    watch: OutputWatch,
}

impl Step for Output<'_> {
    fn take(&mut self, chunk: &mut Chunk) -> Result<()> {
        let (dropped, mut tracks) = (self.to_drop.min(chunk.frames), chunk.rows());
        self.to_drop -= dropped;
        tracks.iter_mut().for_each(|track| *track = &track[dropped..]);
        self.watch.scan(&tracks);
        // A refused render goes on only to find its highest peak.
        if !(self.refuses_overload && self.watch.samples.highest.is_some()) {
            let files = tracks.chunks(tracks.len() / self.writers.len());
            zip(&mut *self.writers, files).try_for_each(|(writer, own)| writer.write(own))?;
        }
        Ok(())
    }
}
