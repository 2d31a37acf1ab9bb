//! The VST3 and CLAP entry points, and all the `unsafe` code of the project.
//!
//! Each adapter wraps the framework's wrapper for its format, which keeps serving parameter
//! descriptions, state and the editor. The adapter answers for the buses, because the framework
//! knows only channel counts. It also runs the audio, because the framework's `process` takes a
//! mutex in every block and drops the inputs that have no output.
#![allow(unsafe_code)]

mod audio;
mod buses;
pub(super) mod clap;
mod instance;
mod parameters;
#[cfg(test)]
mod tests;
mod vst3;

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

/// Writes `value` where the host wants it; false if there is no value or no place.
///
/// # Safety
///
/// `to` must be null or valid for a write.
unsafe fn answer<T>(to: *mut T, value: Option<T>) -> bool {
    // SAFETY: by this function's contract.
    value.filter(|_| !to.is_null()).map(|value| unsafe { to.write(value) }).is_some()
}
