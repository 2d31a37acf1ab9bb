//! What an offline render gets.

use clack_extensions::render::RenderMode;

use crate::host::{Audio, Host, RATE};
use crate::signals::*;

const MONITORING: &str = "room bus, trim-l -3, listen source, match on, solo-c on, mute-ls on, \
    dim on, volume -12, signal pink";

/// Monitors for a while and then bounces, as hosts do with a restart and without one.
fn bounces(settings: &str, audio: &Audio) -> [Audio; 2] {
    [false, true].map(|restarts| {
        let mut host = Host::started("5.1", settings);
        host.run(audio);
        host.set_mode(RenderMode::Offline);
        if restarts {
            host.activate(RATE);
        }
        host.run(audio)
    })
}

#[test]
fn by_default_offline_is_real_time() {
    let audio = noise(6, 3000);
    let [mut live, mut offline] = [(); 2].map(|()| Host::started("5.1", MONITORING));
    assert!(live.run(&audio) == offline.run(&audio));
    offline.set_mode(RenderMode::Offline);
    assert!(live.run(&audio) == offline.run(&audio));
}

#[test]
fn the_programme_has_no_monitoring_from_its_first_sample() {
    let audio = noise(6, 3000);
    let fold = Host::started("5.1", "surround 0.5").run(&audio);
    for monitoring in [MONITORING, "mute on"] {
        for bounce in bounces(&format!("bounce programme, surround 0.5, {monitoring}"), &audio) {
            assert!(bounce == fold);
        }
    }
}

#[test]
fn the_source_is_untouched_from_its_first_sample() {
    let audio = noise(6, 3000);
    for bounce in bounces(&format!("bounce source, dialogue 6, {MONITORING}"), &audio) {
        assert!(bounce == audio);
    }
}

#[test]
fn automation_of_the_monitoring_stays_out_of_a_bounce() {
    let audio = noise(6, 3000);
    let mut host = Host::started("5.1", "bounce programme");
    host.set_mode(RenderMode::Offline);
    let events = host.events(1000, MONITORING);
    assert!(
        host.run_with(&audio, &Vec::new(), &events, 512) == Host::started("5.1", "").run(&audio)
    );
}

#[test]
fn monitoring_returns_after_a_bounce_with_no_burst() {
    let audio = noise(6, 3000);
    let mut host = Host::started("5.1", "bounce source, mute on");
    host.set_mode(RenderMode::Offline);
    assert!(host.run(&audio) == audio);
    host.set_mode(RenderMode::Realtime);
    assert_eq!(peak(host.run(&audio).iter().flatten()), 0.0);
}
