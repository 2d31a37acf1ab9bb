//! The VST3 adapter.
//!
//! The pointers that these interfaces receive come from the host, which the VST3 specification
//! binds to pass valid ones. We check for null all the same.
#![allow(non_snake_case)]

mod adapter;
mod automation;
mod component;
mod controller;
mod entry;
#[cfg(feature = "editor")]
mod frame;
mod handler;
mod processor;
#[cfg(test)]
mod tests;
mod units;
#[cfg(feature = "editor")]
mod view;

use nice_plug::wrapper::vst3::vst3;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::{SpeakerArrangement, String128};
use nice_plug::wrapper::vst3::vst3::Steinberg::{self, kResultFalse, kResultOk, tresult};

use super::buses::Bus;

fn arrangement(bus: &Bus) -> SpeakerArrangement {
    bus.positions().iter().fold(0, |bits, position| bits | 1 << position)
}

/// The SDK's enumerations are signed on Windows and unsigned elsewhere; its fields are `int32`.
fn int32(constant: impl TryInto<i32>) -> i32 {
    constant.try_into().unwrap_or(i32::MAX)
}

fn result(is_ok: bool) -> tresult {
    if is_ok { kResultOk } else { kResultFalse }
}

/// Writes `value` where the host wants it.
///
/// # Safety
///
/// `to` must be null or valid for a write.
unsafe fn reply<T>(to: *mut T, value: Option<T>) -> tresult {
    // SAFETY: by this function's contract.
    if unsafe { super::answer(to, value) } { kResultOk } else { Steinberg::kInvalidArgument }
}

fn utf16(text: &str) -> String128 {
    let mut units = [0; 128];
    units[..127].iter_mut().zip(text.encode_utf16()).for_each(|(to, from)| *to = from);
    units
}
