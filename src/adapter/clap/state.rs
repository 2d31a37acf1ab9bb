//! The two extensions for state. CLAP's form of a state is its length in eight bytes, then its JSON.

use std::io::{Read, Write};

use clack_extensions::params::{HostParams, ParamRescanFlags};
use clack_extensions::state::PluginStateImpl;
use clack_extensions::state_context::{PluginStateContextImpl, StateContextType};
use clack_plugin::prelude::PluginError;
use clack_plugin::stream::{InputStream, OutputStream};

use super::{MainThread, result};
use crate::state::{self, Purpose};

impl PluginStateImpl for MainThread<'_> {
    fn save(&self, stream: &mut OutputStream) -> Result<(), PluginError> {
        self.save_for(Purpose::Unknown, stream)
    }

    fn load(&self, stream: &mut InputStream) -> Result<(), PluginError> {
        self.load_for(Purpose::Unknown, stream)
    }
}

impl PluginStateContextImpl for MainThread<'_> {
    fn save(&self, stream: &mut OutputStream, what: StateContextType) -> Result<(), PluginError> {
        self.save_for(purpose(what), stream)
    }

    fn load(&self, stream: &mut InputStream, what: StateContextType) -> Result<(), PluginError> {
        self.load_for(purpose(what), stream)
    }
}

fn purpose(context: StateContextType) -> Purpose {
    if context == StateContextType::ForProject { Purpose::Project } else { Purpose::Preset }
}

impl MainThread<'_> {
    fn save_for(&self, purpose: Purpose, stream: &mut OutputStream) -> Result<(), PluginError> {
        let json = self.adapter.instance.shared.save_json(purpose)?;
        stream.write_all(&(json.len() as u64).to_le_bytes())?;
        Ok(stream.write_all(&json)?)
    }

    fn load_for(&self, purpose: Purpose, stream: &mut InputStream) -> Result<(), PluginError> {
        let (mut length, mut json) = ([0; 8], Vec::new());
        stream.read_exact(&mut length)?;
        let length = u64::from_le_bytes(length);
        result(length <= state::LONGEST, "the state is too long")?;
        stream.take(length).read_to_end(&mut json)?;
        result(self.adapter.instance.shared.load_json(&json, purpose), "the state was refused")?;
        if let Some(params) = self.host.get_extension::<HostParams>() {
            params.rescan(&self.host, ParamRescanFlags::VALUES);
        }
        Ok(())
    }
}
