//! Ends a test program in which a test hangs.

use std::io::{self, Write};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;
use std::{process, thread};

/// Far more than any test takes on a busy machine.
const LIMIT: Duration = Duration::from_secs(600);

/// Limits every wait of a test, for as long as the test holds it.
pub struct TimeLimit {
    _held: Sender<()>,
}

impl TimeLimit {
    pub fn start() -> TimeLimit {
        let test = thread::current().name().unwrap_or("a test").to_owned();
        let (_held, released) = mpsc::channel();
        thread::spawn(move || {
            if released.recv_timeout(LIMIT) == Err(RecvTimeoutError::Timeout) {
                // Not `eprintln`, whose text the harness would keep back.
                writeln!(io::stderr(), "{test} has not ended after {LIMIT:?}").ok();
                process::exit(101);
            }
        });
        TimeLimit { _held }
    }
}
