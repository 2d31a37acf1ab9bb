//! Reads a file that a user named, within a limit.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

/// The bytes of a file of at most `limit_mib` MiB. A pipe or a device is refused unopened, since
/// reading one could wait for ever.
pub fn read_limited(path: &Path, limit_mib: u64, what: &str) -> io::Result<Vec<u8>> {
    let limit = limit_mib << 20;
    let too_large =
        || io::Error::other(format!("it is over the limit of {limit_mib} MiB for {what}"));
    let found = fs::metadata(path).map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => io::Error::new(error.kind(), "there is no such file"),
        _ => error,
    })?;
    if !found.is_file() {
        return Err(io::Error::other("it is not a file"));
    }
    if found.len() > limit {
        return Err(too_large());
    }
    let mut bytes = Vec::with_capacity(found.len() as usize);
    File::open(path)?.take(limit + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > limit { Err(too_large()) } else { Ok(bytes) }
}
