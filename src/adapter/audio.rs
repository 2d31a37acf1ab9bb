//! Reads and writes a host's buffers, which may be missing, of either sample size, and the same
//! memory for input and output.

use std::array::from_fn;
use std::marker::PhantomData;
use std::slice;

use fearless_simd::{Level, dispatch};

/// The channels of one bus during one `process` call.
#[derive(Clone, Copy)]
pub(super) struct Port<'call> {
    samples: Samples,
    channels: usize,
    frames: usize,
    call: PhantomData<&'call ()>,
}

#[derive(Clone, Copy)]
pub(super) enum Samples {
    Single(*mut *mut f32),
    Double(*mut *mut f64),
}

impl Port<'_> {
    /// A bus that the host left out: it reads as silence and takes nothing.
    pub(super) const MISSING: Self = Port {
        samples: Samples::Single(std::ptr::null_mut()),
        channels: 0,
        frames: 0,
        call: PhantomData,
    };

    /// # Safety
    ///
    /// While the port lives, `samples` must be null or hold `channels` pointers, each null or
    /// valid for `frames` samples that no other thread uses: readable for an input, writable for
    /// an output.
    pub(super) unsafe fn new(samples: Samples, channels: usize, frames: usize) -> Self {
        Port { samples, channels, frames, call: PhantomData }
    }

    pub(super) fn is_missing(&self) -> bool {
        self.channels == 0
    }

    /// Fills `row` from frame `start` of `channel`, or with silence if there is no such channel.
    #[inline]
    pub(super) fn read(&self, channel: usize, start: usize, row: &mut [f64]) {
        match self.samples {
            Samples::Single(pointers) => self.read_as(pointers, channel, start, row),
            Samples::Double(pointers) => {
                self.read_as(pointers, channel, start, row);
                row.iter_mut().for_each(|sample| *sample = flush(*sample));
            }
        }
    }

    fn read_as<T>(&self, pointers: *mut *mut T, channel: usize, start: usize, row: &mut [f64])
    where
        T: Copy + Into<f64>,
    {
        let Some(first) = self.locate(pointers, channel, start, row.len()) else {
            return row.fill(0.0);
        };
        // SAFETY: `locate` checked the range, and no other slice of the host's memory is alive.
        let samples = unsafe { slice::from_raw_parts(first, row.len()) };
        dispatch!(Level::new(), _ => row.iter_mut().zip(samples).for_each(|(to, &from)| *to = from.into()));
    }

    fn write_as<T>(
        &self,
        pointers: *mut *mut T,
        channel: usize,
        start: usize,
        row: &[f64],
        convert: impl Fn(f64) -> T,
    ) {
        let Some(first) = self.locate(pointers, channel, start, row.len()) else { return };
        // SAFETY: `locate` checked the range, and no other slice of the host's memory is alive.
        let samples = unsafe { slice::from_raw_parts_mut(first, row.len()) };
        dispatch!(Level::new(), _ => samples.iter_mut().zip(row).for_each(|(to, &from)| *to = convert(from)));
    }

    fn locate<T>(
        &self,
        pointers: *mut *mut T,
        channel: usize,
        start: usize,
        frames: usize,
    ) -> Option<*mut T> {
        if pointers.is_null() || channel >= self.channels || start + frames > self.frames {
            return None;
        }
        // SAFETY: there are `self.channels` pointers, by the contract of `new`.
        let first = unsafe { *pointers.add(channel) };
        (!first.is_null()).then(|| first.wrapping_add(start))
    }
}

/// Subnormals are slow, and the meters would make them of any sample this small by squaring it.
/// The limit is below every 32-bit sample.
fn flush(sample: f64) -> f64 {
    if sample.abs() < 1e-60 { 0.0_f64.copysign(sample) } else { sample }
}

/// A subnormal would slow whatever follows us on the bus.
fn single(sample: f64) -> f32 {
    let sample = sample as f32;
    if sample.abs() < f32::MIN_POSITIVE { 0.0_f32.copysign(sample) } else { sample }
}

/// As [`single`]. A fast filter can decay this far before the engine next clears its state.
fn double(sample: f64) -> f64 {
    if sample.abs() < f64::MIN_POSITIVE { 0.0_f64.copysign(sample) } else { sample }
}

/// A port that may be written. Only [`Ports::new`] makes one, from the host's outputs.
#[derive(Clone, Copy)]
pub(super) struct OutputPort<'call>(Port<'call>);

impl OutputPort<'_> {
    #[inline]
    fn write(&self, channel: usize, start: usize, row: &[f64]) {
        match self.0.samples {
            Samples::Single(pointers) => self.0.write_as(pointers, channel, start, row, single),
            Samples::Double(pointers) => self.0.write_as(pointers, channel, start, row, double),
        }
    }

    pub(super) fn is_missing(&self) -> bool {
        self.0.is_missing()
    }

    /// Writes `rows` from frame `start`, and `silence` to the channels that are left.
    #[inline]
    pub(super) fn fill(&self, start: usize, rows: &[&mut [f64]], silence: &[f64]) {
        for channel in 0..self.0.channels {
            self.write(channel, start, rows.get(channel).map_or(silence, |row| row));
        }
    }
}

/// The audio of one `process` call.
#[derive(Clone, Copy)]
pub(super) struct Ports<'call> {
    pub(super) input: Port<'call>,
    pub(super) side_chain: Port<'call>,
    /// In the order of [`Role::OUTPUTS`](super::buses::Role::OUTPUTS).
    pub(super) outputs: [OutputPort<'call>; 3],
    pub(super) frames: usize,
}

impl<'call> Ports<'call> {
    /// From as many buses as the host has passed, in the order in which we list them.
    #[inline]
    pub(super) fn new(
        mut inputs: impl Iterator<Item = Port<'call>>,
        mut outputs: impl Iterator<Item = Port<'call>>,
        frames: usize,
    ) -> Self {
        let [input, side_chain] = from_fn(|_| inputs.next().unwrap_or(Port::MISSING));
        let outputs = from_fn(|_| OutputPort(outputs.next().unwrap_or(Port::MISSING)));
        Ports { input, side_chain, outputs, frames }
    }
}
