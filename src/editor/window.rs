//! The editor's window. Everything that it needs is made on opening and freed on closing.
//!
//! `open` is the window as the host's thread holds it, and `handler` draws the frames inside it.
//! Both ask `geometry` how points become pixels.

mod geometry;
mod handler;
mod open;
#[cfg(feature = "standalone")]
mod standalone;

pub use super::file_dialog::Adopt;
pub use super::redraw::IsVisible;
pub use geometry::Geometry;
pub use handler::Embedding;
pub use open::{Placement, Window};
#[cfg(feature = "standalone")]
pub use standalone::Editor;
