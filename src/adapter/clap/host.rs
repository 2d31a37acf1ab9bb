//! The calls that we make to a CLAP host. It may lack any extension, or any function of one.

use std::ffi::CStr;
use std::sync::OnceLock;

#[cfg(feature = "editor")]
use clap_sys::ext::gui::{CLAP_EXT_GUI, clap_host_gui};
use clap_sys::ext::latency::{CLAP_EXT_LATENCY, clap_host_latency};
use clap_sys::ext::params::{CLAP_EXT_PARAMS, CLAP_PARAM_RESCAN_VALUES, clap_host_params};
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_host_tail};
use clap_sys::host::clap_host;

pub(super) struct Host {
    host: &'static clap_host,
    extensions: OnceLock<Extensions>,
}

struct Extensions {
    latency: Option<clap_host_latency>,
    tail: Option<clap_host_tail>,
    params: Option<clap_host_params>,
    #[cfg(feature = "editor")]
    gui: Option<clap_host_gui>,
}

/// Calls a function of the host or of one of its extensions; `None` if there is no such function.
macro_rules! call {
    ($self:ident, $function:ident) => {
        // SAFETY: the host outlives us, by the contract of `new`.
        $self.host.$function.map(|function| unsafe { function($self.host) })
    };
    ($self:ident, $extension:ident.$function:ident($($argument:expr),*)) => {
        $self.extensions.get().and_then(|it| it.$extension?.$function).map(|function| {
            // SAFETY: the host outlives us, by the contract of `new`.
            unsafe { function($self.host $(, $argument)*) }
        })
    };
}

impl Host {
    /// # Safety
    ///
    /// `host` must not be null, and must outlive the result.
    pub(super) unsafe fn new(host: *const clap_host) -> Host {
        // SAFETY: by this function's contract.
        Host { host: unsafe { &*host }, extensions: OnceLock::new() }
    }

    /// CLAP allows this from `init` on.
    pub(super) fn find_extensions(&self) {
        // SAFETY: each id goes with its structure.
        self.extensions.get_or_init(|| unsafe {
            Extensions {
                latency: self.extension(CLAP_EXT_LATENCY),
                tail: self.extension(CLAP_EXT_TAIL),
                params: self.extension(CLAP_EXT_PARAMS),
                #[cfg(feature = "editor")]
                gui: self.extension(CLAP_EXT_GUI),
            }
        });
    }

    /// # Safety
    ///
    /// `T` must be the host's structure for the extension `id`.
    unsafe fn extension<T: Copy>(&self, id: &CStr) -> Option<T> {
        // SAFETY: by this function's contract.
        unsafe { self.host.get_extension?(self.host, id.as_ptr()).cast::<T>().as_ref().copied() }
    }

    pub(super) fn request_restart(&self) {
        call!(self, request_restart);
    }

    /// During activation only.
    pub(super) fn latency_changed(&self) {
        call!(self, latency.changed());
    }

    /// On the audio thread.
    pub(super) fn tail_changed(&self) {
        call!(self, tail.changed());
    }

    /// On the main thread.
    pub(super) fn values_changed(&self) {
        call!(self, params.rescan(CLAP_PARAM_RESCAN_VALUES));
    }
}

#[cfg(feature = "editor")]
impl Host {
    pub(super) fn request_callback(&self) {
        call!(self, request_callback);
    }

    pub(super) fn request_flush(&self) {
        call!(self, params.request_flush());
    }

    pub(super) fn request_resize(&self, width: u32, height: u32) -> bool {
        call!(self, gui.request_resize(width, height)).unwrap_or(false)
    }
}
