//! What a levelled render has to do and to say, beyond its settings.

use bs775_core::engine::Plan;
use bs775_core::settings::{Overload, Setting};

use super::line_up::LineUpGain;
use super::loudness::{Measured, Target};
use crate::diagnostics::Diagnostics;

pub(super) struct Levelling {
    /// The frames of line-up that are kept but not measured.
    pub(super) programme_start: u64,
    pub(super) line_up_gain: Option<LineUpGain>,
    pub(super) target: Option<Target>,
}

impl Levelling {
    /// What the render `measured`, in words.
    pub(super) fn reached(
        &self,
        measured: &Measured,
        limiter_db: f64,
        plan: &Plan,
        diagnostics: &mut Diagnostics,
    ) -> String {
        let settings = &plan.settings;
        if let Some(setting) = settings.changed().find(|setting| setting.is_monitoring()) {
            diagnostics.warn(format!(
                "the gain was set for the programme, before {} changes it",
                setting.id()
            ));
        }
        let for_dialogue = self.target.as_ref().filter(|target| target.speech.is_some());
        let dialogue_lufs = for_dialogue.and_then(|target| measured.lufs_for(target, 0.0));
        let loudness = match (measured.integrated_lufs(), dialogue_lufs) {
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
