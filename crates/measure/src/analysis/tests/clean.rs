//! Programme with nothing wrong, which is where false alarms come from.

use super::*;

/// Three parts, each straight from the stage and then from the hall, where every channel hears
/// each note at its own level and phase.
fn concert(seed: u64, note_s: f64, direct: f64, seconds: f64) -> Mix {
    let players = |place: u64| {
        let part = |(part, hz): (u64, f64)| {
            Sound::notes(10 * seed + part, 10 * place + part, hz, note_s, seconds).at_level(-36.0)
        };
        [(0, 55.0), (1, 165.0), (2, 440.0)].map(part).iter().fold(Sound::default(), Sound::plus)
    };
    let stage = Mix::silent("5.1").with_each(&[L, R], &players(0).times(direct));
    let hall = |mix: Mix, (speaker, gain): (Speaker, f64)| {
        mix.with(speaker, &players(10 * seed + speaker as u64 + 1).times(gain))
    };
    [(L, 1.0), (R, 1.0), (C, 0.7), (Ls, 0.7), (Rs, 0.7)].into_iter().fold(stage, hall)
}

#[test]
fn music_in_a_hall_raises_nothing() {
    for (seed, note_s, direct) in [(1, 0.25, 1.0), (2, 1.0, 0.5), (3, 6.0, 0.0), (4, 0.5, 0.0)] {
        concert(seed, note_s, direct, 40.0).is_clean();
    }
}

#[test]
fn a_voice_in_the_centre_does_not_make_held_notes_count_as_changing() {
    let voice = Sound::pink(1, -26.0, 40.0).high_passed(100.0);
    for seed in 6..9 {
        let part = |place| Sound::notes(seed, 10 * seed + place, 330.0, 4.0, 40.0).at_level(-30.0);
        Mix::bed(1.0).with(L, &part(1)).with(R, &part(2)).with(C, &voice).lacks(Code::Polarity);
    }
}

#[test]
fn minutes_of_unrelated_rumble_never_cancel_by_chance() {
    let add = |mix: Mix, speaker: Speaker| {
        mix.with(speaker, &Sound::pink(speaker as u64, -28.0, 240.0).low_passed(120.0))
    };
    [L, R, Lfe].into_iter().fold(Mix::silent("2.1"), add).is_clean();
}

#[test]
fn line_up_tone_then_silence_then_a_programme_that_fades_raises_nothing() {
    let mut mix = concert(5, 0.5, 1.0, 12.0).with(Lfe, &Sound::boom(1, -16.0, 3.0).after(4.0));
    mix.channels = mix.channels.into_iter().map(|sound| sound.faded(3.0).after(13.0)).collect();
    mix.with_each(&[L, R, C, Lfe, Ls, Rs], &Sound::tone(1000.0, -18.0, 10.0).after(0.37))
        .is_clean();
}

#[test]
fn silence_and_a_few_samples_raise_nothing() {
    for frames in [0, 1, 100, 60_000] {
        Mix::silent("5.1").with(L, &Sound(vec![0.0; frames])).is_clean();
    }
    Mix::silent("5.1").with(L, &Sound(vec![0.5; 10])).is_clean();
}
