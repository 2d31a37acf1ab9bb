//! Reads a head from a SOFA file (AES69).

use std::ops::RangeInclusive;
use std::path::Path;

use sofar::hdf::{self, DataObject, ParsedHdf};

use super::direction::unit_vector;
use super::measured::{Ear, Head};
use crate::monitor_set::limited::read_limited;
use crate::text::excerpt;
use crate::unwind::catch_quietly;

const LIMIT_MIB: u64 = 256;
const LONGEST_SECONDS: f64 = 0.2;
const SAMPLE_RATES: RangeInclusive<f64> = 8000.0..=384_000.0;
/// Room for responses stored as whole numbers of 32 bits.
const LARGEST_TAP: f64 = 1e10;

const DAMAGED: &str = "it is damaged, cut short, or stored in a way that cannot be read; \
    save it again with the SOFA Toolbox's usual compression";

impl Head {
    /// The error leaves the file's name to the caller.
    pub fn read(path: &Path) -> Result<Head, String> {
        let bytes =
            read_limited(path, LIMIT_MIB, "a SOFA file").map_err(|error| error.to_string())?;
        Head::parse(&bytes)
    }

    pub fn parse(bytes: &[u8]) -> Result<Head, String> {
        if !bytes.starts_with(b"\x89HDF\r\n\x1a\n") {
            return Err("it is not a SOFA file".into());
        }
        // The HDF parser panics on some damage, and that must not end the host.
        catch_quietly(|| parse(bytes)).unwrap_or_else(|| Err(DAMAGED.into()))
    }
}

fn attribute<'a>(object: &'a DataObject, name: &str) -> &'a str {
    let found = object.parsed_attributes.iter().find(|attribute| attribute.name == name);
    found
        .and_then(|attribute| attribute.value.as_deref())
        .unwrap_or_default()
        .trim_end_matches('\0')
}

/// One of the file's arrays of numbers.
struct Variable(DataObject);

impl Variable {
    /// `None` if the file does not have it.
    fn find(file: &ParsedHdf, name: &str) -> Result<Option<Variable>, String> {
        let Some(object) = file.get_child(name) else { return Ok(None) };
        let variable = Variable(object.map_err(|_| DAMAGED)?);
        let DataObject { dt, ds, data, .. } = &variable.0;
        let is_little_endian_float = dt.class_and_version & 15 == 1 && dt.class_bit_field & 1 == 0;
        let bytes = ds
            .dimension_size
            .iter()
            .try_fold(dt.size.into(), |bytes: u64, &size| bytes.checked_mul(size));
        match dt.size {
            _ if data.is_empty() => Ok(None),
            4 | 8 if is_little_endian_float && bytes == Some(data.len() as u64) => {
                Ok(Some(variable))
            }
            _ => Err(DAMAGED.into()),
        }
    }

    fn require(file: &ParsedHdf, name: &str) -> Result<Variable, String> {
        Variable::find(file, name)?.ok_or_else(|| format!("it has no {name}"))
    }

    fn len(&self) -> usize {
        self.0.data.len() / self.0.dt.size as usize
    }

    /// An array that has one value for all measurements repeats.
    fn at(&self, index: usize) -> f64 {
        match self.0.dt.size {
            4 => f32::from_le_bytes(self.0.data.as_chunks().0[index % self.len()]).into(),
            _ => f64::from_le_bytes(self.0.data.as_chunks().0[index % self.len()]),
        }
    }

    fn point(&self, index: usize) -> [f64; 3] {
        let [first, second, third] = [0, 1, 2].map(|axis| self.at(3 * index + axis));
        if !attribute(&self.0, "Type").eq_ignore_ascii_case("spherical") {
            return [first, second, third];
        }
        // Some files leave the distance at 0.
        unit_vector(first, second).map(|axis| axis * if third > 0.0 { third } else { 1.0 })
    }
}

fn parse(bytes: &[u8]) -> Result<Head, String> {
    let file = hdf::parse_with_children(bytes).map_err(|_| DAMAGED)?;
    match attribute(&file.root, "DataType") {
        "FIR" | "" => {}
        other => {
            return Err(format!(
                "its data is {:?}; it must be FIR, as in SimpleFreeFieldHRIR",
                excerpt(other)
            ));
        }
    }
    let responses = Variable::require(&file, "Data.IR")?;
    let [count, 2, length] = responses.0.ds.dimension_size[..] else {
        return Err("it does not have one response for each of two ears".into());
    };
    let (count, length) = (count as usize, length as usize);
    let sample_rate = Variable::require(&file, "Data.SamplingRate")?.at(0);
    if !SAMPLE_RATES.contains(&sample_rate) {
        return Err(format!("its sample rate of {sample_rate:.0} Hz is outside 8 to 384 kHz"));
    }
    let delays = Variable::find(&file, "Data.Delay")?;
    let delay = |index| delays.as_ref().map_or(0.0, |delays| delays.at(index));
    if !(0..2 * count).all(|index| delay(index) >= 0.0) {
        return Err("it has a delay that is negative or not a number".into());
    }
    let seconds = (length as f64 + (0..2 * count).map(delay).fold(0.0, f64::max)) / sample_rate;
    if seconds > LONGEST_SECONDS {
        return Err(format!("its responses last {seconds:.3} s; the limit is {LONGEST_SECONDS} s"));
    }

    let head = Head::nearest(sample_rate, &positions(&file, count)?, |measurement| {
        [2 * measurement, 2 * measurement + 1].map(|row| Ear {
            taps: (0..length).map(|tap| responses.at(row * length + tap)).collect(),
            delay: delay(row),
        })
    });
    for Ear { taps, .. } in head.ears.iter().flatten() {
        if !taps.iter().all(|tap| tap.abs() <= LARGEST_TAP) {
            return Err(DAMAGED.into());
        }
        if taps.iter().all(|tap| tap.abs() < 1.0 / LARGEST_TAP) {
            return Err("one of its responses is silent".into());
        }
    }
    Ok(head)
}

/// Where the source of each measurement is, as the listener sees it.
fn positions(file: &ParsedHdf, count: usize) -> Result<Vec<[f64; 3]>, String> {
    let sources = Variable::require(file, "SourcePosition")?;
    let listeners = Variable::find(file, "ListenerPosition")?;
    let views = Variable::find(file, "ListenerView")?;
    if ![3, 3 * count].contains(&sources.len()) {
        return Err("it does not have a SourcePosition for each measurement".into());
    }
    let position = |index| {
        let point =
            |variable: &Option<Variable>| variable.as_ref().map(|variable| variable.point(index));
        let (source, listener) = (sources.point(index), point(&listeners).unwrap_or_default());
        let [x, y, z] = [0, 1, 2].map(|axis| source[axis] - listener[axis]);
        let turned = point(&views).map_or(0.0, |[x, y, _]| libm::atan2(y, x));
        let (sine, cosine) = libm::sincos(turned);
        [x * cosine + y * sine, y * cosine - x * sine, z]
    };
    let positions: Vec<_> = (0..count).map(position).collect();
    let is_sound = positions.as_flattened().iter().all(|axis| axis.abs() < 1e6);
    if !is_sound || positions.iter().all(|position| *position == [0.0; 3]) {
        return Err("its source positions are damaged".into());
    }
    Ok(positions)
}
