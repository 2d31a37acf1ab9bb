use std::f64::consts::FRAC_1_SQRT_2;

use proptest::prelude::*;

use super::*;
use crate::layout::Layout;
use crate::layout::Speaker;
use crate::testing::{seeded, settings};

fn parse(id: &str, text: &str) -> Result<f64, SettingError> {
    Setting::from_id(id)?.parse(text)
}

fn preset_error(toml: &str) -> String {
    Preset::parse(toml.as_bytes()).unwrap_err().to_string()
}

#[test]
fn ids_are_unique_and_indices_follow_the_list() {
    for (index, setting) in Setting::all().enumerate() {
        assert_eq!(setting.index(), index);
        assert_eq!(Setting::from_id(setting.id()), Ok(setting));
        assert_eq!(setting.snap(setting.default()), setting.default());
    }
    assert_eq!(Setting::all().count(), Setting::COUNT);
}

#[test]
fn per_speaker_ids_follow_the_speakers() {
    for speaker in Speaker::ALL {
        let (channel, loudspeaker) = (speaker.label(), speaker.room_label());
        assert_eq!(Setting::Solo(speaker).id(), format!("solo-{channel}").to_lowercase());
        assert_eq!(Setting::Trim(speaker).name(), format!("Trim {loudspeaker}"));
        assert_eq!(SignalChannel::Speaker(speaker).name(), channel.to_lowercase());
    }
    assert_eq!(Setting::from_id("Trim_LFE"), Ok(Setting::Trim(Speaker::Lfe)));
    assert_eq!(Setting::from_id("mute-sub"), Ok(Setting::MuteChannel(Speaker::Lfe)));
}

#[test]
fn values_parse_as_people_type_them() {
    for (id, text, expected) in [
        ("crossover-front", "80", 80.0),
        ("crossover-front", " 82,5 HZ ", 82.5),
        ("crossover-front", "Off", CROSSOVER_OFF),
        ("trim-c", "−2", -2.0),
        ("trim-c", "+1.5dB", 1.5),
        ("centre", "0,5", 0.5),
        ("centre", "0.7071", FRAC_1_SQRT_2),
        ("centre", "-6dB", 0.501187),
        ("centre", "-6", 0.501187),
        ("centre", "0 dB", 1.0),
        ("centre", "+3.01 dB", 1.414),
        ("centre", "-inf", 0.0),
        ("centre", "OFF", 0.0),
        ("signal-frequency", "1.5 kHz", 1500.0),
        ("distance-l", "250 cm", 2.5),
        ("ceiling", "-2 dB", -2.0),
        ("drc", "-50%", -50.0),
        ("dim", "ON", 1.0),
    ] {
        assert_eq!(parse(id, text), Ok(expected), "{id} {text}");
    }
    for (text, name) in [("Stereo", "2/0"), ("5,1", "3/2.1"), ("2.1", "2/0.1"), ("2/1", "2/1")] {
        assert_eq!(Setting::To.text(parse("to", text).unwrap()), name);
    }
}

#[test]
fn bad_values_are_refused_with_the_range() {
    for (id, text, range) in [
        ("lfe-gain", "13", "0 to 12 dB"),
        ("lfe-gain", "10 Hz", "0 to 12 dB"),
        ("lfe-gain", "NaN", "0 to 12 dB"),
        ("volume", "", "-80 to 0 dB"),
        ("crossover-top", "39", "40 to 200 Hz"),
        ("centre", "1.5", "0 to 1.414"),
        ("centre", "nan", "0 to 1.414"),
        ("centre", "6 dB", "0 to 1.414"),
        ("lfe", "5.1", "auto, drop, mix"),
        ("dim", "2", "on or off"),
    ] {
        let message = parse(id, text).unwrap_err().to_string();
        assert!(message.contains(id) && message.contains(range), "{message}");
    }
}

#[test]
fn a_coefficient_is_shown_both_ways() {
    assert_eq!(Setting::Centre.display(FRAC_1_SQRT_2), "0.7071 (-3.01 dB)");
    assert_eq!(Setting::Centre.display(1.0), "1 (0.00 dB)");
    assert_eq!(Setting::Centre.display(0.0), "off");
}

#[test]
fn set_never_leaves_the_range() {
    let mut settings = Settings::default();
    for (given, held) in [(f64::NAN, 10.0), (f64::INFINITY, 12.0), (-1e300, 0.0)] {
        settings.set(Setting::LfeGain, given);
        assert_eq!(settings.get(Setting::LfeGain), held);
    }
}

#[test]
fn a_programme_bounce_keeps_the_fold_and_drops_the_monitoring() {
    let monitoring =
        "room 5.1 listen lost match on solo-l on mute-c on mute on dim on volume -9 signal pink";
    let fold = "bounce programme to mono centre 0.5 lfe mix";
    assert_eq!(settings(&format!("{fold} {monitoring}")).for_bounce(), settings(fold));
    assert_eq!(settings(monitoring).for_bounce(), settings(monitoring));
}

#[test]
fn a_bounce_gets_no_monitoring_while_a_monitor_set_is_chosen() {
    let monitoring = "monitor b headphones on device tv volume -9 room 5.1 trim-c 2";
    assert_eq!(settings(&format!("gain 3 {monitoring}")).for_bounce(), settings("gain 3"));
    let untouched = settings(&format!("bounce source {monitoring}")).for_bounce();
    assert_eq!(untouched, settings("bounce source bypass on"));
}

#[test]
fn an_export_of_the_source_has_no_monitoring_and_never_drops_channels() {
    let heard = settings("bounce source solo-c on signal pink audition mono");
    assert_eq!(
        heard.for_export(Layout::FIVE_ONE, Layout::FIVE_ONE),
        settings("bounce source bypass on")
    );
    assert_eq!(heard.for_export(Layout::FIVE_ONE, Layout::STEREO), settings("bounce programme"));
    let separate = "monitor-output separate";
    assert_eq!(settings(&format!("{separate} dim on")).for_bounce(), settings(separate));
}

#[test]
fn built_in_presets_parse_and_describe_themselves() {
    for (name, description) in Preset::list() {
        assert_ne!(Preset::built_in(name).unwrap(), Preset::default(), "{name}");
        assert!(description.ends_with('.'), "{name}");
    }
    assert!(Preset::built_in("mpeg-4").unwrap_err().to_string().contains("\"mpeg4\""));
}

#[test]
fn a_preset_takes_bare_numbers_and_a_group_overrides_crossover() {
    let toml = "crossover-top = 120\nCrossover = 100\nroom = 5.0\ncentre = -6\ndim = true\n";
    let mut loaded = Settings::default();
    Preset::parse(toml.as_bytes()).unwrap().apply_to(&mut loaded);
    assert_eq!(loaded, settings("crossover 100 crossover-top 120 room 3/2 centre -6dB dim on"));
}

#[test]
fn a_preset_saved_on_windows_reads_the_same() {
    let toml = "# Régie\r\nto = \"5.1\"\r\ntrim-c = \"−2 dB\"\r\n";
    let expected = Preset::parse(b"to = '3/2.1'\ntrim-c = -2").unwrap();
    let marked = format!("\u{FEFF}{toml}");
    let little: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let big: Vec<u8> = marked.encode_utf16().flat_map(u16::to_be_bytes).collect();
    for bytes in [toml.as_bytes(), marked.as_bytes(), &little, &big] {
        assert_eq!(Preset::parse(bytes).unwrap(), expected);
    }
    assert!(Preset::parse(&little[2..]).unwrap_err().to_string().ends_with("save it as UTF-8"));
    assert_eq!(Preset::parse(b"# R\xE9gie\nto = 5.1\ntrim-c = -2").unwrap(), expected);
}

#[test]
fn a_preset_pasted_from_a_web_page_reads_the_same() {
    let pasted = Preset::parse("to\u{A0}= “5.1”\ntrim-c = ‘−2\u{202F}dB’".as_bytes()).unwrap();
    assert_eq!(pasted, Preset::parse(b"to = 5.1\ntrim-c = -2").unwrap());
}

#[test]
fn preset_errors_name_the_line_and_the_cause() {
    assert_eq!(
        preset_error("to = 'mono'\ncenter = 0.5"),
        "line 2: there is no setting \"center\"; the nearest is \"centre\""
    );
    assert!(preset_error("\n\nlfe-gain = 20").starts_with("line 3: lfe-gain cannot be \"20\""));
    assert_eq!(preset_error("trim-sub = 1\nTRIM_LFE = 2"), "line 2: trim-lfe is set twice");
    assert!(preset_error("to = stereo").contains("to = \"3/2.1\""));
    assert!(preset_error("centre = [1]").contains("centre cannot be"));
    assert!(preset_error(&"#".repeat((1 << 20) + 1)).contains("1 MiB"));
}

fn any_settings() -> impl Strategy<Value = Settings> {
    proptest::collection::vec(0.0..=1.0, Setting::COUNT).prop_map(|positions| {
        let mut settings = Settings::default();
        for (setting, position) in Setting::all().zip(positions) {
            let (min, max) = setting.range();
            settings.set(setting, min + position * (max - min));
        }
        settings
    })
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn settings_survive_toml_and_serde(settings in any_settings()) {
        let mut loaded = Settings::default();
        Preset::parse(settings.to_toml().as_bytes()).unwrap().apply_to(&mut loaded);
        prop_assert_eq!(loaded, settings);
        let json = serde_json::to_string(&settings).unwrap();
        prop_assert_eq!(serde_json::from_str::<Settings>(&json).unwrap(), settings);
    }

    #[test]
    fn what_is_displayed_can_be_typed_back(settings in any_settings()) {
        for setting in Setting::all() {
            let shown = setting.display(settings.get(setting));
            prop_assert_eq!(setting.display(setting.parse(&shown).unwrap()), shown);
        }
    }

    #[test]
    fn a_damaged_preset_is_refused_or_in_range(
        settings in any_settings(),
        damage in proptest::collection::vec(any::<(prop::sample::Index, u8)>(), 1..4),
    ) {
        let mut bytes = settings.to_toml().into_bytes();
        for (place, byte) in damage {
            *place.get_mut(&mut bytes) = byte;
        }
        match Preset::parse(&bytes) {
            Ok(preset) => for setting in Setting::all() {
                prop_assert!(preset.get(setting).is_none_or(|value| setting.snap(value) == value));
            },
            Err(error) => prop_assert!(error.to_string().starts_with("line ")),
        }
    }
}
