//! What the editor needs from each window system, and the window library does not give.
//!
//! | Function | Does |
//! |---|---|
//! | `prepare` | readies the process for a window, or says why there can be none |
//! | `scale` | the display's scale, where it is known before there is a window |
//! | `screen` | the size of the desktop, as hosts count |
//! | `embed` | tells whether the window is in sight, and gives the host the keys that the editor does not keep. The library takes the keyboard at the first click |

#[cfg_attr(all(unix, not(target_os = "macos")), path = "x11.rs")]
#[cfg_attr(windows, path = "win32.rs")]
#[cfg_attr(target_os = "macos", path = "appkit.rs")]
mod native;

pub(super) use native::{embed, prepare, scale, screen};
