//! What only a pass over the samples can tell about an input.

use std::ops::Range;

use bs775_core::engine::sanitise;
use bs775_core::layout::Layout;
use bs775_measure::analysis::{Code, Finding};

use crate::diagnostics::Diagnostics;
use crate::file::{BLOCK, Hole, Reader, Unread, channel_list};

/// So many holes get a finding each. One more stands for all the others.
const LISTED_HOLES: usize = 20;

#[derive(Default)]
pub(crate) struct Reading {
    /// The frame of the input at which the pass began.
    pub(crate) start: u64,
    pub(crate) frames: u64,
    /// Samples that were not finite or absurdly large, and were taken as silence.
    pub(crate) invalid_samples: u64,
    /// The blocks from the first of those to the last.
    invalid_frames: Option<Range<u64>>,
    /// A bit for each of the programme's channels that had any.
    invalid_channels: u32,
    /// The first of two channels that are a fold of the others.
    pub(crate) hidden_fold: Option<usize>,
    /// Where silence stands for audio that is missing.
    pub(crate) holes: Vec<Hole>,
    /// Audio of the range that was not read, and so not measured.
    pub(crate) unread: Vec<Unread>,
}

impl Reading {
    pub(crate) fn starting_at(start: u64) -> Reading {
        Reading { start, ..Reading::default() }
    }

    /// At the end of a pass.
    pub(crate) fn take_from(&mut self, reader: &mut Reader, diagnostics: &mut Diagnostics) {
        diagnostics.warn_of_each(reader.take_warnings());
        self.holes.append(&mut reader.holes);
        self.unread.append(&mut reader.unread);
    }

    /// Silences and counts the invalid samples in a block of a channel of the programme, or of
    /// another signal.
    pub(crate) fn sanitise(&mut self, row: &mut [f64], channel: Option<usize>) {
        if let count @ 1.. = sanitise(row) {
            let here = self.start + self.frames;
            self.invalid_samples += count;
            self.invalid_frames.get_or_insert(here..here).end = here + BLOCK as u64;
            self.invalid_channels |= channel.map_or(0, |channel| 1 << channel);
        }
    }

    pub(crate) fn invalid_samples_remark(&self) -> Option<String> {
        let (count, verb) =
            (self.invalid_samples, if self.invalid_samples == 1 { " was" } else { "s were" });
        (count > 0).then(|| {
            format!("{count} sample{verb} NaN, infinite or absurdly large, and taken as silence")
        })
    }

    /// The channels of the hidden fold, and the others, as `--channels` takes them.
    pub(crate) fn hidden_fold_lists(&self, input: Layout) -> Option<[String; 2]> {
        let first = self.hidden_fold?;
        let rest: Vec<_> =
            (0..input.channels()).filter(|it| !(first..first + 2).contains(it)).collect();
        Some([channel_list(&[first, first + 1]), channel_list(&rest)])
    }

    /// The errors that `check` reports.
    pub(crate) fn findings(&self, input: Layout, sample_rate: u32) -> Vec<Finding> {
        let end = self.start + self.frames;
        let seconds = |frame: u64| frame.min(end) as f64 / f64::from(sample_rate);
        let finding = |code, value, message: String, advice: String| Finding {
            code,
            start_s: seconds(self.start),
            end_s: seconds(end),
            channels: Vec::new(),
            value,
            band_hz: None,
            message,
            advice,
        };
        let empty = (self.frames == 0).then(|| {
            finding(
                Code::NoAudio,
                0.0,
                "The file holds no audio.".into(),
                "Export it again.".into(),
            )
        });
        let invalid = self.invalid_frames.as_ref().zip(self.invalid_samples_remark());
        let invalid = invalid.map(|(frames, remark)| {
            let advice = "Find the plugin that made them, and export the mix again.".into();
            let has_any = |(channel, &speaker)| {
                (self.invalid_channels >> channel & 1 == 1).then_some(speaker)
            };
            Finding {
                start_s: seconds(frames.start),
                end_s: seconds(frames.end),
                channels: input.speakers().iter().enumerate().filter_map(has_any).collect(),
                ..finding(Code::InvalidSamples, self.invalid_samples as f64, remark + ".", advice)
            }
        });
        let fold =
            self.hidden_fold.zip(self.hidden_fold_lists(input)).map(|(first, [pair, rest])| {
                let name = input.usual_name();
                let message =
                    format!("Channels {pair} are a fold of the others, so this is not {name}.");
                let advice =
                    format!("Check the programme with --channels {rest} --stereo-mix {pair}.");
                Finding {
                    channels: input.speakers()[first..first + 2].into(),
                    ..finding(Code::ChannelOrder, 2.0, message, advice)
                }
            });
        let (listed, others) = self.holes.split_at(self.holes.len().min(LISTED_HOLES));
        let holes = listed.chunks(1).chain(others.chunks(usize::MAX)).map(|holes| {
            let missing: f64 = holes.iter().map(|hole| hole.end_s - hole.start_s).sum();
            let message = match holes {
                [only] => format!("{missing:.3} s of audio are missing from {}.", only.file),
                _ => format!("{missing:.3} s more are missing, in {} places.", holes.len()),
            };
            let advice = "Packets were lost or damaged. Record or copy it again.".into();
            Finding {
                start_s: holes.iter().map(|hole| hole.start_s).fold(f64::MAX, f64::min),
                end_s: holes.iter().map(|hole| hole.end_s).fold(0.0, f64::max),
                ..finding(Code::MissingAudio, missing, message, advice)
            }
        });
        [empty, invalid, fold].into_iter().flatten().chain(holes).collect()
    }
}
