//! Leaves no unfinished file behind when the command is told to stop.

use std::process;

use bs775_core::save;

use crate::file::stop_writing_film;
use crate::message;

/// As a shell reports a process that Ctrl-C has ended.
const INTERRUPTED: i32 = 130;

pub(crate) fn clean_up_on_signals() {
    let stop = || {
        let _no_more_films = stop_writing_film();
        let _no_more_files = save::discard_unfinished();
        message::error("interrupted");
        process::exit(INTERRUPTED);
    };
    // The first call declines if any of the signals is ignored, as `&` and `nohup` arrange.
    if ctrlc::try_set_handler(stop).is_err() {
        #[cfg(unix)]
        keep_ignoring_hangup();
        ctrlc::set_handler(stop).ok();
    }
}

/// The handler would end a job under `nohup` with its terminal. A child of such a job survives its
/// own hang-up, and threads and children that start later inherit the block.
#[cfg(unix)]
fn keep_ignoring_hangup() {
    use nix::sys::signal::{SigSet, Signal};

    let child = process::Command::new("/bin/sh").args(["-c", "kill -HUP $$"]).status();
    if child.is_ok_and(|end| end.success()) {
        SigSet::from(Signal::SIGHUP).thread_block().ok();
    }
}
