//! The plugin's editor.
//!
//! A [`window`] holds a [`face`], which in each frame lays a [`desk`] before the [`views`]. They are
//! built of [`widgets`], in the [`look`] that all share. Nothing here is locked by the audio thread.

mod desk;
mod face;
mod gestures;
mod look;
mod outlook;
mod preferences;
mod presets;
#[cfg(feature = "editor-tests")]
mod rehearsal;
#[cfg(all(test, feature = "editor-tests"))]
mod tests;
mod views;
mod widgets;
mod window;

#[cfg(feature = "editor-tests")]
pub use rehearsal::Rehearsal;
pub use window::Editor;
