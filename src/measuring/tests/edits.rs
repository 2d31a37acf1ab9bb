//! The mix is edited between passes, and a pass must never be false.

use bs775_measure::report::{Outcome, Verdict};
use bs775_measure::spec::Spec;
use proptest::prelude::*;

use super::*;
use crate::testing::seeded;

/// Near what [`scenes`] measures, so that an edit can fail it.
const SPEC: &str = "name = \"Test\"\n[source]\nloudness = -24\ntolerance = 1.5\n";

/// A bed whose level never repeats: it moves every third of a second, by up to 12 dB.
fn scenes(seed: u64, seconds: f64) -> Audio {
    let levels = noise(seed + 100, 6.0, (3.0 * seconds) as usize + 2);
    let level = |at: usize| {
        let (step, share) = ((3 * at) / frame(1.0), ((3 * at) % frame(1.0)) as f64 / RATE);
        db_to_gain(levels[step] * (1.0 - share) + levels[step + 1] * share)
    };
    let gains: Vec<_> = (0..frame(seconds)).map(level).collect();
    let channel = |&speaker: &Speaker| {
        let peak = if speaker == Lfe { 0.0 } else { 0.035 };
        let samples = noise(10 * seed + speaker as u64 + 1, peak, gains.len());
        samples.iter().zip(&gains).map(|(sample, gain)| sample * gain).collect()
    };
    Audio(BUS.speakers().iter().map(channel).collect())
}

impl Audio {
    /// With `during` cut out and `inserted` in its place, which moves all that follows.
    fn rippled(mut self, during: Range<f64>, inserted: &Audio) -> Audio {
        for (channel, new) in self.0.iter_mut().zip(&inserted.0) {
            channel.splice(frame(during.start)..frame(during.end), new.iter().copied());
        }
        self
    }

    fn with_only_the_centre(mut self, during: Range<f64>) -> Audio {
        [L, R, Ls, Rs].into_iter().for_each(|speaker| self.part(speaker, &during).fill(0.0));
        self
    }

    fn source_lufs(&self) -> f64 {
        self.check("").readings.loudness(Mix::Source).integrated_lufs.unwrap()
    }
}

impl Host {
    /// What the window shows, where nothing says that the programme has ended.
    fn shown(&self) -> TimelineReport {
        self.shared.measurement.catch_up();
        self.shared.measurement.programme(&self.shared.basis(), false)
    }

    fn having_measured(audio: &Audio) -> Host {
        let mut host = Host::new();
        host.shared.measurement.set_range(Some(0.0..audio.seconds()));
        assert!(host.play(audio, 0.0..audio.seconds()).shown().outcome.passes());
        host
    }
}

#[test]
fn replaying_unchanged_audio_changes_nothing_even_if_its_reverberation_is_new() {
    let dry = scenes(1, 40.0);
    let wet = |seed| dry.clone().with(&[Ls], 0.0, &noise(seed, 0.02, frame(40.0)));
    let mut host = Host::having_measured(&wet(90));
    let before = host.integrated_lufs();
    for (seed, during) in [(91, 3.33..9.1), (92, 20.0..21.5), (93, 8.0..40.0)] {
        assert!(host.play(&wet(seed), during).reopen().shown().outcome.passes());
    }
    assert_near(host.integrated_lufs(), before, 0.01, "loudness");
}

#[test]
fn a_fader_move_is_in_doubt_until_both_its_ends_have_been_played() {
    let mix = scenes(2, 60.0);
    let (mut host, edited) = (Host::having_measured(&mix), mix.louder(20.0..35.0, 0.3));
    let shown = host.play(&edited, 16.0..26.0).reopen().shown();
    assert_eq!(shown.outcome.verdict(), Verdict::Incomplete);
    assert_eq!(shown.coverage.stale, [(26.0..60.0, Stale::Changed)]);
    assert!(host.play(&edited, 23.0..39.0).shown().outcome.passes());
    assert_near(host.integrated_lufs(), edited.source_lufs(), 0.02, "loudness");
}

#[test]
fn a_solo_in_the_host_is_no_failure_and_can_be_taken_back() {
    let mix = scenes(3, 30.0);
    let mut host = Host::having_measured(&mix);
    let lufs = host.integrated_lufs();
    host.shared.measurement.set_spec(Spec::parse("test", SPEC).ok());
    host.play(&mix.with_only_the_centre(0.0..30.0), 8.0..26.0);
    assert_eq!(host.shown().outcome.verdict(), Verdict::Incomplete);
    host.shared.measurement.edit(Timeline::take_back);
    assert_eq!((host.integrated_lufs(), host.programme().coverage.to_play()), (lufs, vec![]));
}

#[test]
fn after_a_ripple_edit_one_click_or_an_export_gives_the_new_figures() {
    let mix = scenes(4, 70.0).louder(10.0..30.0, 5.0).with_treble_in_the_lfe(45.0);
    let mix = mix.with(&[L, C, Ls], 55.05, &[0.5; 8]);
    for (cut, inserted_s) in [(10.0..30.0, 0.0), (10.0..30.04, 0.0), (20.0..20.0, 6.24)] {
        let edited = mix.clone().rippled(cut.clone(), &scenes(5, inserted_s));
        let (mut host, join_s) = (Host::new(), cut.start + inserted_s);
        host.play(&mix, 0.0..70.0).play(&edited, cut.start - 4.0..join_s + 6.0);
        let (_, by_s) = host.shown().ripple_s.unwrap();
        assert_near(by_s, edited.seconds() - 70.0, 0.06, "offset");
        let earlier = host.shared.measurement.edit(Timeline::follow_ripple);
        assert_alike(&host.play(&edited, 30.0..35.0).programme(), &edited.check(""));
        assert_eq!(host.programme().coverage.to_play(), []);

        host.shared.measurement.restore(&earlier);
        host.is_offline = true;
        let shown = host.play(&edited, 0.0..edited.seconds()).reopen().shown();
        assert_eq!(shown.outcome.incomplete(), [""; 0]);
        assert_alike(&shown, &edited.check(""));
    }
}

#[test]
fn a_whole_export_gives_the_programme_its_end_and_an_excerpt_never_does() {
    let (mix, mut host) = (scenes(7, 40.0), Host::new());
    host.is_offline = true;
    host.play(&mix, 0.0..40.0).is_offline = false;
    let edited = mix.rippled(15.0..25.0, &scenes(5, 0.0));
    host.play(&edited, 11.0..21.0).shared.measurement.edit(Timeline::follow_ripple);
    assert!(host.shown().outcome.passes() && host.shown().coverage.range == (0.0..30.0));

    host.is_offline = true;
    host.play(&edited, 0.0..8.0).is_offline = false;
    host.play(&edited.louder(0.0..30.0, 3.0), 0.0..8.0);
    assert_eq!(host.shown().outcome.verdict(), Verdict::Incomplete);
}

#[test]
fn an_excerpt_from_the_start_of_a_changed_mix_is_not_the_programme() {
    let mix = scenes(8, 40.0);
    for edited in
        [mix.clone().louder(0.0..40.0, 0.5), mix.clone().rippled(2.0..9.0, &scenes(5, 0.0))]
    {
        let mut host = Host::having_measured(&mix);
        host.is_offline = true;
        let shown = host.play(&edited, 0.0..12.0).reopen().shown();
        assert_eq!(
            (shown.outcome.verdict(), shown.coverage.range.end),
            (Verdict::Incomplete, 40.0)
        );
    }
}

#[test]
fn a_short_pass_that_is_only_quieter_casts_doubt() {
    let mix = scenes(9, 30.0);
    let mut host = Host::having_measured(&mix);
    let shown = host.play(&mix.with_only_the_centre(0.0..30.0), 10.0..12.0).reopen().shown();
    assert_eq!(shown.coverage.stale, [(0.0..10.0, Stale::Changed), (12.0..30.0, Stale::Changed)]);
}

#[test]
fn a_move_is_not_offered_once_the_rest_has_been_played_over() {
    let mix = scenes(10, 60.0);
    let mut host = Host::having_measured(&mix);
    host.play(&mix.clone().rippled(15.0..25.0, &scenes(5, 0.0)), 11.0..21.0);
    assert!(host.shown().ripple_s.is_some());
    assert_eq!(host.play(&mix, 30.0..36.0).shown().ripple_s, None);
}

#[test]
fn a_cleared_range_is_a_gap_without_its_findings() {
    let mut host = Host::new();
    host.play(&scenes(6, 30.0).overloaded(12.0).with_treble_in_the_lfe(14.0), 0.0..30.0);
    host.shared.measurement.edit(|timeline| timeline.clear(9.0..21.0));
    assert_eq!(host.reopen().programme().coverage.to_play(), [Range { start: 9.0, end: 21.0 }]);
    assert_eq!(host.codes(), []);
}

#[derive(Clone, Copy, Debug)]
enum Edit {
    Fader(f64),
    Cut,
    Insert,
    SoloInTheHost,
    Undo,
}

#[derive(Clone, Copy, Debug)]
enum Then {
    Play,
    Loop,
    PlayAtSpeed(f64),
    Reopen,
    LoadPreset,
    FollowRipple,
    PlayWhatIsAsked,
}

/// A share of the programme at which it starts, and its length in seconds.
fn stretch() -> impl Strategy<Value = (f64, f64)> {
    (0.0..1.0, 4.0..9.0)
}

fn place((share, seconds): (f64, f64), mix: &Audio) -> Range<f64> {
    let start = share * (mix.seconds() - seconds - 6.0);
    start..start + seconds
}

fn edit() -> impl Strategy<Value = Edit> {
    let fader = prop_oneof![-8.0..-0.2, 0.2..8.0].prop_map(Edit::Fader);
    let others =
        prop::sample::select(&[Edit::Cut, Edit::Insert, Edit::SoloInTheHost, Edit::Undo][..]);
    prop_oneof![1 => fader, 3 => others]
}

fn then() -> impl Strategy<Value = Then> {
    use Then::*;
    prop::sample::select(vec![
        Play,
        Play,
        Loop,
        PlayAtSpeed(1.02),
        PlayAtSpeed(0.5),
        Reopen,
        LoadPreset,
        FollowRipple,
        FollowRipple,
        PlayWhatIsAsked,
    ])
}

fn assert_any_pass_is_true(host: &Host, mix: &Audio) {
    if host.shown().outcome.passes() {
        let (timeline, plan) = mix.measure("");
        let query = Query::whole(&plan, RATE);
        let mut check = Outcome::new(String::new(), &timeline, &query);
        let lufs = check.readings.loudness(Mix::Source).integrated_lufs.unwrap();
        assert_near(host.integrated_lufs(), lufs, 0.1, "loudness");
        check.hold_to(Spec::parse("test", SPEC).unwrap(), timeline.points(&query));
        assert!(check.passes(), "{:?}", check.report.findings);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 0, ..seeded(12) })]

    #[test]
    fn a_pass_is_true_whatever_was_edited_and_playing_what_is_asked_ends_in_a_verdict(
        seed in 0..1000_u64,
        day in prop::collection::vec(
            (edit(), stretch(), (-4.0..2.0, 2.0..12.0), prop::collection::vec((then(), stretch()), 0..3)),
            2..5,
        ),
    ) {
        let mut mix = scenes(seed, 50.0);
        let mut host = Host::having_measured(&mix);
        host.shared.measurement.set_spec(Some(Spec::parse("test", SPEC).unwrap()));
        let mut last: Option<(Audio, Range<f64>)> = None;
        for (step, (edit, stretch, (lead_s, heard_s), afterwards)) in day.into_iter().enumerate() {
            let (before, during) = (mix.clone(), place(stretch, &mix));
            // At least two seconds of the edit.
            let heard: (f64, f64) = (lead_s, heard_s);
            let mut heard = (during.start + heard.0).max(0.0)..during.start + heard.0.max(0.0) + heard.1 + 1.0;
            let inserted = |seconds| scenes(seed + 1000 + step as u64, seconds);
            mix = match (edit, last.take()) {
                (Edit::Fader(db), _) => mix.louder(during, db),
                (Edit::Cut, _) => mix.rippled(during, &inserted(0.0)),
                (Edit::Insert, _) => mix.rippled(during.start..during.start, &inserted(stretch.1)),
                (Edit::Undo, Some((earlier, played))) => {
                    heard = played;
                    earlier
                }
                (Edit::SoloInTheHost | Edit::Undo, _) => mix.with_only_the_centre(during),
            };
            heard.end = heard.end.min(mix.seconds());
            host.shared.measurement.set_range(Some(0.0..mix.seconds()));
            host.play(&mix, heard.clone());
            last = Some((before, heard));
            assert_any_pass_is_true(&host, &mix);

            for (then, stretch) in afterwards {
                let during = place(stretch, &mix);
                let start_s = during.start;
                match then {
                    Then::Play => _ = host.play(&mix, during),
                    Then::Loop => _ = host.roll(&mix, during.clone(), Transport::Playing).play(&mix, during),
                    Then::PlayAtSpeed(speed) => {
                        host.roll(&mix, during, |time| Transport::Playing(start_s + speed * (time - start_s))).stop();
                    }
                    Then::Reopen => _ = host.reopen(),
                    Then::LoadPreset => {
                        let mut preset = state::save(&Host::new().shared);
                        state::leave_out_timeline(&mut preset);
                        state::finish_loading(&host.shared, &preset.fields);
                    }
                    Then::FollowRipple => _ = host.shared.measurement.edit(Timeline::follow_ripple),
                    Then::PlayWhatIsAsked => _ = host.play_what_is_asked(&mix),
                }
                assert_any_pass_is_true(&host, &mix);
            }
        }
        assert_ne!(host.play_what_is_asked(&mix).shown().outcome.verdict(), Verdict::Incomplete);
        assert_near(host.integrated_lufs(), mix.source_lufs(), 0.1, "loudness");
        assert_any_pass_is_true(&host, &mix);
    }
}
