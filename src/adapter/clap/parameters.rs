//! The `params` and `remote-controls` extensions.
//!
//! A value is the index of a choice, or else runs from 0 to 1.

use std::ffi::c_char;
use std::ptr::null_mut;

use bs775_core::settings::{Kind, Setting};
use clap_sys::ext::params::*;
use clap_sys::ext::remote_controls::{clap_plugin_remote_controls, clap_remote_controls_page};
use clap_sys::id::{CLAP_INVALID_ID, clap_id};
use clap_sys::plugin::clap_plugin;
use nice_plug::prelude::Plugin;

use super::adapter::Adapter;
use super::{c_text, copy_text, host_text, process};
use crate::adapter::answer;
use crate::framework::Fold775;
use crate::log;
use crate::parameter::{Parameter, REMOTE_PAGES, group, host_number};

pub(super) static PARAMS: clap_plugin_params = clap_plugin_params {
    count: Some(count),
    get_info: Some(describe),
    get_value: Some(value),
    value_to_text: Some(value_to_text),
    text_to_value: Some(text_to_value),
    flush: Some(process::flush),
};

pub(super) static REMOTE_CONTROLS: clap_plugin_remote_controls =
    clap_plugin_remote_controls { count: Some(count_pages), get: Some(page) };

/// # Safety
///
/// `plugin` must be ours.
unsafe fn find<'call>(plugin: *const clap_plugin, id: clap_id) -> Option<&'call Parameter> {
    // SAFETY: by this function's contract.
    let parameters = &unsafe { Adapter::of(plugin) }.instance.shared.parameters;
    parameters.setting(id).map(|setting| parameters.get(setting))
}

fn highest(parameter: &Parameter) -> f64 {
    parameter.steps().unwrap_or(1) as f64
}

extern "C" fn count(_: *const clap_plugin) -> u32 {
    Setting::COUNT as u32
}

unsafe extern "C" fn describe(
    plugin: *const clap_plugin,
    index: u32,
    info: *mut clap_param_info,
) -> bool {
    let Some(setting) = Setting::all().nth(index as usize) else { return false };
    // SAFETY: the host passes our plugin.
    let parameter = unsafe { Adapter::of(plugin) }.instance.shared.parameters.get(setting);
    let flags = [
        (setting.is_automatable(), CLAP_PARAM_IS_AUTOMATABLE | CLAP_PARAM_IS_MODULATABLE),
        (setting == Setting::Bypass, CLAP_PARAM_IS_BYPASS),
        (parameter.steps().is_some(), CLAP_PARAM_IS_STEPPED),
        (matches!(setting.kind(), Kind::Choice(_)), CLAP_PARAM_IS_ENUM),
    ];
    let description = clap_param_info {
        id: host_number(setting),
        flags: flags.iter().filter(|flag| flag.0).map(|flag| flag.1).sum(),
        cookie: null_mut(),
        name: c_text(setting.name()),
        module: c_text(group(setting)),
        min_value: 0.0,
        max_value: highest(parameter),
        default_value: parameter.default_normalised() * highest(parameter),
    };
    // SAFETY: the host provides `info` for this.
    unsafe { answer(info, Some(description)) }
}

unsafe extern "C" fn value(plugin: *const clap_plugin, id: clap_id, value: *mut f64) -> bool {
    // SAFETY: the host passes our plugin, and provides `value` for this.
    unsafe { answer(value, find(plugin, id).map(|it| it.normalised() * highest(it))) }
}

unsafe extern "C" fn value_to_text(
    plugin: *const clap_plugin,
    id: clap_id,
    value: f64,
    field: *mut c_char,
    length: u32,
) -> bool {
    // SAFETY: the host passes our plugin.
    let parameter = unsafe { find(plugin, id) }.filter(|_| !field.is_null());
    let Some(text) = parameter.and_then(|it| log::guard(|| it.text(value / highest(it), true)))
    else {
        return false;
    };
    // SAFETY: the host provides a field of that length.
    copy_text(unsafe { std::slice::from_raw_parts_mut(field, length as usize) }, &text);
    true
}

unsafe extern "C" fn text_to_value(
    plugin: *const clap_plugin,
    id: clap_id,
    text: *const c_char,
    value: *mut f64,
) -> bool {
    // SAFETY: the host passes our plugin and a C string.
    let (parameter, text) = unsafe { (find(plugin, id), host_text(text).to_string_lossy()) };
    let typed = parameter.and_then(|it| Some(log::guard(|| it.parse(&text))?? * highest(it)));
    // SAFETY: the host provides `value` for this.
    unsafe { answer(value, typed) }
}

extern "C" fn count_pages(_: *const clap_plugin) -> u32 {
    REMOTE_PAGES.len() as u32
}

unsafe extern "C" fn page(
    _: *const clap_plugin,
    index: u32,
    page: *mut clap_remote_controls_page,
) -> bool {
    let description = REMOTE_PAGES.get(index as usize).map(|(name, settings)| {
        let id = |place| settings.get(place).copied().map_or(CLAP_INVALID_ID, host_number);
        clap_remote_controls_page {
            section_name: c_text(Fold775::NAME),
            page_id: index,
            page_name: c_text(name),
            param_ids: std::array::from_fn(id),
            is_for_preset: false,
        }
    });
    // SAFETY: the host provides `page` for this.
    unsafe { answer(page, description) }
}
