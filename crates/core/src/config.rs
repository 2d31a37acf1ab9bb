//! How hosts know the plugin, and where this machine's presets, monitor sets and log are kept.

use std::path::PathBuf;

/// Projects store it, so it never changes.
pub const VST3_CLASS_ID: [u8; 16] = *b"Fold775.ITUBS775";

/// The configuration folder, which `FOLD775_CONFIG` overrides. `None` on a system that has none.
pub fn folder() -> Option<PathBuf> {
    let chosen = std::env::var_os("FOLD775_CONFIG").filter(|folder| !folder.is_empty());
    let folder = chosen.map(PathBuf::from).or_else(|| Some(dirs::config_dir()?.join("Fold775")))?;
    std::path::absolute(folder).ok()
}
