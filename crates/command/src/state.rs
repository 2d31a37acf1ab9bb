//! `fold775 state`: the settings as a VST3 preset, whose values no host has rounded.

use std::path::PathBuf;

use bs775_core::config::VST3_CLASS_ID;
use bs775_core::settings::{Kind, Setting, Settings};
use serde_json::{Map, Value, json};

use crate::diagnostics::Diagnostics;
use crate::error::{Error, Result};
use crate::file::Destination;
use crate::flags::Flags;
use crate::message::{report, telling};
use crate::setup::as_bounced;

#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Args {
    /// The file to write; - is standard output
    #[arg(short, long, value_name = "FILE.vstpreset")]
    output: PathBuf,
    /// Replace the file if it exists
    #[arg(short, long)]
    force: bool,
    #[command(flatten)]
    flags: Flags,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let settings = telling(|diagnostics| settings(&args.flags, diagnostics))?;
    let presets: Vec<_> = args.flags.preset_paths().collect();
    let mut destination = Destination::create(&args.output, args.force, &presets)?;
    destination.refuse_terminal()?;
    destination.write(&vst3_preset(&plugin_state(&settings)))?;
    let name = destination.name().to_owned();
    destination.commit()?;
    report(format!("wrote {name}"));
    Ok(())
}

fn settings(flags: &Flags, diagnostics: &mut Diagnostics) -> Result<Settings> {
    let mut settings = Settings::default();
    flags.resolve(diagnostics)?.apply_to(&mut settings);
    if flags.monitor_file.is_some() {
        return Err(Error::new("--monitor-file: a state holds no monitor set; use --monitor"));
    }
    if settings.is_on(Setting::Signal) {
        diagnostics.warn(
            "signal: a loaded state never starts the generator; set that parameter in the host",
        );
    }
    // For its note alone: the plugin obeys `bounce` by itself.
    as_bounced(&settings, diagnostics);
    Ok(settings)
}

/// Every setting is named, since a state that leaves one out may keep the plugin's present value.
fn plugin_state(settings: &Settings) -> Vec<u8> {
    let entry = |setting: Setting| {
        let value = settings.get(setting);
        let stored = match setting.kind() {
            Kind::Switch => json!({ "bool": value != 0.0 }),
            Kind::Choice(_) => json!({ "i32": value as i32 }),
            Kind::Coefficient | Kind::Number(_) | Kind::Crossover => json!({ "f32": value }),
        };
        (setting.id().to_owned(), stored)
    };
    let params: Map<String, Value> = Setting::all().map(entry).collect();
    let state = json!({ "version": env!("CARGO_PKG_VERSION"), "params": params, "fields": {} });
    state.to_string().into_bytes()
}

/// Steinberg's preset file: a header, the component's state, and a list with that one chunk.
fn vst3_preset(state: &[u8]) -> Vec<u8> {
    const HEADER_BYTES: u64 = 48;
    let class: String = VST3_CLASS_ID.iter().map(|byte| format!("{byte:02X}")).collect();
    let (one, size) = (1_u32.to_le_bytes(), state.len() as u64);
    let header =
        [b"VST3", &one[..], class.as_bytes(), &(HEADER_BYTES + size).to_le_bytes()].concat();
    let list =
        [b"List", &one[..], b"Comp", &HEADER_BYTES.to_le_bytes(), &size.to_le_bytes()].concat();
    [&header, state, &list].concat()
}
