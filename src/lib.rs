//! ITU-R BS.775 fold-down, bass management and metering: the engine of the Fold775 plugin and of
//! the `fold775` command.

mod layout;

pub use layout::{Layout, MAX_CHANNELS, Speaker};
