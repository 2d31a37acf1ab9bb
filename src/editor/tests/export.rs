//! Whatever was done in the window, the export is right.

use bs775_core::dsp::Noise;
use bs775_core::engine::Engine;
use bs775_core::settings::{Bounce, Scope, Settings};
use egui::Role;

use super::*;
use crate::playback::Playback;
use crate::state;
use crate::testing::{layout, noise, settings};

type Rows = Vec<Vec<f64>>;

fn mix() -> Rows {
    (0..6).map(|channel| noise(channel, 0.6, 2400)).collect()
}

fn slices(rows: &mut Rows) -> Vec<&mut [f64]> {
    rows.iter_mut().map(Vec::as_mut_slice).collect()
}

/// The main output and the Stereo output, from the start of play.
fn export(rig: &mut Rig, is_offline: bool) -> [Rows; 2] {
    let (mut main, mut stereo, mut monitors) = (mix(), mix()[..2].to_vec(), mix());
    let outputs = rig.shared.setup().output.channels();
    let processor = &mut rig.processor;
    processor.reset();
    processor.begin_block(Playback { is_offline, ..Playback::default() });
    processor.process(
        &mut slices(&mut main),
        &[],
        &mut slices(&mut stereo),
        &mut slices(&mut monitors),
    );
    processor.end_block();
    main.truncate(outputs);
    [main, stereo]
}

/// What the command's engine makes of the mix with the programme's settings alone.
fn rendered(settings: Settings, bus: Layout) -> Rows {
    let programme = settings.with_defaults(|setting| setting.scope() != Scope::Programme);
    let mut rows = mix();
    let mut engine = Engine::new(48_000.0, Layout::FIVE_ONE, Some(bus), &programme).unwrap();
    engine.process(&mut slices(&mut rows), &[], &mut ());
    rows.truncate(bus.channels());
    rows
}

/// Another instance, with the project that `rig` has saved and then its window opened.
fn reopened(rig: &Rig, sets: &std::path::Path) -> Rig {
    let setup = rig.shared.setup();
    let plugin = TestHost::with_output(setup.input, setup.output, None);
    plugin.shared.sets.use_folder(sets.into());
    plugin.load(state::save(&rig.shared));
    Rig::showing(plugin)
}

#[test]
fn the_window_chooses_the_bounce_once_unless_someone_has() {
    let open = |output, prepare: fn(&TestHost)| {
        let plugin = TestHost::with_output(Layout::FIVE_ONE, layout(output), None);
        prepare(&plugin);
        Rig::showing(plugin)
    };
    let mut rig = open("5.1", |_| {});
    assert_eq!(rig.take_told(), gesture(Setting::Bounce, 2.0));
    rig.assert_says("Export: 5.1 master, untouched");
    rig.click("Undo");
    assert_eq!(rig.get("bounce"), "source");
    rig.click("Bounce: As heard");
    assert_eq!(reopened(&rig, "".as_ref()).get("bounce"), "everything");

    assert_eq!(open("stereo", |_| {}).get("bounce"), "programme");
    assert_eq!(open("7.1", |it| it.load(state::save(&it.shared))).get("bounce"), "source");
    assert_eq!(open("5.1", |it| it.automate("bounce", "programme")).get("bounce"), "programme");
    let released = |it: &TestHost| {
        let mut saved = state::save(&it.shared);
        saved.fields.clear();
        it.load(saved);
    };
    assert_eq!(open("5.1", released).get("bounce"), "everything");
}

#[test]
fn a_test_signal_and_a_solo_can_be_ended_in_every_view() {
    let mut rig = Rig::new("5.1");
    for view in all_pages() {
        rig.go_to(view);
        rig.set("signal pink signal-channel lfe solo-c on mute-ls on");
        assert_eq!(fit::faults(&rig), [""; 0]);
        rig.click("Stop test signal");
        rig.click("End solo");
        rig.click("End mutes");
        assert_eq!(rig.settings(), settings("signal-channel lfe"));
    }
}

#[test]
fn after_any_work_in_the_window_the_export_is_the_master_or_the_programme() {
    const SETS: [(&str, &str); 3] = [
        ("a.toml", "room = '5.1'\ntrim-l = -18\noutputs = [2, 1, 3, 4, 6, 5]"),
        ("b.toml", "headphones = true"),
        ("c.toml", "a damaged set"),
    ];
    // These would ask for monitoring in the export, or wait for the system.
    let is_avoided = |name: &str| {
        ["Bounce: As heard", "Bypass", "Zoom", "Side-chain", "Service", "…"]
            .iter()
            .any(|it| name.contains(it))
    };
    let mut worked = std::collections::HashSet::new();
    for seed in 0..6 {
        let mut noise = Noise::new(seed);
        let mut below = |limit: usize| (noise.sample().abs() * limit as f64) as usize % limit;
        let folder = tempfile::tempdir().unwrap();
        SETS.iter()
            .for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
        let output = [Layout::FIVE_ONE, Layout::FIVE_ONE, Layout::STEREO][seed as usize % 3];
        let plugin = TestHost::with_output(Layout::FIVE_ONE, output, None);
        plugin.shared.sets.use_folder(folder.path().into());
        let mut rig = Rig::showing(plugin);
        if seed % 2 == 0 {
            rig.go_to(Page::Room);
            rig.click("Room");
            rig.click("Room list: 5.1");
        }
        for step in 0..90 {
            match below(30) {
                0 => rig = reopened(&rig, folder.path()),
                // The compact strip has none.
                1 | 2 if rig.0.query_by_label("Undo").is_some() => rig.click("Undo"),
                _ => {
                    let controls = rig.0.root().children_recursive().filter(|node| {
                        let node = node.accesskit_node();
                        let roles = [
                            Role::Button,
                            Role::Switch,
                            Role::RadioButton,
                            Role::ComboBox,
                            Role::Tab,
                            Role::Slider,
                        ];
                        roles.contains(&node.role())
                            && node.label().is_some_and(|it| !is_avoided(&it))
                    });
                    let controls: Vec<_> = controls.collect();
                    // An open list comes last, and half of the time one of its items is next.
                    let is_listing = controls
                        .last()
                        .unwrap()
                        .accesskit_node()
                        .label()
                        .unwrap()
                        .contains("list: ");
                    let among = if is_listing { 5 } else { controls.len() };
                    let control = &controls[controls.len() - 1 - below(among)];
                    let node = control.accesskit_node();
                    match node.min_numeric_value().zip(node.max_numeric_value()) {
                        Some((min, max)) => {
                            control.set_value_accesskit(min + (max - min) * below(9) as f64 / 8.0)
                        }
                        None => control.click_accesskit(),
                    }
                    rig.0.run_steps(2);
                }
            }
            if output == Layout::FIVE_ONE {
                rig.play(0.01, |_, time| 0.1 * (TAU * 440.0 * time).sin());
            }
            let now = rig.shared.settings();
            worked.extend(now.changed().map(Setting::id));
            if step % 3 != 0 {
                continue;
            }
            let expected = match now.bounce() {
                Bounce::Source => {
                    let delayed = |row: Vec<f64>| {
                        [&vec![0.0; rig.shared.latency()][..], &row].concat()[..row.len()].to_vec()
                    };
                    mix().into_iter().map(delayed).collect()
                }
                Bounce::Programme => rendered(now, output),
                Bounce::Everything => panic!("seed {seed}: monitoring would be exported"),
            };
            let mut stereo = now;
            stereo.set_text("to", "stereo").unwrap();
            let expected = [expected, rendered(stereo, Layout::STEREO)];
            let state = format!("seed {seed}, {now:?}");
            assert!(export(&mut rig, true) == expected, "{state}");
            if now.has_separate_monitors() {
                rig.restart();
                assert!(export(&mut rig, false) == expected, "in real time, {state}");
            }
        }
    }
    let listening = [
        "listen",
        "audition",
        "match",
        "dim",
        "mute",
        "volume",
        "monitor",
        "headphones",
        "device",
        "room",
        "signal",
        "monitor-output",
    ];
    let missed: Vec<_> = listening.iter().filter(|id| !worked.contains(*id)).collect();
    assert!(missed.is_empty() && worked.iter().any(|id| id.starts_with("solo")), "{missed:?}");
}
