//! Leaves no unfinished file behind when the command is told to stop.

use std::process::{self, Command};

use super::message;
use crate::save;

/// As a shell reports a process that Ctrl-C has ended.
const INTERRUPTED: i32 = 130;

pub(super) fn clean_up_on_signals() {
    let stop = || {
        let _no_more_files = save::discard_unfinished();
        message::error("interrupted");
        process::exit(INTERRUPTED);
    };
    // The first call declines if any of the signals is ignored, as `&` and `nohup` arrange.
    // Without a handler the worst that can stay behind is a hidden `.part` file.
    if ctrlc::try_set_handler(stop).is_err() && !ignores_hangup() {
        ctrlc::set_handler(stop).ok();
    }
}

/// Whether this is a job under `nohup`, which the handler would end with its terminal. A child
/// inherits that, and then survives its own hang-up.
fn ignores_hangup() -> bool {
    Command::new("/bin/sh").args(["-c", "kill -HUP $$"]).status().is_ok_and(|end| end.success())
}
