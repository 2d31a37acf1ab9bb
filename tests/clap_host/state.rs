//! Saving and loading a project.

use bs775::Setting;

use crate::host::{Host, RATE};
use crate::signals::*;

/// What was set when the fixture was saved.
const RELEASED: &str = "to ltrt2, centre 0.5, surround off, lfe mix, lfe-gain 6, lfe-filter steep, \
    room 5.1, crossover-front off, crossover-surround 110, volume -14.5, dim on, bounce programme, \
    signal blits, signal-frequency 440, trim-sub -2.5, distance-c 2.15, invert-rs on, mute-lrs on";

fn all_shown(host: &mut Host) -> Vec<String> {
    Setting::all().map(|setting| format!("{} {}", setting.id(), host.shown(setting.id()))).collect()
}

#[test]
fn a_saved_state_gives_the_same_settings_and_sound() {
    let mut saved = Host::started("5.1", &RELEASED.replace("signal blits", "signal off"));
    let mut loaded = Host::default();
    assert!(loaded.load(&saved.save()));
    loaded.activate(RATE);
    assert_eq!(all_shown(&mut loaded), all_shown(&mut saved));
    assert!(loaded.run(&noise(6, 2000)) == saved.run(&noise(6, 2000)));
    assert!(loaded.save() == saved.save());
}

/// The fixture never changes: it stands for the projects that users have saved.
#[test]
fn a_project_of_the_first_release_loads() {
    let mut host = Host::default();
    assert!(host.load_json(include_str!("../fixtures/state-0.1.0.json")));
    assert_eq!(all_shown(&mut host), all_shown(&mut Host::started("5.1", RELEASED)));
}

#[test]
fn values_are_clamped_missing_ones_are_defaults_and_unknown_ones_are_ignored() {
    let mut host = Host::started("5.1", RELEASED);
    assert!(host.load_json(
        r#"{"version": "9.0.0", "fields": {"later": "1"}, "later": [], "params": {
            "volume": {"f32": 40.0}, "trim-l": {"f32": -1e30}, "to": {"i32": 9999},
            "lfe": {"i32": -5}, "lfe-gain": {"i32": 3}, "dim": {"f32": 1.0},
            "listen": {"string": "source"}, "room": {"string": "cathedral"},
            "later": {"bool": true}}}"#
    ));
    let expected = "trim-l -20, to 9.1.6, lfe-gain 3, dim on, listen source";
    assert_eq!(all_shown(&mut host), all_shown(&mut Host::started("5.1", expected)));
}

#[test]
fn garbage_leaves_everything_as_it_was() {
    let mut host = Host::started("5.1", RELEASED);
    let saved = host.save();
    let mut random = Random(645);
    let bytes: Vec<_> = (0..4000).map(|_| random.below(256) as u8).collect();
    for garbage in [&[][..], &saved[..5], &saved[..saved.len() - 1], &saved[8..], &bytes] {
        assert!(!host.load(garbage));
    }
    for json in ["", "{}", "null", r#"{"params": {"volume": {"f32": null}}, "fields": {}}"#] {
        assert!(!host.load_json(json), "{json}");
    }
    assert!(host.save() == saved);
    assert!(peak(host.run(&silence(6, 5000)).iter().flatten()) > 0.0, "the generator plays on");
}

#[test]
fn the_editors_state_and_the_transport_switch_are_kept() {
    let fields = r#""fields":{"editor":"{\"width\":900}","follow-transport":"true"}"#;
    let mut host = Host::default();
    assert!(host.load_json(&format!(r#"{{"params":{{}},{fields}}}"#)));
    assert!(String::from_utf8_lossy(&host.save()).contains(fields));
}

#[test]
fn a_loaded_generator_is_silent_until_one_of_its_settings_is_touched() {
    let state = Host::started("stereo", "signal alignment").save();
    let tone = |host: &mut Host| level(&host.run(&silence(2, 9600))[0][4800..], 1000.0);
    for touch in ["signal alignment", "signal-channel all", "signal-frequency 1000"] {
        let mut host = Host::default();
        host.select("stereo");
        assert!(host.load(&state));
        host.activate(RATE);
        host.set("dim off, volume 0");
        assert_eq!(peak(host.run(&silence(2, 9600)).iter().flatten()), 0.0);
        assert_eq!(host.shown("signal"), "alignment");

        host.set(touch);
        assert_near(tone(&mut host), -18.0, 0.01);

        assert!(host.load(&state));
        assert_eq!(tone(&mut host), f64::NEG_INFINITY);
    }
}
