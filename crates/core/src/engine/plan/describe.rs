//! A plan in figures and words, for the command and the editor.

use std::f64::consts::FRAC_1_SQRT_2;

use super::{Heard, Plan};
use crate::dsp::gain_to_db;
use crate::layout::Speaker::{self, L, R};
use crate::layout::SpeakerSet;
use crate::matrix::{Encoding, Gains, LfeRoute, Matrix, Term, encode};
use crate::monitor_set::USUAL_BASS_GAIN;
use crate::settings::*;

impl Plan {
    pub fn source_name(&self) -> String {
        self.source_encoding.format_name(self.source)
    }

    pub fn programme_name(&self) -> String {
        self.programme_encoding.format_name(self.programme)
    }

    /// What the input's channel `speaker` carries, such as "C" or "Q1"; `None` if it is ignored.
    pub fn input_name(&self, speaker: Speaker) -> Option<&'static str> {
        let carried = self.intake.naming.terms().find(|term| term.from == speaker)?.to;
        Some(self.source_encoding.channel_name(carried))
    }

    /// From the input's channels to the output's, above the crossovers and with filters left out.
    pub fn overall(&self) -> Matrix {
        let levels = Matrix::diagonal(SpeakerSet::ALL, |speaker| self.monitor.level_of(speaker));
        let feeds = self.feeds_matrix(&self.monitor.to_room).then(&levels);
        feeds.then(&self.monitor.placement).plus(&self.bypass())
    }

    /// Each output channel's gain at full volume for inputs that are unrelated and equally loud,
    /// redirected bass included.
    pub fn output_levels(&self) -> [f64; crate::layout::MAX_CHANNELS] {
        let with_bass = Matrix::identity(SpeakerSet::ALL).plus(&self.monitor.bass);
        let feeds = self.feeds_matrix(&self.monitor.to_room.then(&with_bass));
        let matrix = feeds.then(&self.monitor.placement).plus(&self.bypass());
        let mut levels = [0.0; _];
        for (level, &to) in levels.iter_mut().zip(self.output.speakers()) {
            *level = matrix.terms_into(to).map(|term| term.gain * term.gain).sum::<f64>().sqrt();
        }
        levels
    }

    /// From the input to the feeds at full volume, by way of `to_room`.
    fn feeds_matrix(&self, to_room: &Matrix) -> Matrix {
        if self.settings.choice::<Signal>() != Signal::Off {
            return Matrix::ZERO;
        }
        let mut matrix = self.intake.matrix().then(&self.service_gains());
        if self.monitor.heard == Heard::Programme {
            matrix = matrix.then(&self.monitor.format.fold);
        }
        let trims =
            Matrix::diagonal(self.feeds.set(), |speaker| self.monitor.trims[speaker as usize]);
        matrix = matrix.then(to_room).then(&self.monitor.spread);
        if let Some(layout) = self.monitor.virtual_speakers {
            // Only in the bass is a head a matter of gains.
            let to_ears = |from| [L, R].map(|ear| Term::direct(ear, from, USUAL_BASS_GAIN));
            matrix = matrix.then(&layout.set().iter().flat_map(to_ears).collect());
        }
        matrix.then(&trims)
    }

    /// The most by which a feed can exceed the inputs' peak at full volume, with redirected bass
    /// and the highest gain of its EQ.
    pub fn worst_case_feed_db(&self) -> f64 {
        let monitor = &self.monitor;
        let large = |speaker: Speaker| {
            if monitor.crossovers[speaker as usize].is_none() { 1.0 } else { 0.0 }
        };
        let in_the_bass = Matrix::diagonal(SpeakerSet::ALL, large).plus(&monitor.bass);
        let eq = Matrix::diagonal(self.feeds.set(), |speaker| monitor.eq[speaker as usize].peak);
        let worst = |to_room: &Matrix| self.feeds_matrix(to_room).then(&eq).worst_case_gain();
        gain_to_db(worst(&monitor.to_room).max(worst(&monitor.to_room.then(&in_the_bass))))
    }

    /// The highest `volume` at which no feed can exceed the inputs' peak, down to the tenth.
    pub fn safe_volume_db(&self) -> f64 {
        (-(self.worst_case_feed_db() * 10.0 - 1e-6).ceil() / 10.0).min(0.0)
    }

    /// The most by which the programme can exceed the source's peak.
    pub fn worst_case_fold_db(&self) -> f64 {
        gain_to_db(self.fold.worst_case_gain())
    }

    /// Whether the fold is none that BS.775 gives, with any of Annex 8's choices.
    pub fn departs_from_recommendation(&self) -> bool {
        if matches!(self.programme_encoding, Encoding::LtRt | Encoding::LtRt2) {
            return true;
        }
        let lfe = if self.settings.choice::<LfeMode>() == LfeMode::Drop {
            LfeRoute::Drop
        } else {
            LfeRoute::Keep
        };
        let (from, to) = (self.source.set(), self.programme.set());
        let is_given_by = |surround, pair| {
            let gains = Gains { surround, side: pair, rear: pair, lfe, ..Gains::RECOMMENDED };
            encode(from, to, self.programme_encoding, &gains, false)
                .scaled(self.gain)
                .terms()
                .eq(self.fold.terms())
        };
        // The 1992 edition folds each pair of 3/4 at −3 dB.
        let pairs = [1.0, FRAC_1_SQRT_2];
        ![FRAC_1_SQRT_2, 0.5, 0.0]
            .into_iter()
            .any(|surround| pairs.into_iter().any(|pair| is_given_by(surround, pair)))
    }
}
