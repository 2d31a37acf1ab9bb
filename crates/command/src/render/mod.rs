//! `fold775 render`, and the writing that `generate` shares with it.

mod command;
mod dialogue;
mod headroom;
mod level;
mod levelling;
mod line_up;
mod loudness;
mod output;
mod overload;
mod search;
mod tracks;
mod write;

pub(crate) use command::{Args, run};
pub(crate) use output::OutputArgs;
