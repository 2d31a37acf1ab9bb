//! Refuses or warns of a render over full scale, and says what to do about it.

use bs775_core::dsp::gain_to_db;
use bs775_core::engine::Plan;
use bs775_core::settings::{Listen, Overload, Setting};
use bs775_core::text::clock;
use bs775_measure::meter::PlacedPeak;

use super::overload::{OutputWatch, ProgrammeWatch};
use crate::diagnostics::Diagnostics;
use crate::error::{Error, Result};
use crate::file::SampleFormat;

/// How a render treats samples over full scale.
pub(super) struct Headroom<'a> {
    pub(super) plan: &'a Plan,
    pub(super) format: SampleFormat,
    /// Whether the type of file has a float format.
    pub(super) offers_float: bool,
    pub(super) sample_rate: u32,
    pub(super) output_name: &'a str,
    pub(super) channel_names: &'a [String],
}

impl Headroom<'_> {
    /// Whether an overload means that there will be no file.
    pub(super) fn refuses(&self) -> bool {
        !self.format.is_float() && self.plan.settings.choice::<Overload>() != Overload::Clip
    }

    pub(super) fn judge(
        &self,
        output: &mut OutputWatch,
        programme: &ProgrammeWatch,
        diagnostics: &mut Diagnostics,
    ) -> Result<()> {
        let name = self.output_name;
        if let Some(peak) = output.samples.highest {
            let place = self.describe(peak, &self.channel_names[peak.channel]);
            let remedies = self.remedies(peak);
            if self.refuses() {
                let float =
                    if self.offers_float { ", --format f32 to keep the overload" } else { "" };
                return Err(Error::new(format!(
                    "{name}: it would clip, with a peak of {place}; use {remedies}{float}, or --overload clip to accept it"
                )));
            }
            diagnostics.warn(match self.format.is_float() {
                true => format!("{name}: overload of {place}, kept in float; {remedies} avoids it"),
                false => format!("{name}: a peak of {place} was clipped; {remedies} avoids it"),
            });
        } else if let Some(peak) = programme.highest() {
            let speaker = self.plan.programme.speakers()[peak.channel];
            let channel = self.plan.programme_encoding.channel_name(speaker);
            let place = self.describe(peak, channel);
            diagnostics.warn(format!(
                "{name} is within full scale, but the programme has an overload of {place}"
            ));
        } else if let Some(peak) = output.between.finish() {
            let (dbtp, channel) = (gain_to_db(peak.value), &self.channel_names[peak.channel]);
            let time = clock(peak.frame as f64 / f64::from(self.sample_rate), 2);
            diagnostics.warn(format!(
                "{name}: its true peak is {dbtp:+.1} dBTP on {channel} at {time}, so a converter or an encoder may clip; {} avoids it",
                self.remedies(peak)
            ));
        }
        Ok(())
    }

    fn describe(&self, peak: PlacedPeak, channel: &str) -> String {
        let seconds = peak.frame as f64 / f64::from(self.sample_rate);
        format!("{:+.2} dBFS on {channel} at {}", gain_to_db(peak.value), clock(seconds, 3))
    }

    fn remedies(&self, peak: PlacedPeak) -> String {
        let settings = &self.plan.settings;
        let volume =
            ((settings.get(Setting::Volume) - gain_to_db(peak.value)) * 10.0).floor() / 10.0;
        // `overload` guards the programme, not what monitoring makes of it.
        let is_programme = !self.plan.is_reproduced()
            && !self.plan.is_auditioning()
            && settings.choice::<Listen>() == Listen::Programme;
        match settings.choice() {
            Overload::Flag if is_programme && self.plan.worst_case_fold_db() > 0.0 => {
                format!("--overload normalise, --overload limit or --volume {volume}")
            }
            Overload::Flag | Overload::Normalise if is_programme => {
                format!("--overload limit or --volume {volume}")
            }
            _ => format!("--volume {volume}"),
        }
    }
}
