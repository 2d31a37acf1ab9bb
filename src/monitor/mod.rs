//! What belongs to the machine and not to the project: monitor sets, with their EQ and heads.

mod eq;
mod eq_line;
mod eq_text;
mod limited;
mod set;
mod set_reader;
mod set_writer;
mod store;
#[cfg(test)]
mod tests;

pub(crate) use eq::{Eq, Filter, FilterKind, MAX_FILTERS};
pub(crate) use eq_text::read_eq;
pub(crate) use set::{MonitorSet, SetNumber};
pub(crate) use set_reader::SetError;
pub(crate) use store::{Slot, edit_set, save_set, sets_folder};
