//! `fold775 check`, run as a user runs it.
#![cfg(feature = "cli")]

mod outputs;
mod page;
mod speech;
mod support;
#[path = "../common/time_limit.rs"]
mod time_limit;
