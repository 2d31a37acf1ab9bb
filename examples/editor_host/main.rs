//! A small CLAP host for X11 that plays a synthetic mix through the plugin and shows its editor.
//!
//! `cargo run --example editor_host -- [LAYOUT [SCALE]]` takes commands, one a line, on standard
//! input, and answers each with a line that starts with `ok`:
//!
//! | Command | Effect |
//! |---|---|
//! | `open`, `close` | the editor's window; `open` answers with its X11 id and its size |
//! | `size WIDTH HEIGHT` | resizes it, in pixels |
//! | `set ID VALUE`, `get ID` | a parameter |
//! | `play SECONDS` | plays that much as fast as it can |
//! | `status` | the seconds played, and the gestures that the editor began and ended |

#[cfg(all(target_os = "linux", feature = "editor"))]
mod host;
#[cfg(all(target_os = "linux", feature = "editor"))]
mod mix;
#[cfg(all(target_os = "linux", feature = "editor"))]
mod player;

#[cfg(all(target_os = "linux", feature = "editor"))]
fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args().skip(1);
    let layout = arguments.next().unwrap_or_else(|| "5.1".into());
    let scale = arguments.next().map_or(Ok(1.0), |scale| scale.parse())?;
    host::run(bs775::Layout::named(&layout).ok_or("there is no such layout")?, scale)
}

#[cfg(not(all(target_os = "linux", feature = "editor")))]
fn main() -> Result<(), &'static str> {
    Err("this host needs Linux and the editor feature")
}
