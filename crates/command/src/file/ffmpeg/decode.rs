//! One track's samples, from an `ffmpeg` of its own. Merging tracks inside ffmpeg would end at the
//! shortest, resample, and reorder channels, all without a word.

use std::io::BufReader;
use std::process::ChildStdout;
use std::thread::JoinHandle;

use bs775_core::text::clock;

use super::log::Complaints;
use super::placing::{Placing, USUAL_JITTER_S};
use super::source::{Decoder, Source};
use crate::file::ac3::Signalled;
use crate::file::audio::{Format, Samples};
use crate::file::error::Problem;
use crate::file::missing::Ending;
use crate::file::pcm::SampleFormat;

/// By this much a track may end before the time that its container promises.
const SHORTFALL_SECONDS: f64 = 0.25;
/// The packets of these codecs vary in length, and their timestamps are only estimates.
const LOOSELY_TIMED: [&str; 3] = ["cook", "vorbis", "wma"];
const LOOSE_JITTER_S: f64 = 0.1;

/// An audio stream that can be read.
#[derive(Clone)]
pub(in crate::file) struct Coded {
    pub(super) source: Source,
    pub(super) promised_seconds: Option<f64>,
    /// Whether its first packets cannot be decoded, as where a recording begins within a frame.
    pub(super) starts_ragged: bool,
    pub(in crate::file) format: Format,
    /// Of its first sample, on the container's clock.
    pub(in crate::file) start_seconds: f64,
}

impl Coded {
    /// Of the first sample that is decoded.
    pub(in crate::file) fn taken_up_s(&self) -> f64 {
        self.source.from_s.unwrap_or(self.start_seconds)
    }

    /// What its header tells a decoder at this time on the container's clock.
    pub(in crate::file) fn signalled(&self, seconds: f64) -> Option<Signalled> {
        self.source.signalled((seconds > self.start_seconds).then_some(seconds))
    }
}

/// It starts ffmpeg when it is first read, so tracks that are not used cost nothing.
pub(in crate::file) struct Decoding {
    track: Coded,
    run: Option<Run>,
}

struct Run {
    decoder: Decoder,
    placing: Placing<BufReader<ChildStdout>>,
    log: Option<JoinHandle<Complaints>>,
}

impl Decoding {
    pub(in crate::file) fn new(track: Coded) -> Decoding {
        Decoding { track, run: None }
    }
}

impl Run {
    fn start(Coded { source, format, .. }: &Coded) -> Result<Run, Problem> {
        let codec = pcm_codec(format.coding.format);
        // Whole buffers, not one write for each packet; and no index, which would grow in memory.
        let nut = "-map_metadata -1 -map_chapters -1 -flush_packets 0 -syncpoints none \
                   -write_index 0 -strict experimental -f nut -c:a";
        let options: Vec<_> = nut.split(' ').chain([codec]).collect();
        let mut decoder = source.decode(&[], &options)?;
        let child = &mut decoder.ffmpeg.0;
        let (samples, log) = child.stdout.take().zip(child.stderr.take()).expect("piped");
        let mut voices = source.voices.clone();
        voices.ignored.remove(&source.codec);
        let is_loose = LOOSELY_TIMED.iter().any(|name| source.codec.starts_with(name));
        let jitter_s = if is_loose { LOOSE_JITTER_S } else { USUAL_JITTER_S };
        let placing = Placing::new(BufReader::with_capacity(1 << 16, samples), *format, jitter_s);
        Ok(Run { decoder, placing, log: Some(voices.listen(log)) })
    }
}

pub(super) fn pcm_codec(format: SampleFormat) -> &'static str {
    match format {
        SampleFormat::U8 => "pcm_u8",
        SampleFormat::S16 => "pcm_s16le",
        SampleFormat::S24 => "pcm_s24le",
        SampleFormat::S32 => "pcm_s32le",
        SampleFormat::F32 => "pcm_f32le",
        SampleFormat::F64 => "pcm_f64le",
    }
}

impl Samples for Decoding {
    fn fill(&mut self, buffer: &mut [u8]) -> Result<usize, Problem> {
        let run = match &mut self.run {
            Some(run) => run,
            None => self.run.insert(Run::start(&self.track)?),
        };
        run.placing.fill(buffer)
    }

    fn so_far(&self) -> Ending {
        self.run.as_ref().map(|run| run.placing.ending()).unwrap_or_default()
    }

    /// ffmpeg reports a file that ends early, and then exits as if all were well.
    fn finish(&mut self) -> Result<Ending, Problem> {
        let Some(Run { decoder, placing, log }) = &mut self.run else {
            return Ok(Ending::default());
        };
        let (succeeded, ending) = (decoder.succeeded()?, placing.ending());
        let Complaints { of_container, of_audio, has_changed } =
            log.take().and_then(|log| log.join().ok()).unwrap_or_default();
        if has_changed {
            return Err(placing.stop("its layout or its sample rate changes"));
        }
        let (fatal, damage) = match self.track.source.is_broadcast() {
            true => (None, of_audio.or(of_container)),
            false => (of_container, of_audio),
        };
        // Damage that left neither a hole nor a late start cannot be placed, or is at the end.
        let is_placed = succeeded && (!ending.holes.is_empty() || self.track.starts_ragged);
        let complaint = fatal.or(damage.filter(|_| !is_placed));
        let time = clock(placing.seconds(), 1);
        if !succeeded || complaint.is_some() {
            let complaint = complaint.as_deref().unwrap_or("it gave no reason");
            return Err(Problem::Decoder(format!(
                "ffmpeg failed to decode it, by {time}: {complaint}"
            )));
        }
        match self.track.promised_seconds {
            Some(promised) if placing.seconds() + SHORTFALL_SECONDS < promised => {
                let promised = clock(promised, 1);
                Err(Problem::CutOff(format!(
                    "after {time} of the {promised} that its header promises"
                )))
            }
            _ => Ok(ending),
        }
    }
}
