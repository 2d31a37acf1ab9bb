//! Reads a file that a user named, within a limit.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::Path;

/// The bytes of a file or a pipe of at most `limit_mib` MiB.
pub fn read_at_most(path: &Path, limit_mib: u64, what: &str) -> io::Result<Vec<u8>> {
    let (limit, mut bytes) = (limit_mib << 20, Vec::new());
    let file = File::open(path)?;
    if file.metadata().is_ok_and(|found| found.len() > limit)
        || file.take(limit + 1).read_to_end(&mut bytes)? as u64 > limit
    {
        let problem = format!("it is over the limit of {limit_mib} MiB for {what}");
        return Err(io::Error::new(ErrorKind::FileTooLarge, problem));
    }
    Ok(bytes)
}

/// As [`read_at_most`], but a pipe or a device is refused unopened: the plugin could wait for ever.
pub fn read_limited(path: &Path, limit_mib: u64, what: &str) -> io::Result<Vec<u8>> {
    match fs::metadata(path) {
        Ok(found) if !found.is_file() => Err(io::Error::other("it is not a file")),
        Err(error) if error.kind() == ErrorKind::NotFound => {
            Err(io::Error::new(error.kind(), "there is no such file"))
        }
        _ => read_at_most(path, limit_mib, what),
    }
}
