//! Tasks that work the real editor, in `examples/editor_host` on an X display of their own.
//!
//! They need Xvfb, Mesa's software OpenGL, xdotool, xwininfo and ImageMagick. `EDITOR_HOST` names
//! a host that is already built; one for Windows runs in wine. `EDITOR_DISPLAY` names the display.

mod check;
mod display;
mod host;
mod pictures;

pub use check::check;
pub use pictures::{screenshot, views};
