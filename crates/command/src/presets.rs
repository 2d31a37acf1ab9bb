//! `fold775 presets`.

use bs775_core::settings::{Preset, Setting};

use crate::error::{Error, Result};
use crate::message::print;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The preset to print
    name: Option<String>,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let Some(name) = &args.name else {
        let width = Preset::list().map(|(name, _)| name.len()).max().unwrap_or(0);
        let line = |(name, description)| format!("{name:width$}  {description}\n");
        return print(&Preset::list().map(line).collect::<String>());
    };
    let preset = Preset::built_in(name).map_err(Error::new)?;
    let line = |setting: Setting| {
        Some(format!("{} = \"{}\"\n", setting.id(), setting.text(preset.get(setting)?)))
    };
    print(&Setting::all().filter_map(line).collect::<String>())
}
