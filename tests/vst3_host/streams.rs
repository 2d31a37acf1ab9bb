//! What a host hands to the plugin for one call: a state's bytes, and a block's automation.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::ffi::c_void;
use std::io::{Read, Write};
use std::slice;

use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::*;
use nice_plug::wrapper::vst3::vst3::{Class, ComWrapper};

/// It cannot seek, and moves only a few bytes in a call, as the interface allows.
pub struct Stream(pub RefCell<VecDeque<u8>>);

const MOST_BYTES: i32 = 1000;

impl Class for Stream {
    type Interfaces = (IBStream,);
}

impl IBStreamTrait for Stream {
    unsafe fn read(&self, to: *mut c_void, length: i32, count: *mut i32) -> tresult {
        // SAFETY: the plugin passes a buffer of that length, and a place for the count.
        unsafe {
            let buffer = slice::from_raw_parts_mut(to.cast(), length.min(MOST_BYTES) as usize);
            *count = self.0.borrow_mut().read(buffer).unwrap() as i32;
        }
        kResultOk
    }

    unsafe fn write(&self, from: *mut c_void, length: i32, count: *mut i32) -> tresult {
        // SAFETY: as for reading.
        unsafe {
            let bytes = slice::from_raw_parts(from.cast(), length.min(MOST_BYTES) as usize);
            *count = self.0.borrow_mut().write(bytes).unwrap() as i32;
        }
        kResultOk
    }

    unsafe fn seek(&self, _: i64, _: i32, _: *mut i64) -> tresult {
        kNotImplemented
    }

    unsafe fn tell(&self, _: *mut i64) -> tresult {
        kNotImplemented
    }
}

/// A parameter's value at the first frame of a block.
pub struct Point(pub ParamID, pub f64);

impl Class for Point {
    type Interfaces = (IParamValueQueue,);
}

impl IParamValueQueueTrait for Point {
    unsafe fn getParameterId(&self) -> ParamID {
        self.0
    }

    unsafe fn getPointCount(&self) -> i32 {
        1
    }

    unsafe fn getPoint(&self, _: i32, frame: *mut i32, value: *mut f64) -> tresult {
        // SAFETY: the plugin passes a place for each.
        unsafe { (*frame, *value) = (0, self.1) };
        kResultOk
    }

    unsafe fn addPoint(&self, _: i32, _: f64, _: *mut i32) -> tresult {
        kNotImplemented
    }
}

pub struct Changes(pub Vec<ComWrapper<Point>>);

impl Class for Changes {
    type Interfaces = (IParameterChanges,);
}

impl IParameterChangesTrait for Changes {
    unsafe fn getParameterCount(&self) -> i32 {
        self.0.len() as i32
    }

    unsafe fn getParameterData(&self, index: i32) -> *mut IParamValueQueue {
        self.0[index as usize].as_com_ref().unwrap().as_ptr()
    }

    unsafe fn addParameterData(&self, _: *const ParamID, _: *mut i32) -> *mut IParamValueQueue {
        std::ptr::null_mut()
    }
}
