use num_complex::Complex64;

use crate::dsp::gain_to_db;
use crate::layout::Speaker::{self, *};
use crate::monitor_set::eq_text::parse_eq;
use crate::monitor_set::{Eq, Filter, FilterKind, read_eq};
use crate::testing::assert_near;

fn eq(text: &str, speaker: Speaker) -> Eq {
    parse_eq(text, &[speaker]).unwrap().remove(0)
}

fn db_at(line: &str, hz: f64) -> f64 {
    gain_to_db(eq(line, L).response(48_000.0)(hz).norm())
}

#[test]
fn a_list_gives_the_same_filters_however_it_was_saved() {
    let expected = Eq {
        preamp_db: -3.5,
        filters: vec![Filter::peak(45.8, -6.0, 4.0), Filter::peak(1250.0, 2.5, 1.41)],
    };
    let texts = [
        "Filter Settings file\n\nRoom EQ V5.31\nDated: Jan 8, 2025 11:32:39\n\nNotes: Fc in Hz\n\n\
         Equaliser: Generic\nLeft\nPreamp: -3.5 dB\n\
         Filter  1: ON  PK       Fc   45.80 Hz  Gain  -6.00 dB  Q  4.000\n\
         Filter  2: OFF PK       Fc   90.00 Hz  Gain  -9.00 dB  Q  4.000\n\
         Filter  3: ON  PK       Fc   1,250 Hz  Gain   2.50 dB  Q  1.410\n\
         Filter  4: ON  None",
        "Preamp: −3,5 dB\nFilter 1: ON PK Fc 45,8 Hz Gain −6,0 dB Q 4,00\n\
         Filter 2: ON PK Fc 1.250 Hz Gain +2,5 dB Q 1,41",
        "Device: Speakers\npreamp: -1.5dB\nPreamp: -2\n# Filter: ON PK Fc 1 Hz\n\
         filter: on peq fc 45.8hz gain -6db q 4 # a mode\nON PK Fc 1 250 Hz Gain 2.5 dB Q 1.41",
        "Preamp: -3.5 dB\nFilter 1: ON Modal Fc 45.800 Hz Gain -6 dB Q 4 T60 target 300 ms\n\
         Filter 2: ON PK Fc 1.25 kHz Gain 2.5 dB Q 1.41",
        "Preamp: -3.5 dB\nNumber Enabled Control Type Frequency(Hz) Gain(dB) Q Bandwidth(Hz)\n\
         1\tTrue\tAuto\tPK\t45.80\t-6.00\t4.00\t11.45\n2 False Auto PK 90 -9 4 22\n\
         3 True Manual PK 1250 2.5 1.41 886\n4 True Auto None",
        "Preamp: -3.5 dB\nNumber;Enabled;Control;Type\n1;TRUE;Auto;PK;45,8;-6;4\n\
         2;FALSE;Auto;PK;90;-9;4\n3;TRUE;Auto;PK;1 250;2,5;1,41\n4;TRUE;Auto;None;;;",
        "Preamp: -3.5 dB\n1,True,Auto,PK,45.8,-6,4\n\"2\",\"True\",\"Auto\",\"PK\",\"1,250\",2.5,1.41",
    ];
    for text in texts {
        assert_eq!(eq(text, L), expected, "{text}");
    }
    assert_eq!(eq(&expected.lines().join("\n"), L), expected);
}

#[test]
fn channel_sections_go_to_their_loudspeakers() {
    let text = "Preamp: -1 dB\nChannel: L RL\nPreamp: -2 dB\nChannel: 2\nPreamp: -4 dB\n\
                Channel: SUB\nPreamp: -8 dB\nChannel: all\nPreamp: -16 dB";
    let preamps = [L, R, C, Lfe, Ls].map(|speaker| eq(text, speaker).preamp_db);
    assert_eq!(preamps, [-19.0, -21.0, -17.0, -25.0, -19.0]);
    let problem = parse_eq("Channel: L\nPreamp: -2 dB", &[R]).unwrap_err();
    assert_eq!(problem, "its Channel lines give nothing to R");
}

#[test]
fn widths_and_corners_mean_what_equalizer_apo_says() {
    // A peak has half its gain at the edges of its band, and a shelf at its middle.
    let peak = "Filter: ON PK Fc 100 Hz Gain 12 dB BW Oct 2";
    assert_near(db_at(peak, 50.0), 6.0, 0.01, "lower edge");
    assert_near(db_at(peak, 200.0), 6.0, 0.01, "upper edge");
    assert_near(db_at("Filter: ON LSC Fc 100 Hz Gain 8 dB Q 0.7", 100.0), 4.0, 1e-6, "LSC");
    assert_near(db_at("Filter: ON HS Fc 100 Hz Gain 8 dB", 100.0), 4.0, 1e-6, "no width");
    // At 12 dB an octave, the 6.02 dB from a corner to the middle take half an octave.
    assert_near(db_at("Filter: ON LS 12dB Fc 100 Hz Gain 12.04 dB", 141.42), 6.02, 0.01, "LS");
    assert_near(db_at("Filter: ON HS 12dB Fc 2000 Hz Gain 12.04 dB", 1414.2), 6.02, 0.01, "HS");
    assert_near(db_at("Filter: ON HP Fc 30 Hz", 30.0), -3.01, 0.001, "HP");
    assert_eq!(eq("Filter: ON NO Fc 50 Hz", L).filters[0].kind, FilterKind::Notch);
}

#[test]
fn each_of_rews_types_has_its_analogue_response() {
    type Response = fn(Complex64) -> Complex64;
    fn pair(s: Complex64, hz: f64, q: f64) -> Complex64 {
        s * s + s * hz / q + hz * hz
    }
    // A shelf of 12.04 dB has its zeros and poles half an octave to each side of its middle.
    let cases: [(&str, Response); 10] = [
        ("LP Q     Fc   80.00 Hz  Q   1.30", |s| 6400.0 / pair(s, 80.0, 1.3)),
        ("HP Q     Fc   80.00 Hz  Q   1.30", |s| s * s / pair(s, 80.0, 1.3)),
        ("LP1      Fc   80.00 Hz ", |s| 80.0 / (s + 80.0)),
        ("HP1      Fc   80.00 Hz ", |s| s / (s + 80.0)),
        ("LS Q     Fc   70.71 Hz  Gain   12.04 dB Q   0.90", |s| {
            pair(s, 100.0, 0.9) / pair(s, 50.0, 0.9)
        }),
        ("HS Q     Fc   70.71 Hz  Gain   12.04 dB Q   0.90", |s| {
            4.0 * pair(s, 50.0, 0.9) / pair(s, 100.0, 0.9)
        }),
        ("Notch    Fc   80.00 Hz ", |s| (s * s + 6400.0) / pair(s, 80.0, 30.0)),
        ("Notch Q  Fc   80.00 Hz  Q   2.00", |s| (s * s + 6400.0) / pair(s, 80.0, 2.0)),
        ("All pass  Fc   80.00 Hz  Q   0.71", |s| pair(s, 80.0, -0.71) / pair(s, 80.0, 0.71)),
        ("L-T      Fc   50.00 Hz  Q   1.20 Fp 30 Qp 0.50", |s| {
            pair(s, 50.0, 1.2) / pair(s, 30.0, 0.5)
        }),
    ];
    for (line, expected) in cases {
        let read = eq(&format!("Filter  1: ON  {line}"), L);
        for eq in [eq(&read.lines().join("\n"), L), read] {
            for hz in [20.0, 45.0, 78.0, 150.0, 400.0] {
                let ratio = eq.response(192_000.0)(hz) / expected(Complex64::new(0.0, hz));
                assert_near((ratio - 1.0).norm(), 0.0, 0.002, &format!("{line} at {hz} Hz"));
            }
        }
    }
    assert_eq!(eq(&"Filter: ON PK Fc 100 Hz Gain -1 dB Q 1\n".repeat(32), L).filters.len(), 32);
}

#[test]
fn the_peak_counts_every_filter_and_the_preamp() {
    let text = "Preamp: -2 dB\nFilter: ON PK Fc 47.3 Hz Gain 9 dB Q 90\n\
                Filter: ON LSC Fc 2000 Hz Gain 3 dB Q 0.7";
    assert_near(eq(text, L).peak_db(), 10.0, 0.01, "peak");
}

#[test]
fn what_cannot_be_followed_is_named() {
    let boost = "Filter: ON PK Fc 100 Hz Gain 20 dB Q 1\n";
    let cut = "Filter: ON PK Fc 100 Hz Gain -1 dB Q 1\n";
    let cases = [
        ("Preamp: -1 dB\nGraphicEQ: 20 -1; 30 2", "line 2: GraphicEQ is not supported"),
        ("Include: other.txt", "line 1: Include is not supported"),
        ("Filter 1: ON IIR Order 2", "the type \"IIR\" is not supported"),
        ("Filter 1: ON PK Fc 100 Hz Gain 3 dB", "has no Q"),
        ("Filter 1: ON PK Fc 100 Hz Gain NaN dB Q 1", "\"nan\" is not a number"),
        ("Filter 1: ON PK Fc 100 Hz Gain 3 dB Q 0", "a Q of 0 is outside"),
        ("Filter 1: ON PK Fc 100 Hz Gain 3 dB Q 1 Q 2", "stands twice"),
        ("Filter 1: ON PK Fc 12.500 Hz Gain 3.0 dB Q 1", "could be 12.5 or 12500 Hz"),
        ("Filtre 1: ON PK Fc 100 Hz Gain 3 dB Q 1", "starts like"),
        ("1\tTrue\tAuto\nPK\t100\t3\t1", "line 1: this row is not understood"),
        ("20.0 -3.1\n21.0 -3.0", "it has no line like"),
        ("a\0b", "it is not text"),
        (&boost.repeat(2), "it boosts by 40.0 dB; the limit is 24 dB"),
        (&cut.repeat(33), "33 filters for one channel; the limit is 32"),
        ("Filter 1: ON LP1 Fc 100 Hz Q 2", "LP1 takes no Q"),
        ("Filter 1: ON L-T Fc 50 Hz Q 1.2 Fp 30", "a Linkwitz transform looks like"),
    ];
    for (text, expected) in cases {
        let problem = parse_eq(text, &[L]).unwrap_err();
        assert!(problem.contains(expected), "{text}: {problem}");
    }
}

#[test]
fn a_huge_file_is_refused_unread() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len((1 << 20) + 1).unwrap();
    let problem = read_eq(file.path(), &[L]).unwrap_err();
    assert_eq!(problem, "it is over the limit of 1 MiB for an EQ file");
}
