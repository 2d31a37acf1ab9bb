//! BS.775's ancillary services, through the side-chain.

use crate::host::{Audio, Host};
use crate::signals::*;

const SERVICE_HZ: f64 = 2000.0;
const CHANNEL_HZ: [f64; 6] = [300.0, 400.0, 500.0, 100.0, 600.0, 700.0];

/// A tone of its own on each channel of 5.1, at −20 dBFS.
fn programme(seconds: f64) -> Audio {
    CHANNEL_HZ.map(|hz| sine(hz, -20.0, frames(seconds))).into()
}

/// A voice at −24 dBFS on both channels during `words`, which are in seconds.
fn speech(seconds: f64, words: &[(f64, f64)]) -> Audio {
    let mut voice = sine(SERVICE_HZ, -24.0, frames(seconds));
    for (frame, sample) in voice.iter_mut().enumerate() {
        if !words.iter().any(|&(start, end)| (frames(start)..frames(end)).contains(&frame)) {
            *sample = 0.0;
        }
    }
    vec![voice; 2]
}

/// The level of one tone over the 10 ms from `seconds`.
fn level_at(channel: &[f32], hz: f64, seconds: f64) -> f64 {
    level(&channel[frames(seconds)..frames(seconds + 0.01)], hz)
}

fn render(config: &str, settings: &str, programme: &Audio, service: &Audio) -> Audio {
    Host::started(config, settings).run_with(programme, service, &[], 512)
}

#[test]
fn description_enters_the_centre_and_ducks_without_pumping() {
    let voice = speech(4.0, &[(0.5, 1.0), (1.4, 2.0)]);
    let settings = "to source, service description, service-gain 3, duck 12";
    let output = render("5.1", settings, &programme(4.0), &voice);
    assert_near(level_at(&output[2], SERVICE_HZ, 0.8), -21.0, 0.01);
    assert!(level_at(&output[0], SERVICE_HZ, 0.8) < -120.0);

    // Down within 100 ms, held between the words and 600 ms after them, back within 1.5 s.
    let ducked = [0.6, 0.9, 1.1, 1.2, 1.3, 1.9, 2.6].map(|seconds| (seconds, -32.0));
    for (seconds, expected) in [(0.48, -20.0), (3.5, -20.0)].into_iter().chain(ducked) {
        for channel in [0, 2, 5] {
            assert_near(level_at(&output[channel], CHANNEL_HZ[channel], seconds), expected, 0.05);
        }
    }
}

#[test]
fn description_reaches_stereo_at_minus_3_db_a_side() {
    for (config, channels) in [("stereo", 2), ("5.1 to stereo", 6)] {
        let voice = speech(0.5, &[(0.0, 0.5)]);
        let output = render(config, "service description", &silence(channels, frames(0.5)), &voice);
        for channel in &output {
            assert_near(level_at(channel, SERVICE_HZ, 0.4), -27.01, 0.01);
        }
    }
}

#[test]
fn a_silent_or_missing_side_chain_changes_no_bit() {
    let audio = noise(6, 5000);
    let without = Host::started("5.1", "").run(&audio);
    for service in [silence(2, 5000), Vec::new()] {
        assert!(render("5.1", "service description", &audio, &service) == without);
    }
    assert!(render("5.1", "", &audio, &noise(2, 5000)) == without, "nor one that is not used");
}

#[test]
fn language_replaces_the_centre_alone() {
    let (audio, voice) = (programme(0.2), speech(0.2, &[(0.0, 0.2)]));
    let mut expected = audio.clone();
    expected[2].clone_from(&voice[0]);
    assert!(
        render("5.1", "to source, lfe-filter off, service language", &audio, &voice) == expected
    );
}

#[test]
fn sap_replaces_the_programme_on_left_and_right() {
    let service = noise(2, frames(0.2));
    let output = render("5.1", "to source, service sap", &programme(0.2), &service);
    assert!(output[..2] == service);
    assert_eq!(peak(output[2..].iter().flatten()), 0.0);
}

#[test]
fn the_service_stays_in_time_with_a_programme_that_has_latency() {
    let mut host = Host::started("5.1", "to source, lfe-filter linear, service description");
    let mut click = silence(2, 4000);
    click.iter_mut().for_each(|channel| channel[100] = 0.5);
    let output = host.run_with(&silence(6, 4000), &click, &[], 512);
    assert_eq!(output[2].iter().position(|&sample| sample != 0.0), Some(100 + host.latency()));
}

#[test]
fn dialogue_lowers_all_but_the_centre() {
    let output = render("5.1", "to source, dialogue 8", &programme(0.2), &Vec::new());
    for (channel, expected) in [(0, -28.0), (2, -20.0), (4, -28.0)] {
        assert_near(level_at(&output[channel], CHANNEL_HZ[channel], 0.1), expected, 0.01);
    }
}

/// A stereo sine at 1 kHz reads its peak level in LUFS (EBU Tech 3341).
#[test]
fn drc_halves_or_doubles_the_distance_from_the_reference() {
    for (settings, dbfs, expected) in [("drc 100", -13.0, -18.0), ("drc -100", -27.0, -31.0)] {
        let output =
            render("stereo", settings, &vec![sine(1000.0, dbfs, frames(8.0)); 2], &Vec::new());
        assert_near(level_at(&output[0], 1000.0, 7.9), expected, 0.2);
    }
}
