//! The CLAP plugin in a real host. Most tests load its entry point in process; the ignored ones
//! load the built bundle or open the editor.
#![cfg(feature = "plugin")]

mod bounce;
mod buffers;
mod buses;
#[cfg(all(target_os = "linux", feature = "editor"))]
#[allow(dead_code, reason = "the VST3 host uses the rest")]
#[path = "../common/display.rs"]
mod display;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod endurance;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod heap;
mod host;
mod latency;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod leaks;
mod parameters;
#[path = "../common/released_project.rs"]
mod released_project;
#[cfg(feature = "cli")]
mod render;
mod services;
mod signals;
mod state;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[path = "../common/time_limit.rs"]
mod time_limit;
#[cfg(all(target_os = "linux", feature = "editor"))]
mod window;
