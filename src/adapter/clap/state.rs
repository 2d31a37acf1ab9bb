//! The `state` extension. CLAP's form of a state is its length in eight bytes, then its JSON.

use std::io::{self, Read, Write};

use clap_sys::ext::state::clap_plugin_state;
use clap_sys::plugin::clap_plugin;
use clap_sys::stream::{clap_istream, clap_ostream};

use super::adapter::Adapter;
use crate::{log, state};

pub(super) static STATE: clap_plugin_state =
    clap_plugin_state { save: Some(save), load: Some(load) };

unsafe extern "C" fn save(plugin: *const clap_plugin, stream: *const clap_ostream) -> bool {
    // SAFETY: the host passes our plugin, and null or a stream that lasts for this call.
    let (adapter, stream) = unsafe { (Adapter::of(plugin), stream.as_ref()) };
    let write = || {
        let (json, mut stream) = (adapter.instance.shared.save_json()?, Stream(stream?));
        stream.write_all(&(json.len() as u64).to_le_bytes()).ok()?;
        stream.write_all(&json).ok()
    };
    log::guard(write).flatten().is_some()
}

unsafe extern "C" fn load(plugin: *const clap_plugin, stream: *const clap_istream) -> bool {
    // SAFETY: the host passes our plugin, and null or a stream that lasts for this call.
    let (adapter, stream) = unsafe { (Adapter::of(plugin), stream.as_ref()) };
    let read = || {
        let (mut stream, mut length, mut json) = (Stream(stream?), [0; 8], Vec::new());
        stream.read_exact(&mut length).ok()?;
        let length = Some(u64::from_le_bytes(length)).filter(|&it| it <= state::LONGEST)?;
        stream.take(length).read_to_end(&mut json).ok()?;
        Some(adapter.instance.shared.load_json(&json))
    };
    let is_loaded = log::guard(read) == Some(Some(true));
    if is_loaded {
        adapter.host.values_changed();
    }
    is_loaded
}

struct Stream<'call, T>(&'call T);

/// A host's count of bytes, which is negative for an error.
fn count(moved: i64, asked: usize) -> io::Result<usize> {
    usize::try_from(moved).ok().filter(|&moved| moved <= asked).ok_or(io::ErrorKind::Other.into())
}

impl Read for Stream<'_, clap_istream> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (read, length) = (self.0.read.ok_or(io::ErrorKind::Unsupported)?, buffer.len());
        // SAFETY: the buffer has room for that many bytes.
        count(unsafe { read(self.0, buffer.as_mut_ptr().cast(), length as u64) }, length)
    }
}

impl Write for Stream<'_, clap_ostream> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let write = self.0.write.ok_or(io::ErrorKind::Unsupported)?;
        // SAFETY: there are that many bytes.
        count(unsafe { write(self.0, bytes.as_ptr().cast(), bytes.len() as u64) }, bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
