//! Every way to choose the buses, with a different signal on each channel.
#![allow(unsafe_code)]

use std::f32::consts::FRAC_1_SQRT_2 as HALF_POWER;

use clack_extensions::audio_ports::{AudioPortInfoBuffer, AudioPortType, PluginAudioPorts};
use clack_extensions::configurable_audio_ports::{
    AudioPortRequest, AudioPortRequestDetails, PluginConfigurableAudioPorts,
};
use clack_extensions::surround::SurroundChannel::{self, *};
use clack_extensions::surround::{PluginSurround, SurroundChannels, SurroundConfig};

use crate::host::{Audio, Host, RATE, port};
use crate::signals::*;

fn channel_map(host: &mut Host, is_input: bool) -> Vec<SurroundChannel> {
    let (surround, mut buffer) = (host.extension::<PluginSurround>(), [0; 32]);
    let map = surround.get_channel_map(&host.instance.plugin_handle(), is_input, 0, &mut buffer);
    map.as_raw().iter().map(|&id| SurroundChannel::from_raw(id).unwrap()).collect()
}

fn request(host: &mut Host, requests: &[AudioPortRequest]) -> bool {
    let ports: PluginConfigurableAudioPorts = host.extension();
    let mut plugin = host.instance.inactive_plugin_handle().unwrap();
    let is_possible = ports.can_apply_configuration(&mut plugin, requests);
    assert_eq!(ports.apply_configuration(&mut plugin, requests), is_possible);
    is_possible
}

fn request_maps(host: &mut Host, input: &[SurroundChannel], output: &[SurroundChannel]) -> bool {
    let port = |is_input, map| AudioPortRequest::new(is_input, 0, SurroundConfig::new(map));
    request(host, &[port(true, input), port(false, output)])
}

/// A channel's share of left and of right: BS.775, Annex 4, Table 2, with the heights and wides
/// first put in the bed.
fn stereo_gains(channel: SurroundChannel, map: &[SurroundChannel]) -> [f32; 2] {
    let is_wide = map.contains(&SideLeft) && map.contains(&BackLeft);
    let from_left = |channel| match channel {
        FrontLeft | TopFrontLeft => Some([1.0, 0.0]),
        FrontLeftCenter if is_wide => Some([1.0, 0.0]),
        FrontLeftCenter => Some([HALF_POWER + 0.5, 0.5]),
        BackLeft | SideLeft | TopBackLeft | TopSideLeft => Some([HALF_POWER, 0.0]),
        _ => None,
    };
    let mirror = match channel {
        FrontCenter => return [HALF_POWER; 2],
        BackCenter => return [0.5; 2],
        LowFrequency => return [0.0; 2],
        FrontRight => FrontLeft,
        FrontRightCenter => FrontLeftCenter,
        BackRight => BackLeft,
        SideRight => SideLeft,
        TopFrontRight => TopFrontLeft,
        TopBackRight => TopBackLeft,
        TopSideRight => TopSideLeft,
        left => return from_left(left).unwrap(),
    };
    let [near, far] = from_left(mirror).unwrap();
    [far, near]
}

/// The default stereo fold on the output bus, or its mono fold where that has no left and right.
fn folded(audio: &Audio, input: &[SurroundChannel], output: &[SurroundChannel]) -> Audio {
    let channel = |&to: &SurroundChannel| {
        let gain = |from| match (to, stereo_gains(from, input)) {
            (FrontLeft, [left, _]) => left,
            (FrontRight, [_, right]) => right,
            (FrontCenter, [left, right]) if !output.contains(&FrontLeft) => {
                HALF_POWER * (left + right)
            }
            _ => 0.0,
        };
        let sample =
            |frame: usize| input.iter().zip(audio).map(|(&from, it)| gain(from) * it[frame]).sum();
        (0..audio[0].len()).map(sample).collect()
    };
    output.iter().map(channel).collect()
}

#[track_caller]
fn assert_folds(host: &mut Host, name: &str) {
    let (input, output) = (channel_map(host, true), channel_map(host, false));
    assert_eq!([input.len(), output.len()], [host.channels(true, 0), host.channels(false, 0)]);
    let audio = noise(input.len(), 700);
    host.activate(RATE);
    let error = difference(&host.run(&audio), &folded(&audio, &input, &output));
    assert!(error < 1e-6, "{name}: off by {error}");
    host.deactivate();
}

#[test]
fn the_default_is_five_one_in_and_out_with_a_stereo_side_chain() {
    let mut host = Host::default();
    assert_eq!(host.configs()[0].1, "5.1");
    let five_one = [FrontLeft, FrontRight, FrontCenter, LowFrequency, BackLeft, BackRight];
    assert_eq!(channel_map(&mut host, true), five_one);
    assert_eq!(channel_map(&mut host, false), five_one);
    let (ports, mut buffer) = (host.extension::<PluginAudioPorts>(), AudioPortInfoBuffer::new());
    let plugin = host.instance.plugin_handle();
    assert_eq!([ports.count(&plugin, true), ports.count(&plugin, false)], [2, 1]);
    for (index, is_input, expected) in
        [(0, true, c"surround"), (1, true, c"stereo"), (0, false, c"surround")]
    {
        let port_type = ports.get(&plugin, index, is_input, &mut buffer).unwrap().port_type;
        assert_eq!(port_type, Some(AudioPortType(expected)));
    }
    assert!(ports.get(&plugin, 2, true, &mut buffer).is_none());
}

#[test]
fn every_configuration_folds_by_table_2() {
    let mut host = Host::default();
    let names: Vec<_> = host.configs().into_iter().map(|config| config.1).collect();
    for expected in ["mono", "quad", "7.1.4", "7.1.4 to stereo", "5.1 to mono", "stereo to 5.1"] {
        assert!(names.contains(&expected.into()), "{expected}");
    }
    for name in names {
        host.select(&name);
        assert_folds(&mut host, &name);
    }
}

#[test]
fn every_equal_bus_passes_the_source_bit_for_bit() {
    let mut host = Host::default();
    host.set("to source, lfe-filter off");
    for (_, name) in host.configs().into_iter().filter(|config| !config.1.contains(" to ")) {
        host.select(&name);
        let audio = noise(host.channels(true, 0), 700);
        host.activate(RATE);
        assert!(host.run(&audio) == audio, "{name}");
        host.deactivate();
    }
}

#[test]
fn a_hosts_own_channel_map_is_obeyed_and_reported_back() {
    let film = [FrontLeft, FrontCenter, FrontRight, SideLeft, SideRight, LowFrequency];
    let lcrs = [FrontLeft, FrontCenter, FrontRight, BackCenter];
    let quad = [FrontLeft, FrontRight, SideLeft, SideRight];
    let six = [FrontLeft, FrontRight, FrontCenter, BackLeft, BackRight, BackCenter];
    let swapped = [FrontRight, FrontLeft];
    let mut host = Host::default();
    for (input, output) in
        [(&film[..], &film[..]), (&lcrs, &quad), (&quad, &film), (&six, &swapped)]
    {
        assert!(request_maps(&mut host, input, output));
        assert_eq!(channel_map(&mut host, true), input);
        assert_eq!(channel_map(&mut host, false), output);
        assert_folds(&mut host, &format!("{input:?} to {output:?}"));
    }
}

#[test]
fn side_is_not_rear() {
    let front = [FrontLeft, FrontRight, FrontCenter, LowFrequency];
    let audio = noise(8, 700);
    for (pairs, side) in [
        ([SideLeft, SideRight, BackLeft, BackRight], 4),
        ([BackLeft, BackRight, SideLeft, SideRight], 6),
    ] {
        let mut host = Host::default();
        let five_one = channel_map(&mut host, false);
        assert!(request_maps(&mut host, &[front, pairs].concat(), &five_one));
        host.set("to 5.1, rear 0");
        host.activate(RATE);
        assert!(host.run(&audio)[4..6] == audio[side..side + 2]);
    }
}

#[test]
fn the_room_of_the_bus_finds_its_subwoofer() {
    let film = [FrontLeft, FrontCenter, FrontRight, SideLeft, SideRight, LowFrequency];
    let mut host = Host::default();
    assert!(request_maps(&mut host, &film, &film));
    host.set("to source, room bus");
    host.activate(RATE);
    let mut audio = silence(6, frames(1.0));
    audio[5] = sine(40.0, -30.0, frames(1.0));
    let output = host.run(&audio);
    assert_near(level(&output[5][frames(0.5)..], 40.0), -20.0, 0.02);
    assert_eq!(peak(output[..5].iter().flatten()), 0.0);
}

#[test]
fn what_cannot_be_named_is_refused_and_changes_nothing() {
    // SAFETY: ambisonic details may be null.
    let ambisonic = unsafe {
        AudioPortRequestDetails::from_raw(Some(AudioPortType(c"ambisonic")), 1, std::ptr::null())
    };
    let stereo = AudioPortRequest::new(false, 0, AudioPortRequestDetails::stereo());
    let refused = [
        AudioPortRequest::new(true, 0, ambisonic),
        AudioPortRequest::new(true, 0, AudioPortRequestDetails::untyped(4)),
        AudioPortRequest::new(true, 0, AudioPortRequestDetails::untyped(0)),
        AudioPortRequest::new(true, 0, SurroundConfig::new(&[FrontLeft, FrontRight, TopCenter])),
        AudioPortRequest::new(true, 0, SurroundConfig::new(&[FrontLeft, FrontLeft])),
        AudioPortRequest::new(true, 0, SurroundConfig::from_raw(&[0, 1, 255])),
        AudioPortRequest::new(true, 1, AudioPortRequestDetails::untyped(6)),
        AudioPortRequest::new(false, 1, AudioPortRequestDetails::stereo()),
    ];
    let mut host = Host::default();
    for bad in refused {
        assert!(!request(&mut host, &[stereo, bad]));
        assert_eq!(
            [host.channels(true, 0), host.channels(true, 1), host.channels(false, 0)],
            [6, 2, 6]
        );
    }
    let surround: PluginSurround = host.extension();
    for (mask, is_supported) in
        [(0x3F, true), (0x60F, true), (0x2_D63F, true), (0x803, false), (0, false)]
    {
        let mask = SurroundChannels::from_bits_retain(mask);
        assert_eq!(
            surround.is_channel_mask_supported(&host.instance.plugin_handle(), mask),
            is_supported
        );
    }
}

#[test]
fn a_mono_side_chain_is_taken() {
    let mut host = Host::default();
    assert!(request(&mut host, &[AudioPortRequest::new(true, 1, AudioPortRequestDetails::mono())]));
    host.set("to source, service language");
    host.activate(RATE);
    let service = noise(1, 700);
    assert!(host.run_with(&silence(6, 700), &service, &[], 256)[2] == service[0]);
}

#[test]
fn one_pass_gives_the_master_the_fold_and_the_monitors_in_time_with_each_other() {
    let programme = "lfe-filter linear, centre 0.5";
    let listening = "room 5.1, dim on, audition mono, solo-c on";
    let settings = format!("{programme}, {listening}, bounce source, monitor-output separate");
    let mut host = Host::started("5.1 with Stereo and Monitors", &settings);
    let (mut input, latency) = (noise(6, 4000), host.latency());
    let mut outputs = [6, 2, 6].map(|channels| vec![vec![f32::NAN; 4000]; channels]);
    let pointers =
        |audio: &mut Audio| audio.iter_mut().map(|it| it.as_mut_ptr()).collect::<Vec<_>>();
    let (mut from, mut to) = (pointers(&mut input), outputs.each_mut().map(pointers));
    // SAFETY: every pointer has that many samples after it.
    unsafe { host.process(&[port(&mut from)], &mut to.each_mut().map(|it| port(it)), 4000, &[]) };

    let [master, stereo, monitors] = outputs;
    assert!(
        latency > 0 && master.iter().zip(&input).all(|(a, b)| a[latency..] == b[..4000 - latency])
    );
    assert!(stereo == Host::started("5.1 to stereo", programme).run(&input));
    assert!(monitors == Host::started("5.1", &format!("{programme}, {listening}")).run(&input));
}
