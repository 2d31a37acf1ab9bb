//! Conversion between any two sets of speakers: down by BS.775-4, Annex 4, and up by Annex 5.

use std::f64::consts::FRAC_1_SQRT_2 as MINUS_3_DB;

use super::{Matrix, Route, Term};
use crate::layout::Speaker::{self, *};
use crate::layout::SpeakerSet;
use crate::settings::{Setting, Settings};

/// What becomes of the LFE.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LfeRoute {
    /// To the target's LFE channel as it is; dropped if there is none. Annex 7, Fig. 9.
    Keep,
    Drop,
    /// Into the front speakers at this gain in all. Annex 7, Fig. 5.
    Mix(f64),
    /// To the target's subwoofer at this gain; mixed in if there is none.
    Reproduce(f64),
}

/// The coefficients of a conversion, named as their settings.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Gains {
    pub centre: f64,
    pub surround: f64,
    pub side: f64,
    pub rear: f64,
    pub(crate) side_cross: f64,
    pub(crate) rear_cross: f64,
    pub top: f64,
    pub lfe: LfeRoute,
}

impl Gains {
    /// Annex 4, Table 2.
    pub(crate) const RECOMMENDED: Gains = Gains {
        centre: MINUS_3_DB,
        surround: MINUS_3_DB,
        side: 1.0,
        rear: 1.0,
        side_cross: 0.0,
        rear_cross: 0.0,
        top: 1.0,
        lfe: LfeRoute::Keep,
    };

    pub(crate) fn from_settings(settings: &Settings, lfe: LfeRoute) -> Gains {
        Gains {
            centre: settings.get(Setting::Centre),
            surround: settings.get(Setting::Surround),
            side: settings.get(Setting::Side),
            rear: settings.get(Setting::Rear),
            side_cross: settings.get(Setting::SideCross),
            rear_cross: settings.get(Setting::RearCross),
            top: settings.get(Setting::Top),
            lfe,
        }
    }

    pub(crate) const fn with_lfe(self, lfe: LfeRoute) -> Gains {
        Gains { lfe, ..self }
    }
}

/// The matrix that takes the speakers `from` to the speakers `to`. Only a speaker that the target
/// lacks is folded, and a speaker that nothing feeds stays silent.
pub fn convert(from: SpeakerSet, to: SpeakerSet, gains: &Gains) -> Matrix {
    let mut fold = Fold { from, to, gains, input: L, matrix: Matrix::ZERO };
    for speaker in from.iter() {
        fold.input = speaker;
        fold.start(speaker);
    }
    fold.matrix
}

/// Follows one input after another down the hierarchy until it meets speakers that exist.
struct Fold<'a> {
    from: SpeakerSet,
    to: SpeakerSet,
    gains: &'a Gains,
    input: Speaker,
    matrix: Matrix,
}

impl Fold<'_> {
    fn start(&mut self, speaker: Speaker) {
        // The 1992 edition, Annex 3: 3/4 comes down by way of 3/2.
        let merges_pairs =
            self.from.contains(Lrs) && !self.to.contains(Lrs) && !self.has_three_surrounds();
        let surround = on_side_of(speaker, Ls);
        let (own, cross) = match speaker {
            Lfe => return self.lfe(),
            C => return self.place_centre(1.0),
            Ls | Rs if merges_pairs => (self.gains.side, self.gains.side_cross),
            Lrs | Rrs if merges_pairs => (self.gains.rear, self.gains.rear_cross),
            _ => return self.place(speaker, 1.0),
        };
        self.place(surround, own);
        self.place(surround.mirror(), cross);
    }

    fn place(&mut self, speaker: Speaker, gain: f64) {
        if self.to.contains(speaker) {
            return self.matrix.add(Term::direct(speaker, self.input, gain));
        }
        let beside = |left| on_side_of(speaker, left);
        match speaker {
            L | R if self.to.contains(C) => self.place(C, gain * MINUS_3_DB),
            L | R | Lfe => {}
            // Annex 5, §1.1: a mono programme is not a centre channel.
            C if !self.from.contains(L) => self.place_pair(L, gain * MINUS_3_DB),
            C => self.place_pair(L, gain * self.gains.centre),
            Ls | Rs if self.to.contains(Cs) => self.place(Cs, gain * MINUS_3_DB),
            Ls | Rs => self.place(beside(L), gain * self.gains.surround),
            Lrs | Rrs if self.has_three_surrounds() => self.place(Cs, gain * MINUS_3_DB),
            Lrs | Rrs => self.place(beside(Ls), gain),
            Cs => self.mono_surround(gain),
            Lc | Rc => {
                self.place(beside(L), gain * MINUS_3_DB);
                self.place_centre(gain * MINUS_3_DB);
            }
            Lw | Rw => self.place(beside(L), gain),
            Ltf | Rtf => self.height([Lts, Ltr].map(beside), beside(L), gain),
            Lts | Rts | Ltr | Rtr => {
                let below = if self.to.contains(Lrs) { Lrs } else { Ls };
                self.height([Ltr, Lts, Ltf].map(beside), beside(below), gain);
            }
        }
    }

    fn place_pair(&mut self, left: Speaker, gain: f64) {
        self.place(left, gain);
        self.place(left.mirror(), gain);
    }

    fn has_three_surrounds(&self) -> bool {
        self.to.contains(Ls) && self.to.contains(Cs)
    }

    fn place_centre(&mut self, gain: f64) {
        // Mono is 0.7071 (L' + R') of the stereo fold, so it follows `centre`.
        let by_way_of_stereo = self.from.contains(L) && !self.to.contains(L);
        if by_way_of_stereo {
            self.place_pair(L, gain * self.gains.centre)
        } else {
            self.place(C, gain)
        }
    }

    /// Annex 5, §2.2: one signal on several surrounds is decorrelated and keeps its power. Where it
    /// joins other surround signals it is on its way down, and is only shared out.
    fn mono_surround(&mut self, gain: f64) {
        let free = self.to.minus(self.from);
        let outputs = [Ls, Rs, Lrs, Rrs].into_iter().filter(|&speaker| free.contains(speaker));
        let count = outputs.clone().count();
        if count == 0 {
            return self.place_pair(Ls, gain * MINUS_3_DB);
        }
        let gain = gain * (1.0 / count as f64).sqrt();
        for to in outputs {
            self.matrix.add(Term { to, from: self.input, gain, route: Route::Decorrelated });
        }
    }

    /// A height stays one if the target has any; else it goes into the bed. BS.2127.
    fn height<const N: usize>(&mut self, nearest_first: [Speaker; N], below: Speaker, gain: f64) {
        match nearest_first.into_iter().find(|&height| self.to.contains(height)) {
            Some(height) => self.place(height, gain),
            None => self.place(below, gain * self.gains.top),
        }
    }

    fn lfe(&mut self) {
        match self.gains.lfe {
            LfeRoute::Drop => {}
            LfeRoute::Keep => self.place(Lfe, 1.0),
            LfeRoute::Reproduce(gain) if self.to.contains(Lfe) => self.place(Lfe, gain),
            // Bass from two loudspeakers adds in phase, so each takes half.
            LfeRoute::Reproduce(gain) | LfeRoute::Mix(gain) if self.to.contains(L) => {
                self.place_pair(L, gain / 2.0);
            }
            LfeRoute::Reproduce(gain) | LfeRoute::Mix(gain) => self.place(C, gain),
        }
    }
}

/// `left`, or its mirror if `speaker` is on the right.
fn on_side_of(speaker: Speaker, left: Speaker) -> Speaker {
    if speaker.is_right() { left.mirror() } else { left }
}
