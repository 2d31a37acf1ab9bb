//! A measuring microphone's calibration file: rows of Hz and dB, and perhaps a phase.

use std::io;
use std::path::Path;

use bs775_core::dsp::db_to_gain;
use bs775_core::monitor_set::read_limited;
use bs775_core::text::{decode, typed};

/// A microphone is this far from flat at most. More means that the file holds something else.
const LARGEST_DB: f64 = 40.0;

#[derive(Debug, thiserror::Error)]
pub enum MicrophoneError {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error("line {0}: {1}")]
    Line(usize, &'static str),
    #[error("it has fewer than two rows of Hz and dB, such as: 100 -0.5")]
    NoRows,
}

/// The default is a flat microphone.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Microphone {
    /// Hz and dB, by rising frequency.
    points: Vec<(f64, f64)>,
}

impl Microphone {
    pub fn read(path: &Path) -> Result<Microphone, MicrophoneError> {
        Microphone::parse(&decode(&read_limited(path, 1, "a microphone file")?))
    }

    /// Words ahead of the first row are a heading, and words after a row's numbers are a remark.
    pub fn parse(text: &str) -> Result<Microphone, MicrophoneError> {
        let (mut points, mut columns) = (Vec::<(f64, f64)>::new(), None);
        for (number, line) in (1..).zip(text.lines()) {
            let refuse = |problem| Err(MicrophoneError::Line(number, problem));
            let fields = fields(line.split(['#', '*']).next().unwrap_or_default());
            let row: Vec<f64> = fields.iter().map_while(|field| *field).collect();
            let numbers = fields.iter().flatten().count();
            let is_heading = points.is_empty() && (numbers < 2 || 2 * numbers <= fields.len());
            match row[..] {
                [hz, db] | [hz, db, _] if numbers == row.len() => {
                    if *columns.get_or_insert(numbers) != numbers {
                        return refuse("it has more or fewer numbers than the rows above");
                    }
                    if hz < 0.0 || points.last().is_some_and(|&(last_hz, _)| hz <= last_hz) {
                        return refuse("the frequencies must rise from row to row");
                    }
                    if db.abs() > LARGEST_DB {
                        return refuse("no microphone is more than 40 dB from flat");
                    }
                    points.push((hz, db));
                }
                _ if fields.is_empty() || is_heading => {}
                _ => return refuse("a row is Hz and dB, and perhaps a phase, such as: 100 -0.5"),
            }
        }
        if points.len() < 2 { Err(MicrophoneError::NoRows) } else { Ok(Microphone { points }) }
    }

    /// The gain that takes the microphone's response out of a measurement.
    pub fn correction(&self, hz: f64) -> f64 {
        let above = self.points.partition_point(|&(point_hz, _)| point_hz < hz);
        let db = match (self.points[..above].last(), self.points.get(above)) {
            (Some(low), Some(high)) => low.1 + (high.1 - low.1) * (hz - low.0) / (high.0 - low.0),
            (Some(only), None) | (None, Some(only)) => only.1,
            (None, None) => return 1.0,
        };
        db_to_gain(-db)
    }
}

/// The fields of a line, with `None` for a word.
///
/// A comma is a decimal sign where something else parts the columns, and else it parts them.
fn fields(line: &str) -> Vec<Option<f64>> {
    let line = line.replace('"', "");
    let is_gap = |character: char| character.is_whitespace() || character == ';';
    let mut fields: Vec<_> = line
        .split(is_gap)
        .map(|field| field.trim_matches(','))
        .filter(|field| !field.is_empty())
        .collect();
    if let [only] = fields[..] {
        fields = only.split(',').collect();
    }
    let number = |field: &str| typed(field).parse().ok().filter(|number: &f64| number.is_finite());
    fields.into_iter().map(number).collect()
}
