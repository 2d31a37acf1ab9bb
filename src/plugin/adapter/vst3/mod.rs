//! The VST3 adapter.
//!
//! The pointers that these interfaces receive come from the host, which the VST3 specification
//! binds to pass valid ones. We check for null all the same.
#![allow(non_snake_case)]

/// Implements methods of an interface by calling the framework's wrapper.
macro_rules! forward {
    ($interface:ident: $($method:ident($($name:ident: $type:ty),*) -> $result:ty;)*) => {$(
        unsafe fn $method(&self $(, $name: $type)*) -> $result {
            // SAFETY: the host's arguments pass unchanged to the same method.
            unsafe { $interface::$method(&self.framework $(, $name)*) }
        }
    )*};
}

mod component;
mod controller;
mod entry;
mod processor;
#[cfg(test)]
mod tests;

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::{
    IAudioProcessor, IComponent, IComponentHandler, IComponentHandlerTrait, IEditController,
    IProcessContextRequirements, IUnitInfo, RestartFlags_, SpeakerArrangement, String128,
};
use nice_plug::wrapper::vst3::vst3::Steinberg::{self, kResultFalse, kResultOk, tresult};
use nice_plug::wrapper::vst3::{Wrapper, vst3};

use super::buses::Bus;
use super::instance::Instance;
use crate::plugin::Fold775;
use crate::sync::lock;

/// Component, processor and controller in one object.
struct Adapter {
    framework: Wrapper<Fold775>,
    instance: Instance,
    handler: Mutex<Option<vst3::ComPtr<IComponentHandler>>>,
    is_processing: AtomicBool,
    /// Whether a state has been loaded since the last audio.
    has_just_loaded: AtomicBool,
    /// Whether the setup has announced a bounce and no block has yet.
    is_set_up_offline: AtomicBool,
    /// The latency that the host knows, or has been told to ask for.
    reported_latency: AtomicUsize,
}

impl vst3::Class for Adapter {
    type Interfaces =
        (IComponent, IAudioProcessor, IEditController, IProcessContextRequirements, IUnitInfo);
}

impl Adapter {
    fn new() -> Adapter {
        let (instance, framework) = Instance::new(Wrapper::new);
        Adapter {
            framework,
            instance,
            handler: Mutex::default(),
            is_processing: AtomicBool::default(),
            has_just_loaded: AtomicBool::default(),
            is_set_up_offline: AtomicBool::default(),
            reported_latency: AtomicUsize::default(),
        }
    }

    /// VST3 allows this on the user interface's thread only. That is enough, because the settings
    /// with latency cannot be automated.
    fn report_latency(&self) {
        let latency = self.instance.shared.latency();
        // Cloned, because the host may call back into us.
        let handler = lock(&self.handler).clone();
        if let Some(handler) = handler
            && self.reported_latency.swap(latency, Relaxed) != latency
        {
            // SAFETY: we hold a reference to the handler.
            unsafe { handler.restartComponent(RestartFlags_::kLatencyChanged) };
        }
    }
}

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
