//! The host's `IComponentHandler`, which may be called on its user interface's thread only.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use bs775_core::sync::lock;

use super::Steinberg::Vst::{
    IComponentHandler, IComponentHandler2, IComponentHandler2Trait, IComponentHandlerTrait,
    RestartFlags_,
};
use super::vst3::ComPtr;
use crate::adapter::parameters::Edit;
use crate::parameter::host_number;
use crate::shared::Shared;

/// Shared by the adapter and its views, which a host may release in any order.
pub(super) struct Handler {
    shared: Arc<Shared>,
    host: Mutex<Option<ComPtr<IComponentHandler>>>,
    /// The latency that the host knows, or has been told to ask for.
    reported_latency: AtomicUsize,
}

impl Handler {
    pub(super) fn new(shared: Arc<Shared>) -> Handler {
        Handler { shared, host: Mutex::default(), reported_latency: AtomicUsize::default() }
    }

    pub(super) fn replace(&self, host: Option<ComPtr<IComponentHandler>>) {
        let earlier = std::mem::replace(&mut *lock(&self.host), host);
        // Outside the lock, because releasing it runs the host's code.
        drop(earlier);
    }

    /// A clone, because the host may call back into us.
    fn host(&self) -> Option<ComPtr<IComponentHandler>> {
        lock(&self.host).clone()
    }

    /// The latency, for a host that asks.
    pub(super) fn tell_latency(&self) -> usize {
        let latency = self.shared.latency();
        self.reported_latency.store(latency, Relaxed);
        latency
    }

    /// The audio thread never needs this, because the settings with latency cannot be automated.
    pub(super) fn report_latency(&self) {
        let latency = self.shared.latency();
        if let Some(host) = self.host()
            && self.reported_latency.swap(latency, Relaxed) != latency
        {
            // SAFETY: we hold a reference to the handler.
            unsafe { host.restartComponent(RestartFlags_::kLatencyChanged) };
        }
    }

    /// Tells the host if the timeline has something new to save.
    pub(super) fn report_unsaved(&self) {
        if self.shared.measurement.take_unsaved()
            && let Some(host) = self.host().and_then(|host| host.cast::<IComponentHandler2>())
        {
            // SAFETY: we hold a reference to the handler.
            unsafe { host.setDirty(1) };
        }
    }

    pub(super) fn report(&self, edit: Edit) {
        let Some(host) = self.host() else { return };
        // SAFETY: we hold a reference to the handler.
        unsafe {
            match edit {
                Edit::Begin(setting) => _ = host.beginEdit(host_number(setting)),
                Edit::Set(setting, value) => _ = host.performEdit(host_number(setting), value),
                Edit::End(setting) => _ = host.endEdit(host_number(setting)),
                Edit::LatencyChanged => self.report_latency(),
                Edit::Unsaved => self.report_unsaved(),
            }
        }
    }
}
