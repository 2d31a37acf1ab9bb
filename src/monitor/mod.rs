//! What belongs to the machine and not to the project: monitor sets, with their EQ and heads.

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
pub(crate) use edit::SetEdit;
pub(crate) use eq::{Eq, Filter, FilterKind, MAX_FILTERS};
pub(crate) use eq_text::read_eq;
pub(crate) use head::{DIRECTIONS, HeadFilters, USUAL_BASS_GAIN, direction_of, speaker_at};
pub(crate) use library::{SetLibrary, SlotState};
pub(crate) use limited::read_limited;
pub(crate) use loaded::LoadedSet;
pub(crate) use set::{MonitorSet, SetNumber};
pub(crate) use store::{Slot, save_set, sets_folder};
#[cfg(feature = "fuzzing")]
pub(crate) use {eq_text::parse_eq, head::Head};
