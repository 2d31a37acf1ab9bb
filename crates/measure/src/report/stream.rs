//! What an AC-3 or E-AC-3 stream signals, and whether its dialnorm is true.

use bs775_core::settings::{Codec, Setting};
use serde_json::{Value, json};

use super::outcome::Outcome;
use super::section::Section;
use crate::analysis::{Code, Finding, figure};
use crate::meter::Mix;

const TOLERANCE_LU: f64 = 2.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stream {
    pub codec: Codec,
    /// From −31 to −1.
    pub dialnorm: i8,
    /// The levels of its Lo/Ro fold, if it gives them.
    pub centre: Option<f64>,
    pub surround: Option<f64>,
    /// `loro` or `ltrt`.
    pub prefers: Option<&'static str>,
}

impl Section for Stream {
    fn json(&self) -> (&'static str, Value) {
        let level = |level: Option<f64>| level.map(|level| (level * 1000.0).round() / 1000.0);
        let stream = json!({
            "codec": self.codec.id(),
            "dialnorm": self.dialnorm,
            "centre": level(self.centre),
            "surround": level(self.surround),
            "prefers": self.prefers,
        });
        ("stream", stream)
    }

    fn facts(&self) -> Vec<(&'static str, String)> {
        let mut said = vec![format!("dialnorm {}", self.dialnorm)];
        for (setting, level) in [(Setting::Centre, self.centre), (Setting::Surround, self.surround)]
        {
            said.extend(level.map(|level| format!("{} {}", setting.id(), setting.display(level))));
        }
        said.extend(self.prefers.map(|fold| match fold {
            "ltrt" => "prefers Lt/Rt".into(),
            _ => "prefers Lo/Ro".into(),
        }));
        vec![("Stream", format!("{}: {}", self.codec.name(), said.join(", ").replace('-', "−")))]
    }
}

impl Outcome {
    /// Shows the stream, and holds its dialnorm to the loudness. Call it before `hold_to`.
    pub fn add_stream(&mut self, stream: Stream) {
        self.add_findings(self.wrong_dialnorm(stream.dialnorm.into()));
        self.sections.push(Box::new(stream));
    }

    /// Some broadcasters signal the whole programme's loudness and others the dialogue's, so either
    /// is right.
    fn wrong_dialnorm(&self, dialnorm: f64) -> Option<Finding> {
        let (lowest, highest) = Setting::Dialnorm.range();
        let error = |lufs: f64| lufs.clamp(lowest, highest) - dialnorm;
        let programme = self.readings.loudness(Mix::Source).integrated_lufs?;
        let dialogue = self.report.dialogue.as_ref().and_then(|it| it.lufs[Mix::Source as usize]);
        if dialogue.into_iter().chain([programme]).any(|lufs| error(lufs).abs() <= TOLERANCE_LU) {
            return None;
        }
        let right = |lufs| Setting::Dialnorm.snap(lufs).to_string().replace('-', "−");
        let or_dialogue = dialogue.map(right).filter(|it| *it != right(programme));
        let or_dialogue =
            or_dialogue.map(|it| format!(", or to {it} if it stands for the dialogue"));
        let value = error(programme);
        Some(Finding {
            code: Code::Dialnorm,
            start_s: self.range.start,
            end_s: self.range.end,
            channels: Vec::new(),
            band_hz: None,
            value,
            message: format!(
                "The stream's dialnorm is {}, but the programme measures {} LUFS and needs {}. A \
                 decoder will play it {} dB too {}.",
                right(dialnorm),
                figure(programme),
                right(programme),
                figure(value.abs()),
                if value > 0.0 { "loud" } else { "quiet" }
            ),
            advice: format!(
                "Encode it again with dialnorm set to {}{}.",
                right(programme),
                or_dialogue.unwrap_or_default()
            ),
        })
    }
}
