//! macOS.

use std::cell::RefCell;
use std::ffi::{CStr, c_char, c_void};
use std::mem::transmute;

use egui::{Modifiers, Vec2, vec2};
use raw_window_handle::RawWindowHandle;

use crate::editor::keys::Kept;
use crate::editor::window::{Embedding, IsVisible};

/// An object, a class, a selector or a method.
type Id = *const c_void;
type KeyMethod = unsafe extern "C" fn(Id, Id, Id) -> bool;

#[link(name = "objc")]
unsafe extern "C" {
    fn objc_getClass(name: *const c_char) -> Id;
    fn object_getClass(object: Id) -> Id;
    fn sel_registerName(name: *const c_char) -> Id;
    fn class_getInstanceMethod(class: Id, selector: Id) -> Id;
    fn class_addMethod(class: Id, selector: Id, method: KeyMethod, types: *const c_char) -> bool;
    fn objc_msgSend();
}

#[link(name = "CoreGraphics", kind = "framework")]
unsafe extern "C" {
    safe fn CGMainDisplayID() -> u32;
    safe fn CGDisplayPixelsWide(display: u32) -> usize;
    safe fn CGDisplayPixelsHigh(display: u32) -> usize;
}

thread_local! {
    /// The views in which text is being typed.
    static TYPING: RefCell<Vec<usize>> = const { RefCell::new(Vec::new()) };
}

fn selector(name: &CStr) -> Id {
    // SAFETY: the name is a C string.
    unsafe { sel_registerName(name.as_ptr()) }
}

/// The window library would crash without this method, which came with macOS 14.
pub fn prepare() -> Result<(), &'static str> {
    let name = selector(c"displayLinkWithTarget:selector:");
    // SAFETY: the name is a C string, and the runtime takes null for a class that it lacks.
    let method = unsafe { class_getInstanceMethod(objc_getClass(c"NSView".as_ptr()), name) };
    if method.is_null() { Err("it needs macOS 14 or later") } else { Ok(()) }
}

pub fn scale() -> Option<f64> {
    None
}

/// In spite of their names, these count points.
pub fn screen() -> Option<Vec2> {
    let sides = [CGDisplayPixelsWide, CGDisplayPixelsHigh].map(|side| side(CGMainDisplayID()));
    (!sides.contains(&0)).then(|| vec2(sides[0] as f32, sides[1] as f32))
}

/// The library passes on every key while no control has the focus. But the host's menu gets Cmd+Z
/// and Cmd+V before any view, unless that view claims them.
pub fn embed(window: RawWindowHandle) -> Option<Box<dyn Embedding>> {
    let RawWindowHandle::AppKit(window) = window else { return None };
    let (view, name) = (window.ns_view.as_ptr(), selector(c"performKeyEquivalent:"));
    // SAFETY: the view is alive, its class is the library's own, and `claim_key` has that form.
    unsafe { class_addMethod(object_getClass(view), name, claim_key, c"B@:@".as_ptr()) };
    Some(Box::new(View(view.addr())))
}

unsafe extern "C" fn claim_key(view: Id, _: Id, event: Id) -> bool {
    if TYPING.try_with(|typing| typing.borrow().contains(&view.addr())) != Ok(true) {
        return false;
    }
    let send = objc_msgSend as unsafe extern "C" fn();
    // SAFETY: AppKit passes a live view and event, and each message is sent in its own form.
    unsafe {
        let get = transmute::<unsafe extern "C" fn(), unsafe extern "C" fn(Id, Id) -> Id>(send);
        let tell = transmute::<unsafe extern "C" fn(), unsafe extern "C" fn(Id, Id, Id)>(send);
        let has_keys = get(get(view, selector(c"window")), selector(c"firstResponder")) == view;
        if has_keys {
            tell(view, selector(c"keyDown:"), event);
        }
        has_keys
    }
}

/// By its address, because the library asks for `Send`. It stays on one thread.
struct View(usize);

impl Embedding for View {
    fn end_frame(&mut self, kept: Kept) {
        TYPING.with_borrow_mut(|typing| {
            typing.retain(|&view| view != self.0);
            typing.extend(kept.contains(None, Modifiers::NONE).then_some(self.0));
        });
    }

    /// AppKit itself gives a hidden view no frames.
    fn visibility(&self) -> IsVisible {
        Box::new(|| true)
    }
}

impl Drop for View {
    fn drop(&mut self) {
        TYPING.try_with(|typing| typing.borrow_mut().retain(|&view| view != self.0)).ok();
    }
}
