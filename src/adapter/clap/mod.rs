//! The CLAP adapter.
//!
//! The pointers that these functions receive come from the host, which the CLAP specification
//! binds to pass valid ones. We check for null all the same, except for the plugin's own.

mod adapter;
pub(crate) mod entry;
mod extensions;
#[cfg(feature = "editor")]
mod gui;
mod host;
#[cfg(feature = "editor")]
mod outbox;
mod parameters;
mod plugin;
mod ports;
mod process;
mod state;

use std::ffi::{CStr, c_char};

/// As much of `text` as fits.
fn c_text<const LENGTH: usize>(text: &str) -> [c_char; LENGTH] {
    let mut field = [0; LENGTH];
    copy_text(&mut field, text);
    field
}

/// Fills `field` with as much of `text` as fits before a terminator.
fn copy_text(field: &mut [c_char], text: &str) {
    let fitting = &text[..text.floor_char_boundary(field.len().saturating_sub(1))];
    field.iter_mut().zip(fitting.bytes().chain([0])).for_each(|(to, from)| *to = from as _);
}

/// A host's string; empty for null.
///
/// # Safety
///
/// `text` must be null or a C string that lasts for the call.
unsafe fn host_text<'call>(text: *const c_char) -> &'call CStr {
    // SAFETY: by this function's contract.
    if text.is_null() { c"" } else { unsafe { CStr::from_ptr(text) } }
}
