//! Dialogue's figures, against the ebur128 crate's reading of the voice and the rest apart.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use bs775_core::dsp::Noise;
use ebur128::{EbuR128, Mode};

use super::programme::frames;
use super::*;
use crate::analysis::{Dialogue, Method};

const SECONDS: f64 = 24.0;
/// Someone speaks for four seconds in every six.
const LINES_S: [f64; 4] = [1.0, 7.0, 13.0, 19.0];
const LINE_S: f64 = 4.0;

/// Vowels whose pitch and formants glide, with a hiss between them.
fn line(seed: u64) -> Sound {
    const WIDTHS_HZ: [f64; 3] = [50.0, 125.0, 130.0];
    let (mut random, mut sound) = (Noise::new(seed), Sound::default());
    while sound.0.len() < frames(LINE_S) {
        let mut about = |(middle, spread): (f64, f64)| middle + spread * random.sample();
        let (length, mut phase) = (frames(about((0.087, 0.038))), 0.0);
        let [from, to] = [[(140.0, 13.0), (316.0, 126.0), (1550.0, 600.0), (2600.0, 250.0)]; 2]
            .map(|ranges| ranges.map(&mut about));
        let sample = |frame: usize| {
            let part = frame as f64 / length as f64;
            let [hz, formants @ ..] = [0, 1, 2, 3].map(|at| from[at] + (to[at] - from[at]) * part);
            phase += TAU * hz / RATE;
            let harmonic = |number: f64| {
                let loss = |(formant, width): (f64, f64)| {
                    let ratio = number * hz / formant;
                    (1.0 - ratio * ratio).powi(2) + (ratio * width / formant).powi(2)
                };
                let loss: f64 = formants.into_iter().zip(WIDTHS_HZ).map(loss).product();
                (number * phase).sin() / (number * loss.sqrt())
            };
            (1..28).map(f64::from).map(harmonic).sum()
        };
        let vowel = Sound((0..length).map(sample).collect()).faded(0.023);
        sound.0.extend(vowel.at_level(about((-24.5, 2.6))).0);
        let hiss = Sound::white(sound.0.len() as u64, about((-42.0, 2.2)), about((0.076, 0.06)));
        sound.0.extend(hiss.0);
    }
    sound.0.truncate(frames(LINE_S));
    sound.faded(0.02)
}

fn voice() -> Sound {
    let add = |sound: Sound, start_s: &f64| sound.plus(&line(*start_s as u64).after(*start_s));
    LINES_S.iter().fold(Sound::default().after(SECONDS), add)
}

fn bed(front_dbfs: f64, surround_dbfs: f64) -> Mix {
    let levels = [(L, front_dbfs), (R, front_dbfs), (Ls, surround_dbfs), (Rs, surround_dbfs)];
    let add = |mix: Mix, (speaker, dbfs): (Speaker, f64)| {
        mix.with(speaker, &Sound::pink(speaker as u64, dbfs, SECONDS))
    };
    levels.into_iter().fold(Mix::silent("5.1"), add)
}

impl Mix {
    fn with_stem(self, stem: &Sound) -> Mix {
        Mix { stem: stem.clone(), ..self }
    }

    fn dialogue(&self) -> Dialogue {
        self.report().dialogue.unwrap()
    }

    /// The loudness of a 5.1 source and of its folds, in the lines or throughout.
    fn reference(&self, centre: f64, surround: f64, in_lines: bool) -> [f64; 3] {
        let is_kept = |&frame: &usize| {
            let is_in =
                |&start_s: &f64| (frames(start_s)..frames(start_s + LINE_S)).contains(&frame);
            !in_lines || LINES_S.iter().any(is_in)
        };
        let buffers = self.buffers();
        let mix = |gains: [f64; 6]| -> Vec<f64> {
            let sample = |frame| (0..6).map(|at| gains[at] * buffers[at][frame]).sum();
            (0..self.frames()).filter(is_kept).map(sample).collect()
        };
        let source = (0..6).map(|one| std::array::from_fn(|at| f64::from(at == one))).collect();
        let stereo =
            vec![[1.0, 0.0, centre, 0.0, surround, 0.0], [0.0, 1.0, centre, 0.0, 0.0, surround]];
        let mono =
            [1.0, 1.0, 2.0 * centre, 0.0, surround, surround].map(|gain| gain * FRAC_1_SQRT_2);
        [source, stereo, vec![mono]].map(|rows: Vec<[f64; 6]>| {
            let channels: Vec<_> = rows.into_iter().map(mix).collect();
            let mut meter = EbuR128::new(channels.len() as u32, RATE as u32, Mode::I).unwrap();
            let channels: Vec<_> = channels.iter().map(Vec::as_slice).collect();
            meter.add_frames_planar_f64(&channels).unwrap();
            meter.loudness_global().unwrap()
        })
    }
}

fn plus(one: &Mix, other: &Mix) -> Mix {
    let add = |mix: Mix, (speaker, sound): (&Speaker, &Sound)| mix.with(*speaker, sound);
    other.layout.speakers().iter().zip(&other.channels).fold(one.clone(), add)
}

#[track_caller]
fn assert_figures(dialogue: &Dialogue, voice: &Mix, rest: &Mix, lufs_lu: f64, margin_lu: f64) {
    let [whole, voice, rest] = [&plus(voice, rest), voice, rest]
        .map(|mix| mix.reference(FRAC_1_SQRT_2, FRAC_1_SQRT_2, true));
    for mix in 0..3 {
        assert_near(dialogue.lufs[mix].unwrap(), whole[mix], lufs_lu, "loudness");
        assert_near(dialogue.margin_lu[mix].unwrap(), voice[mix] - rest[mix], margin_lu, "margin");
    }
}

#[test]
fn a_stem_gives_exact_figures_wherever_the_voice_is_and_at_any_gain() {
    let (voice, rest) = (voice(), bed(-42.0, -46.0));
    let centre = Mix::silent("5.1").with(C, &voice);
    let diverged = centre.clone().with_each(&[L, R], &voice.clone().times(0.3));
    for (placed, gain) in
        [(centre, 1.0), (diverged, 0.25), (Mix::silent("5.1").with(L, &voice), 1.0)]
    {
        let mix = plus(&placed, &rest).set("side-chain dialogue");
        let dialogue = mix.with_stem(&voice.clone().times(gain)).dialogue();
        assert!(dialogue.method == Method::Stem && dialogue.is_margin_exact);
        assert_near(dialogue.share, 2.0 / 3.0, 0.02, "share");
        let is_panned = placed.channels[2].0.is_empty();
        assert_figures(&dialogue, &placed, &rest, 0.1, if is_panned { 1.0 } else { 0.2 });
    }
}

#[test]
fn a_stem_that_is_out_of_time_or_silent_is_not_trusted() {
    let mix = bed(-42.0, -46.0).with(C, &voice()).set("side-chain dialogue");
    let late = mix.clone().with_stem(&voice().after(0.04)).report();
    assert!(!late.dialogue.unwrap().is_margin_exact && late.findings.is_empty());
    assert_eq!(mix.dialogue().method, Method::Detected);
}

#[test]
fn a_voice_is_detected_alike_at_any_level_and_in_any_blocks() {
    let (voice, rest) = (Mix::silent("5.1").with(C, &voice()), bed(-42.0, -46.0));
    let mix = plus(&voice, &rest);
    let report = mix.report();
    let dialogue = report.dialogue.as_ref().unwrap();
    assert_eq!(report.findings, []);
    assert_near(dialogue.share, 2.0 / 3.0, 0.06, "share");
    assert_figures(dialogue, &voice, &rest, 0.4, 1.0);
    assert_eq!(mix.report_in_blocks(61).dialogue.as_ref(), Some(dialogue));
    let channels = mix.channels.iter().map(|sound| sound.clone().times(1.0 / 32.0)).collect();
    // An onset out of digital silence can move by one step.
    assert_near(Mix { channels, ..mix }.dialogue().share, dialogue.share, 0.005, "share");
}

#[test]
fn noise_and_held_notes_are_not_speech_and_quick_notes_raise_nothing() {
    let mix = |note_s| {
        bed(-30.0, -30.0).with(C, &Sound::notes(1, 1, 165.0, note_s, SECONDS).at_level(-26.0))
    };
    // Bare notes at the pitch and pace of syllables can pass for speech, but never surely.
    mix(0.25).is_clean();
    let dialogue = mix(1.5).dialogue();
    assert_eq!((dialogue.share, dialogue.lufs, dialogue.options), (0.0, [None; 3], Vec::new()));
}

#[test]
fn a_voice_that_is_spread_over_the_fronts_does_not_mask_itself() {
    let spread = Mix::silent("5.1").with(C, &voice().times(0.5)).with_each(&[L, R], &voice());
    let rest = bed(-36.0, -40.0);
    assert_figures(&plus(&spread, &rest).dialogue(), &spread, &rest, 0.4, 1.5);
}

#[test]
fn a_mono_programme_has_the_margin_of_the_same_sounds_in_a_centre() {
    let rest = Sound::pink(1, -42.0, SECONDS);
    let [voice_in_centre, rest_in_centre] =
        [&voice(), &rest].map(|sound| Mix::silent("5.1").with(C, sound));
    let mono = Mix::silent("mono").with(C, &voice()).with(C, &rest);
    for mono in [mono.clone().set("side-chain dialogue").with_stem(&voice()), mono] {
        assert_figures(&mono.dialogue(), &voice_in_centre, &rest_in_centre, 0.4, 1.0);
        mono.is_clean();
    }
}

#[test]
fn silence_between_lines_is_no_dropout_but_a_hole_in_a_word_or_a_bed_is() {
    // Each line brings the noise of its own recording, and is cut hard a little after its end.
    let take = |start_s: f64| {
        let noise = Sound::pink(start_s as u64, -44.0, LINE_S + 0.2);
        line(start_s as u64).after(0.1).plus(&noise).after(start_s)
    };
    let takes = LINES_S.into_iter().fold(Sound::default(), |all, at| all.plus(&take(at)));
    let mono = |sound: &Sound| Mix::silent("mono").with(C, sound);
    mono(&takes).lacks(Code::Dropout);

    let with_hole = |mut sound: Sound, start: usize, seconds: f64| {
        sound.0[start..][..frames(seconds)].fill(0.0);
        assert_near(mono(&sound).one(Code::Dropout).start_s, start as f64 / RATE, 0.01, "start");
    };
    let loudest = (frames(9.0)..frames(10.0)).max_by(|&a, &b| takes.0[a].total_cmp(&takes.0[b]));
    with_hole(takes, loudest.unwrap() - frames(0.01), 0.02);
    with_hole(voice().plus(&Sound::pink(1, -44.0, SECONDS)), frames(17.2), 0.5);
}

#[test]
fn a_cut_between_two_syllables_is_a_dropout_if_quiet_music_is_cut_too() {
    let voice = voice();
    let level = |at: &usize| voice.0[*at - 60..*at].iter().map(|it| it * it).sum::<f64>();
    let between = (frames(8.0)..frames(9.0)).min_by(|a, b| level(a).total_cmp(&level(b))).unwrap();
    let stereo = |side| Sound::pink(side, -62.0, SECONDS).plus(&voice);
    let stereo = Mix::silent("stereo").with(L, &stereo(1)).with(R, &stereo(2));
    for mut mix in [bed(-62.0, -66.0).with(C, &voice), stereo] {
        let sounds = mix.channels.iter_mut().filter(|sound| !sound.0.is_empty());
        sounds.for_each(|sound| sound.0[between..][..frames(2.0)].fill(0.0));
        let finding = mix.one(Code::Dropout);
        assert_near(finding.start_s, between as f64 / RATE, 0.01, "start");
        assert_eq!(finding.channels.len(), mix.channels.len());
    }
}

#[test]
fn one_line_in_minutes_of_other_sound_is_too_little_to_measure() {
    let noise = |seed| Sound::pink(seed, -26.0, 120.0);
    let report = Mix::silent("3/0")
        .with(L, &noise(1))
        .with(R, &noise(2))
        .with(C, &line(1).after(9.0))
        .report();
    let dialogue = report.dialogue.unwrap();
    assert!(dialogue.is_too_little && dialogue.options.is_empty(), "{dialogue:?}");
    assert_near(dialogue.share, LINE_S / 120.0, 0.01, "share");
    assert_eq!((dialogue.lufs, dialogue.margin_lu), ([None; 3], [None; 3]));
    assert_eq!(report.findings, []);
}

#[test]
fn a_loud_passage_masks_the_line_under_it() {
    let loud = |seed| Sound::pink(seed, -26.0, 6.0).after(6.0);
    let mix = bed(-48.0, -48.0).with(C, &voice()).with(L, &loud(8)).with(R, &loud(9));
    for mix in [mix.clone().set("side-chain dialogue").with_stem(&voice()), mix] {
        let finding = mix.one(Code::DialogueMasked);
        assert_span(&finding, 7.0, 11.0);
        assert_eq!(finding.message.contains("estimated"), mix.stem.0.is_empty());
    }
}

#[test]
fn the_table_foretells_each_fold_and_recommends_the_least_change_that_unmasks() {
    let (voice, rest) = (Mix::silent("5.1").with(C, &voice()), bed(-46.0, -30.0));
    let mix = plus(&voice, &rest).with_stem(&voice.channels[2]);
    let dialogue = mix.clone().set("side-chain dialogue").dialogue();
    assert_eq!(dialogue.options.len(), 12);
    for option in dialogue.options.iter().step_by(4).chain(dialogue.recommended()) {
        let at = |mix: &Mix, in_lines| mix.reference(option.centre, option.surround, in_lines);
        assert_near(option.margin_lu, at(&voice, true)[1] - at(&rest, true)[1], 0.2, "margin");
        let [source, stereo, _] = at(&mix, false);
        assert_near(option.shift_lu, stereo - source, 0.1, "shift");
    }
    let best = dialogue.recommended().unwrap();
    assert!(dialogue.masked_s > 10.0 && best.masked_s == 0.0, "{dialogue:#?}");
    assert_eq!((best.centre, best.surround), (1.0, FRAC_1_SQRT_2));
    mix.set("side-chain dialogue centre 1").lacks(Code::DialogueMasked);

    let clear = plus(&voice, &bed(-46.0, -46.0)).dialogue();
    assert!(clear.recommended().unwrap().is_current);
}

#[test]
fn a_voice_outside_the_centre_is_misplaced_but_not_a_phantom_or_one_line() {
    let bed = || bed(-48.0, -50.0).with(C, &Sound::pink(5, -48.0, SECONDS));
    for speaker in [R, Ls] {
        let finding = bed().with(speaker, &voice()).one(Code::DialogueMisplaced);
        assert_eq!(finding.channels, [speaker]);
        assert_span(&finding, 1.0, 23.0);
    }
    bed().with_each(&[L, R], &voice()).lacks(Code::DialogueMisplaced);
    bed().with(C, &voice()).with(Ls, &line(3).after(SECONDS)).lacks(Code::DialogueMisplaced);
}
