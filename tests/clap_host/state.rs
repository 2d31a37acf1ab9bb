//! Saving and loading a project.

use bs775::Setting;
use clack_extensions::render::RenderMode;
use clack_extensions::state_context::PluginStateContext;
use clack_extensions::state_context::StateContextType::{ForDuplicate, ForPreset, ForProject};
use clack_host::events::event_types::ParamModEvent;
use clack_host::prelude::{InputEvents, Pckn};

use crate::host::{Audio, Host, RATE};
use crate::released_project;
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

/// It lacks the settings that came later, which must take their defaults.
#[test]
fn a_project_of_the_first_release_loads() {
    let mut host = Host::started("5.1", "gain 6, side-chain dialogue, headphones on, device tv");
    host.set("monitor a");
    assert!(host.load_json(released_project::STATE));
    assert_eq!(all_shown(&mut host), all_shown(&mut Host::started("5.1", RELEASED)));
}

#[test]
fn a_project_of_the_first_release_sounds_as_it_should() {
    released_project::check(|is_offline, input| {
        let mut host = Host::default();
        assert!(host.load_json(released_project::STATE));
        host.set_mode(if is_offline { RenderMode::Offline } else { RenderMode::Realtime });
        host.activate(RATE);
        host.run(input)
    });
}

#[test]
fn what_keeps_the_loudspeakers_quiet_stays_unless_a_state_really_sets_it() {
    let quiet = "volume -40, dim on, dim-level -30, mute on, room 5.1, crossover-front 120, \
        trim-sub -10, delay-l 2, distance-c 2, invert-rs on";
    let unreadable = [r#"{"string": "junk"}"#, r#"{"f32": null}"#, r#"{"f32": 1e39}"#, "7", "[]"];
    let entries = |value| {
        let ids = quiet.split(',').map(|pair| pair.split_whitespace().next().unwrap());
        ids.map(|id| format!(r#", "{id}": {value}"#)).collect::<String>()
    };
    let others = [String::new(), r#", "volume": {"bool": false}"#.into()];
    let expected = all_shown(&mut Host::started("5.1", &format!("{quiet}, lfe drop")));
    for entries in unreadable.map(entries).into_iter().chain(others) {
        let mut host = Host::started("5.1", &format!("{quiet}, to mono"));
        let json = format!(r#"{{"params": {{"lfe": {{"i32": 1}}{entries}}}, "fields": {{}}}}"#);
        assert!(host.load_json(&json), "{json}");
        assert_eq!(all_shown(&mut host), expected, "{json}");
    }
}

#[test]
fn a_loaded_state_rises_slowly_but_automation_and_a_render_do_not() {
    let audio = noise(2, 96_000);
    let mut plain = Host::started("stereo", "");
    let (loud, expected) = (plain.save(), plain.run(&audio));
    let playing_quietly = || {
        let mut host = Host::started("stereo", "volume -40");
        host.run(&noise(2, 4800));
        host
    };
    let gain_db =
        |output: &Audio, frame: usize| 20.0 * (output[0][frame] / expected[0][frame]).log10();

    // A change of latency makes the host restart the plugin, maybe before the next block.
    for restarts in [false, true] {
        let mut host = playing_quietly();
        assert!(host.load(&loud));
        if restarts {
            host.activate(RATE);
        }
        let output = host.run(&audio);
        // Evenly in dB over a second and a half.
        for (frame, db) in [(0, -40.0), (480, -39.7), (36_000, -20.0), (80_000, 0.0)] {
            assert_near(gain_db(&output, frame).into(), db, 0.1);
        }
    }

    let mut host = playing_quietly();
    host.set("volume 0");
    assert!(host.run(&audio)[0][960..] == expected[0][960..]);

    let mut host = playing_quietly();
    host.set_mode(RenderMode::Offline);
    assert!(host.load(&loud));
    assert!(host.run(&audio)[0][960..] == expected[0][960..]);
}

#[test]
fn values_are_clamped_missing_ones_are_defaults_and_unknown_ones_are_ignored() {
    let mut host = Host::started("5.1", "volume -14.5, centre 0.5, signal blits, mute-lrs on");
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
    let no_state_of_ours = [
        r#"{"params": {"volume": {"f32": null}}, "fields": {}}"#,
        r#"{"version": "0.1.0", "params": {}, "fields": {}}"#,
        r#"{"version": "1.2.0", "params": {"gain": {"f32": 0.5}}, "fields": {}}"#,
    ];
    for json in ["", "{}", "null"].into_iter().chain(no_state_of_ours) {
        assert!(!host.load_json(json), "{json}");
    }
    assert!(host.save() == saved);
    assert!(peak(host.run(&silence(6, 5000)).iter().flatten()) > 0.0, "the generator plays on");
}

#[test]
fn the_editors_state_and_the_transport_switch_are_kept() {
    let fields = r#""editor":"{\"width\":900}","follow-transport":"true""#;
    let mut host = Host::default();
    assert!(host.load_json(&format!(r#"{{"params":{{"to":{{"i32":0}}}},"fields":{{{fields}}}}}"#)));
    assert!(String::from_utf8_lossy(&host.save()).contains(fields));
}

#[test]
fn a_loaded_generator_is_silent_until_one_of_its_settings_really_changes() {
    let state = Host::started("stereo", "signal alignment").save();
    let tone = |host: &mut Host| level(&host.run(&silence(2, 9600))[0][4800..], 1000.0);
    let and_back = "signal-frequency 500, signal-frequency 1000";
    for change in ["signal off, signal alignment", "signal-channel l", and_back] {
        let mut host = Host::default();
        host.select("stereo");
        assert!(host.load(&state));
        host.activate(RATE);
        host.set("dim off, volume 0, signal alignment, signal-channel all, signal-frequency 1000");
        let no_modulation = ["signal", "signal-channel", "signal-frequency"]
            .map(|id| ParamModEvent::new(0, host.parameter(id), Pckn::match_all(), 0.0));
        host.flush(&InputEvents::from_buffer(&no_modulation));
        assert_eq!(peak(host.run(&silence(2, 9600)).iter().flatten()), 0.0);
        assert_eq!(host.shown("signal"), "alignment");

        host.set(change);
        assert_near(tone(&mut host), -18.0, 0.01);

        assert!(host.load(&state));
        assert_eq!(tone(&mut host), f64::NEG_INFINITY);
    }
}

#[test]
fn the_timeline_goes_only_with_a_project() {
    let measured = |seconds| {
        let mut host = Host::started("5.1", "");
        host.set_mode(RenderMode::Offline);
        host.run(&noise(6, frames(seconds)));
        host
    };
    let (mut host, other) = (measured(1.0), measured(2.0).save());
    let (own, context) = (host.save(), host.extension::<PluginStateContext>());
    assert!(host.load(&other) && host.save() == own, "where the host does not say");
    for (what, expected) in [(ForPreset, &own), (ForDuplicate, &own), (ForProject, &other)] {
        context.load(&host.instance.plugin_handle(), &mut &other[..], what).unwrap();
        assert!(host.save() == *expected, "{what:?}");
    }
    let mut preset = Vec::new();
    context.save(&host.instance.plugin_handle(), &mut preset, ForPreset).unwrap();
    assert!(!String::from_utf8_lossy(&preset).contains("timeline"));
}
