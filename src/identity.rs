//! What hosts know the plugin by. Projects store the ids, so they never change.

/// Of the plugin, and of its maker.
pub(crate) const NAME: &str = "Fold775";
pub(crate) const VERSION: &str = env!("CARGO_PKG_VERSION");
pub(crate) const DESCRIPTION: &str = "ITU-R BS.775 fold-down, bass management and metering";

/// It starts with no domain, because we own none.
pub(crate) const CLAP_ID: &str = "bs775.fold775";

/// On Windows it is a GUID, whose first three numbers have their lowest byte first.
pub(crate) const VST3_CLASS_ID: [u8; 16] = {
    let id = bs775_core::config::VST3_CLASS_ID;
    let [a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p] = id;
    if cfg!(windows) { [d, c, b, a, f, e, h, g, i, j, k, l, m, n, o, p] } else { id }
};
