//! How a further measurement gets into the text, the JSON and the page.

use serde_json::Value;

use crate::meter::Mix;

/// A row of headings and then rows of figures, each after its label.
pub(crate) type Rows = Vec<Vec<String>>;

/// A part of the report that only some programmes have.
pub trait Section: Send + Sync {
    /// Its key at the top level of the JSON, and its value.
    fn json(&self) -> (&'static str, Value);

    /// Lines for the head of the report, each with a label of at most ten characters.
    fn facts(&self) -> Vec<(&'static str, String)> {
        Vec::new()
    }

    fn tables(&self) -> Vec<Table> {
        Vec::new()
    }

    /// Only the page shows it.
    fn chart(&self) -> Option<TimeChart> {
        None
    }

    /// What the chart's curve in this colour is called.
    fn curve_name(&self, colour: Mix) -> &'static str {
        colour.name()
    }
}

pub struct Table {
    /// Its heading on the page. The text shows only the rows and the caption.
    pub title: String,
    pub caption: String,
    pub rows: Rows,
}

/// Levels through time, drawn on the same time axis as the loudness.
pub struct TimeChart {
    pub title: String,
    pub caption: String,
    /// The levels at the top and the bottom of the plot.
    pub top: f64,
    pub bottom: f64,
    /// Seconds and levels, in the colour of a mix. A level that is NaN breaks the line.
    pub curves: Vec<(Mix, Vec<(f64, f64)>)>,
    /// The name and the level of a dotted line.
    pub limit: Option<(&'static str, f64)>,
    /// The levels between which the plot is shaded.
    pub faulty: Option<[f64; 2]>,
}
