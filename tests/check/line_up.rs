//! Line-up ahead of a programme.

use std::fs;

use crate::material::*;
use crate::support::*;

const POP_S: f32 = 1.0 / 25.0;

fn programme() -> Mix {
    Mix::programme(1, 4.0, -24.9)
}

/// Three words from one microphone.
fn with_slate(mix: Mix, start_s: f32) -> Mix {
    (0..3).fold(mix, |mix, word| {
        mix.with_all(&[L, R], &noise(word, 0.5), start_s + 0.8 * word as f32)
    })
}

fn lined_up(hz: usize, dbfs: f32) -> Mix {
    Mix::default().with_all(&MAINS, &tone(hz, dbfs, 3.0), 0.0)
}

/// Where the `line-up` warning says that the programme starts.
fn start_s(mix: &Mix) -> Option<f64> {
    mix.saved().all("", "line-up").first().map(|finding| finding["value"].as_f64().unwrap())
}

#[track_caller]
fn assert_starts(mix: Mix, expected_s: f32, tolerance_s: f64) {
    let found = start_s(&mix.then(&programme(), expected_s));
    assert_near(&found.into(), expected_s.into(), tolerance_s);
}

#[test]
fn a_spec_judges_the_programme_and_not_the_tone_slate_and_pop() {
    let leader = Mix::default().with_all(&MAINS, &tone(1000, -18.0, 10.0), 0.0);
    let leader = with_slate(leader, 11.0).with_all(&MAINS, &tone(1000, -18.0, POP_S), 15.0);
    let delivery = leader.then(&programme(), 17.0).saved();
    let report = delivery.json("--spec ebu-r128");
    assert_near(&report["range"]["start_s"], 17.0, 0.001);
    assert_near(&report["source"]["integrated_lufs"], -24.9, 0.05);
    let loudness = delivery.one("--spec ebu-r128", "loudness");
    assert_eq!(loudness["advice"], "Raise the whole mix by 1.9 dB.");
    assert_near(&loudness["start_s"], 17.0, 0.001);
    assert!(delivery.all("--spec ebu-r128", "line-up").is_empty());

    let counted = delivery.one("--spec ebu-r128 --start 0", "line-up");
    assert_eq!(
        counted["message"],
        "The figures include tone at -18.0 dBFS, a slate and a sync pop. The programme starts at 0:17.0."
    );
}

#[test]
fn tone_is_known_at_any_usual_level_with_or_without_a_gap() {
    for (hz, dbfs) in [(1000, -18.0), (997, -20.0), (1000, -24.0), (1000, -9.0), (400, -12.0)] {
        assert_starts(lined_up(hz, dbfs), 4.31, 0.001);
    }
    assert_starts(lined_up(1000, -20.0), 3.0, 0.025);
    assert_starts(lined_up(1000, -20.0).with(LFE, &tone(80, -20.0, 3.0), 1.0, 0.0), 4.0, 0.001);
}

#[test]
fn a_slate_or_a_pop_needs_no_tone_after_it() {
    assert_starts(with_slate(lined_up(1000, -20.0), 4.0), 10.0, 0.001);
    assert_starts(with_slate(Mix::default(), 0.0).then(&lined_up(1000, -20.0), 3.0), 7.0, 0.001);
    // The picture starts 2 s after the pop, even if the sound starts later.
    let pop = Mix::default().with_all(&[C], &tone(1000, -20.0, 1.0 / 24.0), 1.07);
    assert_near(&start_s(&pop.then(&programme(), 5.0)).into(), 3.07, 0.001);
}

#[test]
fn both_idents_are_line_up() {
    for (ident, seconds) in [("blits", 13.4), ("ebu-ident", 18.0)] {
        let delivery = programme().saved();
        let words = format!("generate {ident} -o ident.wav --format f32 --seconds {seconds}");
        let output = delivery.run(&words.split(' ').collect::<Vec<_>>());
        assert!(output.status.success(), "{output:?}");
        let bytes = fs::read(delivery.path("ident.wav")).unwrap();
        let data = 8 + bytes.windows(4).position(|id| id == b"data").unwrap();
        let samples = bytes[data..].as_chunks().0.iter().copied().map(f32::from_le_bytes);
        let frames = (seconds * RATE as f32) as usize;
        let channels =
            std::array::from_fn(|at| samples.clone().skip(at).step_by(6).take(frames).collect());
        assert_starts(Mix { channels, chunks: Vec::new() }, seconds + 1.0, 0.001);
    }
}

#[test]
fn nothing_of_a_programme_is_taken_for_line_up() {
    let beep = tone(1000, -20.0, POP_S);
    let head = lined_up(1000, -20.0).then(&programme(), 4.0);
    let cold_open = |channels: &[usize], seconds: f32| {
        let opening = lined_up(1000, -20.0).with_all(channels, &noise(1, seconds), 4.0);
        opening.then(&programme(), seconds + 7.0)
    };
    for (mix, expected) in [
        // A censor's bleep, and a beep in a silence.
        (programme().with_all(&MAINS, &tone(1000, -20.0, 1.0), 4.0).then(&programme(), 5.0), None),
        (programme().with_all(&[C], &beep, 5.0).then(&programme(), 7.0), None),
        // A cold open, however short, in C alone or in mono.
        (cold_open(&[C], 10.0), Some(4.0)),
        (cold_open(&[C], 2.0), Some(4.0)),
        (cold_open(&[L, R], 10.0), Some(4.0)),
        // An opening that is followed by silence, a tail pop, and tone at the tail.
        (head.clone().then(&programme(), 12.0), Some(4.0)),
        (head.clone().with_all(&MAINS, &beep, 10.0).with(L, &[0.0], 1.0, 13.0), Some(4.0)),
        (head.then(&lined_up(1000, -20.0), 9.0), Some(4.0)),
    ] {
        assert_eq!(start_s(&mix), expected);
    }
}

#[test]
fn a_file_of_nothing_but_tone_is_measured_as_it_is() {
    let mix = lined_up(1000, -18.0).with(L, &[0.0], 1.0, 5.0);
    let report = mix.saved().json("--spec ebu-r128");
    assert_near(&report["source"]["integrated_lufs"], integrated_lufs(&mix.channels), 0.05);
    assert_eq!(start_s(&mix), None);
}
