//! Reads a head from a SOFA file (AES69).

use std::ops::RangeInclusive;
use std::path::Path;

use hdf5_reader::error::Error;
use hdf5_reader::group::Group;
use hdf5_reader::{Attribute, Dataset, Datatype, H5Type, Hdf5File};

use super::direction::unit_vector;
use super::measured::{Ear, Head};
use crate::monitor_set::limited::read_limited;
use crate::text::excerpt;
use crate::unwind::catch_quietly;

const LIMIT_MIB: u64 = 256;
/// Of one array, unpacked.
const MOST_NUMBERS: u64 = 1 << 26;
const MOST_MEASUREMENTS: usize = 1_000_000;
/// What netCDF gives for numbers that were never written, and no less.
const UNWRITTEN: f64 = 9.9e36;
const LONGEST_SECONDS: f64 = 0.2;
const SAMPLE_RATES: RangeInclusive<f64> = 8000.0..=384_000.0;
/// Room for responses stored as whole numbers of 32 bits.
const LARGEST_TAP: f64 = 1e10;

const DAMAGED: &str = "it is damaged, cut short, or stored in a way that cannot be read";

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
        // A panic of the HDF5 reader must not end the host.
        catch_quietly(|| parse(bytes)).unwrap_or_else(|| Err(DAMAGED.into()))
    }
}

/// Empty if there is no such attribute.
fn text(attribute: Result<Attribute, Error>) -> Result<String, String> {
    match attribute.and_then(|attribute| attribute.read_strings()) {
        Ok(strings) => Ok(strings.concat().trim_matches(['\0', ' ']).into()),
        Err(Error::AttributeNotFound(_)) => Ok(String::new()),
        Err(_) => Err(DAMAGED.into()),
    }
}

fn numbers<T: H5Type>(dataset: &Dataset, widen: fn(T) -> f64) -> Result<Vec<f64>, String> {
    let (values, _) = dataset.read_array().map_err(|_| DAMAGED)?.into_raw_vec_and_offset();
    Ok(values.into_iter().map(widen).collect())
}

/// One of the file's arrays of numbers.
struct Variable {
    shape: Vec<u64>,
    /// Never empty.
    values: Vec<f64>,
    is_spherical: bool,
}

impl Variable {
    /// `None` if the file does not have it.
    fn find(file: &Group, name: &str) -> Result<Option<Variable>, String> {
        let dataset = match file.dataset(name) {
            Err(Error::DatasetNotFound(_)) => return Ok(None),
            dataset => dataset.map_err(|_| DAMAGED)?,
        };
        if dataset.num_elements().map_err(|_| DAMAGED)? > MOST_NUMBERS {
            return Err(format!("its {name} is over the limit of {MOST_NUMBERS} numbers"));
        }
        let values = match dataset.dtype() {
            Datatype::FloatingPoint { size: 4, .. } => numbers::<f32>(&dataset, f64::from)?,
            Datatype::FixedPoint { size: 2, .. } => numbers::<i16>(&dataset, f64::from)?,
            Datatype::FixedPoint { size: 4, .. } => numbers::<i32>(&dataset, f64::from)?,
            Datatype::FixedPoint { .. } => numbers::<i64>(&dataset, |value| value as f64)?,
            _ => numbers::<f64>(&dataset, f64::from)?,
        };
        let is_spherical = text(dataset.attribute("Type"))?.eq_ignore_ascii_case("spherical");
        let is_empty = values.iter().all(|&value| value >= UNWRITTEN);
        Ok((!is_empty).then(|| Variable { shape: dataset.shape().into(), values, is_spherical }))
    }

    fn require(file: &Group, name: &str) -> Result<Variable, String> {
        Variable::find(file, name)?.ok_or_else(|| format!("it has no {name}"))
    }

    /// An array that has one value for all measurements repeats.
    fn at(&self, index: usize) -> f64 {
        self.values[index % self.values.len()]
    }

    fn point(&self, index: usize) -> [f64; 3] {
        let [first, second, third] = [0, 1, 2].map(|axis| self.at(3 * index + axis));
        if !self.is_spherical {
            return [first, second, third];
        }
        // Some files leave the distance at 0.
        unit_vector(first, second).map(|axis| axis * if third > 0.0 { third } else { 1.0 })
    }
}

fn parse(bytes: &[u8]) -> Result<Head, String> {
    let file = Hdf5File::from_bytes(bytes).and_then(|file| file.root_group());
    let file = file.map_err(|_| DAMAGED)?;
    match &*text(file.attribute("DataType"))? {
        "FIR" | "" => {}
        other => {
            return Err(format!(
                "its data is {:?}; it must be FIR, as in SimpleFreeFieldHRIR",
                excerpt(other)
            ));
        }
    }
    let responses = Variable::require(&file, "Data.IR")?;
    let [count, 2, length] = responses.shape[..] else {
        return Err("it does not have one response for each of two ears".into());
    };
    let (count, length) = (count as usize, length as usize);
    if count > MOST_MEASUREMENTS {
        return Err(format!("it has {count} measurements; the limit is {MOST_MEASUREMENTS}"));
    }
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
fn positions(file: &Group, count: usize) -> Result<Vec<[f64; 3]>, String> {
    let sources = Variable::require(file, "SourcePosition")?;
    let listeners = Variable::find(file, "ListenerPosition")?;
    let views = Variable::find(file, "ListenerView")?;
    if ![3, 3 * count].contains(&sources.values.len()) {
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
