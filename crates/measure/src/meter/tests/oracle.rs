//! Against the ebur128 crate.

use ebur128::{Channel, EbuR128, Mode};
use proptest::prelude::*;

use super::*;
use crate::testing::{noise, seeded};

/// Noise, dark or bright, with a tone in it, at levels that differ between channels.
fn passage(rate: f64, seed: u64, (dbfs, seconds, hz): (f64, f64, f64)) -> Vec<f64> {
    let chance = noise(seed, 1.0, 3);
    let tone = sine(rate, hz, 10.0 * chance[0] - 10.0, seconds);
    let (gain, smoothing) = (db_to_gain(dbfs + 6.0 * chance[1]), 0.51 + 0.49 * chance[2]);
    let mut low = 0.0;
    let mix = |(white, tone): (f64, &f64)| {
        low += smoothing * (white - low);
        gain * (low + tone)
    };
    noise(seed + 1, 1.0, tone.len()).into_iter().zip(&tone).map(mix).collect()
}

/// The crate's figures. It samples for the range only once a second, so that is
/// worked out here, by Tech 3342, from its short-term loudness at 10 Hz.
fn oracle(rate: f64, map: &[Channel], channels: &[&[f64]]) -> Loudness {
    let mut meter = EbuR128::new(map.len() as u32, rate as u32, Mode::I | Mode::S).unwrap();
    meter.set_channel_map(map).unwrap();
    let hop = rate as usize / 10;
    let mut short_terms = Vec::new();
    for hops in 1..=channels[0].len() / hop {
        let last: Vec<_> = channels.iter().map(|all| &all[(hops - 1) * hop..hops * hop]).collect();
        meter.add_frames_planar_f64(&last).unwrap();
        short_terms.extend((hops >= 30).then(|| meter.loudness_shortterm().unwrap()));
    }
    let short_term_lufs = short_terms.last().copied();
    short_terms.retain(|&lufs| lufs > -70.0);
    let power: f64 = short_terms.iter().map(|lufs| db_to_gain(2.0 * lufs)).sum();
    let gate = 10.0 * (power / short_terms.len() as f64).log10() - 20.0;
    short_terms.retain(|&lufs| lufs > gate);
    short_terms.sort_by(f64::total_cmp);
    let percentile =
        |share: f64| short_terms[((short_terms.len() - 1) as f64 * share).round() as usize];
    Loudness {
        momentary_lufs: meter.loudness_momentary().ok(),
        short_term_lufs,
        integrated_lufs: meter.loudness_global().ok(),
        range_lu: (!short_terms.is_empty()).then(|| percentile(0.95) - percentile(0.1)),
        ..Loudness::default()
    }
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn loudness_of_source_and_folds_agrees_within_a_twentieth_lu(
        rate in prop::sample::select(vec![8000.0, 32_000.0, 44_100.0, 48_000.0, 96_000.0]),
        seed in 0..1_u64 << 32,
        passages in prop::collection::vec((-60.0..-6.0, 10..20, 20.0..3900.0), 3..7),
    ) {
        let channel = |channel: u64| -> Vec<f64> {
            let parts = passages.iter().zip(0..).map(|(&(dbfs, tenths, hz), index)| {
                passage(rate, seed + 100 * channel + 2 * index, (dbfs, f64::from(tenths) / 10.0, hz))
            });
            parts.flatten().collect()
        };
        let source = [0, 1, 2, 3, 4, 5].map(channel);
        let [l, r, c, _, ls, rs] = &source;
        // BS.775-4, Annex 4, Table 2.
        let k = 0.5_f64.sqrt();
        let fold = |term: &dyn Fn(usize) -> f64| (0..l.len()).map(term).collect::<Vec<_>>();
        let left = fold(&|n| l[n] + k * (c[n] + ls[n]));
        let right = fold(&|n| r[n] + k * (c[n] + rs[n]));
        let mono = fold(&|n| k * (l[n] + r[n]) + c[n] + 0.5 * (ls[n] + rs[n]));

        let source = source.each_ref().map(Vec::as_slice);
        let readings = Rig::new(rate, "5.1", "").play(&source).finish();
        use Channel::*;
        let oracles = [
            oracle(rate, &[Left, Right, Center, Unused, LeftSurround, RightSurround], &source),
            oracle(rate, &[Left, Right], &[&left, &right]),
            oracle(rate, &[Center], &[&mono]),
        ];
        for (mix, oracle) in Mix::ALL.into_iter().zip(oracles) {
            let ours = readings.loudness(mix);
            assert_reads(ours.integrated_lufs, oracle.integrated_lufs.unwrap(), 0.05, "I");
            assert_reads(ours.momentary_lufs, oracle.momentary_lufs.unwrap(), 0.05, "M");
            assert_reads(ours.short_term_lufs, oracle.short_term_lufs.unwrap(), 0.05, "S");
            assert_reads(ours.range_lu, oracle.range_lu.unwrap(), 0.05, "range");
        }
    }

    #[test]
    fn true_peak_is_that_of_the_waveform(turns in 0.001..0.4, degrees in 0.0..360.0) {
        let tone = faded_sine(48_000.0, 48_000.0 * turns, degrees, 1.0, 0.1);
        let readings = Rig::new(48_000.0, "mono", "").play(&[&tone]).finish();
        // Mono is its own fold, and is 3.01 dB down on each side of stereo.
        for (mix, dbtp) in Mix::ALL.into_iter().zip([0.0, -3.0103, 0.0]) {
            assert_reads(readings.loudness(mix).true_peak_dbtp, dbtp, 0.05, mix.name());
        }
    }
}

#[test]
fn k_weighting_holds_in_the_bass_at_the_highest_rates() {
    for rate in [192_000.0, 768_000.0] {
        let tone = sine(rate, 20.0, -20.0, 0.8);
        let expected = oracle(rate, &[Channel::Center], &[&tone]).momentary_lufs.unwrap();
        let loudness = Rig::new(rate, "mono", "").play(&[&tone]).loudness();
        assert_reads(loudness.momentary_lufs, expected, 0.01, "20 Hz");
    }
}
