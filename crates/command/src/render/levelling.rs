//! What a levelled render has to do and to say, beyond its settings.

use bs775_core::engine::Plan;
use bs775_core::settings::{Overload, Setting};
use bs775_measure::spec::Spec;

use super::line_up::LineUpGain;
use super::loudness::{Measured, Target};
use crate::diagnostics::Diagnostics;

pub(super) struct Levelling {
    /// The frames of line-up that are kept but not measured.
    pub(super) programme_start: u64,
    pub(super) line_up_gain: Option<LineUpGain>,
    pub(super) target: Option<Target>,
    pub(super) spec: Option<Spec>,
}

impl Levelling {
    /// What the render `measured`, in words. Warns of the spec's limits that no gain can meet.
    pub(super) fn reached(
        &self,
        measured: &Measured,
        limiter_db: f64,
        plan: &Plan,
        diagnostics: &mut Diagnostics,
    ) -> String {
        if let Some(Spec { name, source, fold, .. }) = &self.spec {
            for (what, unit, found, limit) in [
                (
                    "short-term loudness",
                    "LUFS",
                    measured.highest_short_term_lufs(),
                    fold.short_term_lufs.or(source.short_term_lufs),
                ),
                ("loudness range", "LU", measured.range_lu(), fold.range_lu.or(source.range_lu)),
            ] {
                if let Some((found, limit)) =
                    found.zip(limit).filter(|(found, limit)| *found > limit + 0.05)
                {
                    diagnostics.warn(format!("its {what} is {found:.1} {unit}, and {name} allows {limit}; that needs a change to the mix"));
                }
            }
        }
        let settings = &plan.settings;
        if let Some(setting) = settings.changed().find(|setting| setting.is_monitoring()) {
            diagnostics.warn(format!(
                "the gain was set for the programme, before {} changes it",
                setting.id()
            ));
        }
        let for_dialogue = self.target.as_ref().filter(|target| target.speech.is_some());
        let dialogue_lufs = for_dialogue.and_then(|target| measured.lufs_for(target, 0.0));
        let loudness = match (measured.integrated_lufs(0.0), dialogue_lufs) {
            (Some(lufs), Some(dialogue)) => {
                format!("{dialogue:.1} LUFS on the dialogue, {lufs:.1} LUFS overall")
            }
            (Some(lufs), None) => format!("{lufs:.1} LUFS"),
            (None, _) => "no loudness".into(),
        };
        let limiter = match settings.choice() {
            Overload::Limit => {
                let (ceiling, most) = (settings.get(Setting::Ceiling), limiter_db.abs());
                format!(" and the limiter at {ceiling} dBTP, which took {most:.1} dB at most")
            }
            _ => String::new(),
        };
        let (peak, gain) = (measured.true_peak_dbtp, settings.get(Setting::Gain));
        format!("reached {loudness} and {peak:+.1} dBTP, with a gain of {gain:+.2} dB{limiter}")
    }
}
