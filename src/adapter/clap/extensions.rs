//! The list of extensions, and the small ones.

use std::ffi::{CStr, c_char, c_void};
use std::ptr::{from_ref, null};
use std::sync::atomic::Ordering::Relaxed;

use clap_sys::ext::audio_ports::CLAP_EXT_AUDIO_PORTS;
use clap_sys::ext::audio_ports_config::*;
use clap_sys::ext::configurable_audio_ports::*;
use clap_sys::ext::latency::{CLAP_EXT_LATENCY, clap_plugin_latency};
use clap_sys::ext::params::CLAP_EXT_PARAMS;
use clap_sys::ext::remote_controls::{CLAP_EXT_REMOTE_CONTROLS, CLAP_EXT_REMOTE_CONTROLS_COMPAT};
use clap_sys::ext::render::*;
use clap_sys::ext::state::CLAP_EXT_STATE;
use clap_sys::ext::surround::{CLAP_EXT_SURROUND, CLAP_EXT_SURROUND_COMPAT};
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_plugin_tail};
use clap_sys::plugin::clap_plugin;

use super::adapter::Adapter;
use super::{host_text, parameters, ports, state};

static LATENCY: clap_plugin_latency = clap_plugin_latency { get: Some(latency) };
static TAIL: clap_plugin_tail = clap_plugin_tail { get: Some(tail) };
static RENDER: clap_plugin_render = clap_plugin_render {
    has_hard_realtime_requirement: Some(needs_real_time),
    set: Some(set_render_mode),
};

pub(super) unsafe extern "C" fn get(_: *const clap_plugin, id: *const c_char) -> *const c_void {
    // SAFETY: the host passes a C string.
    let id = unsafe { host_text(id) };
    let extensions: &[(&[&CStr], *const c_void)] = &[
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
        (&[CLAP_EXT_PARAMS], from_ref(&parameters::PARAMS).cast()),
        (
            &[CLAP_EXT_REMOTE_CONTROLS, CLAP_EXT_REMOTE_CONTROLS_COMPAT],
            from_ref(&parameters::REMOTE_CONTROLS).cast(),
        ),
        (&[CLAP_EXT_STATE], from_ref(&state::STATE).cast()),
        #[cfg(feature = "editor")]
        (&[clap_sys::ext::gui::CLAP_EXT_GUI], from_ref(&super::gui::GUI).cast()),
    ];
    extensions.iter().find(|(ids, _)| ids.contains(&id)).map_or(null(), |entry| entry.1)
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
