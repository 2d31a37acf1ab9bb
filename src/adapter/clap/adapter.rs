//! The object that a CLAP host holds. The files beside this one implement its functions.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize};
#[cfg(feature = "editor")]
use std::{cell::RefCell, rc::Rc};

use clap_sys::plugin::clap_plugin;

use super::host::Host;
#[cfg(feature = "editor")]
use super::outbox::Outbox;
use crate::adapter::instance::Instance;
#[cfg(feature = "editor")]
use crate::adapter::view::View;

#[repr(C)]
pub(super) struct Adapter {
    /// First, so that the host's pointer to it is also a pointer to us.
    plugin: clap_plugin,
    /// For the main thread only.
    #[cfg(feature = "editor")]
    pub(super) view: RefCell<Option<Rc<View>>>,
    #[cfg(feature = "editor")]
    pub(super) outbox: Arc<Outbox>,
    pub(super) instance: Instance,
    pub(super) host: Arc<Host>,
    pub(super) is_offline: AtomicBool,
    /// The latency at activation. CLAP lets it change only there.
    pub(super) reported_latency: AtomicUsize,
    pub(super) has_asked_for_restart: AtomicBool,
}

impl Adapter {
    /// The host's pointer to a new adapter, which answers with the functions of `plugin`.
    pub(super) fn allocate(plugin: clap_plugin, host: Host) -> *const clap_plugin {
        let instance = Instance::new();
        instance.connect_side_chain(true);
        let adapter = Box::leak(Box::new(Adapter {
            plugin,
            #[cfg(feature = "editor")]
            view: RefCell::default(),
            #[cfg(feature = "editor")]
            outbox: Arc::new(Outbox::new(Arc::clone(&instance.shared))),
            instance,
            host: Arc::new(host),
            is_offline: AtomicBool::default(),
            reported_latency: AtomicUsize::default(),
            has_asked_for_restart: AtomicBool::default(),
        }));
        // We never read it, but some hosts check that it is set.
        adapter.plugin.plugin_data = std::ptr::from_mut(adapter).cast();
        std::ptr::from_mut(adapter).cast()
    }

    /// # Safety
    ///
    /// `plugin` must come from [`allocate`](Self::allocate) and not have been destroyed.
    pub(super) unsafe fn of<'call>(plugin: *const clap_plugin) -> &'call Adapter {
        // SAFETY: by this function's contract, and because `plugin` is our first field.
        unsafe { &*plugin.cast() }
    }
}
