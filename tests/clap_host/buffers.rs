//! The shapes in which hosts pass audio, and what the audio thread may not do.
#![allow(unsafe_code)]

use std::ptr::null_mut;

use bs775::Setting;
use clack_host::events::event_types::ParamValueEvent;
use clack_host::prelude::*;
use clap_sys::audio_buffer::clap_audio_buffer;

use crate::host::{Audio, Host, RATE, port};
use crate::signals::*;

const MONITORING: &str = "to source, room 5.1, delay-c 3, volume -6";

fn pointers(audio: &mut Audio) -> Vec<*mut f32> {
    audio.iter_mut().map(Vec::as_mut_ptr).collect()
}

#[test]
fn in_place_and_crossed_buffers_give_what_separate_ones_do() {
    let mut audio = noise(6, 2000);
    let mut expected = Host::started("5.1", MONITORING).run(&audio);

    let mut in_place = audio.clone();
    Host::started("5.1", MONITORING).process_in_place(&mut in_place, 2000, &[]);
    assert!(in_place == expected);

    let mut inputs = pointers(&mut audio);
    let mut outputs: Vec<_> = inputs.iter().rev().copied().collect();
    let mut host = Host::started("5.1", MONITORING);
    // SAFETY: each channel has 2000 samples.
    unsafe { host.process(&[port(&mut inputs)], &mut [port(&mut outputs)], 2000, &[]) };
    expected.reverse();
    assert!(audio == expected);
}

/// What a stereo bus with large loudspeakers makes of a block of 64-bit samples.
fn in_double_precision<const FRAMES: usize>(
    settings: &str,
    mut audio: [[f64; FRAMES]; 2],
) -> [[f64; FRAMES]; 2] {
    let mut channels = audio.each_mut().map(|channel| channel.as_mut_ptr());
    let double = clap_audio_buffer {
        data32: null_mut(),
        data64: channels.as_mut_ptr(),
        channel_count: 2,
        ..port(&mut [])
    };
    let mut host = Host::started("stereo", &format!("{settings}, room bus, crossover-front off"));
    // SAFETY: each channel has that many samples.
    unsafe { host.process(&[double], &mut [double], FRAMES as _, &[]) };
    audio
}

#[test]
fn double_precision_passes_every_bit_but_subnormals_are_silence() {
    let steady = |input: [f64; 2]| in_double_precision("invert-r on", input.map(|it| [it; 64]));
    assert_eq!(steady([1.0 / 3.0, -0.1]), [[1.0 / 3.0; 64], [0.1; 64]]);
    assert_eq!(steady([1e-310, 1e-50]), [[0.0; 64], [-1e-50; 64]]);
}

#[test]
fn a_filter_that_dies_within_a_block_leaves_no_subnormal_in_double_precision() {
    // The all-pass of a delay of 0.96 samples falls by 34 dB with each one.
    let mut impulse = [0.0; 256];
    impulse[0] = 0.5;
    let [left, _] = in_double_precision("delay-l 0.02", [impulse; 2]);
    assert!(left[100] != 0.0 && left[255] == 0.0);
    assert!(!left.iter().any(|sample| sample.is_subnormal()));
}

#[test]
fn missing_buffers_are_silence() {
    let mut host = Host::started("5.1", "to source, lfe-filter off");
    let (mut audio, mut output) = (noise(6, 64), noise(6, 64));
    let (mut inputs, mut outputs) = (pointers(&mut audio), pointers(&mut output));
    (inputs[1], outputs[2]) = (null_mut(), null_mut());
    let absent = clap_audio_buffer { data32: null_mut(), channel_count: 2, ..port(&mut []) };
    // SAFETY: each channel that is there has 64 samples.
    unsafe {
        host.process(&[port(&mut inputs[..4]), absent], &mut [port(&mut outputs)], 64, &[]);
        host.process(&[port(&mut inputs)], &mut [], 64, &[]);
        host.process(&[absent], &mut [absent], 64, &[]);
    }
    assert!([0, 3].iter().all(|&channel| output[channel] == audio[channel]));
    assert!([1, 4, 5].iter().all(|&channel| peak(&output[channel]) == 0.0));

    // SAFETY: as above.
    unsafe { host.process(&[], &mut [port(&mut outputs)], 64, &[]) };
    assert_eq!(peak(&output[0]), 0.0);
}

#[test]
fn an_empty_block_and_a_late_event_still_set_their_parameters() {
    let mut host = Host::started("stereo", "");
    let (early, late) = (host.events(0, "dim on"), host.events(9999, "mute on"));
    host.process_in_place(&mut silence(2, 0), 0, &early);
    host.process_in_place(&mut silence(2, 64), 64, &late);
    assert_eq!([host.shown("dim"), host.shown("mute")], ["on", "on"]);
}

#[test]
fn the_size_of_blocks_changes_no_bit() {
    let audio = noise(6, 6000);
    let render = |block| {
        let mut host = Host::started("5.1", MONITORING);
        let changes =
            [(100, "to stereo"), (1777, "crossover-front 120, dim on"), (1778, "to ltrt")];
        let events: Vec<_> = changes.iter().flat_map(|(at, it)| host.events(*at, it)).collect();
        host.run_with(&audio, &Vec::new(), &events, block)
    };
    let expected = render(4096);
    for block in [1, 7, 64, 513] {
        assert!(render(block) == expected, "blocks of {block}");
    }
}

/// A crossover puts L and the subwoofer at −6.02 dB, so it shows the rate that the engine believes.
#[test]
fn instances_keep_their_own_rates_and_can_change_them() {
    let rates = [44_100.0, 48_000.0, 96_000.0, 192_000.0];
    let mut hosts = rates.map(|_| Host::started("5.1", "to source, room bus"));
    for turn in 0..2 {
        let rate = |index: usize| rates[(index + turn) % rates.len()];
        hosts.iter_mut().enumerate().for_each(|(index, host)| host.activate(rate(index)));
        for (index, host) in hosts.iter_mut().enumerate() {
            let (length, scaled_hz) = (rate(index) as usize / 2, 80.0 * RATE / rate(index));
            let mut audio = silence(6, length);
            audio[0] = sine(scaled_hz, -20.0, length);
            let output = host.run(&audio);
            for channel in [0, 3] {
                assert_near(level(&output[channel][length / 2..], scaled_hz), -26.02, 0.02);
            }
        }
    }
}

#[test]
fn a_reset_forgets_the_audio() {
    let mut host = Host::started("5.1", MONITORING);
    let audio = noise(6, 1000);
    let first = host.run(&audio);
    host.reset();
    assert!(host.run(&audio) == first);
}

#[test]
fn processing_never_allocates_even_while_every_setting_changes() {
    let mut host = Host::started("7.1.4", "");
    let parameters: Vec<_> = Setting::all().map(|it| (host.parameter(it.id()), it)).collect();
    let (source, mut random) = (noise(12, 256), Random(775));
    let mut audio = source.clone();
    for round in 0..4 {
        for &(id, setting) in &parameters {
            // A list's value is its index, and any other runs from 0 to 1.
            let is_list = setting.takes().contains(", ") && !setting.takes().contains(" to ");
            let top = if is_list { setting.range().1 } else { 1.0 };
            let event =
                |frame| ParamValueEvent::new(frame, id, Pckn::match_all(), top * random.fraction());
            let events = [0, 100].map(event);
            audio.clone_from(&source);
            let heap = allocation_counter::measure(|| {
                host.process_in_place(&mut audio, 256, &events);
                if round == 3 {
                    host.reset();
                }
            });
            assert_eq!((heap.count_total, heap.count_current), (0, 0), "{}", setting.id());
        }
    }
}
