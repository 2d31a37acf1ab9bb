//! Leaves no unfinished file behind when the command is told to stop.

use std::{fs, process};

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
    // Without a handler the worst that can stay behind is a hidden `.part` file.
    if !ignores_hangup() {
        ctrlc::set_handler(stop).ok();
    }
}

/// Whether this is a job under `nohup`, which the handler would end with its terminal.
fn ignores_hangup() -> bool {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    ignored.and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok()).is_some_and(|m| m & 1 == 1)
}
