//! The bytes of a file or a pipe, with a position and a little look-ahead.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, BufReader, Read, Seek};
use std::path::Path;

use super::error::Problem;

pub(super) trait Bytes: Read + Seek + Send + Sync {}
impl<T: Read + Seek + Send + Sync> Bytes for T {}

pub(super) struct Stream {
    bytes: BufReader<Box<dyn Bytes>>,
    peeked: VecDeque<u8>,
    position: u64,
    /// `None` for a pipe, which cannot seek either.
    length: Option<u64>,
}

impl Stream {
    pub(super) fn new(bytes: impl Bytes + 'static, length: Option<u64>) -> Stream {
        let bytes = BufReader::new(Box::new(bytes) as Box<dyn Bytes>);
        Stream { bytes, peeked: VecDeque::new(), position: 0, length }
    }

    pub(super) fn open(path: &Path) -> Result<Stream, Problem> {
        if !is_device(path) && path.is_dir() {
            return Err(Problem::Folder);
        }
        let standard = is_standard_stream(path);
        let mut file = if standard { as_file(io::stdin())? } else { File::open(path)? };
        let length = match is_on_disk(&file) {
            true => Some(file.metadata()?.len().saturating_sub(file.stream_position()?)),
            false => None,
        };
        Ok(Stream::new(file, length))
    }

    pub(super) fn position(&self) -> u64 {
        self.position
    }

    /// The bytes from here to the end; `None` in a pipe.
    pub(super) fn remaining(&self) -> Option<u64> {
        self.length.map(|length| length.saturating_sub(self.position))
    }

    /// The next `count` bytes, or fewer at the end, without consuming them.
    pub(super) fn peek(&mut self, count: usize) -> io::Result<&[u8]> {
        let missing = count.saturating_sub(self.peeked.len());
        io::copy(&mut self.bytes.by_ref().take(missing as u64), &mut self.peeked)?;
        let peeked = self.peeked.make_contiguous();
        Ok(&peeked[..count.min(peeked.len())])
    }

    /// Takes back `bytes`, which were the last to be read.
    pub(super) fn put_back(&mut self, bytes: &[u8]) {
        bytes.iter().rev().for_each(|&byte| self.peeked.push_front(byte));
        self.position -= bytes.len() as u64;
    }

    /// Fills `buffer`, unless the end comes first.
    pub(super) fn fill(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut filled = 0;
        while filled < buffer.len() {
            match self.read(&mut buffer[filled..]) {
                Ok(0) => break,
                Ok(count) => filled += count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(filled)
    }

    /// Up to `count` bytes. Memory grows with what arrives, not with what was asked for.
    pub(super) fn bytes_up_to(&mut self, count: u64) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.take(count).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    /// Skips up to `count` bytes and returns how many there were.
    pub(super) fn skip(&mut self, count: u64) -> io::Result<u64> {
        match self.remaining() {
            Some(remaining) => {
                let count = count.min(remaining);
                self.seek_to(self.position + count)?;
                Ok(count)
            }
            None => io::copy(&mut self.take(count), &mut io::sink()),
        }
    }

    /// Not for pipes.
    pub(super) fn seek_to(&mut self, position: u64) -> io::Result<()> {
        let ahead = self.position + self.peeked.len() as u64;
        self.bytes.seek_relative(position.wrapping_sub(ahead) as i64)?;
        self.peeked.clear();
        self.position = position;
        Ok(())
    }
}

impl Read for Stream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let from: &mut dyn Read =
            if self.peeked.is_empty() { &mut self.bytes } else { &mut self.peeked };
        let count = from.read(buffer)?;
        self.position += count as u64;
        Ok(count)
    }
}

/// Standard input or output as a file: unbuffered, and able to seek if it was redirected.
#[cfg(unix)]
pub(super) fn as_file(stream: impl std::os::fd::AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

#[cfg(windows)]
pub(super) fn as_file(stream: impl std::os::windows::io::AsHandle) -> io::Result<File> {
    stream.as_handle().try_clone_to_owned().map(File::from)
}

/// Whether `path` is `-`, which stands for standard input or output.
pub(crate) fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Whether it has a length and can seek. On Windows `is_file` is also true of a pipe.
pub(super) fn is_on_disk(file: &File) -> bool {
    #[cfg(windows)]
    if !winapi_util::file::typ(file).is_ok_and(|kind| kind.is_disk()) {
        return false;
    }
    file.metadata().is_ok_and(|found| found.is_file())
}

/// Whether it is a named pipe or a device. It is not opened, which a pipe's other end would notice.
#[cfg(not(windows))]
pub(super) fn is_device(path: &Path) -> bool {
    path.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir())
}

/// Whether it is a named pipe or a device. It is not opened, which a pipe's other end would notice.
#[cfg(windows)]
pub(super) fn is_device(path: &Path) -> bool {
    use std::path::{Component, Prefix};

    // `NUL` is short for `\\.\NUL`. Drives are in that namespace too, as `\\.\C:`.
    std::path::absolute(path).is_ok_and(|path| match path.components().next() {
        Some(Component::Prefix(prefix)) => {
            matches!(prefix.kind(), Prefix::DeviceNS(name) if !name.as_encoded_bytes().ends_with(b":"))
        }
        _ => false,
    })
}
