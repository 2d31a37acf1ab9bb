//! The editor's window. Everything that it needs is made on opening and freed on closing.

mod geometry;
mod handler;
mod open;
mod standalone;

pub use geometry::Geometry;
pub use handler::KeyRouter;
pub use open::{Placement, Window};
pub use standalone::Editor;
