//! The CLAP adapter.
//!
//! The pointers that these functions receive come from the host, which the CLAP specification
//! binds to pass valid ones. We check for null all the same, except for the plugin's own.

mod entry;
mod extensions;
mod ports;
mod process;

use std::ffi::CStr;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use clap_sys::ext::latency::{CLAP_EXT_LATENCY, clap_host_latency};
use clap_sys::ext::params::clap_plugin_params;
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_host_tail};
use clap_sys::host::clap_host;
use clap_sys::plugin::clap_plugin;
use nice_plug::wrapper::clap::Wrapper;

use super::instance::Instance;
use crate::plugin::Fold775;

pub use entry::clap_entry;

#[repr(C)]
struct Adapter {
    /// First, so that the host's pointer to it is also a pointer to us. Its `plugin_data` stays
    /// the framework's wrapper, so the extensions that we pass on work with the same pointer.
    plugin: clap_plugin,
    framework: Arc<Wrapper<Fold775>>,
    instance: Instance,
    host: *const clap_host,
    host_tail: OnceLock<clap_host_tail>,
    /// The framework's extension, with our own `flush` and `get_info`.
    params: OnceLock<clap_plugin_params>,
    is_offline: AtomicBool,
    /// The latency at activation. CLAP lets it change only there.
    reported_latency: AtomicUsize,
    has_asked_for_restart: AtomicBool,
}

impl Adapter {
    /// # Safety
    ///
    /// `host` must not be null, and must outlive the plugin.
    unsafe fn create(host: *const clap_host) -> *const clap_plugin {
        // SAFETY: by this function's contract.
        let (instance, framework) = Instance::new(|| unsafe { Wrapper::<Fold775>::new(host) });
        instance.connect_side_chain(true);
        let plugin = clap_plugin {
            destroy: Some(destroy),
            activate: Some(activate),
            deactivate: Some(deactivate),
            start_processing: Some(start_processing),
            stop_processing: Some(stop_processing),
            reset: Some(reset),
            process: Some(process::process),
            get_extension: Some(extensions::get),
            ..*framework.clap_plugin.borrow()
        };
        let adapter = Adapter {
            plugin,
            framework,
            instance,
            host,
            host_tail: OnceLock::new(),
            params: OnceLock::new(),
            is_offline: AtomicBool::default(),
            reported_latency: AtomicUsize::default(),
            has_asked_for_restart: AtomicBool::default(),
        };
        Box::into_raw(Box::new(adapter)).cast()
    }

    /// # Safety
    ///
    /// `plugin` must come from [`create`](Self::create) and not have been destroyed.
    unsafe fn of<'call>(plugin: *const clap_plugin) -> &'call Adapter {
        // SAFETY: by this function's contract, and because `plugin` is our first field.
        unsafe { &*plugin.cast() }
    }

    /// # Safety
    ///
    /// `T` must be the host's structure for the extension `id`.
    unsafe fn host_extension<T: Copy>(&self, id: &CStr) -> Option<T> {
        // SAFETY: the host outlives us, and by this function's contract.
        unsafe { (*self.host).get_extension?(self.host, id.as_ptr()).cast::<T>().as_ref().copied() }
    }
}

unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
    // SAFETY: `create` boxed it, and the host makes no call after this one.
    drop(unsafe { Box::from_raw(plugin.cast::<Adapter>().cast_mut()) });
}

unsafe extern "C" fn activate(plugin: *const clap_plugin, rate: f64, _: u32, _: u32) -> bool {
    // SAFETY: the host passes our plugin.
    let adapter = unsafe { Adapter::of(plugin) };
    if !(adapter.instance.set_sample_rate(rate) && adapter.instance.activate()) {
        return false;
    }
    // SAFETY: each id goes with its structure.
    let (host_tail, host_latency) = unsafe {
        (
            adapter.host_extension::<clap_host_tail>(CLAP_EXT_TAIL),
            adapter.host_extension::<clap_host_latency>(CLAP_EXT_LATENCY),
        )
    };
    adapter.host_tail.get_or_init(|| host_tail.unwrap_or(clap_host_tail { changed: None }));
    adapter.has_asked_for_restart.store(false, Relaxed);
    let latency = adapter.instance.shared.latency();
    if adapter.reported_latency.swap(latency, Relaxed) != latency
        && let Some(changed) = host_latency.and_then(|extension| extension.changed)
    {
        // SAFETY: the host outlives us, and allows this call during activation.
        unsafe { changed(adapter.host) };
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

/// A host's string; empty for null.
///
/// # Safety
///
/// `text` must be null or a C string that lasts for the call.
unsafe fn host_text<'call>(text: *const std::ffi::c_char) -> &'call CStr {
    // SAFETY: by this function's contract.
    if text.is_null() { c"" } else { unsafe { CStr::from_ptr(text) } }
}
