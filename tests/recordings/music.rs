//! Released music, as it is and with planted faults.

use std::path::Path;

use serde_json::Value;

use crate::audio::*;

/// Of each track, for the 5.1 mixes and the planted faults. Shorter tracks are jingles.
const EXCERPT_S: usize = 75;
const SHORTEST_S: f64 = 30.0;

/// 5.1 with some of the middle in C, and surrounds that are a delayed copy or a room's echoes.
fn upmixed(stereo: &Audio, is_delayed: bool) -> Audio {
    let [left, right] = [&stereo.0[L][..], &stereo.0[R]];
    let surround = |front: &[f32], side: usize| {
        if is_delayed {
            return mixed(&[(&delayed(front, RATE / 50), 0.4)]);
        }
        let mut sum = vec![0.0; front.len()];
        for echo in 1..=10 {
            let frames = 900 + 530 * echo + (echo * echo * (71 + 60 * side)) % 500;
            let gain = if (echo + side).is_multiple_of(3) { -0.12 } else { 0.12 };
            sum[frames..].iter_mut().zip(front).for_each(|(sum, sample)| *sum += gain * sample);
        }
        sum
    };
    let (centre, lfe) = (mixed(&[(left, 0.15), (right, 0.15)]), vec![0.0; left.len()]);
    // With headroom for the fold.
    Audio(vec![left.into(), right.into(), centre, lfe, surround(left, 0), surround(right, 1)])
        .times(0.25)
}

/// Whether the samples of L and R bear a finding out: by their mean, or by their correlation.
fn is_real(finding: &Value, audio: &Audio) -> bool {
    let frame = |key: &str| ((number(&finding[key]) * RATE as f64) as usize).min(audio.frames());
    let span = frame("start_s")..frame("end_s");
    let [left, right] = [L, R].map(|side| &audio.0[side % audio.0.len()][span.clone()]);
    let mean =
        |sound: &[f32]| sound.iter().copied().map(f64::from).sum::<f64>() / span.len() as f64;
    let product = |one: &[f32], other: &[f32]| -> f64 {
        one.iter().zip(other).map(|(one, other)| f64::from(one * other)).sum()
    };
    match finding["code"].as_str().unwrap() {
        "dc-offset" => mean(left).abs().max(mean(right).abs()) > 0.009,
        "polarity" => {
            product(left, right) < -0.1 * (product(left, left) * product(right, right)).sqrt()
        }
        _ => false,
    }
}

/// A high-pass at 4 Hz. A track's own DC would be reported in one span with any that is planted.
fn remove_dc(sound: &mut [f32]) {
    let mut mean = 0.0;
    for sample in sound {
        mean += 5e-4 * (*sample - mean);
        *sample -= mean;
    }
}

#[derive(Default)]
struct Tally {
    seconds: f64,
    speech_s: f64,
    alarms: usize,
}

impl Tally {
    fn add(&mut self, track: &Path, audio: &Audio) {
        let report = audio.check();
        self.seconds += audio.seconds();
        self.speech_s += audio.seconds() * number(&report["dialogue"]["share"]);
        for finding in report["findings"].as_array().unwrap() {
            let Value::String(message) = &finding["message"] else { panic!("{finding}") };
            let (name, start_s) = (track.file_name().unwrap().display(), &finding["start_s"]);
            let is_real = is_real(finding, audio);
            let verdict = if is_real { "real" } else { "false" };
            println!("{verdict}: {name}, {} channels, at {start_s} s: {message}", audio.0.len());
            self.alarms += usize::from(!is_real);
        }
    }

    fn assert_is_quiet(&self, name: &str) {
        let (hours, share) = (self.seconds / 3600.0, self.speech_s / self.seconds);
        println!(
            "{name}: {} false alarms in {hours:.2} h, and {:.2} % taken for speech",
            self.alarms,
            100.0 * share
        );
        assert!((self.alarms as f64) < hours && share <= 0.05, "{name}");
    }
}

#[test]
#[ignore = "needs ffmpeg and Debian's recordings"]
fn released_music_raises_under_one_false_alarm_an_hour_and_is_not_speech() {
    let (mut released, mut surround) = (Tally::default(), Tally::default());
    for (number, track) in stereo_tracks().iter().enumerate() {
        let stereo = Audio::decode(track, 2, 3600);
        released.add(track, &stereo);
        if stereo.seconds() >= SHORTEST_S {
            surround.add(track, &upmixed(&stereo.first(EXCERPT_S), number % 2 == 0));
        }
    }
    for track in recordings("asterisk/moh", "g722") {
        released.add(&track, &Audio::decode(&track, 1, 3600));
    }
    released.assert_is_quiet("as released");
    surround.assert_is_quiet("5.1 mixes");
}

#[test]
#[ignore = "needs ffmpeg and Debian's recordings"]
fn faults_planted_in_music_are_found() {
    let (mut all, mut held_out) = (Vec::new(), Vec::new());
    for (place, track) in stereo_tracks().into_iter().enumerate() {
        let stereo = Audio::decode(&track, 2, EXCERPT_S);
        if stereo.seconds() < SHORTEST_S || stereo.loudness().0 < -70.0 {
            continue;
        }
        let with_right = |right| Audio(vec![stereo.0[L].clone(), right]).check();
        let inverted = with_right(mixed(&[(&stereo.0[R], -1.0)]));
        let lag = [15, 24, 48, 96, 240][all.len() % 5];
        let late = with_right(delayed(&stereo.0[R], lag));
        let is_the_lag =
            |found: &&Value| (number(&found["value"]) - lag as f64 / 48.0).abs() < 0.15;

        // A dropout at 8 s, L clipped at half its peak from 16 s, and DC in R from 24 s.
        let mut broken = stereo.first(30);
        broken.0.iter_mut().for_each(|channel| remove_dc(channel));
        let gap = 8 * RATE..8 * RATE + [RATE / 50, RATE / 4, 5 * RATE][all.len() % 3];
        broken.0.iter_mut().for_each(|channel| channel[gap.clone()].fill(0.0));
        let passage = &mut broken.0[L][16 * RATE..24 * RATE];
        let top = passage.iter().fold(0.0, |peak: f32, sample| peak.max(sample.abs())) / 2.0;
        passage.iter_mut().for_each(|sample| *sample = sample.clamp(-top, top));
        broken.0[R][24 * RATE..].iter_mut().for_each(|sample| *sample += 0.05);
        let broken = broken.check();
        let starts = |code, from_s: f64, to_s: f64| {
            let found = findings(&broken, code);
            found.iter().any(|found| (from_s..to_s).contains(&number(&found["start_s"])))
        };
        let found = [
            !findings(&inverted, "polarity").is_empty(),
            findings(&late, "time-offset").iter().any(is_the_lag),
            starts("dropout", 7.9, 8.1),
            starts("clipping", 15.9, 24.0),
            starts("dc-offset", 23.5, 24.5),
        ];
        if found.contains(&false) {
            println!("{}: {found:?}", track.file_name().unwrap().display());
        }
        all.push(found);
        held_out.extend((place % 2 == 1).then_some(found));
    }
    assert!(all.len() >= 40);
    let [hits, _] = [("tracks", &all), ("held out", &held_out)].map(|(name, tracks)| {
        let hits = [0, 1, 2, 3, 4].map(|fault| tracks.iter().filter(|found| found[fault]).count());
        let count = tracks.len();
        println!(
            "of {count} {name}: polarity, time-offset, dropout, clipping, dc-offset in {hits:?}"
        );
        hits
    });
    for (hits, least) in hits.into_iter().zip([4.0 / 5.0, 2.0 / 3.0, 0.9, 0.9, 0.9]) {
        assert!(hits as f64 >= least * all.len() as f64);
    }
}
