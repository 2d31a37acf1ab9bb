//! The VST3 and CLAP entry points, and all the `unsafe` code of the project.
//!
//! The adapters answer the host themselves. The framework's wrappers know only channel counts,
//! take a mutex in every block, leak with each window, and on Windows need a display.
#![allow(unsafe_code)]

mod audio;
mod buses;
pub(crate) mod clap;
#[cfg(feature = "editor")]
mod edits;
mod instance;
mod parameters;
#[cfg(feature = "editor")]
mod system;
#[cfg(test)]
mod tests;
#[cfg(feature = "editor")]
mod view;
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
