//! Which extensions are ours and which the framework's, and the small ones of ours.

use std::ffi::{CStr, c_char, c_void};
use std::ptr::{from_ref, null};
use std::sync::atomic::Ordering::Relaxed;

use clap_sys::ext::audio_ports::CLAP_EXT_AUDIO_PORTS;
use clap_sys::ext::audio_ports_config::*;
use clap_sys::ext::configurable_audio_ports::*;
use clap_sys::ext::latency::{CLAP_EXT_LATENCY, clap_plugin_latency};
use clap_sys::ext::params::{
    CLAP_EXT_PARAMS, CLAP_PARAM_IS_ENUM, clap_param_info, clap_plugin_params,
};
use clap_sys::ext::remote_controls::{CLAP_EXT_REMOTE_CONTROLS, CLAP_EXT_REMOTE_CONTROLS_COMPAT};
use clap_sys::ext::render::*;
use clap_sys::ext::surround::{CLAP_EXT_SURROUND, CLAP_EXT_SURROUND_COMPAT};
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_plugin_tail};
use clap_sys::plugin::clap_plugin;

use super::{Adapter, host_text, ports, process};
use crate::meter::Mix;
use crate::settings::{Kind, Setting};
use crate::sync::lock;

static LATENCY: clap_plugin_latency = clap_plugin_latency { get: Some(latency) };
static TAIL: clap_plugin_tail = clap_plugin_tail { get: Some(tail) };
static RENDER: clap_plugin_render = clap_plugin_render {
    has_hard_realtime_requirement: Some(needs_real_time),
    set: Some(set_render_mode),
};

/// Our own extension, by which the endurance test reads the meter of a built bundle. It is one
/// function for the main thread, and no promise to anyone else.
const TEST_LOUDNESS: &CStr = c"fold775.test.source-loudness";
static LOUDNESS: unsafe extern "C" fn(*const clap_plugin) -> f64 = source_loudness;

pub(super) unsafe extern "C" fn get(
    plugin: *const clap_plugin,
    id: *const c_char,
) -> *const c_void {
    // SAFETY: the host passes our plugin and a C string.
    let (adapter, id) = unsafe { (Adapter::of(plugin), host_text(id)) };
    let ours: [(&[&CStr], *const c_void); 9] = [
        (&[CLAP_EXT_AUDIO_PORTS], from_ref(&ports::PORTS).cast()),
        (&[CLAP_EXT_AUDIO_PORTS_CONFIG], from_ref(&ports::CONFIGS).cast()),
        (
            &[CLAP_EXT_AUDIO_PORTS_CONFIG_INFO, CLAP_EXT_AUDIO_PORTS_CONFIG_INFO_COMPAT],
            from_ref(&ports::CONFIG_INFO).cast(),
        ),
        (
            &[CLAP_EXT_CONFIGURABLE_AUDIO_PORTS, CLAP_EXT_CONFIGURABLE_AUDIO_PORTS_COMPAT],
            from_ref(&ports::CONFIGURABLE).cast(),
        ),
        (&[CLAP_EXT_SURROUND, CLAP_EXT_SURROUND_COMPAT], from_ref(&ports::SURROUND).cast()),
        (&[CLAP_EXT_LATENCY], from_ref(&LATENCY).cast()),
        (&[CLAP_EXT_TAIL], from_ref(&TAIL).cast()),
        (&[CLAP_EXT_RENDER], from_ref(&RENDER).cast()),
        (&[TEST_LOUDNESS], from_ref(&LOUDNESS).cast()),
    ];
    if let Some(&(_, extension)) = ours.iter().find(|(ids, _)| ids.contains(&id)) {
        extension
    } else if id == CLAP_EXT_PARAMS {
        let params = adapter.framework_params().map(|theirs| clap_plugin_params {
            get_info: Some(parameter_info),
            flush: Some(process::flush),
            ..theirs
        });
        params.map_or(null(), |params| from_ref(adapter.params.get_or_init(|| params)).cast())
    } else if id == CLAP_EXT_REMOTE_CONTROLS_COMPAT {
        adapter.framework_extension(CLAP_EXT_REMOTE_CONTROLS)
    } else {
        adapter.framework_extension(id)
    }
}

impl Adapter {
    fn framework_extension(&self, id: &CStr) -> *const c_void {
        let get = self.framework.clap_plugin.borrow().get_extension;
        // SAFETY: our `plugin_data` is the framework's wrapper, which is all that it reads.
        get.map_or(null(), |get| unsafe { get(&self.plugin, id.as_ptr()) })
    }

    fn framework_params(&self) -> Option<clap_plugin_params> {
        let extension = self.framework_extension(CLAP_EXT_PARAMS).cast::<clap_plugin_params>();
        // SAFETY: that is the structure of this id, and it lives in the wrapper.
        unsafe { extension.as_ref() }.copied()
    }
}

unsafe extern "C" fn parameter_info(
    plugin: *const clap_plugin,
    index: u32,
    info: *mut clap_param_info,
) -> bool {
    // The framework would panic at one past the last.
    let Some(setting) = Setting::all().nth(index as usize) else { return false };
    // SAFETY: the host passes our plugin, and `info`, which the framework checks and fills in.
    unsafe {
        let get_info = Adapter::of(plugin).framework_params().and_then(|params| params.get_info);
        let is_filled = get_info.is_some_and(|get_info| get_info(plugin, index, info));
        if is_filled && matches!(setting.kind(), Kind::Choice(_)) {
            (*info).flags |= CLAP_PARAM_IS_ENUM;
        }
        is_filled
    }
}

unsafe extern "C" fn latency(plugin: *const clap_plugin) -> u32 {
    // SAFETY: the host passes our plugin.
    unsafe { Adapter::of(plugin) }.reported_latency.load(Relaxed) as u32
}

unsafe extern "C" fn tail(plugin: *const clap_plugin) -> u32 {
    // SAFETY: the host passes our plugin.
    unsafe { Adapter::of(plugin) }.instance.tail()
}

extern "C" fn needs_real_time(_: *const clap_plugin) -> bool {
    false
}

unsafe extern "C" fn set_render_mode(
    plugin: *const clap_plugin,
    mode: clap_plugin_render_mode,
) -> bool {
    // SAFETY: the host passes our plugin.
    unsafe { Adapter::of(plugin) }.is_offline.store(mode == CLAP_RENDER_OFFLINE, Relaxed);
    matches!(mode, CLAP_RENDER_OFFLINE | CLAP_RENDER_REALTIME)
}

/// Integrated, in LUFS; NaN if there is no reading.
unsafe extern "C" fn source_loudness(plugin: *const clap_plugin) -> f64 {
    // SAFETY: the host passes our plugin.
    let shared = &unsafe { Adapter::of(plugin) }.instance.shared;
    lock(&shared.meters).readings().loudness(Mix::Source).integrated_lufs.unwrap_or(f64::NAN)
}
