//! What is measured where, the controls, and the edges.

use Instrument::*;
use bs775_core::layout::Speaker::*;
use fearless_simd::Level;

use super::*;
use crate::testing::{allocations, noise};

const RATE: f64 = 48_000.0;
const CENTRE_AT_20: [f64; 3] = [SILENT, SILENT, -20.0];

fn noises(channels: u64, peak: f64, frames: usize) -> Vec<Vec<f64>> {
    (0..channels).map(|seed| noise(seed, peak, frames)).collect()
}

fn slices(channels: &[Vec<f64>]) -> Vec<&[f64]> {
    channels.iter().map(Vec::as_slice).collect()
}

#[test]
fn the_three_loudnesses_do_not_follow_the_monitoring() {
    for words in ["", "to mono", "to source room 5.1 volume -30 dim on", "listen lost", "mute on"] {
        // Ls alone: +1.5 dB as a surround, −3 dB into stereo and −6 dB into mono.
        let levels = [SILENT, SILENT, SILENT, SILENT, -20.0];
        let readings = Rig::new(RATE, "5.1", words).tone(&levels, 1.0).finish();
        assert_reads(readings.loudness(Mix::Source).integrated_lufs, -21.51, 0.02, words);
        assert_reads(readings.shift_lu(Mix::Stereo), -4.50, 0.02, words);
        assert_reads(readings.shift_lu(Mix::Mono), -7.51, 0.02, words);
        for (mix, dbtp) in Mix::ALL.into_iter().zip([-20.0, -23.01, -26.02]) {
            assert_reads(readings.loudness(mix).true_peak_dbtp, dbtp, 0.05, words);
        }
    }
}

#[test]
fn each_of_the_widest_layouts_channels_has_its_own_needles() {
    let levels: Vec<_> = (0..16).map(|channel| -20.0 - f64::from(channel)).collect();
    let readings = Rig::new(RATE, "9.1.6", "to source lfe-filter off").tone(&levels, 1.0).finish();
    for channels in [readings.source, readings.programme] {
        assert_eq!(channels.layout, layout("9.1.6"));
        for ((speaker, found), &dbfs) in channels.iter().zip(&levels) {
            assert_reads(found.highest_dbfs(Ppm2b), dbfs, 0.03, speaker.label());
        }
    }
    let weights = layout("9.1.6")
        .speakers()
        .iter()
        .map(|speaker| match speaker {
            Lfe => 0.0,
            Ls | Rs | Lw | Rw => 1.41,
            _ => 1.0,
        })
        .collect::<Vec<_>>();
    let power: f64 =
        weights.iter().zip(&levels).map(|(g, db)| g * db_to_gain(2.0 * db) / 2.0).sum();
    assert_reads(readings.loudness(Mix::Source).integrated_lufs, 10.0 * power.log10(), 0.03, "I");
}

#[test]
fn lamps_latch_where_the_overload_is_until_cleared() {
    let loud = 20.0 * 0.9_f64.log10();
    let mut rig = Rig::new(RATE, "5.1", "volume -10");
    let readings =
        rig.tone(&[loud, SILENT, loud, SILENT, loud], 0.1).silence(1.0).meters.readings();
    let (left, feed) = (readings.programme.get(L).unwrap(), readings.feeds.get(L).unwrap());
    assert_reads(left.highest_dbfs(SamplePeak), 20.0 * 2.173_f64.log10(), 0.01, "programme");
    assert_reads(feed.highest_dbfs(), 20.0 * 2.173_f64.log10() - 10.0, 0.01, "feed");
    assert!(left.overloaded && !feed.overloaded && !readings.programme.get(R).unwrap().overloaded);
    assert!(readings.source.iter().all(|(_, levels)| !levels.overloaded));

    rig.meters.clear_peaks();
    let cleared = rig.meters.readings();
    assert!(!cleared.programme.get(L).unwrap().overloaded);
    assert_eq!(cleared.programme.get(L).unwrap().highest_dbfs(TruePeak), None);
    assert_eq!(cleared.loudness(Mix::Stereo), readings.loudness(Mix::Stereo));
}

#[test]
fn the_lfe_gain_can_overload_the_subwoofer_alone() {
    let bass = sine(RATE, 40.0, -6.0, 0.5);
    let readings =
        Rig::new(RATE, "5.1", "to source room 5.1").play(&[&[], &[], &[], &bass]).finish();
    assert!(readings.feeds.iter().all(|(speaker, peak)| peak.overloaded == (speaker == Lfe)));
    assert!(!readings.programme.get(Lfe).unwrap().overloaded);
}

#[test]
fn full_scale_itself_is_no_overload() {
    assert!(!Rig::new(RATE, "mono", "").play(&[&[-1.0, 1.0].repeat(64)]).levels().overloaded);
    assert!(Rig::new(RATE, "mono", "").play(&[&[-1.001, 0.0].repeat(64)]).levels().overloaded);
}

#[test]
fn correlation_is_the_cosine_of_the_phase_difference() {
    let at = |degrees: f64| faded_sine(RATE, 1000.0, degrees, 0.1, 1.0);
    for degrees in [0.0, 60.0, 90.0, 180.0] {
        let readings = Rig::new(RATE, "stereo", "").play(&[&at(0.0), &at(degrees)]).finish();
        for found in [readings.correlation, readings.overall_correlation] {
            assert_reads(found, degrees.to_radians().cos(), 0.01, "correlation");
        }
    }
    let mut rig = Rig::new(RATE, "stereo", "");
    assert_eq!(rig.tone(&[-20.0], 0.5).meters.readings().correlation, Some(0.0));
    assert_eq!(rig.silence(8.0).meters.readings().correlation, None);
}

#[test]
fn silence_and_scraps_give_no_figure() {
    for seconds in [0.0, 5.0] {
        let readings = Rig::new(RATE, "5.1", "").silence(seconds).finish();
        assert!(Mix::ALL.iter().all(|&mix| *readings.loudness(mix) == Loudness::default()));
        assert!(readings.source.iter().all(|(_, levels)| *levels == Levels::default()));
        assert_eq!((readings.overall_correlation, readings.ident), (None, None));
    }
    let loudness_of = |dbfs: f64, seconds: f64| {
        *Rig::new(RATE, "mono", "").tone(&[dbfs], seconds).finish().loudness(Mix::Source)
    };
    let scrap = loudness_of(-20.0, 0.399);
    assert_reads(scrap.true_peak_dbtp, -20.0, 0.05, "scrap");
    assert_eq!(Loudness { true_peak_dbtp: None, ..scrap }, Loudness::default());
    let short = loudness_of(-20.0, 2.99);
    assert_reads(short.integrated_lufs, -23.0, 0.05, "short");
    assert_eq!((short.max_short_term_lufs, short.range_lu), (None, None));
    assert_eq!(loudness_of(-70.0, 4.0).integrated_lufs, None);
}

#[test]
fn a_peak_between_the_last_two_samples_counts() {
    for frames in [2, 64, 4800, 4801] {
        let mut samples = vec![0.0; frames];
        samples[frames - 2..].fill(0.5);
        let mut rig = Rig::new(RATE, "mono", "");
        let peak = rig.play(&[&samples]).finish().loudness(Mix::Source).true_peak_dbtp;
        // Two sincs, each 2/π half a sample away.
        assert_reads(peak, 20.0 * (4.0 / TAU).log10(), 0.1, "tail");
        let last = rig.meters.take_points().last().unwrap();
        assert_reads(last.true_peak_dbtp[0].map(f64::from), peak.unwrap(), 1e-4, "curve");
    }
}

#[test]
fn pause_and_a_stopped_transport_keep_a_passage_out() {
    for hold in [Meters::set_paused, Meters::set_transport_stopped] {
        let mut rig = Rig::new(RATE, "mono", "");
        hold(&mut rig.tone(&[-20.0], 4.0).meters, true);
        assert_reads(rig.tone(&[-3.0], 1.0).loudness().momentary_lufs, -6.0, 0.05, "paused");
        assert!(!rig.tone(&[-20.0], 0.05).meters.readings().measuring);
        hold(&mut rig.meters, false);
        let readings = rig.tone(&[-20.0], 4.0).finish();
        let loudness = readings.loudness(Mix::Source);
        for found in
            [loudness.integrated_lufs, loudness.max_momentary_lufs, loudness.max_short_term_lufs]
        {
            assert_reads(found, -23.0, 0.05, "resumed");
        }
        assert_reads(loudness.true_peak_dbtp, -20.0, 0.05, "true peak");
        assert_near(readings.measured_s, 8.0, 0.011, "time");
    }
}

#[test]
fn reset_forgets_the_measurement_but_not_the_needles() {
    let mut rig = Rig::new(RATE, "mono", "");
    let before = rig.tone(&[-3.0], 4.0).tone(&[-20.0], 0.05).loudness();
    rig.meters.reset();
    let Loudness { momentary_lufs, short_term_lufs, .. } = before;
    assert_eq!(rig.loudness(), Loudness { momentary_lufs, short_term_lufs, ..Loudness::default() });
    let after = rig.tone(&[-20.0], 4.0).loudness();
    assert_reads(after.max_short_term_lufs, -23.0, 0.05, "maximum");
    assert_reads(after.integrated_lufs, -23.0, 0.05, "integrated");
    assert_reads(after.true_peak_dbtp, -20.0, 0.05, "true peak");
}

#[test]
fn a_change_of_rate_keeps_the_measurement() {
    let mut first = Rig::new(44_100.0, "mono", "");
    first.tone(&[-20.0], 10.0).meters.set_sample_rate(96_000.0);
    let mut second = Rig { meters: first.meters, ..Rig::new(96_000.0, "mono", "") };
    let mean = 10.0 * f64::midpoint(db_to_gain(-46.0), db_to_gain(-52.0)).log10();
    assert_reads(second.tone(&[-23.0], 10.0).loudness().integrated_lufs, mean, 0.05, "both");
}

#[test]
fn a_change_of_programme_disturbs_no_other_reading_and_shows_no_false_peak() {
    let mut steady = Rig::new(RATE, "5.1", "");
    let mut switched = Rig::new(RATE, "5.1", "");
    for words in ["to mono", "to 5.1", "to 2/2", "to 3/0"] {
        steady.tone(&CENTRE_AT_20, 0.2103);
        switched.tone(&CENTRE_AT_20, 0.2103).engine.set(&settings(words));
    }
    let [steady, switched] =
        [steady, switched].map(|mut rig| rig.tone(&CENTRE_AT_20, 0.2).meters.readings());
    assert_eq!((switched.source, switched.loudness), (steady.source, steady.loudness));
    assert_eq!(switched.programme.layout, layout("3/0"));
    assert_reads(switched.programme.get(C).unwrap().highest_dbfs(TruePeak), -20.0, 0.02, "C");
}

#[test]
fn readings_do_not_depend_on_block_size() {
    let input = noises(6, 0.5, 150_000);
    let measure = |block: usize| {
        let mut rig = Rig { block, ..Rig::new(44_100.0, "5.1", "room 2.1") };
        let during = rig.play(&slices(&input)).meters.readings();
        (during, rig.finish(), rig.meters.take_points().collect::<Vec<_>>())
    };
    let whole = measure(1024);
    for block in [1, 37, 64, 129] {
        assert!(measure(block) == whole, "blocks of {block}");
    }
}

#[test]
fn the_portable_path_reads_as_the_simd_path() {
    let input = noises(6, 0.5, 48_000);
    let [native, portable] = [Level::new(), Level::fallback()].map(|level| {
        let mut rig = Rig::new(RATE, "5.1", "");
        rig.meters.simd = level;
        rig.play(&slices(&input)).finish()
    });
    for ((_, native), (_, portable)) in native.source.iter().zip(portable.source.iter()) {
        for instrument in Instrument::ALL {
            let expected = native.highest_dbfs(instrument).unwrap();
            assert_reads(portable.highest_dbfs(instrument), expected, 0.001, instrument.name());
        }
    }
    let expected = native.loudness(Mix::Mono).integrated_lufs.unwrap();
    assert_reads(portable.loudness(Mix::Mono).integrated_lufs, expected, 0.001, "loudness");
}

#[test]
fn nothing_allocates_even_when_nobody_takes_the_curves() {
    let input = noises(8, 0.5, 30_000);
    let input = slices(&input);
    let changes = ["to 7.1 room 7.1", "from 5.1 order film", "to mono", ""].map(settings);
    let mut rig = Rig::new(1000.0, "7.1", "");
    let counted = allocations(|| {
        for change in &changes {
            rig.engine.set(change);
            rig.play(&input).meters.readings();
        }
        assert_eq!(rig.meters.take_points().count(), 1024);
        rig.meters.set_sample_rate(8000.0);
        rig.meters.reset();
        rig.finish();
    });
    assert_eq!(counted, 0);
}

#[test]
fn any_sample_rate_reads_true() {
    for rate in [1000.0, 3000.0, 8000.0, 11_025.0, 22_050.0, 44_055.9, 768_000.0, 1_536_000.0] {
        let mut rig = Rig::new(rate, "mono", "");
        let levels = rig.play(&[&faded_sine(rate, 211.0, 0.0, 0.1, 1.0)]).levels();
        for instrument in [Vu, Ppm1, Ppm2a, Ppm2b, TruePeak] {
            assert_reads(
                levels.highest_dbfs(instrument),
                -20.0,
                0.2,
                &format!("{instrument:?} {rate}"),
            );
        }
        // BS.1770's high-pass has an unscaled numerator, which gains 2 dB at the lowest rate.
        let tolerance = 0.1 + 2000.0 / rate;
        assert_reads(rig.loudness().integrated_lufs, -24.0, tolerance, &format!("at {rate}"));
        let fallen = rig.play(&[&vec![0.0; (1.7 * rate) as usize]]).levels().now_dbfs(Ppm1);
        assert_reads(
            fallen,
            -40.0,
            if rate < 8000.0 { 1.0 } else { 0.3 },
            &format!("fall at {rate}"),
        );
    }
}

#[test]
fn everything_comes_to_rest_after_the_worst_input() {
    let mut rig = Rig::new(8000.0, "stereo", "");
    let worst = [f64::NAN, 999.0, f64::INFINITY, -999.0, 1e300, 1e-310].repeat(6000);
    let loudness = rig.play(&[&worst, &worst]).loudness();
    assert!(loudness.integrated_lufs.is_some_and(f64::is_finite) && loudness.range_lu.is_some());
    // Exact zeros, which cost nothing, where a plain decay would end in denormals.
    let readings = rig.play(&[&vec![1e-30; 8000 * 65]]).meters.readings();
    assert!(readings.source.iter().all(|(_, levels)| levels.now == Levels::default().now));
    assert!(readings.feeds.iter().all(|(_, peak)| peak.now_dbfs().is_none()));
    assert_eq!((rig.loudness().short_term_lufs, readings.correlation), (None, None));
}
