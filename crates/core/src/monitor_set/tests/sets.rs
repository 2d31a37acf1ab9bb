use std::fs;
use std::path::Path;

use crate::layout::Speaker::{self, *};
use crate::monitor_set::store::edit_set;
use crate::monitor_set::{Eq, Filter, FilterKind, MonitorSet, save_set};
use crate::settings::Setting;
use crate::testing::settings;

const MAINS: &str = r#"# The big pair and the rest.
version = 1
name = "Mains"
room = "5.1"                  # since the move
crossover = 100
Trim_C = -1.5
eq-l = "left.txt"             # measured in May
eq-lfe = [
    "Filter 1: ON PK Fc 46 Hz Gain -6 dB Q 4", # the length mode
]
outputs = [1, 2, 4, 3, 5, 6]
lip-sync = "40 ms"
# by the meter on the shelf
reference-volume = -12
reference-spl = 79
"#;

fn write_mains(folder: &Path) -> std::path::PathBuf {
    fs::write(folder.join("left.txt"), "Filter 1: ON PK Fc 120 Hz Gain -3 dB Q 2").unwrap();
    fs::write(folder.join("a.toml"), MAINS).unwrap();
    folder.join("a.toml")
}

#[test]
fn a_set_is_read_with_the_files_beside_it() {
    let folder = tempfile::tempdir().unwrap();
    let set = MonitorSet::read(&write_mains(folder.path())).unwrap();
    assert_eq!(set.name, "Mains");
    assert_eq!(set.settings, settings("room 5.1 crossover 100 trim-c -1.5"));
    assert_eq!(set.eq[L as usize].filters, [Filter::peak(120.0, -3.0, 2.0)]);
    assert_eq!(set.eq[Lfe as usize].filters, [Filter::peak(46.0, -6.0, 4.0)]);
    assert_eq!((&set.outputs[..], set.lip_sync_ms), (&[1, 2, 4, 3, 5, 6][..], 40.0));
    assert_eq!(set.spl(-15.0), Some(76.0));
}

#[test]
fn a_bad_set_is_refused_with_its_line() {
    let cases = [
        ("colour = 1\nversion = 2", "line 2: the set is from a later version of Fold775"),
        (
            "\nlipsync = 3",
            "line 2: a monitor set has no key \"lipsync\"; the nearest is \"lip-sync\"",
        ),
        ("volume = -3", "volume belongs to the project"),
        ("lip-sync = 501", "it takes 0 to 500 ms"),
        ("trim-sub = 1\ntrim-lfe = 2", "line 2: trim-lfe is set twice"),
        ("outputs = [1, 2]", "outputs needs the room's layout"),
        ("outputs = [1, 2]\nroom = 2.1", "it needs one each for L, R and Sub"),
        ("headphones = true\noutputs = [3, 3]", "channel 3 twice"),
        ("headphones = true\noutputs = [0, 1]", "channels from 1 to 16"),
        ("eq-l = \"absent.txt\"", "absent.txt: there is no such file"),
        ("sofa = \"C:\\Users\\me.sofa\"", "a Windows path takes single quotes"),
    ];
    for (text, expected) in cases {
        let problem = MonitorSet::parse(text, Path::new("")).unwrap_err().to_string();
        assert!(problem.contains(expected), "{text}: {problem}");
    }
}

#[test]
fn an_edit_keeps_comments_spelling_and_the_other_keys() {
    let folder = tempfile::tempdir().unwrap();
    let path = write_mains(folder.path());
    edit_set(&path, |set| set.settings.set(Setting::Trim(C), -2.0)).unwrap();
    assert_eq!(fs::read_to_string(&path).unwrap(), MAINS.replace("-1.5", "\"-2 dB\""));

    let edited = edit_set(&path, |set| {
        set.settings.set(Setting::CrossoverCentre, 80.0);
        set.eq[L as usize].filters.clear();
        set.eq[Lfe as usize].preamp_db = -1.0;
        set.reference_volume = None;
    });
    assert_eq!(MonitorSet::read(&path).unwrap(), edited.unwrap());
    let text = fs::read_to_string(&path).unwrap();
    for (_, comment) in MAINS.lines().filter_map(|line| line.split_once('#')) {
        assert!(text.contains(comment), "{comment} is not in\n{text}");
    }
}

#[test]
fn a_saved_set_comes_back_whole() {
    let folder = tempfile::tempdir().unwrap();
    let mut set = MonitorSet::read(&write_mains(folder.path())).unwrap();
    set.name = "Jo’s “big” \"pair\" \\ # 2".into();
    set.sofa = Some(folder.path().join("Jo’s head.sofa"));
    set.headphone_eq[1].filters.push(Filter::peak(3000.0, 2.0, 1.0));
    (set.head_correction, set.headphone_room) = (false, 20.0);
    let path = folder.path().join("b.toml");
    save_set(&path, &set, false).unwrap();
    assert_eq!(MonitorSet::read(&path).unwrap(), set);

    assert!(save_set(&path, &MonitorSet::default(), false).is_err());
    save_set(&path, &MonitorSet::default(), true).unwrap();
    assert_eq!(MonitorSet::read(&path).unwrap(), MonitorSet::default());
    assert_eq!(MonitorSet::read(&folder.path().join("b.toml.1.bak")).unwrap(), set);
}

#[test]
fn neither_a_damaged_file_nor_a_bad_edit_changes_what_is_saved() {
    let folder = tempfile::tempdir().unwrap();
    let path = write_mains(folder.path());
    assert!(edit_set(&path, |set| set.outputs.truncate(2)).is_err());
    assert_eq!(fs::read_to_string(&path).unwrap(), MAINS);
    fs::write(&path, "room = ").unwrap();
    assert!(edit_set(&path, |set| set.lip_sync_ms = 1.0).is_err());
    assert_eq!(fs::read_to_string(&path).unwrap(), "room = ");

    let latin = b"# R\xE9gie\nlip-sync = 40";
    fs::write(&path, latin).unwrap();
    assert_eq!(MonitorSet::read(&path).unwrap().lip_sync_ms, 40.0);
    let problem = edit_set(&path, |set| set.lip_sync_ms = 1.0).unwrap_err();
    assert!(problem.to_string().contains("not UTF-8") && fs::read(&path).unwrap() == latin);
}

#[test]
fn a_curly_quote_in_a_file_s_name_is_read_and_written_back_as_it_is() {
    let folder = tempfile::tempdir().unwrap();
    let (path, line) = (folder.path().join("a.toml"), "sofa = \"Jo’s head.sofa\" # “new”\n");
    fs::write(&path, line).unwrap();
    let set = edit_set(&path, |set| set.lip_sync_ms = 1.0).unwrap();
    assert_eq!(set.sofa, Some(folder.path().join("Jo’s head.sofa")));
    assert!(fs::read_to_string(&path).unwrap().contains(line));
}

#[test]
fn editors_at_work_together_lose_none_of_each_other_s_changes() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("monitors/a.toml");
    std::thread::scope(|scope| {
        for speakers in Speaker::ALL.chunks(7) {
            let trim = |&speaker| {
                edit_set(&path, |set| set.settings.set(Setting::Trim(speaker), -1.0)).unwrap();
            };
            scope.spawn(move || speakers.iter().for_each(trim));
        }
    });
    let set = MonitorSet::read(&path).unwrap();
    assert_eq!(Speaker::ALL.map(|speaker| set.settings.get(Setting::Trim(speaker))), [-1.0; 19]);
}

/// What `monitor-set-0.1.0.toml` was written from: another value than the default for every key.
fn set_with_every_key(folder: &Path) -> MonitorSet {
    let mut words = "room 5.1 headphones on crossover-front off crossover-centre 100 \
                     crossover-surround 120 crossover-top 150"
        .to_string();
    let mut set = MonitorSet::default();
    for (speaker, place) in Speaker::ALL.into_iter().zip(1..) {
        let (name, n) = (speaker.room_label(), f64::from(place));
        words += &format!(" trim-{name} {} delay-{name} {}", -n / 2.0, n / 8.0);
        words += &format!(" distance-{name} {} invert-{name} on", 2.0 + n / 4.0);
        set.eq[speaker as usize].filters.push(Filter::peak(40.0 + n, -n / 4.0, 4.0));
    }
    let gain_db = |kind: FilterKind| if kind.has_gain() { -2.5 } else { 0.0 };
    let filter = |kind| Filter { kind, hz: 1000.0, gain_db: gain_db(kind), q: 0.9 };
    let filters = FilterKind::ALL.into_iter().filter(|kind| kind.has_q()).map(filter).collect();
    set.headphone_eq[0] = Eq { preamp_db: -3.5, filters };
    set.headphone_eq[1].filters.push(Filter::peak(3000.0, 2.0, 1.0));
    MonitorSet {
        name: "Jo’s “big” pair".into(),
        settings: settings(&words),
        outputs: vec![8, 7],
        lip_sync_ms: 40.0,
        reference_volume: Some(-12.5),
        reference_spl: Some(79.0),
        sofa: Some(folder.join("Jo’s head.sofa")),
        head_correction: false,
        headphone_room: 20.0,
        ..set
    }
}

#[test]
fn a_set_that_the_first_release_saved_opens_whole() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/fixtures");
    let set = MonitorSet::read(&folder.join("monitor-set-0.1.0.toml")).unwrap();
    assert_eq!(set, set_with_every_key(&folder));
}
