//! The joining of moments into passages.

use proptest::prelude::*;

use crate::analysis::{Passage, Passages};
use crate::testing::seeded;

proptest! {
    #![proptest_config(seeded(128))]

    #[test]
    fn passages_stay_few_and_cover_every_moment(gaps in prop::collection::vec(0.0..9.0, 0..200)) {
        let (mut passages, mut moments) = (Passages::default(), Vec::<Passage>::new());
        for gap in gaps {
            let start_s = moments.last().map_or(0.0, |last| last.end_s) + gap;
            moments.push(Passage { start_s, end_s: start_s + 0.1, worst: gap });
            passages.add(moments[moments.len() - 1]);
        }
        prop_assert!(passages.iter().count() <= 20);
        for moment in moments {
            let covers = |it: Passage| it.start_s <= moment.start_s && it.end_s >= moment.end_s && it.worst >= moment.worst;
            prop_assert!(passages.iter().any(covers));
        }
    }
}
