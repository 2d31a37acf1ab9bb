//! `fold775 check`, run as a user runs it.
#![cfg(feature = "cli")]

#[path = "../common/command.rs"]
mod command;
mod each;
mod line_up;
mod markers;
mod material;
mod outputs;
mod page;
mod receiver;
mod specs;
mod speech;
mod stereo_mix;
mod support;
#[path = "../common/time_limit.rs"]
mod time_limit;
mod verdict;
