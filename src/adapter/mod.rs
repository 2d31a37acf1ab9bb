//! The VST3 and CLAP entry points, and nearly all the `unsafe` code of the plugin.
//!
//! `vst3` and `clap` only translate. What both do alike is beside them: an `instance` holds the
//! processor and runs each block, with the host's `buses`, its `audio` buffers and its changes of
//! `parameters`, and a `view` is the editor in the host's frame. No panic reaches the host.
//!
//! The adapters answer the host themselves. The framework's wrappers know only channel counts,
//! take a mutex in every block, leak with each window, and on Windows need a display.
#![allow(unsafe_code)]

mod audio;
mod buses;
pub(crate) mod clap;
mod instance;
mod parameters;
#[cfg(test)]
mod tests;
#[cfg(feature = "editor")]
mod view;
mod vst3;
