//! Runs the ffmpeg that writes a [`Film`], and feeds it the new track.

use std::io::{self, BufReader, BufWriter, Write};
use std::process::{ChildStdin, ChildStdout, Command, Stdio};
use std::sync::Mutex;
use std::thread::JoinHandle;

use bs775_core::save::Draft;
use bs775_core::sync::lock;

use super::film::{Film, FilmType};
use super::log::Complaints;
use super::program::{Running, file_name};
use super::splice::Splice;
use crate::file::destination::Destination;
use crate::file::error::Error;
use crate::file::metadata::Loudness;
use crate::file::wav::Header;
use crate::file::writer::Sink;

/// The ffmpeg that is writing a film.
static WRITING: Mutex<Option<Running>> = Mutex::new(None);

/// Ends the ffmpeg that is writing a film. No other starts while the result is held.
pub(crate) fn stop_writing_film() -> impl Sized {
    let mut writing = lock(&WRITING);
    *writing = None;
    writing
}

pub(in crate::file) struct FilmSink {
    programs: Programs,
    input: Option<BufWriter<ChildStdin>>,
    splice: Option<Splice<BufReader<ChildStdout>>>,
    _covers: Vec<Draft>,
    destination: Destination,
}

/// The ffmpeg that writes and any that sends it the film. Both end when this is dropped.
struct Programs {
    sender: Option<Running>,
    logs: Vec<JoinHandle<Complaints>>,
}

impl Drop for Programs {
    fn drop(&mut self) {
        stop_writing_film();
    }
}

impl FilmSink {
    pub(in crate::file) fn new(
        destination: Destination,
        header: &Header,
        film: &Film<'_>,
    ) -> Result<FilmSink, Error> {
        let mut voices = film.source().voices.clone();
        // It complains of an unusual layout, and then records it.
        voices.ignored.insert("flac".into());
        let mut programs = Programs { sender: None, logs: Vec::new() };
        let mut start = |ffmpeg: &mut Command| -> Result<Running, Error> {
            let mut running = Running::start(ffmpeg).map_err(|it| it.of(destination.name()))?;
            programs.logs.push(voices.clone().listen(running.0.stderr.take().expect("piped")));
            Ok(running)
        };
        let (mut sender, mut splice) = (None, None);
        let (mut ffmpeg, _covers) = match film.kind {
            FilmType::Mkv => {
                let (mut ffmpeg, start_s) = film.matroska_sender();
                let sent = sender.insert(start(&mut ffmpeg)?).0.stdout.take().expect("piped");
                splice =
                    Some(Splice::new(BufReader::with_capacity(1 << 16, sent), header, start_s));
                film.matroska(header, &destination)?
            }
            FilmType::Mov | FilmType::Mp4 => (film.quicktime(header), Vec::new()),
        };
        ffmpeg.arg(file_name(destination.hidden_path()?)).stdin(Stdio::piped());
        let input = lock(&WRITING).insert(start(&mut ffmpeg)?).0.stdin.take().map(BufWriter::new);
        programs.sender = sender;
        Ok(FilmSink { programs, input, splice, _covers, destination })
    }

    /// Waits for ffmpeg. What that complains of says more than a broken pipe.
    fn end(&mut self, written: io::Result<()>) -> Result<(), Error> {
        (self.input, self.splice) = (None, None);
        let mut logs: Vec<_> =
            self.programs.logs.drain(..).filter_map(|it| it.join().ok()).collect();
        // The sender complains too when the other stops reading.
        if written.as_ref().is_err_and(|error| error.kind() == io::ErrorKind::BrokenPipe) {
            logs.rotate_right(1);
        }
        let mut complaints =
            logs.into_iter().flat_map(|it| [it.of_container, it.of_audio]).flatten();
        let programs = [lock(&WRITING).take(), self.programs.sender.take()];
        let succeeded = |mut program: Running| program.0.wait().is_ok_and(|end| end.success());
        let failure = match complaints.next() {
            Some(complaint) => io::Error::other(format!("ffmpeg says: {complaint}")),
            None if !programs.into_iter().flatten().all(succeeded) => {
                io::Error::other("ffmpeg failed, and gave no reason")
            }
            None => return written.map_err(|error| self.destination.failure(error)),
        };
        Err(self.destination.failure(failure))
    }
}

impl Sink for FilmSink {
    fn write(&mut self, pcm: &[u8]) -> Result<(), Error> {
        let input = self.input.as_mut().expect("no writing after an error");
        let written = match &mut self.splice {
            Some(splice) => splice.write(pcm, input),
            None => input.write_all(pcm),
        };
        written.or_else(|error| self.end(Err(error)))
    }

    fn close(mut self: Box<Self>, _: Option<Loudness>) -> Result<Destination, Error> {
        let input = self.input.as_mut().expect("no closing after an error");
        let written = self.splice.take().map_or(Ok(()), |splice| splice.finish(input));
        let written = written.and_then(|()| input.flush());
        self.end(written)?;
        Ok(self.destination)
    }
}
