//! The VST3 adapter.
//!
//! The factory in `entry` makes an `adapter`, whose interfaces have a file each. `automation` reads
//! a block's changes of parameters, and the `handler` makes our calls to the host.
//!
//! The pointers that these interfaces receive come from the host, which the VST3 specification
//! binds to pass valid ones. We check for null all the same.
#![allow(non_snake_case)]

/// Methods that stop any panic, and then answer with a failure, or zero.
macro_rules! guarded {
    ($(unsafe fn $method:ident(&$self:ident $(, $name:tt: $type:ty)* $(,)?) -> $answer:ident
        $body:block)*) => {$(
        unsafe fn $method(&$self $(, $name: $type)*) -> $answer {
            crate::log::guard(|| $body).unwrap_or(guarded!($answer))
        }
    )*};
    (tresult) => { crate::adapter::vst3::Steinberg::kInternalError };
    ($other:ident) => { $other::default() };
}

mod adapter;
mod automation;
mod component;
mod controller;
mod entry;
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

/// A host's array; empty for null or a negative length.
///
/// # Safety
///
/// `first` must be null or point to `length` values that last for the call.
unsafe fn host_slice<'call, T>(first: *const T, length: impl TryInto<usize>) -> &'call [T] {
    match length.try_into() {
        // SAFETY: by this function's contract.
        Ok(length) if !first.is_null() => unsafe { std::slice::from_raw_parts(first, length) },
        _ => &[],
    }
}

/// Writes `value` where the host wants it.
///
/// # Safety
///
/// `to` must be null or valid for a write.
unsafe fn reply<T>(to: *mut T, value: Option<T>) -> tresult {
    let Some(value) = value.filter(|_| !to.is_null()) else { return Steinberg::kInvalidArgument };
    // SAFETY: by this function's contract.
    unsafe { to.write(value) };
    kResultOk
}

fn utf16(text: &str) -> String128 {
    let mut units = [0; 128];
    units[..127].iter_mut().zip(text.encode_utf16()).for_each(|(to, from)| *to = from);
    units
}
