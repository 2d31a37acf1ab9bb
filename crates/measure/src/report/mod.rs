//! What was measured, as text, JSON and a page. The command and the plugin give the same report.
//!
//! An [`Outcome`] is made from a timeline and held to a spec, and gives the [`Verdict`].
//! `text`, `json`, `page` and `markers`
//! write it out, with the `facts` and `tables` that they share, and a [`Section`] adds a further
//! measurement to all of them. `season` keeps a row of each of many programmes.

mod csv;
mod dialogue;
mod facts;
mod json;
mod markers;
mod outcome;
mod page;
mod printable;
mod receiver;
mod season;
mod section;
mod stream;
mod tables;
mod text;
mod time_axis;
mod timecode;
mod verdict;

pub use facts::conditions;
pub use json::{hundredths, json, json_line, refusal_line};
pub use markers::{MarkerFormat, markers};
pub use outcome::Outcome;
pub use page::{page, season_page};
pub use printable::{plain, printable};
pub use season::{Episode, Status, Tally};
pub use section::{Section, TimeChart};
pub use stream::Stream;
pub use text::{fact, text};
pub use time_axis::round_step;
pub use timecode::{Timecode, TimecodeRate};
pub use verdict::Verdict;
