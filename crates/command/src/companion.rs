//! A mono or stereo file that is read in step with the programme: a service, a dialogue stem or a
//! stereo mix.

use std::iter::zip;
use std::ops::Range;
use std::path::Path;

use bs775_core::dsp::{Row, SILENCE};
use bs775_core::engine::Plan;
use bs775_core::layout::{Layout, Speaker};
use bs775_core::settings::Settings;

use crate::coded_data::CodedWatch;
use crate::diagnostics::Diagnostics;
use crate::error::{Error, Result};
use crate::file::{BLOCK, Reader, Speakers, Wanted};
use crate::job::Channels;
use crate::reading::Reading;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    Service,
    /// A surround stem is folded to stereo.
    Dialogue,
    StereoMix,
}

pub(crate) struct Companion {
    reader: Reader,
    role: Role,
    /// For a stem that is folded: a row for each of its channels, with its gains to left and right.
    wide: Vec<(Row, [f64; 2])>,
    /// The last block.
    pub(crate) rows: Vec<Row>,
    frames: u64,
    coded: CodedWatch,
}

impl Companion {
    pub(crate) fn open(
        path: &Path,
        role: Role,
        programme: &Reader,
        diagnostics: &mut Diagnostics,
    ) -> Result<Companion> {
        let mut reader = Reader::open(path)?;
        diagnostics.warn_of_each(reader.take_warnings());
        let name = reader.name.clone();
        let refuse = |problem: String| Error::new(format!("{name}: {problem}"));
        let stated = (role == Role::StereoMix).then_some(Layout::STEREO);
        let mut selection = reader.select(Wanted::Main, stated).map_err(refuse)?;
        if let Speakers::Known(layout, _) = selection.speakers
            && layout.speakers() == [Speaker::R, Speaker::L]
        {
            selection.channels.reverse();
        }
        reader.choose(&selection.channels, &[])?;
        reader.timing_note.iter().for_each(|note| diagnostics.note(format!("{name}: {note}")));
        let channels = selection.channels.len();
        if let Speakers::Known(_, Some(remark)) | Speakers::Assumed(_, remark) = &selection.speakers
        {
            diagnostics.note(format!("{name}: {remark}"));
        }
        let wide = match (role, channels, selection.speakers) {
            (_, 2, _) | (Role::Service | Role::Dialogue, 1, _) => Vec::new(),
            (Role::Dialogue, _, Speakers::Known(layout, _) | Speakers::Assumed(layout, _)) => {
                let fold = Plan::new(layout, None, &Settings::default()).stereo_fold;
                let gains =
                    |&from| (SILENCE, [Speaker::L, Speaker::R].map(|to| fold.gain(to, from)));
                layout.speakers().iter().map(gains).collect()
            }
            _ => {
                let expected = match role {
                    Role::Service => "a service is mono or stereo",
                    Role::Dialogue => "it does not say which they are; give a mono or stereo stem",
                    Role::StereoMix => "a stereo mix has two",
                };
                let plural = if channels == 1 { "" } else { "s" };
                return Err(refuse(format!("it has {channels} channel{plural}, but {expected}")));
            }
        };
        let (rate, programme_rate) = (reader.sample_rate(), programme.sample_rate());
        if rate != programme_rate {
            let other = &programme.name;
            return Err(refuse(format!(
                "it is at {rate} Hz, but {other} is at {programme_rate} Hz; resample it first"
            )));
        }
        if let [Some(own), Some(other)] =
            [&reader, programme].map(|it| it.metadata.time_reference())
            && own != other
            && role != Role::Service
        {
            diagnostics.warn(format!(
                "{name}: its time reference is {own}, but that of {} is {other}; they start together",
                programme.name
            ));
        }
        let rows = vec![SILENCE; channels.min(2)];
        Ok(Companion { reader, role, wide, rows, frames: 0, coded: CodedWatch::default() })
    }

    pub(crate) fn name(&self) -> &str {
        &self.reader.name
    }

    pub(crate) fn begin(&mut self, frames: Range<u64>, is_last: bool) -> Result<()> {
        (self.frames, self.coded) = (0, CodedWatch::default());
        Ok(self.reader.begin(frames, is_last)?)
    }

    /// Reads a block, of which the programme has `frames`.
    pub(crate) fn read(&mut self, frames: usize, reading: &mut Reading) -> Result<()> {
        let mut rows: Channels<&mut [f64]> = match self.wide.is_empty() {
            true => self.rows.iter_mut().map(|row| &mut row[..]).collect(),
            false => self.wide.iter_mut().map(|(row, _)| &mut row[..]).collect(),
        };
        self.frames += self.reader.read(&mut rows)? as u64;
        if frames < BLOCK {
            rows.iter_mut().for_each(|row| row[frames..].fill(0.0));
            self.reader.end_pass()?;
        }
        if self.reader.has_floats() {
            rows.iter_mut().for_each(|row| reading.sanitise(row, None));
        }
        self.coded.admit(reading.frames / BLOCK as u64 + 1, &rows, &self.reader.name)?;
        drop(rows);
        for (side, sum) in self.rows.iter_mut().enumerate().filter(|_| !self.wide.is_empty()) {
            sum.fill(0.0);
            for (row, gains) in &self.wide {
                zip(&mut *sum, row).for_each(|(sum, sample)| *sum += gains[side] * sample);
            }
        }
        Ok(())
    }

    /// After a whole pass. It `is_cut` if the user has set its end.
    pub(crate) fn report(
        &mut self,
        reading: &mut Reading,
        is_cut: bool,
        diagnostics: &mut Diagnostics,
    ) {
        reading.take_from(&mut self.reader, diagnostics);
        let frames = reading.frames;
        let name = self.name();
        if self.frames > frames && !is_cut {
            diagnostics.warn(format!("{name}: it is longer than the programme, and is cut"));
        } else if self.frames < frames && self.role != Role::Service {
            diagnostics.warn(format!(
                "{name}: it is shorter than the programme, and is filled up with silence"
            ));
        }
    }
}
