//! The five extensions by which a host learns and chooses the buses.

use std::ffi::CStr;

use arrayvec::ArrayVec;
use bs775_core::layout::{Layout, MAX_CHANNELS, NamedLayout};
use clap_sys::ext::audio_ports::*;
use clap_sys::ext::audio_ports_config::*;
use clap_sys::ext::configurable_audio_ports::*;
use clap_sys::ext::surround::{CLAP_PORT_SURROUND, clap_plugin_surround};
use clap_sys::id::{CLAP_INVALID_ID, clap_id};
use clap_sys::plugin::clap_plugin;

use super::adapter::Adapter;
use super::{c_text, host_text};
use crate::adapter::buses::{
    Bus, Buses, Position, Role, SIDE_CHAIN_CHANNELS, TOP_SIDE_LEFT, TOP_SIDE_RIGHT, WAVE_POSITIONS,
    set_bits,
};
use crate::adapter::{answer, host_slice};
use crate::shared::usual_layout;

pub(super) static PORTS: clap_plugin_audio_ports =
    clap_plugin_audio_ports { count: Some(port_count), get: Some(port) };
pub(super) static CONFIGS: clap_plugin_audio_ports_config = clap_plugin_audio_ports_config {
    count: Some(config_count),
    get: Some(config),
    select: Some(select_config),
};
pub(super) static CONFIG_INFO: clap_plugin_audio_ports_config_info =
    clap_plugin_audio_ports_config_info {
        current_config: Some(current_config),
        get: Some(config_port),
    };
pub(super) static CONFIGURABLE: clap_plugin_configurable_audio_ports =
    clap_plugin_configurable_audio_ports {
        can_apply_configuration: Some(can_apply),
        apply_configuration: Some(apply),
    };
pub(super) static SURROUND: clap_plugin_surround = clap_plugin_surround {
    is_channel_mask_supported: Some(is_mask_supported),
    get_channel_map: Some(channel_map),
};

/// CLAP's number for a position, where it is not VST3's. Its bindings do not have these two yet.
const RENUMBERED: [(u8, Position); 2] = [(18, TOP_SIDE_LEFT), (19, TOP_SIDE_RIGHT)];

fn bus_of_map(map: &[u8]) -> Option<Bus> {
    let position = |&id: &u8| match id {
        ..WAVE_POSITIONS => Some(id),
        _ => RENUMBERED.iter().find(|pair| pair.0 == id).map(|pair| pair.1),
    };
    Bus::new(&map.iter().map(position).collect::<Option<Vec<_>>>()?)
}

fn map_of_bus(bus: &Bus) -> ArrayVec<u8, MAX_CHANNELS> {
    let id = |&at: &Position| RENUMBERED.iter().find(|pair| pair.1 == at).map_or(at, |pair| pair.0);
    bus.positions().iter().map(id).collect()
}

/// The ready-made configurations, the default first. Projects store their ids, which
/// therefore never change.
fn configs() -> impl Iterator<Item = (clap_id, Layout, Layout)> {
    let [mono, stereo, five_one] = [NamedLayout::MONO, NamedLayout::STEREO, NamedLayout::FIVE_ONE];
    let others = |than: NamedLayout| NamedLayout::all().filter(move |&named| named != than);
    let pairs = [(five_one, five_one)]
        .into_iter()
        .chain(others(five_one).map(|named| (named, named)))
        .chain(others(stereo).map(move |named| (named, stereo)))
        .chain(others(mono).map(move |named| (named, mono)))
        .chain([(stereo, five_one)]);
    pairs.map(|(input, output)| {
        ((input.index() * 100 + output.index()) as clap_id, input.layout(), output.layout())
    })
}

fn config_buses(id: clap_id) -> Option<Buses> {
    let (_, input, output) = configs().find(|config| config.0 == id)?;
    Buses::of(input, output)
}

fn port_type(bus: &Bus) -> &'static CStr {
    match bus.layout() {
        Layout::MONO => CLAP_PORT_MONO,
        Layout::STEREO => CLAP_PORT_STEREO,
        _ => CLAP_PORT_SURROUND,
    }
}

fn port_info(buses: &Buses, is_input: bool, index: u32) -> Option<clap_audio_port_info> {
    let role = Role::at(is_input, index)?;
    let bus = buses.get(role)?;
    let is_in_place = buses.input == buses.output;
    let (main, pair) = match role {
        Role::Input => (CLAP_AUDIO_PORT_IS_MAIN, Some(Role::Output)),
        Role::Output => (CLAP_AUDIO_PORT_IS_MAIN, Some(Role::Input)),
        Role::SideChain => (0, None),
    };
    Some(clap_audio_port_info {
        id: role as clap_id,
        name: c_text(role.name()),
        flags: main | CLAP_AUDIO_PORT_SUPPORTS_64BITS,
        channel_count: bus.channels() as u32,
        port_type: port_type(bus).as_ptr(),
        in_place_pair: pair.filter(|_| is_in_place).map_or(CLAP_INVALID_ID, |it| it as clap_id),
    })
}

extern "C" fn port_count(_: *const clap_plugin, is_input: bool) -> u32 {
    Role::count(is_input)
}

unsafe extern "C" fn port(
    plugin: *const clap_plugin,
    index: u32,
    is_input: bool,
    info: *mut clap_audio_port_info,
) -> bool {
    // SAFETY: the host passes our plugin, and provides `info` for this.
    unsafe { answer(info, port_info(&Adapter::of(plugin).instance.buses(), is_input, index)) }
}

extern "C" fn config_count(_: *const clap_plugin) -> u32 {
    configs().count() as u32
}

unsafe extern "C" fn config(
    _: *const clap_plugin,
    index: u32,
    to: *mut clap_audio_ports_config,
) -> bool {
    let description = configs().nth(index as usize).and_then(|(id, input, output)| {
        let buses = Buses::of(input, output)?;
        Some(clap_audio_ports_config {
            id,
            name: c_text(&match input == output {
                true => input.usual_name(),
                false => format!("{} to {}", input.usual_name(), output.usual_name()),
            }),
            input_port_count: Role::count(true),
            output_port_count: Role::count(false),
            has_main_input: true,
            main_input_channel_count: input.channels() as u32,
            main_input_port_type: port_type(&buses.input).as_ptr(),
            has_main_output: true,
            main_output_channel_count: output.channels() as u32,
            main_output_port_type: port_type(&buses.output).as_ptr(),
        })
    });
    // SAFETY: the host provides `to` for this.
    unsafe { answer(to, description) }
}

unsafe extern "C" fn select_config(plugin: *const clap_plugin, id: clap_id) -> bool {
    // SAFETY: the host passes our plugin.
    let instance = &unsafe { Adapter::of(plugin) }.instance;
    config_buses(id).map(|buses| instance.set_buses(buses)).is_some()
}

unsafe extern "C" fn current_config(plugin: *const clap_plugin) -> clap_id {
    // SAFETY: the host passes our plugin.
    let buses = Some(unsafe { Adapter::of(plugin) }.instance.buses());
    let current = configs().find(|&(_, input, output)| Buses::of(input, output) == buses);
    current.map_or(CLAP_INVALID_ID, |config| config.0)
}

unsafe extern "C" fn config_port(
    _: *const clap_plugin,
    id: clap_id,
    index: u32,
    is_input: bool,
    info: *mut clap_audio_port_info,
) -> bool {
    // SAFETY: the host provides `info` for this.
    unsafe { answer(info, config_buses(id).and_then(|buses| port_info(&buses, is_input, index))) }
}

/// # Safety
///
/// `request` must be as a host makes it.
unsafe fn requested_bus(request: &clap_audio_port_configuration_request) -> Option<Bus> {
    // SAFETY: the type is a C string, and the details of a surround port are its channel map.
    let (asked_type, map) = unsafe {
        let asked_type = host_text(request.port_type);
        let length = if asked_type == CLAP_PORT_SURROUND { request.channel_count } else { 0 };
        (asked_type, host_slice(request.port_details.cast::<u8>(), length))
    };
    if !map.is_empty() {
        return bus_of_map(map);
    }
    let bus = Bus::of(usual_layout(request.channel_count as usize)?)?;
    (asked_type.is_empty() || asked_type == port_type(&bus)).then_some(bus)
}

/// # Safety
///
/// The arguments must be as a host passes them to `apply_configuration`.
unsafe fn requested_buses(
    plugin: *const clap_plugin,
    requests: *const clap_audio_port_configuration_request,
    count: u32,
) -> Option<Buses> {
    // SAFETY: by this function's contract.
    let (adapter, requests) = unsafe { (Adapter::of(plugin), host_slice(requests, count)) };
    let mut buses = adapter.instance.buses();
    for request in requests {
        // SAFETY: by this function's contract.
        let bus = unsafe { requested_bus(request) }?;
        match Role::at(request.is_input, request.port_index)? {
            Role::Input => buses.input = bus,
            Role::Output => buses.output = bus,
            Role::SideChain if bus.channels() <= SIDE_CHAIN_CHANNELS => {
                buses.side_chain = Some(bus)
            }
            Role::SideChain => return None,
        }
    }
    Some(buses)
}

unsafe extern "C" fn can_apply(
    plugin: *const clap_plugin,
    requests: *const clap_audio_port_configuration_request,
    count: u32,
) -> bool {
    // SAFETY: the host's arguments pass unchanged.
    unsafe { requested_buses(plugin, requests, count) }.is_some()
}

unsafe extern "C" fn apply(
    plugin: *const clap_plugin,
    requests: *const clap_audio_port_configuration_request,
    count: u32,
) -> bool {
    // SAFETY: the host's arguments pass unchanged.
    let (adapter, buses) =
        unsafe { (Adapter::of(plugin), requested_buses(plugin, requests, count)) };
    buses.map(|buses| adapter.instance.set_buses(buses)).is_some()
}

extern "C" fn is_mask_supported(_: *const clap_plugin, mask: u64) -> bool {
    bus_of_map(&set_bits(mask)).is_some()
}

unsafe extern "C" fn channel_map(
    plugin: *const clap_plugin,
    is_input: bool,
    index: u32,
    to: *mut u8,
    capacity: u32,
) -> u32 {
    // SAFETY: the host passes our plugin.
    let buses = unsafe { Adapter::of(plugin) }.instance.buses();
    let bus = Role::at(is_input, index).and_then(|role| buses.get(role));
    let Some(map) = bus.filter(|_| !to.is_null()).map(map_of_bus) else { return 0 };
    let length = map.len().min(capacity as usize);
    // SAFETY: the host provides `capacity` bytes at `to`.
    unsafe { to.copy_from_nonoverlapping(map.as_ptr(), length) };
    length as u32
}
