//! Keeps panics from the host, and writes down what went wrong: errors to `plugin.log` in the
//! configuration folder, and errors and warnings to standard error.

use std::fmt::{self, Write as _};
use std::fs::{self, File};
use std::io::{self, Write as _};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use tracing::field::Field;
use tracing::span::{Attributes, Id, Record};
use tracing::{Event, Level, Metadata, Subscriber};

/// A longer log starts again.
const LONGEST: u64 = 1 << 20;

/// Runs `work`; `None` if it panics. A panic that reached the host would end its process.
pub(crate) fn guard<T>(work: impl FnOnce() -> T) -> Option<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).ok()
}

/// Logs panics on any thread, and what the window libraries report. A plugin's library has its own
/// copy of both hooks, so the host's are untouched.
pub(crate) fn install() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        tracing::subscriber::set_global_default(Logger).ok();
        let print = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            append(&panic.to_string().replace('\n', " ")).ok();
            print(panic);
        }));
    });
}

fn append(line: &str) -> io::Result<()> {
    let folder = bs775_core::config::folder().ok_or(io::ErrorKind::NotFound)?;
    fs::create_dir_all(&folder)?;
    let path = folder.join("plugin.log");
    if fs::metadata(&path).is_ok_and(|file| file.len() > LONGEST) {
        fs::remove_file(&path)?;
    }
    let line = format!("Fold775 {}: {line}\n", env!("CARGO_PKG_VERSION"));
    File::options().create(true).append(true).open(path)?.write_all(line.as_bytes())
}

struct Logger;

impl Subscriber for Logger {
    fn enabled(&self, metadata: &Metadata<'_>) -> bool {
        metadata.is_event() && *metadata.level() <= Level::WARN
    }

    fn event(&self, event: &Event<'_>) {
        let mut line = String::new();
        event.record(&mut |_: &Field, value: &dyn fmt::Debug| {
            write!(line, "{value:?}").ok();
        });
        // The window library says this at a normal close, when its thread is the quicker.
        if line.starts_with("Error while closing window") && line.ends_with("disconnected)") {
            return;
        }
        writeln!(io::stderr(), "Fold775: {line}").ok();
        if *event.metadata().level() == Level::ERROR {
            append(&line).ok();
        }
    }

    // Spans are never enabled.
    fn new_span(&self, _: &Attributes<'_>) -> Id {
        Id::from_u64(1)
    }
    fn record(&self, _: &Id, _: &Record<'_>) {}
    fn record_follows_from(&self, _: &Id, _: &Id) {}
    fn enter(&self, _: &Id) {}
    fn exit(&self, _: &Id) {}
}
