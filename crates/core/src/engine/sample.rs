//! The way in and out of the engine for a caller's samples.

use fearless_simd::{Level, Simd, dispatch};
use fearless_simd_macros::simd;

/// 60 dB over full scale. No mix is that loud, so a larger sample is a fault upstream.
const LARGEST: f64 = 1000.0;

/// A sample type that the engine takes: `f32` or `f64`.
pub trait Sample: sealed::Convert {}

impl Sample for f32 {}
impl Sample for f64 {}

mod sealed {
    use super::*;

    pub trait Convert: Copy + Send + 'static {
        /// Copies `samples` into `row`, and tells how many it had to replace by silence.
        fn read(level: Level, samples: &[Self], row: &mut [f64]) -> u64;
        fn write(level: Level, row: &[f64], samples: &mut [Self]);
    }

    impl Convert for f32 {
        #[inline]
        fn read(level: Level, samples: &[f32], row: &mut [f64]) -> u64 {
            dispatch!(level, simd => read(simd, samples, row))
        }

        #[inline]
        fn write(level: Level, row: &[f64], samples: &mut [f32]) {
            dispatch!(level, simd => narrow(simd, row, samples));
        }
    }

    impl Convert for f64 {
        #[inline]
        fn read(level: Level, samples: &[f64], row: &mut [f64]) -> u64 {
            dispatch!(level, simd => read(simd, samples, row))
        }

        #[inline]
        fn write(_: Level, row: &[f64], samples: &mut [f64]) {
            samples.copy_from_slice(row);
        }
    }
}

/// Replaces by silence what [`Sample`] would not read, and tells how many that were.
pub fn sanitise(row: &mut [f64]) -> u64 {
    dispatch!(Level::new(), _ => row.iter_mut().map(|place| put(*place, place)).sum())
}

#[simd]
fn read<S: Simd, T: Copy + Into<f64>>(_: S, samples: &[T], row: &mut [f64]) -> u64 {
    let mut replaced = 0;
    for (place, &sample) in row.iter_mut().zip(samples) {
        replaced += put(sample.into(), place);
    }
    replaced
}

/// 1 if the sample had to be replaced.
#[inline(always)]
fn put(sample: f64, place: &mut f64) -> u64 {
    let is_sound = sample.abs() <= LARGEST;
    *place = if is_sound { sample } else { 0.0 };
    u64::from(!is_sound)
}

#[simd]
fn narrow<S: Simd>(_: S, row: &[f64], samples: &mut [f32]) {
    samples.iter_mut().zip(row).for_each(|(place, &sample)| *place = sample as f32);
}
