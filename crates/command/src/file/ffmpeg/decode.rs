//! One track's samples, from an `ffmpeg` of its own. Merging tracks inside ffmpeg would end at the
//! shortest, resample, and reorder channels, all without a word.

use std::io::{self, Read};
use std::path::PathBuf;
use std::process::{Child, ChildStdout};
use std::thread::{self, JoinHandle};

use bs775_core::text::clock;

use super::program::{cannot_start, command, complaint};
use crate::file::audio::{Format, Samples};
use crate::file::error::Problem;
use crate::file::pcm::SampleFormat;

/// By this much a track may end before the time that its container promises.
const SHORTFALL_SECONDS: f64 = 0.25;
const LOG_BYTES: u64 = 4096;

#[derive(Clone)]
pub(in crate::file) struct Track {
    pub(super) path: PathBuf,
    /// Among all streams of the file.
    pub(super) index: u32,
    pub(super) is_ac3: bool,
    pub(super) promised_seconds: Option<f64>,
    pub(in crate::file) format: Format,
    /// On the container's clock.
    pub(in crate::file) start_seconds: f64,
}

/// It starts ffmpeg when it is first read, so tracks that are not used cost nothing.
pub(in crate::file) struct Decoding {
    track: Track,
    running: Option<Running>,
    bytes: u64,
}

struct Running {
    child: Child,
    samples: ChildStdout,
    log: Option<JoinHandle<Vec<u8>>>,
}

impl Decoding {
    pub(in crate::file) fn new(track: Track) -> Decoding {
        Decoding { track, running: None, bytes: 0 }
    }
}

impl Running {
    fn start(track: &Track) -> Result<Running, Problem> {
        // A change of layout or rate on the way must fail, or ffmpeg would convert it.
        let mut options =
            vec!["-nostdin", "-xerror", "-err_detect", "crccheck+explode", "-reinit_filter", "0"];
        // By default AC-3 is decoded with its dynamic range reduced.
        options.extend(if track.is_ac3 { &["-drc_scale", "0"][..] } else { &[] });
        let coding = match track.format.coding.format {
            SampleFormat::U8 => "u8",
            SampleFormat::S16 => "s16le",
            SampleFormat::S24 => "s24le",
            SampleFormat::S32 => "s32le",
            SampleFormat::F32 => "f32le",
            SampleFormat::F64 => "f64le",
        };
        let mut command = command("ffmpeg", &options, &track.path);
        command.args(["-map", &format!("0:{}", track.index), "-c:a", &format!("pcm_{coding}")]);
        // Whole buffers, not one write for each packet.
        command.args(["-flush_packets", "0", "-f", coding, "pipe:1"]);
        let mut child =
            command.spawn().map_err(|error| Problem::Decoder(cannot_start("ffmpeg", &error)))?;
        let (samples, mut errors) = child.stdout.take().zip(child.stderr.take()).expect("piped");
        let log = thread::spawn(move || {
            let mut log = Vec::new();
            errors.by_ref().take(LOG_BYTES).read_to_end(&mut log).ok();
            io::copy(&mut errors, &mut io::sink()).ok();
            log
        });
        Ok(Running { child, samples, log: Some(log) })
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}

impl Samples for Decoding {
    fn fill(&mut self, buffer: &mut [u8]) -> Result<usize, Problem> {
        let running = match &mut self.running {
            Some(running) => running,
            None => self.running.insert(Running::start(&self.track)?),
        };
        let wanted = buffer.len() as u64;
        let found = io::copy(&mut running.samples.by_ref().take(wanted), &mut &mut *buffer)?;
        self.bytes += found;
        Ok(found as usize - found as usize % self.track.format.frame_bytes())
    }

    /// ffmpeg reports a file that ends early, and then exits as if all were well.
    fn finish(&mut self) -> Result<Option<String>, Problem> {
        let Some(running) = &mut self.running else { return Ok(None) };
        let succeeded = running.child.wait()?.success();
        let log = running.log.take().and_then(|log| log.join().ok()).unwrap_or_default();
        let seconds = self.track.format.seconds(self.bytes);
        let time = clock(seconds, 1);
        if !succeeded || !log.is_empty() {
            let complaint = complaint(&log, &self.track.path);
            return Err(Problem::Decoder(format!(
                "ffmpeg failed to decode it, by {time}: {complaint}"
            )));
        }
        match self.track.promised_seconds {
            Some(promised) if seconds + SHORTFALL_SECONDS < promised => Err(Problem::CutOff(
                format!("after {time} of the {} that its header promises", clock(promised, 1)),
            )),
            _ => Ok(None),
        }
    }
}
