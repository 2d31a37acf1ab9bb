//! The CLAP plugin in a real host. Most tests load its entry point in process; the ignored ones
//! load the built bundle.
#![cfg(feature = "plugin")]

mod bounce;
mod buffers;
mod buses;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod endurance;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod heap;
mod host;
mod latency;
mod parameters;
#[cfg(feature = "cli")]
mod render;
mod services;
mod signals;
mod state;
