//! `fold775 presets`.

use super::error::{Error, Result};
use super::message::print;
use crate::settings::{Preset, Setting};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The preset to print
    name: Option<String>,
}

pub(super) fn run(args: &Args) -> Result<()> {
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
