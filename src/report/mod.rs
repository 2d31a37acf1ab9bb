//! What was measured, as text, JSON and a page. The command and the plugin give the same report.

mod csv;
mod curves;
mod dialogue;
mod facts;
mod json;
mod markers;
mod outcome;
mod page;
mod printable;
mod season;
mod section;
mod tables;
mod text;
mod timecode;

pub(crate) use facts::conditions;
pub(crate) use json::{hundredths, json, json_line, refusal_line};
pub(crate) use markers::{MarkerFormat, markers};
pub(crate) use outcome::Outcome;
pub(crate) use page::{page, season_page};
pub(crate) use printable::{plain, printable};
pub(crate) use season::{Episode, Status, Tally};
pub(crate) use section::{Section, TimeChart};
pub(crate) use text::{fact, text};
pub(crate) use timecode::{Timecode, TimecodeRate};
