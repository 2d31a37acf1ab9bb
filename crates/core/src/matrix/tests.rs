//! Expected gains are those that BS.775 prints, to its four decimals.

use proptest::prelude::*;

use super::*;
use crate::dsp::gain_to_db;
use crate::layout::Speaker::*;
use crate::layout::{Layout, NamedLayout};
use crate::testing::{assert_near, layout, seeded};

/// Printed as 0.7071.
const H: f64 = std::f64::consts::FRAC_1_SQRT_2;

/// Every output that gets anything, with its gain from each input.
type Rows<'a, const N: usize> = &'a [(Speaker, [f64; N])];

fn fold(from: &str, to: &str, gains: Gains) -> Matrix {
    convert(layout(from).set(), layout(to).set(), &gains)
}

#[track_caller]
fn assert_rows<const N: usize>(matrix: &Matrix, inputs: [Speaker; N], rows: Rows<N>) {
    for to in Speaker::ALL {
        let expected = rows.iter().find(|row| row.0 == to).map_or([0.0; N], |row| row.1);
        for (from, expected) in inputs.into_iter().zip(expected) {
            assert_near(matrix.gain(to, from), expected, 5e-5, &format!("{from} to {to}"));
        }
    }
}

#[test]
fn table_2_gives_all_six_folds() {
    let table: [(&str, Rows<6>); 6] = [
        ("1/0", &[(C, [H, H, 1.0, 0.5, 0.5, 0.0])]),
        ("2/0", &[(L, [1.0, 0.0, H, H, 0.0, 0.0]), (R, [0.0, 1.0, H, 0.0, H, 0.0])]),
        (
            "3/0",
            &[
                (L, [1.0, 0.0, 0.0, H, 0.0, 0.0]),
                (R, [0.0, 1.0, 0.0, 0.0, H, 0.0]),
                (C, [0.0, 0.0, 1.0, 0.0, 0.0, 0.0]),
            ],
        ),
        (
            "2/1",
            &[
                (L, [1.0, 0.0, H, 0.0, 0.0, 0.0]),
                (R, [0.0, 1.0, H, 0.0, 0.0, 0.0]),
                (Cs, [0.0, 0.0, 0.0, H, H, 0.0]),
            ],
        ),
        (
            "3/1",
            &[
                (L, [1.0, 0.0, 0.0, 0.0, 0.0, 0.0]),
                (R, [0.0, 1.0, 0.0, 0.0, 0.0, 0.0]),
                (C, [0.0, 0.0, 1.0, 0.0, 0.0, 0.0]),
                (Cs, [0.0, 0.0, 0.0, H, H, 0.0]),
            ],
        ),
        (
            "2/2",
            &[
                (L, [1.0, 0.0, H, 0.0, 0.0, 0.0]),
                (R, [0.0, 1.0, H, 0.0, 0.0, 0.0]),
                (Ls, [0.0, 0.0, 0.0, 1.0, 0.0, 0.0]),
                (Rs, [0.0, 0.0, 0.0, 0.0, 1.0, 0.0]),
            ],
        ),
    ];
    for (to, rows) in table {
        assert_rows(&fold("5.1", to, Gains::RECOMMENDED), [L, R, C, Ls, Rs, Lfe], rows);
    }
}

#[test]
fn annex_8_applies_only_where_a_surround_goes_to_the_front() {
    for surround in [0.5, 0.0] {
        let gains = Gains { surround, ..Gains::RECOMMENDED };
        assert_rows(&fold("5.0", "2/0", gains), [Ls], &[(L, [surround])]);
        assert_rows(&fold("5.0", "3/0", gains), [Rs], &[(R, [surround])]);
        assert_rows(&fold("5.0", "1/0", gains), [Ls], &[(C, [H * surround])]);
        assert_rows(&fold("5.0", "3/1", gains), [Ls], &[(Cs, [H])]);
        assert_rows(&fold("5.0", "2/2", gains), [Ls], &[(Ls, [1.0])]);
    }
}

#[test]
fn mono_follows_centre_but_a_mono_source_does_not() {
    let gains = Gains { centre: 0.5, ..Gains::RECOMMENDED };
    assert_rows(&fold("5.0", "mono", gains), [C], &[(C, [H])]);
    assert_rows(&fold("mono", "mono", gains), [C], &[(C, [1.0])]);
    assert_rows(&fold("mono", "stereo", gains), [C], &[(L, [H]), (R, [H])]);
}

#[test]
fn the_default_folds_have_their_known_worst_cases() {
    for (to, db) in [("stereo", 7.66), ("mono", 10.67)] {
        assert_near(
            gain_to_db(fold("5.1", to, Gains::RECOMMENDED).worst_case_gain()),
            db,
            0.005,
            to,
        );
    }
}

#[test]
fn the_lfe_is_kept_dropped_or_mixed() {
    let with = |lfe| Gains::RECOMMENDED.with_lfe(lfe);
    assert_rows(&fold("5.1", "2.1", with(LfeRoute::Keep)), [Lfe], &[(Lfe, [1.0])]);
    assert_rows(&fold("5.1", "2.1", with(LfeRoute::Drop)), [Lfe], &[]);
    assert_rows(&fold("5.1", "5.1", with(LfeRoute::Mix(3.0))), [Lfe], &[(L, [1.5]), (R, [1.5])]);
    assert_rows(&fold("5.1", "mono", with(LfeRoute::Mix(3.0))), [Lfe], &[(C, [3.0])]);
}

#[test]
fn three_four_comes_down_by_k1_to_k4() {
    let gains =
        Gains { side: 0.9, rear: 0.8, side_cross: 0.2, rear_cross: 0.1, ..Gains::RECOMMENDED };
    let inputs = [Ls, Lrs, Rs, Rrs];
    assert_rows(
        &fold("7.1", "5.1", gains),
        inputs,
        &[(Ls, [0.9, 0.8, 0.2, 0.1]), (Rs, [0.2, 0.1, 0.9, 0.8])],
    );
    assert_rows(&fold("5.1", "5.1", gains), [Ls], &[(Ls, [1.0])]);
    assert_rows(&fold("7.1", "7.0", gains), [Ls], &[(Ls, [1.0])]);
    assert_rows(
        &fold("7.1", "stereo", Gains::RECOMMENDED),
        inputs,
        &[(L, [H, H, 0.0, 0.0]), (R, [0.0, 0.0, H, H])],
    );
}

#[test]
fn annex_5_invents_no_centre_and_no_surround() {
    assert_rows(&fold("mono", "5.1", Gains::RECOMMENDED), [C], &[(C, [1.0])]);
    assert_rows(&fold("mono", "quad", Gains::RECOMMENDED), [C], &[(L, [H]), (R, [H])]);
    assert_rows(
        &fold("stereo", "7.1.4", Gains::RECOMMENDED),
        [L, R],
        &[(L, [1.0, 0.0]), (R, [0.0, 1.0])],
    );
}

#[test]
fn a_mono_surround_is_decorrelated_only_on_its_way_up() {
    let cases: [(&str, &str, Rows<1>, Route); 5] = [
        ("3/1", "3/2", &[(Ls, [H]), (Rs, [H])], Route::Decorrelated),
        (
            "3/1",
            "3/4",
            &[(Ls, [0.5]), (Rs, [0.5]), (Lrs, [0.5]), (Rrs, [0.5])],
            Route::Decorrelated,
        ),
        ("6.1", "7.1", &[(Lrs, [H]), (Rrs, [H])], Route::Decorrelated),
        ("6.1", "5.1", &[(Ls, [H]), (Rs, [H])], Route::Direct),
        ("3/1", "2/0", &[(L, [0.5]), (R, [0.5])], Route::Direct),
    ];
    for (from, to, rows, route) in cases {
        let matrix = fold(from, to, Gains::RECOMMENDED);
        assert_rows(&matrix, [Cs], rows);
        assert!(rows.iter().all(|row| matrix.route(row.0, Cs) == route), "{from} to {to}");
    }
}

#[test]
fn extra_fronts_and_heights_go_to_their_neighbours() {
    let gains = Gains { top: 0.5, ..Gains::RECOMMENDED };
    assert_rows(&fold("sdds", "5.1", gains), [Lc], &[(L, [H]), (C, [H])]);
    let inputs = [Lw, Ltf, Lts, Ltr];
    assert_rows(
        &fold("9.1.6", "5.1", gains),
        inputs,
        &[(L, [1.0, 0.5, 0.0, 0.0]), (Ls, [0.0, 0.0, 0.5, 0.5])],
    );
    assert_rows(
        &fold("9.1.6", "7.1", gains),
        inputs,
        &[(L, [1.0, 0.5, 0.0, 0.0]), (Lrs, [0.0, 0.0, 0.5, 0.5])],
    );
    assert_rows(&fold("7.1.4", "7.1.2", gains), [Rtf, Rtr], &[(Rts, [1.0, 1.0])]);
}

#[test]
fn table_1_encodes_and_decodes_whatever_the_coefficients() {
    let gains = Gains { centre: 0.5, surround: 0.0, ..Gains::RECOMMENDED };
    let encoder =
        encode(Layout::FIVE_ONE.set(), abtq_layout(true).set(), Encoding::Abtq, &gains, true);
    let rows = [
        (L, [1.0, 0.0, H, H, 0.0]),
        (R, [0.0, 1.0, H, 0.0, H]),
        (C, [0.0, 0.0, H, 0.0, 0.0]),
        (Ls, [0.0, 0.0, 0.0, H, H]),
        (Rs, [0.0, 0.0, 0.0, H, -H]),
    ];
    assert_rows(&encoder, [L, R, C, Ls, Rs], &rows);
    assert!(
        encoder.then(&abtq_decoder()).terms().eq(Matrix::identity(Layout::FIVE_ONE.set()).terms())
    );
}

#[test]
fn matrixed_stereo_has_the_surrounds_out_of_phase() {
    for (encoding, own, other) in [(Encoding::LtRt, H, H), (Encoding::LtRt2, 0.871, 0.490)] {
        let matrix = encode(
            Layout::FIVE_ONE.set(),
            Layout::STEREO.set(),
            encoding,
            &Gains::RECOMMENDED,
            true,
        );
        let rows = [(L, [1.0, 0.0, H, -own, -other, 0.0]), (R, [0.0, 1.0, H, other, own, 0.0])];
        assert_rows(&matrix, [L, R, C, Ls, Rs, Lfe], &rows);
        assert_eq!([matrix.route(L, C), matrix.route(L, Rs)], [Route::InPhase, Route::Quadrature]);
    }
}

proptest! {
    #![proptest_config(seeded(8))]

    #[test]
    fn every_pair_of_layouts_is_symmetric_and_loses_no_main_channel(
        [centre, surround, side, rear, side_cross, rear_cross, top] in prop::array::uniform7(0.01..1.414),
    ) {
        let lfe = LfeRoute::Mix(1.0);
        let gains = Gains { centre, surround, side, rear, side_cross, rear_cross, top, lfe };
        let layouts = NamedLayout::all().map(|named| named.layout().set());
        for (from, to) in layouts.clone().flat_map(|from| layouts.clone().map(move |to| (from, to))) {
            let matrix = convert(from, to, &gains);
            for term in matrix.terms() {
                prop_assert!(term.gain.is_finite() && term.gain > 0.0);
                prop_assert!(from.contains(term.from) && to.contains(term.to));
                let mirrored = matrix.gain(term.to.mirror(), term.from.mirror());
                prop_assert!((mirrored - term.gain).abs() < 1e-12, "{term:?}");
            }
            prop_assert!(from.iter().all(|speaker| matrix.uses(speaker)), "{matrix:?}");
            if from.minus(to).is_empty() {
                let mains = from.intersection(SpeakerSet::MAINS);
                prop_assert!(Matrix::identity(mains).then(&matrix).terms().eq(Matrix::identity(mains).terms()));
            }
        }
    }
}

#[test]
fn any_speakers_reach_any_others_without_a_panic() {
    let mut noise = crate::dsp::Noise::new(1);
    let mut some =
        || SpeakerSet::ALL.iter().filter(|_| noise.sample() > 0.3).collect::<SpeakerSet>();
    for _ in 0..5000 {
        let (from, to) = (some(), some());
        assert!(convert(from, to, &Gains::RECOMMENDED).terms().all(|term| to.contains(term.to)));
    }
}
