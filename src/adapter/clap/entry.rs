//! The symbol that a CLAP host looks for, and the factory.

use std::ffi::{c_char, c_void};
use std::ptr::{from_ref, null};
use std::sync::Mutex;

use bs775_core::sync::lock;
use clap_sys::entry::clap_plugin_entry;
use clap_sys::factory::plugin_factory::{CLAP_PLUGIN_FACTORY_ID, clap_plugin_factory};
use clap_sys::host::clap_host;
use clap_sys::plugin::{clap_plugin, clap_plugin_descriptor};
use clap_sys::version::CLAP_VERSION;
use nice_plug::prelude::ClapPlugin;
use nice_plug::wrapper::clap::PluginDescriptor;

use super::{host_text, plugin};
use crate::framework::Fold775;
use crate::log;

/// The CLAP entry point. Public, so that tests and benchmarks can host the plugin in process.
#[unsafe(no_mangle)]
#[allow(non_upper_case_globals)]
pub static clap_entry: clap_plugin_entry = clap_plugin_entry {
    clap_version: CLAP_VERSION,
    init: Some(init),
    deinit: Some(deinit),
    get_factory: Some(get_factory),
};

static FACTORY: clap_plugin_factory = clap_plugin_factory {
    get_plugin_count: Some(count),
    get_plugin_descriptor: Some(describe),
    create_plugin: Some(create),
};

/// The descriptor, and how many times the library has been initialised. The last `deinit` frees
/// it, since nothing does when the library is unloaded.
static LOADED: Mutex<(Option<PluginDescriptor>, usize)> = Mutex::new((None, 0));

extern "C" fn init(_path: *const c_char) -> bool {
    let (descriptor, users) = &mut *lock(&LOADED);
    descriptor.get_or_insert_with(PluginDescriptor::for_plugin::<Fold775>);
    *users += 1;
    true
}

extern "C" fn deinit() {
    let (descriptor, users) = &mut *lock(&LOADED);
    *users = users.saturating_sub(1);
    descriptor.take_if(|_| *users == 0);
}

unsafe extern "C" fn get_factory(id: *const c_char) -> *const c_void {
    // SAFETY: the host passes a C string.
    let is_ours = unsafe { host_text(id) } == CLAP_PLUGIN_FACTORY_ID;
    if is_ours { from_ref(&FACTORY).cast() } else { null() }
}

extern "C" fn count(_: *const clap_plugin_factory) -> u32 {
    1
}

extern "C" fn describe(_: *const clap_plugin_factory, index: u32) -> *const clap_plugin_descriptor {
    let loaded = lock(&LOADED);
    let descriptor = loaded.0.as_ref().filter(|_| index == 0);
    descriptor.map_or(null(), |descriptor| descriptor.clap_plugin_descriptor())
}

unsafe extern "C" fn create(
    factory: *const clap_plugin_factory,
    host: *const clap_host,
    id: *const c_char,
) -> *const clap_plugin {
    // SAFETY: the host passes a C string.
    if host.is_null() || unsafe { host_text(id) }.to_bytes() != Fold775::CLAP_ID.as_bytes() {
        return null();
    }
    log::install();
    // SAFETY: a host outlives its plugins.
    log::guard(|| unsafe { plugin::create(host, describe(factory, 0)) }).unwrap_or(null())
}
