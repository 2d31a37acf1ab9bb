//! The plugin's editor.
//!
//! The [`window`] runs an [`app`]. In each frame the app hands a [`view_context`] to the [`views`],
//! which are built of [`widgets`] in one [`style`]. [`redraw`] says when there is to be a frame.

mod app;
mod calibrator;
mod file_dialog;
mod gestures;
mod history;
pub(crate) mod keys;
mod page;
mod preferences;
mod presets;
mod redraw;
mod rise_watch;
mod style;
#[cfg(feature = "editor-tests")]
mod test_host;
#[cfg(all(test, feature = "editor-tests"))]
mod tests;
mod tip;
mod view_context;
mod view_model;
mod views;
mod widgets;
pub(crate) mod window;
mod wording;

#[cfg(feature = "editor-tests")]
pub use test_host::TestHost;
