//! `fold775 render`, and the writing that `generate` shares with it.
//!
//! `command` gives the order of the steps. For a loudness target, `level` finds the gain with a
//! `search` over the file. Then `output` has `write` take it through the engine into its `tracks`,
//! watched for `overload`, and `headroom` decides whether the result may be kept. From `intake` on,
//! the `pipeline` spreads that work over threads. `each` does all of it for the files of a folder.

mod command;
mod each;
mod headroom;
mod intake;
mod level;
mod levelling;
mod line_up;
mod loudness;
mod order;
mod output;
mod overload;
mod pipeline;
mod search;
mod tracks;
mod write;

pub(crate) use command::{Args, run};
pub(crate) use output::OutputArgs;
