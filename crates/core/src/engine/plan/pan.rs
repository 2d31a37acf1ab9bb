//! A plan as ffmpeg's `pan` filter, and what that leaves out.

use super::{Heard, Plan};
use crate::layout::{Layout, Speaker};
use crate::matrix::{Encoding, Matrix, Route};
use crate::settings::*;

impl Plan {
    /// [`overall`](Self::overall) as an ffmpeg filter.
    pub fn ffmpeg_pan(&self) -> String {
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

    /// Whether the output is the programme, and each of its frames is made of one of the input's.
    pub fn is_plain_matrix(&self) -> bool {
        let settings = &self.settings;
        self.pan_caveats().is_empty()
            && !settings.changed().any(|it| it.is_monitoring() || it == Setting::Bypass)
            && super::super::latency(settings, 48_000.0) == 0
            && self.output == self.programme
            && !self.is_reproduced()
    }

    /// What is in force that a matrix of gains cannot do.
    pub fn pan_caveats(&self) -> Vec<&'static str> {
        let (settings, monitor) = (&self.settings, &self.monitor);
        if settings.is_on(Setting::Bypass) {
            return Vec::new();
        }
        let overall = self.overall();
        let hears_programme = monitor.heard == Heard::Programme;
        let in_use = [&monitor.spread, &monitor.placement]
            .into_iter()
            .chain(hears_programme.then_some(&monitor.format.fold));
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
            (settings.is_on(Setting::Receiver), "the receiver's compression"),
            (monitor.device != Device::Off, "the device's band and compression"),
            (monitor.virtual_speakers.is_some(), "the headphones' virtual loudspeakers"),
            (monitor.eq.iter().any(|eq| eq.ringing_s > 0.0), "the EQ"),
            (monitor.lip_sync_s > 0.0, "lip-sync"),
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
