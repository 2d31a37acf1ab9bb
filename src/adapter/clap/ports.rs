//! The five extensions by which a host learns and chooses the buses.

use bs775_core::layout::{Layout, NamedLayout};
use clack_extensions::audio_ports::*;
use clack_extensions::audio_ports_config::*;
use clack_extensions::configurable_audio_ports::*;
use clack_extensions::surround::*;
use clack_plugin::prelude::{ClapId, PluginError};

use super::MainThread;
use crate::adapter::buses::{
    Bus, Buses, Position, Role, TOP_SIDE_LEFT, TOP_SIDE_RIGHT, WAVE_POSITIONS, set_bits,
};
use crate::shared::usual_layout;

/// CLAP's number for a position, where it is not VST3's.
const RENUMBERED: [(u8, Position); 2] = [(18, TOP_SIDE_LEFT), (19, TOP_SIDE_RIGHT)];

fn bus_of_map(map: &[u8]) -> Option<Bus> {
    let position = |&id: &u8| match id {
        ..WAVE_POSITIONS => Some(id),
        _ => RENUMBERED.iter().find(|pair| pair.0 == id).map(|pair| pair.1),
    };
    Bus::new(&map.iter().map(position).collect::<Option<Vec<_>>>()?)
}

fn channel_at(&at: &Position) -> Option<SurroundChannel> {
    SurroundChannel::from_raw(RENUMBERED.iter().find(|pair| pair.1 == at).map_or(at, |pair| pair.0))
}

/// The ids of the configurations that have the Stereo and Monitors outputs count from here.
const WITH_EXTRA_OUTPUTS: usize = 10_000;

/// The ready-made configurations, the default first. Projects store their ids, which
/// therefore never change.
fn configs() -> impl Iterator<Item = (ClapId, Buses)> {
    let [mono, stereo, five_one] = [NamedLayout::MONO, NamedLayout::STEREO, NamedLayout::FIVE_ONE];
    let others = |than: NamedLayout| NamedLayout::all().filter(move |&named| named != than);
    let equal = || [five_one].into_iter().chain(others(five_one)).map(|named| (named, named));
    let pairs = equal()
        .chain(others(stereo).map(move |named| (named, stereo)))
        .chain(others(mono).map(move |named| (named, mono)))
        .chain([(stereo, five_one)]);
    let all = pairs.map(|pair| (0, pair)).chain(equal().map(|pair| (WITH_EXTRA_OUTPUTS, pair)));
    all.filter_map(|(first, (input, output))| {
        let buses = Buses::of(input.layout(), output.layout())?;
        let id = ClapId::new((first + input.index() * 100 + output.index()) as u32);
        Some((id, if first == WITH_EXTRA_OUTPUTS { buses.with_extra_outputs() } else { buses }))
    })
}

fn config_buses(id: ClapId) -> Option<Buses> {
    configs().find(|config| config.0 == id).map(|config| config.1)
}

fn port_type(bus: &Bus) -> AudioPortType<'static> {
    match bus.layout() {
        Layout::MONO => AudioPortType::MONO,
        Layout::STEREO => AudioPortType::STEREO,
        _ => AudioPortType::SURROUND,
    }
}

fn describe_port(buses: &Buses, is_input: bool, index: u32, info: &mut AudioPortInfoWriter) {
    let Some(role) = Role::at(is_input, index) else { return };
    let Some(bus) = buses.get(role) else { return };
    let (main, pair) = match role {
        Role::Input => (AudioPortFlags::IS_MAIN, Some(Role::Output)),
        Role::Output => (AudioPortFlags::IS_MAIN, Some(Role::Input)),
        Role::SideChain | Role::Stereo | Role::Monitors => (AudioPortFlags::empty(), None),
    };
    let id = |role: Role| ClapId::new(role as u32);
    info.set(&AudioPortInfo {
        id: id(role),
        name: role.name().as_bytes(),
        flags: main | AudioPortFlags::SUPPORTS_64BITS,
        channel_count: bus.channels() as u32,
        port_type: Some(port_type(bus)),
        in_place_pair: pair.filter(|_| buses.get(Role::Input) == buses.get(Role::Output)).map(id),
    });
}

impl PluginAudioPortsImpl for MainThread<'_> {
    fn count(&self, is_input: bool) -> u32 {
        self.adapter.instance.buses().count(is_input)
    }

    fn get(&self, index: u32, is_input: bool, info: &mut AudioPortInfoWriter) {
        describe_port(&self.adapter.instance.buses(), is_input, index, info);
    }
}

impl PluginAudioPortsConfigImpl for MainThread<'_> {
    fn count(&self) -> u32 {
        configs().count() as u32
    }

    fn get(&self, index: u32, config: &mut AudioPortConfigWriter) {
        let Some((id, buses)) = configs().nth(index as usize) else { return };
        let [input, output] = [Role::Input, Role::Output]
            .map(|role| buses.layout(role).map(|it| it.usual_name()).unwrap_or_default());
        let name = match input == output {
            true if buses.count(false) > 1 => format!("{input} with Stereo and Monitors"),
            true => input,
            false => format!("{input} to {output}"),
        };
        let main = |bus: &Bus| MainPortInfo {
            channel_count: bus.channels() as u32,
            port_type: Some(port_type(bus)),
        };
        config.write(&AudioPortsConfiguration {
            id,
            name: name.as_bytes(),
            input_port_count: buses.count(true),
            output_port_count: buses.count(false),
            main_input: buses.get(Role::Input).map(main),
            main_output: buses.get(Role::Output).map(main),
        });
    }

    fn select(&self, id: ClapId) -> Result<(), PluginError> {
        let buses = config_buses(id).ok_or(PluginError::Message("there is no such configuration"));
        buses.map(|buses| self.adapter.instance.set_buses(buses))
    }
}

impl PluginAudioPortsConfigInfoImpl for MainThread<'_> {
    fn current_config(&self) -> Option<ClapId> {
        let buses = self.adapter.instance.buses();
        configs().find(|config| config.1 == buses).map(|config| config.0)
    }

    fn get(&self, id: ClapId, index: u32, is_input: bool, info: &mut AudioPortInfoWriter) {
        config_buses(id).inspect(|buses| describe_port(buses, is_input, index, info));
    }
}

fn requested_bus(asked: AudioPortRequestDetails) -> Option<Bus> {
    // A surround port may come without its map, and clack would read one from null.
    if !asked.raw_details().is_null()
        && let Some(map) = asked.downcast::<SurroundConfig>()
    {
        return bus_of_map(map.as_raw());
    }
    let bus = Bus::of(usual_layout(asked.channel_count() as usize)?)?;
    asked.port_type().is_none_or(|asked| asked == port_type(&bus)).then_some(bus)
}

fn requested_buses(mut buses: Buses, requests: &[AudioPortRequest]) -> Option<Buses> {
    for request in requests {
        let bus = requested_bus(request.details())?;
        let role = Role::at(request.is_input(), request.port_index())?;
        if buses.get(role).is_none() || !buses.set(role, Some(bus)) {
            return None;
        }
    }
    Some(buses)
}

impl PluginConfigurableAudioPortsImpl for MainThread<'_> {
    fn can_apply_configuration(&self, requests: &[AudioPortRequest]) -> bool {
        requested_buses(self.adapter.instance.buses(), requests).is_some()
    }

    fn apply_configuration(&self, requests: &[AudioPortRequest]) -> bool {
        let instance = &self.adapter.instance;
        requested_buses(instance.buses(), requests).map(|buses| instance.set_buses(buses)).is_some()
    }
}

impl PluginSurroundImpl for MainThread<'_> {
    fn is_channel_mask_supported(&self, mask: SurroundChannels) -> bool {
        bus_of_map(&set_bits(mask.bits())).is_some()
    }

    fn get_channel_map(&self, is_input: bool, index: u32, map: &mut SurroundMapWriter) {
        let buses = self.adapter.instance.buses();
        if let Some(bus) = Role::at(is_input, index).and_then(|role| buses.get(role)) {
            map.set(bus.positions().iter().filter_map(channel_at));
        }
    }
}
