//! The list of views. `views::Views::show` draws them.

/// Projects store the names, so they never change.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum View {
    #[default]
    Monitor,
    Analysis,
    Dialogue,
    Bass,
    Room,
    Sets,
    Calibrate,
    Setup,
    Presets,
}

impl View {
    /// In the order of their tabs.
    pub const ALL: &[View] = &[
        View::Monitor,
        View::Analysis,
        View::Dialogue,
        View::Bass,
        View::Room,
        View::Sets,
        View::Calibrate,
        View::Setup,
        View::Presets,
    ];

    /// The title, and what the view holds.
    pub fn words(self) -> (&'static str, &'static str) {
        match self {
            View::Monitor => ("Monitor", "The fold, its matrix, the meters and the loudness."),
            View::Analysis => ("Analysis", "The whole timeline, its findings and its reports."),
            View::Dialogue => ("Dialogue", "Whether the words can be heard in the folds."),
            View::Bass => ("Bass and LFE", "The LFE's filter and gain, and the crossovers."),
            View::Room => ("Room", "The loudspeakers, the generator and the ident check."),
            View::Sets => ("Sets", "This machine's loudspeakers and headphones, with their EQ."),
            View::Calibrate => ("Calibrate", "Sets up the loudspeakers with a microphone."),
            View::Setup => ("Setup", "The input, further coefficients, services and units."),
            View::Presets => ("Presets", "Built-in presets, and your own as TOML files."),
        }
    }
}
