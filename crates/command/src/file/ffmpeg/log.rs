//! What ffmpeg complains of, as far as it is about the audio.

use std::collections::BTreeSet;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;
use std::thread::{self, JoinHandle};

const LONGEST_LINE: u64 = 4096;

/// Tells who is speaking in a log.
#[derive(Clone, Default)]
pub(super) struct Voices {
    /// ffmpeg's name for the file's format.
    pub(super) demuxer: String,
    /// Those that complain when the file is merely opened, as the picture's decoder does where a
    /// recording starts between two key frames. ffmpeg repeats that, whatever it is asked for.
    pub(super) ignored: BTreeSet<String>,
}

/// The first complaint of each kind.
#[derive(Default)]
pub(super) struct Complaints {
    pub(super) of_container: Option<String>,
    pub(super) of_audio: Option<String>,
    /// Whether the layout or the rate has changed.
    pub(super) has_changed: bool,
}

impl Voices {
    /// `log` is what ffprobe said on opening the file.
    pub(super) fn new(demuxer: &str, log: &[u8]) -> Voices {
        let log = String::from_utf8_lossy(log);
        let voices = log.lines().filter_map(|line| split(line).0);
        let ignored = voices.filter(|&voice| voice != demuxer).map(String::from).collect();
        Voices { demuxer: demuxer.into(), ignored }
    }

    /// Reads `log` to its end, on a thread.
    pub(super) fn listen(self, log: impl Read + Send + 'static) -> JoinHandle<Complaints> {
        thread::spawn(move || {
            let (mut log, mut line) = (BufReader::new(log), Vec::new());
            let mut complaints = Complaints::default();
            while let Ok(1..) = log.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut line) {
                self.sort(&String::from_utf8_lossy(&line), &mut complaints);
                line.clear();
            }
            complaints
        })
    }

    fn sort(&self, line: &str, complaints: &mut Complaints) {
        let (voice, words) = split(line);
        complaints.has_changed |= words.starts_with("Changing audio frame properties");
        let first = match voice {
            // Newer versions give the demuxer the input's name.
            Some(voice) if voice == self.demuxer || voice.starts_with("in#") => {
                &mut complaints.of_container
            }
            Some(voice) if self.ignored.contains(voice) => return,
            _ if words.is_empty() => return,
            _ => &mut complaints.of_audio,
        };
        first.get_or_insert_with(|| words.into());
    }
}

/// `[ac3 @ 0x55de] frame CRC mismatch` gives `ac3`, and the words.
fn split(line: &str) -> (Option<&str>, &str) {
    let (mut voice, mut words) = (None, line);
    while let Some((prefix, rest)) = words.strip_prefix('[').and_then(|it| it.split_once("] "))
        && let Some((name, _address)) = prefix.split_once(" @ ")
    {
        (voice, words) = (Some(name), rest);
    }
    (voice, words.trim())
}

/// The first thing that a program complained of, without the name of its `input`.
pub(super) fn complaint(log: &[u8], input: &Path) -> String {
    let log = String::from_utf8_lossy(log).replace(&format!("file:{}: ", input.display()), "");
    split(log.lines().next().unwrap_or("it gave no reason")).1.into()
}
