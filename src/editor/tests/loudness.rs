//! Nothing that is done in the editor gets loud at once.

use bs775_core::dsp::{Noise, gain_to_db};
use bs775_core::settings::Settings;
use egui::Role;

use super::sets::rig_with;
use super::*;
use crate::editor::preferences::Preferences;
use crate::testing::{assert_near, settings};

/// Noise on every channel: quiet in Ls, and with a peak of −6 dBFS elsewhere.
fn play(rig: &mut Rig, seconds: f64) -> Vec<Vec<f64>> {
    let mut noise = Noise::new(775);
    rig.play(seconds, |speaker, _| {
        noise.sample() * if speaker == Speaker::Ls { 0.005 } else { 0.5 }
    })
}

/// The peak of each 50 ms, in dBFS.
fn peaks(channels: &[Vec<f64>]) -> Vec<f64> {
    let peak = |start| {
        let samples = channels.iter().flat_map(|channel| &channel[start..start + 2400]);
        gain_to_db(samples.fold(0.0, |peak: f64, sample| peak.max(sample.abs()))).max(-70.0)
    };
    (0..channels[0].len() / 2400).map(|window| peak(2400 * window)).collect()
}

fn highest(peaks: &[f64]) -> f64 {
    peaks.iter().copied().fold(f64::MIN, f64::max)
}

/// From the level before a change to that at the end of the peaks after it, in dB.
fn rise(before: f64, after: &[f64]) -> f64 {
    highest(&after[after.len() - 6..]) - before
}

/// Whether all of the rise beyond 12 dB takes a second.
fn is_bounded(before: f64, after: &[f64]) -> bool {
    // A glide may have begun in the first window, and noise does not peak alike in all.
    let beyond = (rise(before, after) - 12.0).max(0.0);
    let allowed = |window: usize| 12.0 + 2.0 + beyond * (0.05 * (window + 1) as f64).min(1.0);
    after.iter().enumerate().all(|(window, peak)| peak - before <= allowed(window))
}

/// Sets `start` as automation, lets all rises end, and returns the level.
fn settle(rig: &mut Rig, start: Settings) -> f64 {
    let now = rig.shared.settings();
    for setting in Setting::all().filter(|&it| now.get(it) != start.get(it)) {
        rig.automate(setting.id(), &setting.text(start.get(setting)));
    }
    rig.shared.set_armed(false);
    rig.restart();
    highest(&peaks(&play(rig, 0.15))[1..])
}

/// Every way to work each control in sight: its name and role, and for a number the value to set.
fn controls(rig: &Rig) -> Vec<(String, Role, Option<f64>)> {
    let ways = |node: Node| {
        let node = node.accesskit_node();
        let values = match node.role() {
            Role::Slider => vec![node.min_numeric_value(), node.max_numeric_value()],
            Role::Button | Role::Switch | Role::RadioButton | Role::ComboBox => vec![None],
            _ => vec![],
        };
        let (name, role) = (node.label().unwrap_or_default(), node.role());
        values.into_iter().map(move |value| (name.clone(), role, value))
    };
    rig.0.root().children_recursive().flat_map(ways).collect()
}

fn work(rig: &mut Rig, (name, role, value): &(String, Role, Option<f64>)) {
    if let Some(control) = rig.0.query_all_by_role_and_label(*role, name).next() {
        match value {
            Some(value) => control.set_value_accesskit(*value),
            None => control.click_accesskit(),
        }
    }
    rig.0.step();
}

/// Each is quiet for a reason of its own, which some control takes away.
const QUIET: [&str; 8] = [
    "volume -60",
    "gain -24",
    "to source room 5.1 trim-l -20 trim-r -20 trim-c -20 trim-ls -20 trim-rs -20 trim-sub -20",
    "solo-ls on",
    "dim on dim-level -40",
    "gain 24 overload limit ceiling -12 volume -30",
    "to source solo-lfe on lfe-filter steep",
    "to source mute-l on mute-r on mute-c on mute-rs on mute-lfe on",
];

#[test]
fn no_control_and_no_preset_raises_a_quiet_state_by_more_than_12_db_at_once() {
    let mut rig = Rig::new("5.1");
    let (mut dice, mut faults) = (Noise::new(14), Vec::new());
    let (mut seen, mut slow_rises) = (vec!["Undo".to_owned(), "Redo".into()], 0);
    for view in all_pages() {
        let preferences = Preferences { page: view, ..Default::default() }.text();
        rig.load_editor_state(&preferences);
        rig.0.step();
        let mut ways: Vec<_> = controls(&rig).into_iter().map(|way| vec![way]).collect();
        ways.retain(|way| !seen.contains(&way[0].0));
        seen.extend(ways.iter().map(|way| way[0].0.clone()));
        // For these, one loudspeaker stands for all.
        let is_repeated = |name: &str| {
            let families = ["Delay ", "Distance ", "Invert ", "Generator on "];
            families.iter().any(|family| name.starts_with(family)) && !name.ends_with(" C")
        };
        ways.retain(|way| !is_repeated(&way[0].0));
        while let Some(way) = ways.pop() {
            // The states that the control has a part in, and one more by chance.
            let name = way[0].0.to_lowercase().replace(' ', "-");
            let id = name.split(':').next().unwrap();
            let chance = ((dice.sample() + 1.0) * 4.0) as usize;
            let states = QUIET.iter().enumerate().filter(|(index, state)| {
                *index == chance || state.split(' ').step_by(2).any(|it| it == id && id != "to")
            });
            for (_, state) in states {
                let start = settings(state);
                let before = settle(&mut rig, start);
                way.iter().for_each(|step| work(&mut rig, step));
                if way.len() == 1 && way[0].1 == Role::ComboBox {
                    rig.0.step();
                    let items = controls(&rig).into_iter().filter(|item| !seen.contains(&item.0));
                    let items: Vec<_> = items.collect();
                    seen.extend(items.iter().map(|item| item.0.clone()));
                    // Of the long lists of layouts, the special values and a few more.
                    let picked = items.into_iter().enumerate();
                    let picked = picked.filter(|(index, _)| *index < 9 || index % 8 == chance);
                    ways.extend(picked.map(|(_, item)| vec![way[0].clone(), item]));
                }
                let now = rig.shared.settings();
                let undoes_dim = start.is_on(Setting::Dim) && !now.is_on(Setting::Dim);
                if now != start && !undoes_dim {
                    let mut after = peaks(&play(&mut rig, 0.3));
                    if rig.shared.rise.is_rising() {
                        after.extend(peaks(&play(&mut rig, 2.1)));
                    }
                    let rise = rise(before, &after);
                    if !is_bounded(before, &after) {
                        faults.push(format!("{way:?} from {state}: {before:.1} to {after:.1?}"));
                    }
                    slow_rises += usize::from(rise > 14.0);
                }
                egui::Popup::close_all(&rig.0.ctx);
                rig.app.as_mut().unwrap().file_dialog.prompt = None;
                rig.load_editor_state(&preferences);
                if way.len() > 1 || now == start {
                    rig.0.step();
                }
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(slow_rises >= 12, "only {slow_rises} controls made it loud, so the states are wrong");
}

#[test]
fn each_kind_of_rise_takes_a_second_also_by_undo() {
    let cases = [
        ("volume -50", Page::Setup, "Bypass: On"),
        ("mute on", Page::Setup, "Bypass: On"),
        ("to source gain 24 overload limit ceiling -12", Page::Monitor, "Overload: Warn"),
        ("solo-ls on", Page::Room, "Calibration step 3"),
    ];
    for (state, view, control) in cases {
        let mut rig = Rig::new("5.1");
        rig.go_to(view);
        let mut before = settle(&mut rig, settings(state));
        for control in [control, "Undo", "Redo"] {
            rig.click(control);
            // What was loud a moment ago may return at once, so the undo is left to sink in.
            let after = peaks(&play(&mut rig, if control == "Undo" { 3.5 } else { 2.5 }));
            let rise = rise(before, &after);
            assert!(
                is_bounded(before, &after),
                "{control} from {state}: {before:.1} to {after:.1?}"
            );
            assert_eq!(rise > 12.0, control != "Undo", "{control} from {state}: {rise}");
            before += rise;
        }
    }
}

#[test]
fn leaving_a_quiet_monitor_set_takes_a_second() {
    let trims = ["l", "r", "c", "ls", "rs", "sub"].map(|speaker| format!("trim-{speaker} = -20\n"));
    let quiet = format!("room = 5.1\nreference-volume = 0\n{}", trims.concat());
    let cases = [
        ("monitor a", "Monitor: Project"),
        ("monitor a", "Monitor: B"),
        ("monitor a", "Headphones"),
        ("monitor c", "Use the project's room"),
        ("monitor a volume -30", "Ref"),
    ];
    for (state, control) in cases {
        let (mut rig, _folder) = rig_with("5.1", &[("a.toml", &quiet), ("b.toml", "room = 5.1")]);
        rig.set(state);
        rig.restart();
        // Until the set has reached the engine.
        let level = |rig: &mut Rig| highest(&peaks(&play(rig, 0.15))[1..]);
        assert!((0..300).any(|_| level(&mut rig) < -15.0), "{state} is not quiet");
        play(&mut rig, 3.0);
        let before = level(&mut rig);
        rig.click(control);
        let mut after = Vec::new();
        for _ in 0..3000 {
            after = peaks(&play(&mut rig, 0.05));
            if after[0] > before + 3.0 {
                break;
            }
        }
        after.extend(peaks(&play(&mut rig, 2.5)));
        assert!(rise(before, &after) > 14.0, "{control}: {before:.1} to {after:.1?}");
        assert!(is_bounded(before, &after), "{control}: {before:.1} to {after:.1?}");
    }
}

#[test]
fn one_loudspeaker_glides_up_alone_and_lands_exactly() {
    let mut rig = Rig::new("5.0");
    rig.go_to(Page::Room);
    rig.set("to source room 5.0 crossover-centre off crossover-surround off trim-c -20");
    rig.play(0.1, |_, _| 0.25);
    rig.clicks("Trim C", 2);
    let output = rig.play(2.0, |_, _| 0.25);
    assert!(output[0].iter().all(|&sample| sample == 0.25), "L stays as it is");
    let centre = &output[2];
    assert!(centre.windows(2).all(|pair| (0.0..1e-4).contains(&(pair[1] - pair[0] + 1e-5))));
    // Evenly in dB over a second and a half.
    assert_near(gain_to_db(centre[36_000] / 0.25), -10.0, 0.1, "half way");
    assert_eq!(centre[75_000..], [0.25; 21_000]);
}

#[test]
fn mute_dim_automation_and_a_change_of_format_are_as_quick_as_ever() {
    let cases = [
        ("mute on", "Mute"),
        ("dim on dim-level -40", "Dim"),
        ("to source", "Hear Stereo"),
        ("to mono room 5.1", "Listen: Source"),
        ("volume -60", ""),
    ];
    for (state, control) in cases {
        let mut rig = Rig::new("5.1");
        settle(&mut rig, settings(state));
        if control.is_empty() {
            rig.set("volume 0")
        } else {
            rig.click(control)
        }
        play(&mut rig, 0.03);
        assert!(!rig.shared.rise.is_rising(), "{control}");
        let after = peaks(&play(&mut rig, 2.0));
        assert_near(highest(&after[..3]), highest(&after[37..]), 2.0, control);
    }
}

#[test]
fn escape_stops_a_rise_and_goes_back_to_the_settings_before_it() {
    let mut rig = Rig::new("5.1");
    let before = settle(&mut rig, settings("volume -50"));
    rig.draw();
    rig.type_in("Volume", "0", Key::Enter);
    play(&mut rig, 0.3);
    rig.draw();
    rig.assert_says("Escape");
    rig.0.key_press(Key::Escape);
    rig.draw();
    assert_eq!(rig.get("volume"), "-50 dB");
    let after = peaks(&play(&mut rig, 2.5));
    assert!(highest(&after) < before + 12.0, "{after:?}");
    assert_near(highest(&after[44..]), before, 1.0, "the level at the end");
    rig.draw();
    assert!(!rig.says("Escape"));
}
