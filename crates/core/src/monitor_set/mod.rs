//! What belongs to the machine and not to the project: monitor sets, with their EQ and heads.
//!
//! A `set` is read and written as TOML by `set_reader` and `set_writer`, and its `eq` in the text that
//! other programs export. The `store` has the four slots, which the `library` follows as they change.

mod device;
mod edit;
mod eq;
mod eq_line;
mod eq_text;
mod head;
mod library;
mod limited;
mod loaded;
mod set;
mod set_reader;
mod set_writer;
mod store;
#[cfg(test)]
mod tests;

pub(crate) use device::DeviceFigures;
pub use edit::SetEdit;
pub use eq::{Eq, Filter, FilterKind, MAX_FILTERS};
pub use eq_text::read_eq;
pub use head::HeadFilters;
pub(crate) use head::{DIRECTIONS, USUAL_BASS_GAIN, direction_of, speaker_at};
pub use library::{SetLibrary, SlotState};
pub use limited::{read_at_most, read_limited};
pub use loaded::LoadedSet;
pub use set::{MonitorSet, SetNumber};
pub use store::{Slot, save_set, sets_folder};
pub use {eq_text::parse_eq, head::Head};
