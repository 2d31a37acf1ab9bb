//! A small CLAP host for X11 and Win32 that plays a synthetic mix through the plugin and shows its
//! editor. It loads `Fold775.clap` from `FOLD775_BUNDLES` if that is set.
//!
//! `cargo run --example editor_host -- [LAYOUT [SCALE]]` takes commands, one a line, on standard
//! input, and answers each with a line that starts with `ok`:
//!
//! | Command | Effect |
//! |---|---|
//! | `open`, `close` | the editor's window; `open` answers with its size |
//! | `size WIDTH HEIGHT` | resizes it, in pixels |
//! | `set ID VALUE`, `get ID` | a parameter |
//! | `play SECONDS` | plays that much as fast as it can |
//! | `keys` | how many key presses have reached the host's window since the last time |
//! | `status` | the seconds played, and the gestures that the editor began and ended |

#[cfg(all(any(target_os = "linux", windows), feature = "editor"))]
#[cfg_attr(windows, path = "win32.rs")]
#[cfg_attr(not(windows), path = "x11.rs")]
mod frame;
#[cfg(all(any(target_os = "linux", windows), feature = "editor"))]
mod host;
#[cfg(all(any(target_os = "linux", windows), feature = "editor"))]
mod mix;
#[cfg(all(any(target_os = "linux", windows), feature = "editor"))]
mod player;

#[cfg(all(any(target_os = "linux", windows), feature = "editor"))]
fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args().skip(1);
    let layout = arguments.next().unwrap_or_else(|| "5.1".into());
    let scale = arguments.next().map_or(Ok(1.0), |scale| scale.parse())?;
    host::run(bs775::Layout::named(&layout).ok_or("there is no such layout")?, scale)
}

#[cfg(not(all(any(target_os = "linux", windows), feature = "editor")))]
fn main() -> Result<(), &'static str> {
    Err("this host needs Linux or Windows, and the editor feature")
}
