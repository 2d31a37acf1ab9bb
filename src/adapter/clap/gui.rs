//! The `gui` extension: the editor in a CLAP host. The window exists from `set_parent` on.

use std::ffi::{CStr, c_char};
use std::ptr::NonNull;
use std::rc::Rc;
use std::sync::Arc;

use clap_sys::ext::gui::*;
use clap_sys::plugin::clap_plugin;
use nice_plug::prelude::PluginApi;

use super::adapter::Adapter;
use super::host_text;
use crate::adapter::view::{FrameSize, View, parent_window};
use crate::adapter::{answer, edits};
use crate::log;

const API: &CStr = cfg_select! {
    windows => CLAP_WINDOW_API_WIN32,
    target_os = "macos" => CLAP_WINDOW_API_COCOA,
    _ => CLAP_WINDOW_API_X11,
};

pub(super) static GUI: clap_plugin_gui = clap_plugin_gui {
    is_api_supported: Some(is_api_supported),
    get_preferred_api: Some(preferred_api),
    create: Some(create),
    destroy: Some(destroy),
    set_scale: Some(set_scale),
    get_size: Some(size),
    can_resize: Some(can_resize),
    get_resize_hints: Some(resize_hints),
    adjust_size: Some(adjust_size),
    set_size: Some(set_size),
    set_parent: Some(set_parent),
    set_transient: Some(set_transient),
    suggest_title: Some(suggest_title),
    show: Some(show),
    hide: Some(hide),
};

/// # Safety
///
/// `plugin` must be ours, and this the host's main thread.
pub(super) unsafe fn view(plugin: *const clap_plugin) -> Option<Rc<View>> {
    // SAFETY: by this function's contract.
    unsafe { Adapter::of(plugin) }.view.borrow().clone()
}

unsafe extern "C" fn is_api_supported(
    _: *const clap_plugin,
    api: *const c_char,
    is_floating: bool,
) -> bool {
    // SAFETY: the host passes a C string.
    !is_floating && unsafe { host_text(api) } == API
}

unsafe extern "C" fn preferred_api(
    _: *const clap_plugin,
    api: *mut *const c_char,
    is_floating: *mut bool,
) -> bool {
    // SAFETY: the host provides both for this.
    unsafe { answer(api, Some(API.as_ptr())) && answer(is_floating, Some(false)) }
}

unsafe extern "C" fn create(
    plugin: *const clap_plugin,
    api: *const c_char,
    is_floating: bool,
) -> bool {
    // SAFETY: the host passes our plugin and a C string.
    let (adapter, is_supported) =
        unsafe { (Adapter::of(plugin), is_api_supported(plugin, api, is_floating)) };
    if !is_supported || adapter.view.borrow().is_some() {
        return false;
    }
    let shared = &adapter.instance.shared;
    let (outbox, host) = (Arc::clone(&adapter.outbox), Arc::clone(&adapter.host));
    let context = edits::context(Arc::clone(shared), PluginApi::Clap, move |edit| {
        outbox.post(edit);
        host.request_flush();
    });
    let host = Arc::clone(&adapter.host);
    let request_resize = move |size: FrameSize| host.request_resize(size.width, size.height);
    let view = log::guard(|| View::new(Arc::clone(shared), context, request_resize)).flatten();
    view.map(|view| adapter.view.replace(Some(Rc::new(view)))).is_some()
}

unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
    // SAFETY: the host passes our plugin.
    if let Some(view) = unsafe { Adapter::of(plugin) }.view.take() {
        view.close();
    }
}

unsafe extern "C" fn set_scale(plugin: *const clap_plugin, scale: f64) -> bool {
    // SAFETY: the host passes our plugin.
    unsafe { view(plugin) }.is_some_and(|view| view.set_scale(scale))
}

/// # Safety
///
/// `width` and `height` must be null or valid for a write.
unsafe fn answer_size(width: *mut u32, height: *mut u32, size: Option<FrameSize>) -> bool {
    // SAFETY: by this function's contract.
    unsafe { answer(width, size.map(|it| it.width)) && answer(height, size.map(|it| it.height)) }
}

unsafe extern "C" fn size(plugin: *const clap_plugin, width: *mut u32, height: *mut u32) -> bool {
    // SAFETY: the host passes our plugin, and provides the others for this.
    unsafe { answer_size(width, height, view(plugin).map(|view| view.size())) }
}

extern "C" fn can_resize(_: *const clap_plugin) -> bool {
    true
}

unsafe extern "C" fn resize_hints(_: *const clap_plugin, to: *mut clap_gui_resize_hints) -> bool {
    let hints = clap_gui_resize_hints {
        can_resize_horizontally: true,
        can_resize_vertically: true,
        preserve_aspect_ratio: false,
        aspect_ratio_width: 1,
        aspect_ratio_height: 1,
    };
    // SAFETY: the host provides `to` for this.
    unsafe { answer(to, Some(hints)) }
}

unsafe extern "C" fn adjust_size(
    plugin: *const clap_plugin,
    width: *mut u32,
    height: *mut u32,
) -> bool {
    // SAFETY: the host passes our plugin and a size, which we may change.
    unsafe {
        let asked = width.as_ref().zip(height.as_ref()).map(|(&w, &h)| FrameSize::new(w, h));
        let nearest = view(plugin).zip(asked).map(|(view, asked)| view.nearest_size(asked));
        answer_size(width, height, nearest)
    }
}

unsafe extern "C" fn set_size(plugin: *const clap_plugin, width: u32, height: u32) -> bool {
    // SAFETY: the host passes our plugin.
    unsafe { view(plugin) }.is_some_and(|view| view.set_size(FrameSize::new(width, height)))
}

unsafe extern "C" fn set_parent(plugin: *const clap_plugin, window: *const clap_window) -> bool {
    // SAFETY: the host passes our plugin and a window. Every kind of handle is as wide as a pointer.
    let (adapter, view, handle) = unsafe {
        let window = window.as_ref().filter(|window| host_text(window.api) == API);
        (Adapter::of(plugin), view(plugin), window.map(|window| window.specific.ptr))
    };
    let parent = handle.and_then(NonNull::new).and_then(parent_window);
    let host = Arc::clone(&adapter.host);
    view.zip(parent)
        .is_some_and(|(view, parent)| view.open(parent, move || host.request_callback()))
}

// These two are for floating windows.
extern "C" fn set_transient(_: *const clap_plugin, _: *const clap_window) -> bool {
    false
}

extern "C" fn suggest_title(_: *const clap_plugin, _: *const c_char) {}

unsafe extern "C" fn show(plugin: *const clap_plugin) -> bool {
    // SAFETY: the host passes our plugin.
    unsafe { view(plugin) }.is_some_and(|view| view.set_visible(true))
}

unsafe extern "C" fn hide(plugin: *const clap_plugin) -> bool {
    // SAFETY: the host passes our plugin.
    unsafe { view(plugin) }.is_some_and(|view| view.set_visible(false))
}
