//! A plan in figures and words, for the command and the editor.

use std::f64::consts::FRAC_1_SQRT_2;

use super::{Heard, Plan};
use crate::dsp::gain_to_db;
use crate::layout::{Layout, Speaker, SpeakerSet};
use crate::matrix::{Encoding, Gains, LfeRoute, Matrix, Route, encode};
use crate::settings::*;

impl Plan {
    /// What the input's channel `speaker` carries, such as "C" or "Q1"; `None` if it is ignored.
    pub(crate) fn input_name(&self, speaker: Speaker) -> Option<&'static str> {
        let carried = self.intake.naming.terms().find(|term| term.from == speaker)?.to;
        Some(self.source_encoding.channel_name(carried))
    }

    /// From the input's channels to the output's, above the crossovers and with filters left out.
    pub(crate) fn overall(&self) -> Matrix {
        let feeds = self.feeds_matrix(&self.monitor.to_room).scaled(self.monitor.level);
        feeds.then(&self.monitor.placement).plus(&self.bypass())
    }

    /// From the input to the feeds at full volume, by way of `to_room`.
    fn feeds_matrix(&self, to_room: &Matrix) -> Matrix {
        if self.settings.choice::<Signal>() != Signal::Off {
            return Matrix::ZERO;
        }
        let mut matrix = self.intake.matrix().then(&self.service_gains());
        if self.monitor.heard == Heard::Programme {
            matrix = matrix.then(&self.fold);
        }
        let trims =
            Matrix::diagonal(self.feeds.set(), |speaker| self.monitor.trims[speaker as usize]);
        matrix.then(to_room).then(&self.monitor.spread).then(&trims)
    }

    /// The most by which a feed can exceed the inputs' peak at full volume, redirected bass
    /// included. The `volume` that makes the feeds safe is minus this.
    pub(crate) fn worst_case_feed_db(&self) -> f64 {
        let monitor = &self.monitor;
        let large = |speaker: Speaker| {
            if monitor.crossovers[speaker as usize].is_none() { 1.0 } else { 0.0 }
        };
        let in_the_bass = Matrix::diagonal(SpeakerSet::ALL, large).plus(&monitor.bass);
        let worst = |to_room: &Matrix| self.feeds_matrix(to_room).worst_case_gain();
        gain_to_db(worst(&monitor.to_room).max(worst(&monitor.to_room.then(&in_the_bass))))
    }

    /// The most by which the programme can exceed the source's peak.
    pub(crate) fn worst_case_fold_db(&self) -> f64 {
        gain_to_db(self.fold.worst_case_gain())
    }

    /// Whether the fold is none that BS.775 gives, with any of Annex 8's choices.
    pub(crate) fn departs_from_recommendation(&self) -> bool {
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
            encode(from, to, self.programme_encoding, &gains, false).terms().eq(self.fold.terms())
        };
        // The 1992 edition folds each pair of 3/4 at −3 dB.
        let pairs = [1.0, FRAC_1_SQRT_2];
        ![FRAC_1_SQRT_2, 0.5, 0.0]
            .into_iter()
            .any(|surround| pairs.into_iter().any(|pair| is_given_by(surround, pair)))
    }

    /// [`overall`](Self::overall) as an ffmpeg filter.
    pub(crate) fn ffmpeg_pan(&self) -> String {
        let matrix = self.overall();
        let output = self.output;
        let has_mask = output.mask().count_ones() as usize == output.channels();
        let mut filter = match output {
            _ if self.output_encoding == Encoding::Abtq
                || !has_mask
                || output != output.in_wav_order() =>
            {
                format!("pan={}c", output.channels())
            }
            Layout::MONO | Layout::STEREO | Layout::FIVE_ONE => {
                format!("pan={}", output.usual_name())
            }
            _ => format!("pan={:#x}", output.mask()),
        };
        for (row, &to) in output.speakers().iter().enumerate() {
            let gains = self
                .input
                .speakers()
                .iter()
                .map(|&from| (matrix.gain(to, from) * 1e9).round() / 1e9);
            let terms = gains.enumerate().filter(|&(_, gain)| gain != 0.0);
            let sum: String = terms.map(|(column, gain)| format!("{gain:+}*c{column}")).collect();
            let sum = if sum.is_empty() { "0*c0" } else { sum.trim_start_matches('+') };
            filter += &format!("|c{row}={sum}");
        }
        filter
    }

    /// What is in force that a matrix of gains cannot do.
    pub(crate) fn pan_caveats(&self) -> Vec<&'static str> {
        let (settings, monitor) = (&self.settings, &self.monitor);
        if settings.is_on(Setting::Bypass) {
            return Vec::new();
        }
        let overall = self.overall();
        let hears_programme = monitor.heard == Heard::Programme;
        let in_use = [&monitor.spread, &monitor.placement]
            .into_iter()
            .chain(hears_programme.then_some(&self.fold));
        let has_route =
            |route| in_use.clone().flat_map(Matrix::terms).any(|term| term.route == route);
        let hears_lfe =
            self.intake.naming.terms_into(Speaker::Lfe).any(|term| overall.uses(term.from));
        let filter = settings.choice::<LfeFilter>();
        let overload = settings.choice::<Overload>();
        let caveats = [
            (hears_lfe && filter != LfeFilter::Off, "the LFE's low-pass"),
            (
                self.source.has_lfe() && filter == LfeFilter::Matched,
                "the all-pass that matches the mains to the LFE",
            ),
            (has_route(Route::InPhase), "the 90 degree shift of the surrounds"),
            (has_route(Route::Decorrelated), "the decorrelation of the surrounds"),
            (monitor.crossovers.iter().any(Option::is_some), "bass management"),
            (monitor.delays_seconds.iter().any(|&delay| delay > 0.0), "the loudspeakers' delays"),
            (hears_programme && overload == Overload::Limit, "the limiter"),
            (hears_programme && overload == Overload::Clip, "clipping at full scale"),
            (hears_programme && settings.is_on(Setting::Match), "loudness matching"),
            (self.service() != Service::Off, "the service"),
            (settings.is_on(Setting::Drc), "dynamic range control"),
            (settings.choice::<Signal>() != Signal::Off, "the test signal"),
        ];
        caveats.into_iter().filter_map(|(applies, caveat)| applies.then_some(caveat)).collect()
    }
}
