//! `matrix`, and that it shows what `render` applies.

use bs775::Preset;
use serde_json::{Value, json};

use crate::render::impulses;
use crate::support::*;
use crate::wav::*;

fn shown(folder: &Folder, flags: &str) -> Value {
    serde_json::from_str(folder.run(&format!("matrix --json {flags}")).succeeds().text()).unwrap()
}

#[test]
fn the_default_is_5_1_to_stereo_as_a_table_and_as_json() {
    let folder = Folder::new();
    let table = folder.run("matrix").succeeds();
    let words = table.text().split_whitespace().collect::<Vec<_>>().join(" ");
    assert_has(&words, &["L R C LFE Ls Rs L 1.0000 . 0.7071 . 0.7071 . R . 1.0000", "+7.66 dB"]);

    let json = shown(&folder, "");
    assert_eq!(
        [&json["schema"], &json["from"], &json["to"]],
        [&json!(1), &json!("3/2.1"), &json!("2/0")]
    );
    assert_eq!(json["outputs"], json!(["L", "R"]));
    assert_near(shown(&folder, "--to mono")["worst_case_gain_db"].as_f64().unwrap(), 10.67, 0.005);
    assert_eq!(shown(&folder, "--from abtq")["inputs"], json!(["A", "B", "T", "Q1", "Q2", "LFE"]));
}

#[test]
fn an_impulse_on_each_channel_gives_the_matrix_shown_for_every_preset() {
    for (from, mask) in [("5.1", 0x3F), ("7.1", 0x63F)] {
        let folder = Folder::with(&impulses(mask));
        for (preset, _) in Preset::list() {
            let flags = format!("--from {from} --preset {preset} --lfe-filter off");
            let rows: Vec<Vec<f64>> =
                serde_json::from_value(shown(&folder, &flags)["gains"].take()).unwrap();
            let applied = folder.render(&flags).channels.into_iter().map(|channel| {
                channel[..rows[0].len()].iter().map(|sample| sample / 0.25).collect()
            });
            assert!(difference(&applied.collect::<Vec<_>>(), &rows) < 1e-6, "{flags}");
        }
    }
}

#[test]
fn a_filtered_path_has_the_gain_shown_within_its_band() {
    let folder = Folder::with(&Wav::on(FIVE_ONE, &[3], &sine(40.0, -30.0, 1.0)));
    for flags in ["--lfe mix", "--lfe mix --preset music", "--preset lfe-delivery"] {
        let rows = shown(&folder, flags)["gains"].take();
        for (row, channel) in rows.as_array().unwrap().iter().zip(folder.render(flags).channels) {
            let gain = 10_f64.powf((level(&channel, 40.0, 0.5) + 30.0) / 20.0);
            assert_near(gain, row[3].as_f64().unwrap(), 0.012);
        }
    }
}

#[test]
fn a_pan_filter_says_when_it_is_inexact() {
    let folder = Folder::new();
    let exact = folder.run("matrix --ffmpeg").succeeds();
    assert!(exact.text().starts_with("pan=") && exact.text().lines().count() == 1);
    exact.has_no_warning();
    for flags in ["--to ltrt", "--lfe mix", "--room 5.1", "--overload limit", "--drc 50"] {
        folder.run(&format!("matrix --ffmpeg {flags}")).succeeds().says(&["warning", "inexact"]);
    }
    folder.refuses("matrix --from 7.1 --order dts", &["dts"]);
}
