//! `--each`.

use std::fs;

use serde_json::Value;

use crate::support::*;

/// A long episode on target, one too loud, one damaged, one as stems, and things that are no audio.
fn season() -> Delivery {
    let delivery = Mix::tones(0.1).saved();
    fs::create_dir_all(delivery.path("season/e4")).unwrap();
    let write =
        |name: &str, bytes: &[u8]| fs::write(delivery.path("season").join(name), bytes).unwrap();
    write("e1.wav", &wav(&Mix::programme(1, 8.0, -23.0).channels, &[]));
    write("e2 #&%.WAV", &wav(&Mix::programme(2, 1.0, -20.0).channels, &[]));
    write("e3.wav", b"RIFF");
    for (name, stem) in
        ["L", "R", "C", "LFE", "Ls", "Rs"].iter().zip(Mix::programme(4, 1.0, -23.1).channels)
    {
        let stem = if stem.is_empty() { vec![0.0; RATE] } else { stem };
        write(&format!("e4/mix.{name}.wav"), &wav(&[stem], &[]));
    }
    write("notes.pdf", b"");
    write("._e1.wav", b"");
    delivery
}

/// The exit status, and standard output.
fn each(delivery: &Delivery, words: &str) -> (Option<i32>, String) {
    let words: Vec<_> = "check --each".split(' ').chain(words.split(' ')).collect();
    let output = delivery.run(&words);
    (output.status.code(), String::from_utf8(output.stdout).unwrap())
}

#[test]
fn json_has_a_line_for_each_programme_in_order_whatever_the_jobs() {
    let delivery = season();
    let (status, text) = each(&delivery, "season --spec ebu-r128 --json --jobs 4");
    assert_eq!(each(&delivery, "season --spec ebu-r128 --json --jobs 1"), (Some(2), text.clone()));
    let lines: Vec<Value> = text.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let passes: Vec<_> = lines.iter().map(|line| line["pass"].as_bool().unwrap()).collect();
    assert_eq!((status, passes), (Some(2), vec![true, false, false, true]));
    for (index, lufs) in [(0, -23.0), (1, -20.0), (3, -23.1)] {
        assert_near(&lines[index]["source"]["integrated_lufs"], lufs, 0.05);
    }
    assert!(
        lines[2]["file"].as_str().unwrap().ends_with("e3.wav") && lines[2]["refused"].is_string()
    );

    let alone = delivery.run(&[
        "check",
        lines[0]["file"].as_str().unwrap(),
        "--spec",
        "ebu-r128",
        "--json",
    ]);
    let mut in_the_season = lines[0].clone();
    let last_note = in_the_season["notes"].as_array_mut().unwrap().pop().unwrap();
    assert!(last_note.as_str().unwrap().contains("left out as not audio"));
    assert_eq!(in_the_season, serde_json::from_slice::<Value>(&alone.stdout).unwrap());
}

#[test]
fn the_table_ends_with_a_tally_and_the_exit_status_is_the_worst() {
    let delivery = season();
    let table = each(&delivery, "season --spec ebu-r128").1;
    assert!(table.ends_with("FAIL: 2 passed, 1 failed, 1 refused\n"), "{table}");
    assert!(table.contains("  errors: loudness\n") && table.contains("EBU R128"), "{table}");
    fs::remove_file(delivery.path("season/e3.wav")).unwrap();
    fs::create_dir(delivery.path("empty")).unwrap();
    for (words, status) in [
        ("season", 0),
        ("season --spec ebu-r128", 1),
        ("season/e4 empty", 2),
        ("season/e4 missing.wav", 2),
        ("-", 2),
    ] {
        assert_eq!(each(&delivery, words).0, Some(status), "{words}");
    }
}

#[test]
fn csv_keeps_figures_as_numbers_and_names_as_text() {
    let delivery = Mix::programme(1, 1.0, -21.0).saved_as("=1+1,x.wav");
    let text = each(&delivery, "=1+1,x.wav --csv").1;
    let mut reader = csv::Reader::from_reader(text.as_bytes());
    let row = reader.records().next().unwrap().unwrap();
    assert_eq!((&row[0], &row[1]), ("'=1+1,x.wav", "pass"));
    assert_eq!(&reader.headers().unwrap()[4], "source_lufs");
    assert_near(&row[4].parse().unwrap(), -21.0, 0.05);
}

#[test]
fn the_page_links_to_each_report_and_replaces_nothing_unasked() {
    let delivery = season();
    each(&delivery, "season --html s#1.html");
    let page = fs::read_to_string(delivery.path("s#1.html")).unwrap();
    let links: Vec<_> =
        page.split("href=\"").skip(1).filter_map(|rest| rest.split('"').next()).collect();
    assert_eq!(links.len(), 3);
    for link in links {
        let name = link.strip_prefix("s%231-reports/").unwrap();
        let report = fs::read_to_string(delivery.path("s#1-reports").join(name)).unwrap();
        assert!(report.contains("<strong>Pass</strong>"));
    }
    assert!(page.contains("e2 #&amp;%.WAV"));

    fs::remove_file(delivery.path("s#1.html")).unwrap();
    for words in ["season --html s#1.html", "season --html season/e1.wav --force"] {
        assert_eq!(each(&delivery, words), (Some(2), String::new()), "{words}");
    }
}
