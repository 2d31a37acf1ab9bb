//! Watches glibc's heap. A loaded bundle has a Rust allocator of its own, which a
//! counting one here would miss, but both call `malloc`, and a program's definition of that wins.
#![allow(unsafe_code)]

use std::cell::Cell;
use std::ffi::{c_int, c_void};
use std::sync::atomic::{AtomicIsize, Ordering::Relaxed};

thread_local! {
    static CALLS: Cell<u64> = const { Cell::new(0) };
}
static BYTES: AtomicIsize = AtomicIsize::new(0);

/// How often this thread has taken or given back memory.
pub fn calls() -> u64 {
    CALLS.get()
}

/// What all threads have taken and not given back.
pub fn bytes() -> isize {
    BYTES.load(Relaxed)
}

unsafe extern "C" {
    safe fn __libc_malloc(size: usize) -> *mut c_void;
    safe fn __libc_calloc(count: usize, size: usize) -> *mut c_void;
    safe fn __libc_memalign(alignment: usize, size: usize) -> *mut c_void;
    fn __libc_realloc(block: *mut c_void, size: usize) -> *mut c_void;
    fn __libc_free(block: *mut c_void);
    fn malloc_usable_size(block: *mut c_void) -> usize;
}

/// # Safety
///
/// `block` must be null or a live block of the heap.
unsafe fn count(block: *mut c_void, sign: isize) -> *mut c_void {
    CALLS.set(CALLS.get() + 1);
    // SAFETY: by this function's contract.
    BYTES.fetch_add(sign * unsafe { malloc_usable_size(block) } as isize, Relaxed);
    block
}

#[unsafe(no_mangle)]
extern "C" fn malloc(size: usize) -> *mut c_void {
    // SAFETY: the block is new.
    unsafe { count(__libc_malloc(size), 1) }
}

#[unsafe(no_mangle)]
extern "C" fn calloc(items: usize, size: usize) -> *mut c_void {
    // SAFETY: the block is new.
    unsafe { count(__libc_calloc(items, size), 1) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn posix_memalign(to: *mut *mut c_void, alignment: usize, size: usize) -> c_int {
    const ENOMEM: c_int = 12;
    // SAFETY: the block is new, and the caller provides `to` for it.
    unsafe {
        *to = count(__libc_memalign(alignment, size), 1);
        if (*to).is_null() { ENOMEM } else { 0 }
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn realloc(block: *mut c_void, size: usize) -> *mut c_void {
    // SAFETY: the caller passes null or a live block.
    unsafe { count(__libc_realloc(count(block, -1), size), 1) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn free(block: *mut c_void) {
    // SAFETY: the caller passes null or a live block.
    unsafe { __libc_free(count(block, -1)) }
}
