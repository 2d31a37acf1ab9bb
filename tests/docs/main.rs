//! The manual stays true to the code.

// The examples are written for a POSIX shell.
#[cfg(all(unix, feature = "cli"))]
#[path = "../common/command.rs"]
mod command;
#[cfg(all(unix, feature = "cli"))]
mod examples;
#[cfg(all(unix, feature = "cli"))]
mod inputs;
#[cfg_attr(not(all(unix, feature = "cli")), allow(dead_code))]
mod pages;
mod references;
mod settings;
#[cfg(all(unix, feature = "cli"))]
#[path = "../common/time_limit.rs"]
mod time_limit;
#[cfg(all(unix, feature = "cli"))]
#[allow(dead_code, reason = "the command's tests use the rest")]
#[path = "../cli/wav.rs"]
mod wav;
