//! The `fold775` command as a user sees it.
#![cfg(feature = "cli")]

mod broadcasts;
mod channels;
#[path = "../common/command.rs"]
mod command;
mod containers;
mod damaged;
mod data_channel;
mod each;
mod ffmpeg;
mod files;
mod films;
mod flags;
mod generate;
mod install;
mod levelling;
mod matrix;
mod monitor;
mod outputs;
mod paths;
mod range;
mod real_files;
mod render;
mod safety;
mod services;
mod state;
mod streams;
mod support;
#[path = "../common/time_limit.rs"]
mod time_limit;
mod tracks;
mod wav;
