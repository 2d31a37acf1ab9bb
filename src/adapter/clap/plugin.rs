//! The functions of `clap_plugin`: an instance's life from creation to destruction.

use std::ptr::null_mut;
use std::sync::atomic::Ordering::Relaxed;

use clap_sys::host::clap_host;
use clap_sys::plugin::{clap_plugin, clap_plugin_descriptor};

use super::adapter::Adapter;
use super::host::Host;
use super::{extensions, process};
use crate::log;

/// # Safety
///
/// `host` must not be null, and must outlive the plugin.
pub(super) unsafe fn create(
    host: *const clap_host,
    descriptor: *const clap_plugin_descriptor,
) -> *const clap_plugin {
    let plugin = clap_plugin {
        desc: descriptor,
        plugin_data: null_mut(),
        init: Some(init),
        destroy: Some(destroy),
        activate: Some(activate),
        deactivate: Some(deactivate),
        start_processing: Some(start_processing),
        stop_processing: Some(stop_processing),
        reset: Some(reset),
        process: Some(process::process),
        get_extension: Some(extensions::get),
        on_main_thread: Some(on_main_thread),
    };
    // SAFETY: by this function's contract.
    Adapter::allocate(plugin, unsafe { Host::new(host) })
}

unsafe extern "C" fn init(plugin: *const clap_plugin) -> bool {
    // SAFETY: the host passes our plugin.
    unsafe { Adapter::of(plugin) }.host.find_extensions();
    true
}

unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
    // SAFETY: it was boxed, and the host makes no call after this one.
    let adapter = unsafe { Box::from_raw(plugin.cast::<Adapter>().cast_mut()) };
    log::guard(|| drop(adapter));
}

unsafe extern "C" fn activate(plugin: *const clap_plugin, rate: f64, _: u32, _: u32) -> bool {
    // SAFETY: the host passes our plugin.
    let adapter = unsafe { Adapter::of(plugin) };
    if !(adapter.instance.set_sample_rate(rate) && adapter.instance.activate()) {
        return false;
    }
    adapter.has_asked_for_restart.store(false, Relaxed);
    let latency = adapter.instance.shared.latency();
    if adapter.reported_latency.swap(latency, Relaxed) != latency {
        adapter.host.latency_changed();
    }
    true
}

unsafe extern "C" fn deactivate(plugin: *const clap_plugin) {
    // SAFETY: the host passes our plugin.
    unsafe { Adapter::of(plugin) }.instance.deactivate();
}

/// Unlike in VST3, this is no reset: a host may pause and go on where it was.
extern "C" fn start_processing(_: *const clap_plugin) -> bool {
    true
}

extern "C" fn stop_processing(_: *const clap_plugin) {}

unsafe extern "C" fn reset(plugin: *const clap_plugin) {
    // SAFETY: the host passes our plugin.
    unsafe { Adapter::of(plugin) }.instance.reset();
}

#[cfg_attr(not(feature = "editor"), expect(unused_variables))]
unsafe extern "C" fn on_main_thread(plugin: *const clap_plugin) {
    #[cfg(feature = "editor")]
    // SAFETY: the host passes our plugin.
    if let Some(view) = unsafe { super::gui::view(plugin) } {
        view.attend();
    }
}
