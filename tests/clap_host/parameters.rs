//! The parameters as a host sees them.

use std::fmt::Write;

use bs775::Setting;
use clack_extensions::params::{ParamInfoBuffer, ParamInfoFlags, PluginParams};
use clack_extensions::remote_controls::{PluginRemoteControls, RemoteControlsPageBuffer};
use clack_host::events::event_types::{ParamModEvent, ParamValueEvent};
use clack_host::prelude::*;

use crate::host::Host;
use crate::signals::*;

/// Everything that a project's automation depends on, one parameter or port configuration a line.
fn snapshot() -> String {
    let (mut host, mut lines) = (Host::default(), String::new());
    let (params, mut buffer) = (host.extension::<PluginParams>(), ParamInfoBuffer::new());
    for (index, setting) in Setting::all().enumerate() {
        let info =
            params.get_info(&host.instance.plugin_handle(), index as u32, &mut buffer).unwrap();
        let (id, flags) = (info.id, info.flags);
        let values: Vec<_> = match flags.contains(ParamInfoFlags::IS_STEPPED) {
            true => (0..=info.max_value as u32).map(f64::from).collect(),
            false => vec![0.0, 0.5, 1.0],
        };
        let texts: Vec<_> = values.into_iter().map(|value| host.text(id, value)).collect();
        let default = host.text(id, info.default_value);
        let note = match flags {
            _ if flags.contains(ParamInfoFlags::IS_BYPASS) => " (the host's bypass)",
            _ if !flags.contains(ParamInfoFlags::IS_AUTOMATABLE) => " (not automatable)",
            _ => "",
        };
        writeln!(lines, "{} #{id}{note} = {default}: {}", setting.id(), texts.join(" | ")).unwrap();
    }
    for (id, name) in host.configs() {
        writeln!(lines, "ports #{id}: {name}").unwrap();
    }
    lines
}

/// Users' projects depend on every line of the fixture, and some hosts on its place too. New
/// parameters go after the last one.
#[test]
fn ids_ranges_and_lists_are_as_released() {
    let (now, released) = (snapshot(), include_str!("../fixtures/parameters.txt"));
    for (number, (now, released)) in (1..).zip(now.lines().zip(released.lines())) {
        assert_eq!(now, released, "line {number} of the fixture");
    }
    assert_eq!(now.lines().count(), released.lines().count());
}

#[test]
fn every_parameter_answers_to_its_own_events() {
    let mut host = Host::default();
    let params: PluginParams = host.extension();
    assert_eq!(params.count(&host.instance.plugin_handle()) as usize, Setting::all().count());
    for setting in Setting::all() {
        let (lowest, highest) = setting.range();
        let other = if setting.default() == highest { lowest } else { highest };
        assert_eq!(host.shown(setting.id()), setting.display(setting.default()));
        host.set(&format!("{} {}", setting.id(), setting.text(other)));
        assert_eq!(host.shown(setting.id()), setting.display(other));
    }
    let past_the_last = Setting::all().count() as u32;
    let mut buffer = ParamInfoBuffer::new();
    assert!(params.get_info(&host.instance.plugin_handle(), past_the_last, &mut buffer).is_none());
}

#[test]
fn typed_text_is_read_as_on_the_command_line() {
    let entries = [
        ("centre", "-6dB", "0.5012 (-6.00 dB)"),
        ("surround", "OFF", "off"),
        ("to", "5,1", "3/2.1"),
        ("crossover-front", "120", "120 Hz"),
        ("crossover-top", "off", "off"),
        ("trim-c", "-2,5 dB", "-2.5 dB"),
        ("signal-frequency", "997", "997 Hz"),
        ("distance-ls", "215 cm", "2.15 m"),
    ];
    let mut host = Host::default();
    for (id, text, shown) in entries {
        let (parameter, value) = (host.parameter(id), host.typed(id, text).unwrap());
        assert_eq!(host.text(parameter, value), shown);
    }
    for (id, text) in [("volume", "3"), ("to", "4.7"), ("dim", ""), ("centre", "NaN")] {
        assert_eq!(host.typed(id, text), None, "{id} {text}");
    }
}

#[test]
fn automation_starts_at_its_own_sample() {
    for frame in [1, 255, 256, 300, 511] {
        let mut host = Host::started("stereo", "");
        let events = host.events(frame, "volume -20");
        let output = host.run_with(&vec![vec![0.5; 2000]; 2], &Vec::new(), &events, 512);
        let first_changed = output[0].iter().position(|&sample| sample != 0.5).unwrap();
        assert_eq!(first_changed, frame as usize);
        assert_eq!(output[0][1999], 0.05);
    }
}

#[test]
fn modulation_is_heard_but_not_saved() {
    let mut host = Host::started("stereo", "");
    let saved = host.save();
    // A quarter of the 80 dB fader.
    let down = [ParamModEvent::new(0, host.parameter("volume"), Pckn::match_all(), -0.25)];
    host.flush(&InputEvents::from_buffer(&down));
    assert_eq!(host.run(&vec![vec![0.5; 2000]; 2])[0][1999], 0.05);
    assert!(host.save() == saved);
}

#[test]
fn absurd_events_are_clamped_or_ignored() {
    let mut host = Host::started("5.1", "volume -6");
    let (volume, to) = (host.parameter("volume"), host.parameter("to"));
    let events = [(volume, f64::NAN), (volume, f64::INFINITY), (to, 1e300), (ClapId::new(7), 1.0)]
        .map(|(id, value)| ParamValueEvent::new(0, id, Pckn::match_all(), value));
    assert!(peak(host.run_with(&noise(6, 500), &Vec::new(), &events, 500).iter().flatten()) < 1.0);
    assert_eq!([host.shown("volume"), host.shown("to")], ["-6 dB", "9.1.6"]);
}

#[test]
fn a_controller_reaches_format_coefficients_dim_and_volume() {
    let mut host = Host::default();
    let (pages, mut buffer) =
        (host.extension::<PluginRemoteControls>(), RemoteControlsPageBuffer::new());
    let plugin = host.instance.plugin_handle();
    let page = |index| pages.get(&plugin, index, &mut buffer).unwrap().param_ids;
    let controls: Vec<_> = (0..pages.count(&plugin)).flat_map(page).flatten().collect();
    for id in ["to", "centre", "surround", "dim", "volume"] {
        assert!(controls.contains(&host.parameter(id)), "{id}");
    }
}
