//! The `state` extension. CLAP's form of a state is its length in eight bytes, then its JSON.

use std::io::{Read, Write};

use clack_extensions::params::{HostParams, ParamRescanFlags};
use clack_extensions::state::PluginStateImpl;
use clack_plugin::prelude::PluginError;
use clack_plugin::stream::{InputStream, OutputStream};

use super::{MainThread, result};
use crate::state;

impl PluginStateImpl for MainThread<'_> {
    fn save(&self, stream: &mut OutputStream) -> Result<(), PluginError> {
        let json = self.adapter.instance.shared.save_json()?;
        stream.write_all(&(json.len() as u64).to_le_bytes())?;
        Ok(stream.write_all(&json)?)
    }

    fn load(&self, stream: &mut InputStream) -> Result<(), PluginError> {
        let (mut length, mut json) = ([0; 8], Vec::new());
        stream.read_exact(&mut length)?;
        let length = u64::from_le_bytes(length);
        result(length <= state::LONGEST, "the state is too long")?;
        stream.take(length).read_to_end(&mut json)?;
        result(self.adapter.instance.shared.load_json(&json), "the state was refused")?;
        if let Some(params) = self.host.get_extension::<HostParams>() {
            params.rescan(&self.host, ParamRescanFlags::VALUES);
        }
        Ok(())
    }
}
