//! A small CLAP host for X11 and Win32 that plays a synthetic mix through the plugin and shows its
//! editor. It loads `Fold775.clap` from `FOLD775_BUNDLES` if that is set. `EDITOR_AUDIO` may name
//! audio to loop in place of the mix: raw 32-bit floats at 48 kHz, with the bus's channels.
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
//! | `stop`, `start` | the transport; while it is stopped the plugin gets silence |
//! | `keys` | how many key presses have reached the host's window since the last time |
//! | `gestures` | how many the editor has begun and not ended |
//!
//! On Linux it also runs the `tasks` that work the editor through those commands.

#[cfg(target_os = "linux")]
#[path = "../../tests/common/display.rs"]
pub mod display;
#[cfg(any(target_os = "linux", windows))]
#[cfg_attr(windows, path = "win32.rs")]
#[cfg_attr(not(windows), path = "x11.rs")]
mod frame;
#[cfg(any(target_os = "linux", windows))]
mod host;
#[cfg(any(target_os = "linux", windows))]
mod mix;
#[cfg(any(target_os = "linux", windows))]
mod player;
#[cfg(target_os = "linux")]
mod tasks;

#[cfg(any(target_os = "linux", windows))]
fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let scale = |rest: &[&str]| rest.first().map_or(Ok(1.0), |scale| scale.parse());
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        #[cfg(target_os = "linux")]
        ["check-editor"] => tasks::check::check(),
        #[cfg(target_os = "linux")]
        ["bench-editor"] => tasks::cost::measure(),
        #[cfg(target_os = "linux")]
        ["screenshot", file] => tasks::pictures::screenshot(file),
        #[cfg(target_os = "linux")]
        ["screenshot-views", folder, ref rest @ ..] => {
            tasks::pictures::views(folder, scale(rest)?, rest.get(1..).unwrap_or_default());
        }
        [] => host::run(bs775::Layout::FIVE_ONE, 1.0)?,
        [layout, ref rest @ ..] => {
            host::run(bs775::Layout::named(layout).ok_or("there is no such layout")?, scale(rest)?)?
        }
    }
    Ok(())
}

#[cfg(not(any(target_os = "linux", windows)))]
fn main() -> Result<(), &'static str> {
    Err("this host needs Linux or Windows")
}
