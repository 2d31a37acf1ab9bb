//! `--receiver`: what a broadcast decoder makes of a mix.

use std::path::PathBuf;

use crate::material::*;
use crate::support::*;

/// The source through the receiver and nothing else, as interleaved 5.1.
fn rendered(delivery: &Delivery, input: &str, flags: &str) -> Vec<f32> {
    let flags = format!("-fq -o out.wav --format f32 --to source --lfe-filter off {flags}");
    let words: Vec<_> = ["render", input].into_iter().chain(flags.split_whitespace()).collect();
    let output = delivery.run(&words);
    assert!(output.status.success(), "{output:?}");
    let bytes = std::fs::read(delivery.path("out.wav")).unwrap();
    let data = bytes.windows(4).position(|id| id == b"data").unwrap();
    let length = u32::from_le_bytes(bytes[data + 4..][..4].try_into().unwrap()) as usize;
    bytes[data + 8..][..length].as_chunks().0.iter().map(|it| f32::from_le_bytes(*it)).collect()
}

#[test]
fn the_figures_are_those_of_the_decoded_audio() {
    let mix = Mix::programme(1, 12.0, -24.0)
        .then(&Mix::programme(2, 8.0, -12.0), 12.0)
        .then(&Mix::programme(3, 12.0, -44.0), 20.0);
    let delivery = mix.saved();
    assert!(delivery.json("").get("receiver").is_none());
    for (mode, shift_db) in [("line", -7.0), ("rf", 4.0)] {
        let flags = format!("--receiver {mode} --receiver-profile speech");
        let heard = rendered(&delivery, "mix.wav", &flags);
        let channel = |index| heard.iter().skip(index).step_by(6).copied().collect();
        let heard: Vec<Vec<f32>> = (0..6).map(channel).collect();
        let report = delivery.json(&flags);
        let receiver = &report["receiver"];
        assert_near(&receiver["integrated_lufs"], integrated_lufs(&heard) + shift_db, 0.15);
        let range_lu = meter(&heard, ebur128::Mode::LRA).loudness_range().unwrap();
        assert_near(&receiver["range_lu"], range_lu, 0.3);
        let db = |field: &str| receiver[field].as_f64().unwrap();
        assert!(db("most_cut_db") > 2.0 && db("most_boost_db") > 10.0, "{receiver}");
        assert_eq!(receiver["mode"], mode);
        assert_eq!(receiver["dialnorm"], -24);
        assert_eq!(receiver["protected_s"], 0.0);
        assert_eq!(report["source"], delivery.json("")["source"]);
    }
}

#[test]
fn dialogue_at_dialnorm_reaches_the_viewer_at_minus_31_or_minus_20() {
    let voice = tone(1000, -21.0, 6.0);
    let delivery = Mix::default().with(C, &voice, 1.0, 0.0).saved();
    std::fs::write(delivery.path("voice.wav"), wav(&[voice], &[])).unwrap();
    for (mode, lufs) in [("line", -31.0), ("rf", -20.0)] {
        let report = delivery.json(&format!("--receiver {mode} --dialogue-file voice.wav"));
        assert_near(&report["receiver"]["dialogue_lufs"], lufs, 0.1);
        assert_near(&report["receiver"]["most_cut_db"], 0.0, 0.0);
    }
}

#[test]
fn a_hot_fold_is_a_passage_of_overload_protection() {
    // Its fold peaks at +5.66 dBFS, and is kept 1.2 dB under full scale.
    let mix = Mix::tones(14.0).with_all(&[L, C, LS], &tone(60, -2.0, 1.0), 4.0);
    let delivery = mix.saved();
    let flags = "--receiver line --receiver-profile none --dialnorm -31";
    let finding = delivery.one(flags, "overload-protection");
    assert_eq!(finding["severity"], "warning");
    assert_near(&finding["value"], 6.86, 0.4);
    assert_near(&finding["start_s"], 4.0, 0.11);
    // It recovers to 2 dB at a little over 1 dB a second.
    assert_near(&finding["end_s"], 9.7, 0.4);
    assert_near(&delivery.json(flags)["receiver"]["protected_s"], 5.7, 0.4);
    assert!(delivery.text(flags).contains("Line mode, profile none, dialnorm -31"));
    assert!(delivery.text(&format!("{flags} --html -")).contains("Overload protection alone"));

    let later = delivery.one(&format!("{flags} --start 2"), "overload-protection");
    assert_near(&later["start_s"], 4.0, 0.11);
    // Dialnorm's own shift makes room.
    for flags in ["", "--receiver line --receiver-profile none --dialnorm -24"] {
        assert_eq!(delivery.all(flags, "overload-protection").len(), 0);
    }
}

#[test]
#[ignore = "needs the real files and ffmpeg"]
fn the_gain_is_that_of_the_published_emulator() {
    let files = PathBuf::from(std::env::var_os("FOLD775_TEST_FILES").expect("FOLD775_TEST_FILES"));
    let levels = [-24.0, -50.0, -40.0, -24.0, -19.0, -14.0, -9.0, -3.0, -24.0, -45.0];
    let steps: Vec<_> = levels.into_iter().flat_map(|dbfs| tone(1000, dbfs, 8.0)).collect();
    let steps = Mix::default().with(C, &steps, 1.0, 0.0);
    let film = files.join("film/bunny-5.1.m4a");
    for (name, window) in [("steps", RATE / 10), ("film", RATE / 2)] {
        let energies = |samples: Vec<f32>| -> Vec<f64> {
            let mains = |frame: &[f32]| MAINS.map(|it| f64::from(frame[it]).powi(2)).into_iter();
            samples.chunks(6 * window).map(|it| it.chunks(6).flat_map(mains).sum()).collect()
        };
        let input = if name == "film" { film.to_str().unwrap() } else { "mix.wav" };
        let before = energies(rendered(&steps.saved(), input, ""));
        let table = std::fs::read_to_string(files.join(format!("receiver/{name}.csv"))).unwrap();
        let rows: Vec<Vec<_>> = table.lines().map(|row| row.split(',').collect()).collect();
        for (column, heading) in rows[0].iter().enumerate().skip(1) {
            let flags = format!("--receiver {}", heading.replace(' ', " --receiver-profile "));
            let after = energies(rendered(&steps.saved(), input, &flags));
            let error = |((row, before), after): ((&Vec<&str>, &f64), f64)| {
                (10.0 * (after / before).log10() - row[column].parse::<f64>().unwrap()).abs()
            };
            let mut errors: Vec<_> = rows[1..].iter().zip(&before).zip(after).map(error).collect();
            errors.sort_by(f64::total_cmp);
            let [median, most] = [5, 9].map(|tenths| errors[errors.len() * tenths / 10]);
            println!("{name}, {heading}: median {median:.2} dB, nine in ten {most:.2} dB");
            assert!(errors.len() > 200 && median <= 0.3 && most <= 1.0);
        }
    }
}
