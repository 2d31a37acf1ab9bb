//! The formats whose channels are mixtures and not speakers: A B T Q1 Q2, and Lt/Rt.

use std::f64::consts::{FRAC_1_SQRT_2 as MINUS_3_DB, SQRT_2};

use super::{Gains, Matrix, Route, Term, convert};
use crate::layout::Speaker::{self, *};
use crate::layout::{Layout, SpeakerSet};

/// How the channels of a format relate to its speakers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Discrete,
    /// BS.775-4, Annex 3. A, B, T, Q1 and Q2 travel in the places of L, R, C, Ls and Rs.
    Abtq,
    /// Matrixed stereo with one surround.
    LtRt,
    /// Matrixed stereo with two surrounds.
    LtRt2,
}

const A: Speaker = L;
const B: Speaker = R;
const T: Speaker = C;
const Q1: Speaker = Ls;
const Q2: Speaker = Rs;

const THREE_TWO: Layout = Layout::of(&[L, R, C, Ls, Rs]);
const THREE_TWO_THEN_LFE: Layout = Layout::of(&[L, R, C, Ls, Rs, Lfe]);

/// Annex 3, Table 1: each output with its gains from L, R, C, LS and RS.
const ABTQ_ENCODER: [(Speaker, [f64; 5]); 5] = [
    (A, [1.0, 0.0, MINUS_3_DB, MINUS_3_DB, 0.0]),
    (B, [0.0, 1.0, MINUS_3_DB, 0.0, MINUS_3_DB]),
    (T, [0.0, 0.0, MINUS_3_DB, 0.0, 0.0]),
    (Q1, [0.0, 0.0, 0.0, MINUS_3_DB, MINUS_3_DB]),
    (Q2, [0.0, 0.0, 0.0, MINUS_3_DB, -MINUS_3_DB]),
];

/// Annex 3, Table 1: each output with its gains from A, B, T, Q1 and Q2.
const ABTQ_DECODER: [(Speaker, [f64; 5]); 5] = [
    (L, [1.0, 0.0, -1.0, -0.5, -0.5]),
    (R, [0.0, 1.0, -1.0, -0.5, 0.5]),
    (C, [0.0, 0.0, SQRT_2, 0.0, 0.0]),
    (Ls, [0.0, 0.0, 0.0, MINUS_3_DB, MINUS_3_DB]),
    (Rs, [0.0, 0.0, 0.0, MINUS_3_DB, -MINUS_3_DB]),
];

/// A surround's gain into the total of its own side and of the other, at the default `surround`.
const LTRT_SURROUND: (f64, f64) = (MINUS_3_DB, MINUS_3_DB);
const LTRT2_SURROUND: (f64, f64) = (0.871, 0.490);

impl Encoding {
    /// For a sentence, such as "5.1" or "Lt/Rt".
    pub fn format_name(self, layout: Layout) -> String {
        match self {
            Encoding::Discrete => layout.usual_name(),
            Encoding::Abtq => "A B T Q1 Q2".into(),
            Encoding::LtRt => "Lt/Rt".into(),
            Encoding::LtRt2 => "Lt/Rt II".into(),
        }
    }

    /// The name of the channel that travels in the place of `speaker`.
    pub fn channel_name(self, speaker: Speaker) -> &'static str {
        match (self, speaker) {
            (Encoding::Abtq, A) => "A",
            (Encoding::Abtq, B) => "B",
            (Encoding::Abtq, T) => "T",
            (Encoding::Abtq, Q1) => "Q1",
            (Encoding::Abtq, Q2) => "Q2",
            (Encoding::LtRt | Encoding::LtRt2, L) => "Lt",
            (Encoding::LtRt | Encoding::LtRt2, R) => "Rt",
            _ => speaker.label(),
        }
    }
}

/// The places of A B T Q1 Q2, then the LFE if there is one.
pub const fn abtq_layout(with_lfe: bool) -> Layout {
    if with_lfe { THREE_TWO_THEN_LFE } else { THREE_TWO }
}

pub(crate) fn abtq_decoder() -> Matrix {
    table(&ABTQ_DECODER)
}

/// The matrix from the speakers `from` to the channels `to` of a format with this encoding.
/// `quarter_turn` shifts the surrounds of Lt/Rt by 90 degrees.
pub fn encode(
    from: SpeakerSet,
    to: SpeakerSet,
    encoding: Encoding,
    gains: &Gains,
    quarter_turn: bool,
) -> Matrix {
    // The encoders mix the surrounds again, which would undo any decorrelation.
    let convert_to = |speakers| convert(from, speakers, gains).without_phase();
    let (own, other) = match encoding {
        Encoding::Discrete => return convert(from, to, gains),
        Encoding::Abtq => return convert_to(to).then(&table(&ABTQ_ENCODER)),
        Encoding::LtRt => LTRT_SURROUND,
        Encoding::LtRt2 => LTRT2_SURROUND,
    };
    let (front, back) = if quarter_turn {
        (Route::InPhase, Route::Quadrature)
    } else {
        (Route::Direct, Route::Direct)
    };
    let level = gains.surround / MINUS_3_DB;
    let totals = [
        (L, L, 1.0, front),
        (R, R, 1.0, front),
        (L, Ls, -own * level, back),
        (L, Rs, -other * level, back),
        (R, Ls, other * level, back),
        (R, Rs, own * level, back),
    ];
    let totals = totals.into_iter().map(|(to, from, gain, route)| Term { to, from, gain, route });
    convert_to([L, R, Ls, Rs].into_iter().collect()).then(&totals.collect())
}

/// The rows of Table 1, and the LFE passed as it is.
fn table(rows: &[(Speaker, [f64; 5])]) -> Matrix {
    let mut matrix = Matrix::from_iter([Term::direct(Lfe, Lfe, 1.0)]);
    for &(to, gains) in rows {
        for (&from, gain) in THREE_TWO.speakers().iter().zip(gains) {
            matrix.add(Term::direct(to, from, gain));
        }
    }
    matrix
}
