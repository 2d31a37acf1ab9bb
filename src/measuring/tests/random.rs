//! A day at the desk, at random.

use proptest::prelude::*;

use super::*;
use crate::testing::seeded;

const LENGTH_S: f64 = 36.0;

#[derive(Clone, Debug)]
enum Action {
    /// With the faults that the final mix lacks.
    PlayDraft(Range<f64>),
    PlayAltered(&'static str, &'static str, Range<f64>),
    Loop(Range<f64>),
    Reopen,
}

fn stretch() -> impl Strategy<Value = Range<f64>> {
    (0.0..LENGTH_S - 1.0, 0.3..8.0).prop_map(|(start, length)| start..LENGTH_S.min(start + length))
}

/// What leaves the timeline as right as it was.
fn harmless() -> impl Strategy<Value = Action> {
    let altered = |on, off| stretch().prop_map(move |during| Action::PlayAltered(on, off, during));
    prop_oneof![
        altered("solo-c on", "solo-c off"),
        altered("mute-l on", "mute-l off"),
        altered("signal maximum", "signal off"),
        stretch().prop_map(Action::Loop),
        Just(Action::Reopen),
    ]
}

/// Passes that cover the programme, in any order. They overlap, or meet at any sample.
fn cover() -> impl Strategy<Value = Vec<Range<f64>>> {
    let overlap = prop_oneof![Just(0.0), 0.1..3.0];
    let cuts = prop::collection::vec((1.0..LENGTH_S - 1.0, overlap), 3..9).prop_map(|mut cuts| {
        cuts.sort_by(|one: &(f64, f64), other| one.0.total_cmp(&other.0));
        cuts.dedup_by(|later, first| later.0 - first.0 < 1.0);
        let starts = [0.0].into_iter().chain(cuts.iter().map(|cut| cut.0));
        let ends = cuts.iter().map(|cut| LENGTH_S.min(cut.0 + cut.1)).chain([LENGTH_S]);
        starts.zip(ends).map(|(start, end)| start..end).collect::<Vec<_>>()
    });
    cuts.prop_shuffle()
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 0, ..seeded(8) })]

    #[test]
    fn any_way_of_playing_gives_the_report_of_the_final_audio(
        starts in (2.0..6.0, 17.0..21.0, 26.0..33.0),
        drafts in prop::collection::vec(stretch().prop_map(Action::PlayDraft), 2..5),
        passes in cover(),
        between in prop::collection::vec(harmless(), 9),
        is_offline: bool,
        block in 100..1500_usize,
    ) {
        let (inverted_s, lfe_s, overload_s): (f64, f64, f64) = starts;
        let mix = Audio::bed(LENGTH_S).louder(14.0..24.0, -8.0).inverted(inverted_s..inverted_s + 8.0);
        let mix = mix.with_treble_in_the_lfe(lfe_s).overloaded(overload_s);
        let draft = mix.clone().inverted(22.0..30.0).overloaded(15.0).with_treble_in_the_lfe(8.0);
        let draft = draft.louder(0.0..20.0, 4.0);

        let mut host = Host { is_offline, block, ..Host::new() };
        let act = |host: &mut Host, action: Action| {
            match action {
                Action::PlayDraft(during) => host.play(&draft, during),
                Action::PlayAltered(on, off, during) => host.set(on).play(&mix, during).set(off).stop(),
                Action::Loop(during) => host.roll(&mix, during.clone(), Transport::Playing).play(&mix, during),
                Action::Reopen => host.reopen(),
            };
        };
        drafts.into_iter().for_each(|action| act(&mut host, action));
        for (during, action) in passes.into_iter().zip(between) {
            host.play(&mix, during);
            act(&mut host, action);
        }

        let (programme, check) = (host.play_what_is_asked(&mix).programme(), mix.check(""));
        for code in [Code::Polarity, Code::LfeWideband, Code::FoldOverload] {
            assert!(check.report.findings.iter().any(|finding| finding.code == code), "{code:?}");
        }
        assert_eq!((&programme.coverage.gaps, &programme.coverage.stale), (&vec![], &vec![]));
        assert_alike(&programme, &check);
    }
}
