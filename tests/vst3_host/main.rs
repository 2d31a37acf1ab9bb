//! The VST3 plugin in a small host of our own, which is linked to it. The ignored tests open the
//! editor, each on an X server of its own.
#![cfg(feature = "plugin")]
#![allow(unsafe_code, non_snake_case)]

#[cfg(all(target_os = "linux", feature = "editor"))]
#[path = "../common/display.rs"]
mod display;
#[cfg(all(target_os = "linux", feature = "editor"))]
mod frame;
#[cfg_attr(not(all(target_os = "linux", feature = "editor")), allow(dead_code))]
mod host;
#[cfg(all(target_os = "linux", feature = "editor"))]
mod input;
#[cfg(all(target_os = "linux", feature = "editor"))]
mod lifetime;
mod parameters;
#[path = "../common/released_project.rs"]
mod released_project;
#[cfg(all(target_os = "linux", feature = "editor"))]
mod scale;
#[allow(dead_code, reason = "the CLAP host uses the rest")]
#[path = "../clap_host/signals.rs"]
mod signals;
mod state;
mod streams;
