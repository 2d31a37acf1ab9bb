//! What the editor says: the export, notices, idle controls, numbers and its saved state.

use bs775_core::settings::{Kind, Preset};
use egui::vec2;

use super::*;
use crate::editor::preferences::{LARGEST, Preferences};
use crate::editor::presets::Library;
use crate::editor::style::{Sign, Type, number};
use crate::editor::view_model::{ViewInputs, ViewModel};
use crate::editor::widgets::wording;

fn model(bus: &str, settings: &str) -> ViewModel {
    let plugin = TestHost::new(Layout::named(bus).unwrap(), None);
    plugin.automate_all(settings);
    ViewModel::new(ViewInputs::of(&plugin.shared), &Library::new(None))
}

#[test]
fn the_export_is_told_in_plain_words_and_warns_only_of_monitoring() {
    let calm = [
        ("5.1", "bounce source dim on", "5.1 master, untouched"),
        ("5.1", "bypass on", "5.1 master, untouched"),
        ("5.1", "", "Stereo, Lo/Ro, on L and R"),
        ("5.1", "monitor-output separate mute on", "Stereo, Lo/Ro, on L and R"),
        ("5.1", "to mono", "Mono, on C"),
        ("stereo", "monitor a volume -20", "Stereo"),
        ("stereo", "to 5.1", "5.1, folded to stereo"),
        ("5.1", "to source lfe-filter off dim-level -9 trim-c 3", "5.1"),
        ("5.0", "to 5.0 bounce programme room 5.1 mute on", "5.0"),
        ("5.1", "to source lfe drop", "5.1, with the LFE dropped"),
        ("5.1", "lfe drop", "Stereo, Lo/Ro, on L and R"),
        ("stereo", "service description", "Stereo plus the description"),
        ("stereo", "service description duck 20 side-chain microphone", "Stereo"),
        ("stereo", "service language service-gain -3", "Stereo"),
        // A fourth-order Butterworth lags by 78 degrees an octave under its cut-off.
        ("5.1", "to source", "5.1, with the LFE's 120 Hz low-pass (3.6 ms late)"),
        (
            "5.1",
            "to source lfe-filter linear overload limit gain -2",
            "5.1, with the LFE's 120 Hz low-pass, limiting at −1.0 dBTP and gain at −2.0 dB",
        ),
    ];
    let warned = [
        ("stereo", "dim on volume -6", "Stereo, with volume at −6.0 dB and dim"),
        ("stereo", "solo-l on", "Stereo, with solo"),
        ("5.1", "room 5.1", "Stereo, Lo/Ro, with the room"),
        ("5.1", "audition mono", "Mono, on C"),
        ("5.1", "listen source lfe-filter off", "The unfolded 5.1 source"),
        ("5.1", "mute on", "Silence, because Mute is on"),
        ("5.1", "signal pink", "The test signal, not the mix"),
    ];
    for (sign, cases) in [(Sign::Tick, &calm[..]), (Sign::Warning, &warned[..])] {
        for &(bus, settings, text) in cases {
            let export = model(bus, settings).export;
            assert_eq!((export.sign(), export.text(usize::MAX)), (sign, format!("Export: {text}")));
        }
    }
}

#[test]
fn every_setting_that_changes_the_samples_of_a_bounce_changes_the_foot() {
    const START: &str = "to source lfe-filter off";
    let render = |settings: &str| {
        let mut host = TestHost::new(Layout::FIVE_ONE, None);
        host.automate_all(settings);
        host.play(0.05, |speaker, time| (TAU * 90.0 * time + speaker as usize as f64).sin() * 1.5)
    };
    let foot = |settings: &str| model("5.1", settings).export.text(usize::MAX);
    let (plain, plain_foot) = (render(START), foot(START));
    // This plays in real time, and an offline export gets no monitor set.
    let all = Setting::all().filter(|&it| it != Setting::Monitor);
    for setting in all.filter(|it| it.speaker().is_none_or(|it| it == Speaker::C)) {
        let (lowest, highest) = setting.range();
        let values = match setting.kind() {
            Kind::Choice(names) if names.len() < 10 => (0..=highest as u8).map(f64::from).collect(),
            _ => vec![lowest, highest],
        };
        for value in values {
            let changed =
                format!("{START} {} {}", setting.id(), setting.text(value).replace(' ', ""));
            assert!(foot(&changed) != plain_foot || render(&changed) == plain, "{changed}");
        }
    }
}

#[test]
fn a_fallback_is_explained_in_every_view() {
    let mut rig = Rig::new("5.1");
    rig.set("from 7.1");
    for view in all_pages() {
        rig.go_to(view);
        rig.assert_says(
            "From = 7.1 needs 8 channels, but the input has 6, so the bus's own layout is used.",
        );
    }
    let mut rig = Rig::new("stereo");
    rig.set("dialogue 6 to 5.1 service description");
    rig.shared.change_setup(|setup| setup.side_chain = 0);
    rig.draw();
    for words in ["Dialogue does nothing", "does not fit the stereo output", "needs the side-chain"]
    {
        rig.assert_says(words);
    }
}

#[test]
fn a_control_is_idle_exactly_while_it_does_nothing() {
    let cases = [
        ("5.1", "centre", "to 3/0", ""),
        ("5.1", "surround", "to 2/2", ""),
        ("7.1", "rear", "to source", "to 5.1"),
        ("7.1.4", "top", "to source", ""),
        ("5.1", "phase90", "", "to ltrt"),
        ("5.1", "lfe-cutoff", "lfe-filter off", ""),
        ("5.1", "crossover-slope", "room 5.1 bass-check unmanaged", "room 5.1"),
        ("5.1", "dialnorm", "", "receiver line"),
        ("5.1", "ceiling", "", "overload limit"),
        ("5.1", "crossover-front", "room 5.0", "room 5.1 crossover-front off"),
        ("5.1", "crossover-top", "room 5.1", "room 5.1.4"),
        ("5.1", "trim-l", "", "room bus"),
        ("5.1", "duck", "service language", "service description"),
        ("5.1", "service-gain", "service sap side-chain dialogue", "service sap"),
        ("5.1", "volume", "bypass on", ""),
    ];
    for (bus, id, idle, active) in cases {
        let setting = Setting::from_id(id).unwrap();
        assert!(model(bus, idle).idle(setting).is_some(), "{id} with {idle}");
        assert_eq!(model(bus, active).idle(setting), None, "{id} with {active}");
    }
}

#[test]
fn numbers_have_real_minus_signs_and_no_negative_zero() {
    assert_eq!(
        [-3.01, -0.04, 0.06, f64::NEG_INFINITY].map(|it| number::signed(it, 1)),
        ["−3.0", "0.0", "+0.1", "–"]
    );
    assert_eq!(
        number::typeset("at -3 dB (-6), not BS.775-4 or lfe-gain"),
        "at −3 dB (−6), not BS.775-4 or lfe-gain"
    );
    assert_eq!([59.9, 61.0, 3725.0].map(number::clock), ["0:59", "1:01", "1:02:05"]);
}

#[test]
fn every_tooltip_has_its_glyphs_and_the_digits_are_of_one_width() {
    let mut texts = vec!["−–+±°·…".to_owned()];
    for setting in Setting::all() {
        texts.extend([
            setting.help().into(),
            setting.takes(),
            wording::option_help(setting, setting.range().1),
        ]);
    }
    texts.extend(Preset::list().map(|(_, description)| description.into()));
    Rig::new("5.1").0.ctx.fonts_mut(|fonts| {
        for font in [Type::Small, Type::Body, Type::Huge].map(Type::font) {
            texts.iter().for_each(|text| assert!(fonts.has_glyphs(&font, text), "{text}"));
            let widths =
                ('0'..='9').map(|digit| fonts.glyph_width(&font, digit)).collect::<Vec<_>>();
            assert_eq!(widths, [widths[0]; 10]);
        }
    });
}

#[test]
fn damaged_saved_state_costs_only_the_damaged_part() {
    for damaged in ["", "[", "[1, 2]", "null", r#"{"size": "big", "view": 7, "meter": []}"#] {
        assert_eq!(Preferences::parse(damaged), Preferences::default());
    }
    let saved =
        r#"{"size": [1e30, -5], "view": "room", "meter": "later", "upstream-filters": 200}"#;
    let expected = Preferences {
        size: vec2(LARGEST.x, SMALLEST.y),
        page: Page::Room,
        upstream_filters: 3,
        ..Default::default()
    };
    assert_eq!(Preferences::parse(saved), expected);
}

#[test]
fn no_sound_level_is_claimed_while_bypassed() {
    let (mut rig, _folder) =
        Rig::with_sets("5.1", &[("a.toml", "reference-volume = -12\nreference-spl = 79")]);
    rig.set("monitor a volume -30");
    rig.assert_says("61.0 dB SPL");
    rig.set("bypass on");
    assert!(!rig.says("dB SPL"));
}

#[test]
fn a_project_opens_on_the_page_that_took_the_place_of_its_view() {
    use Page::*;
    let saved = "monitor analysis dialogue bass room sets calibrate setup presets".split(' ');
    let pages = saved.map(|view| Preferences::parse(&format!(r#"{{"view": "{view}"}}"#)).page);
    let successors = [Monitor, Timeline, Dialogue, Bass, Room, Sets, Calibrate, Setup, Monitor];
    assert_eq!(Vec::from_iter(pages), successors);
}
