//! Any order of tone, pops, sound and silence.

use proptest::prelude::*;

use super::{LineUp, Recogniser};
use crate::testing::{noise, seeded, sine};

fn recognised(sample_rate: u32, channels: [&[f64]; 2], block: usize) -> Option<LineUp> {
    let mut recogniser = Recogniser::new(sample_rate, 2);
    for (left, right) in channels[0].chunks(block).zip(channels[1].chunks(block)) {
        recogniser.push(&[left, right]);
    }
    recogniser.finish()
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn a_programme_of_any_length_is_never_cut_into_and_blocks_do_not_matter(
        leader in prop::collection::vec((0..4, 0.0..3.5), 0..6),
        programme_s in 0.0..3.0,
        sample_rate in prop::sample::select(&[8000, 11_025, 22_050][..]),
        block in 1..3000usize,
    ) {
        let rate = f64::from(sample_rate);
        let part = |&(kind, seconds): &(i32, f64)| match kind {
            0 => sine(rate, 1000.0, -20.0, seconds),
            1 => [sine(rate, 1000.0, -20.0, 0.04), vec![0.0; (rate * seconds) as usize]].concat(),
            2 => noise(1, 0.1, (rate * seconds) as usize),
            _ => vec![0.0; (rate * seconds) as usize],
        };
        let leader: Vec<_> = leader.iter().flat_map(part).collect();
        let [left, right] = [2, 3].map(|seed| [&leader[..], &noise(seed, 0.1, (rate * programme_s) as usize)].concat());
        let found = recognised(sample_rate, [&left, &right], block);
        prop_assert_eq!(&found, &recognised(sample_rate, [&left, &right], 256));
        if let Some(found) = found {
            prop_assert!(found.end_s <= found.programme_start_s);
            prop_assert!(found.programme_start_s <= leader.len() as f64 / rate + 0.025);
        }
    }
}
