//! How the editor looks: its colours, type, number formats and drawing helpers. Knows no settings.

pub(super) mod colour;
mod cut;
mod ink;
pub(super) mod number;
mod plot;
mod theme;

pub(super) use cut::Cut;
pub(super) use ink::{Ink, Sign};
pub(super) use plot::{Axis, Plot, Trace};
pub(super) use theme::{GAP, RADIUS, ROW, Type, install};
