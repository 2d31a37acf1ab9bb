//! How the editor looks: its colours, type, number formats and drawing helpers. Knows no settings.

pub(super) mod colour;
mod layout;
pub(super) mod number;
mod paint;
mod plot;
mod theme;

pub(super) use layout::Cut;
pub(super) use paint::{Paint, Sign};
pub(super) use plot::{Axis, Plot, Trace};
pub(super) use theme::{GAP, RADIUS, ROW, Type, install};
