//! macOS.

use std::ffi::{c_char, c_void};

use raw_window_handle::RawWindowHandle;

use crate::editor::window::KeyRouter;

#[link(name = "objc")]
unsafe extern "C" {
    fn objc_getClass(name: *const c_char) -> *const c_void;
    fn sel_registerName(name: *const c_char) -> *const c_void;
    fn class_getInstanceMethod(class: *const c_void, selector: *const c_void) -> *const c_void;
}

/// The window library would crash without this method, which came with macOS 14.
pub fn prepare() -> Result<(), &'static str> {
    // SAFETY: the names are C strings, and the runtime takes null for a class that it lacks.
    let method = unsafe {
        let selector = sel_registerName(c"displayLinkWithTarget:selector:".as_ptr());
        class_getInstanceMethod(objc_getClass(c"NSView".as_ptr()), selector)
    };
    if method.is_null() { Err("it needs macOS 14 or later") } else { Ok(()) }
}

pub fn scale() -> Option<f64> {
    None
}

/// Here the library passes on every key while no control has the focus.
pub fn embed(_: RawWindowHandle) -> Option<Box<dyn KeyRouter>> {
    None
}
