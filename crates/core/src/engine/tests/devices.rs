//! The small devices, against the manual's table.

use super::*;

/// The name, the band in Hz, the width, the threshold in dB and the ratio.
const DEVICES: [(&str, [f64; 2], f64, f64, f64); 4] = [
    ("tv", [120.0, 12_000.0], 0.5, -24.0, 2.0),
    ("soundbar", [60.0, 16_000.0], 0.7, -20.0, 1.5),
    ("laptop", [220.0, 14_000.0], 0.35, -26.0, 3.0),
    ("phone", [450.0, 10_000.0], 0.0, -28.0, 4.0),
];

#[test]
fn each_device_has_its_band_width_and_compression() {
    for (name, [low, high], width, threshold, ratio) in DEVICES {
        let words = format!("device {name}");
        let play = |speakers: &[Speaker], hz, dbfs| {
            Audio::tone(RATE, "stereo", speakers, hz, dbfs).render(&words)
        };
        for (hz, loss) in [(low / 2.0, 24.1), (low, 3.01), (2000.0, 0.0), (high, 3.01)] {
            let hz = (hz / 10.0).round() * 10.0;
            let tolerance = if loss > 20.0 { 0.8 } else { 0.02 };
            assert_near(play(&[L, R], hz, -50.0).level(L, hz), -50.0 - loss, tolerance, name);
        }
        let one_side = play(&[L], 2000.0, -50.0);
        let (left, right) = (one_side.phasor(L, 2000.0), one_side.phasor(R, 2000.0));
        assert_near(((left - right) / (left + right)).re, width, 1e-9, name);
        // A sine on both sides has the RMS level of its peak.
        let compressed = threshold + (-6.0 - threshold) / ratio;
        assert_near(play(&[L, R], 2000.0, -6.0).level(L, 2000.0), compressed, 0.05, name);
    }
}

#[test]
fn a_device_folds_the_source_and_plays_on_the_room_s_fronts() {
    let words = "listen source device tv room 5.1 crossover off";
    let centre = Audio::tone(RATE, "5.1", &[C], 2000.0, -50.0).render(words);
    assert_near(centre.level(L, 2000.0), -53.01, 0.02, "C on L");
    assert!(centre.is_silent(&[C, Lfe, Ls, Rs]));
    assert!(Audio::tone(RATE, "5.1", &[Lfe], 80.0, -20.0).render(words).is_silent(&[L, R, Lfe]));
}

#[test]
fn line_up_noise_passes_no_device() {
    let silence = Audio::on(RATE, "5.1", &[], &[0.0; 4800]);
    let words = "room 5.1 signal pink signal-channel ls";
    assert!(silence.render(&format!("{words} device phone")) == silence.render(words));
}
