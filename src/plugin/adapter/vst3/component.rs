//! `IComponent`: the list of buses, activation and state.

use std::sync::atomic::Ordering::Relaxed;

use super::Steinberg::Vst::{
    BusDirections_, BusInfo, BusInfo_::BusFlags_, BusTypes_, IComponentTrait, IEditControllerTrait,
    MediaTypes_, RoutingInfo,
};
use super::Steinberg::{
    FUnknown, IBStream, IPluginBaseTrait, TBool, TUID, kInvalidArgument, kResultFalse, kResultOk,
    tresult,
};
use super::{Adapter, int32, reply, result, utf16};
use crate::plugin::adapter::buses::{Bus, Role};

/// Which bus a host means.
pub(super) fn role(direction: i32, index: i32) -> Option<Role> {
    Role::at(is_input(direction), index.try_into().ok()?)
}

fn is_input(direction: i32) -> bool {
    direction == int32(BusDirections_::kInput)
}

fn is_audio(media: i32) -> bool {
    media == int32(MediaTypes_::kAudio)
}

impl IPluginBaseTrait for Adapter {
    forward! { IPluginBaseTrait:
        initialize(context: *mut FUnknown) -> tresult;
    }

    unsafe fn terminate(&self) -> tresult {
        // SAFETY: null is how a handler is taken away. Nothing of the host's may be held after this.
        unsafe { self.setComponentHandler(std::ptr::null_mut()) }
    }
}

impl IComponentTrait for Adapter {
    forward! { IComponentTrait:
        getControllerClassId(class: *mut TUID) -> tresult;
        setIoMode(mode: i32) -> tresult;
        getState(stream: *mut IBStream) -> tresult;
    }

    unsafe fn setState(&self, stream: *mut IBStream) -> tresult {
        self.has_just_loaded.store(true, Relaxed);
        // SAFETY: the host's stream passes unchanged to the same method.
        let outcome = unsafe { IComponentTrait::setState(&self.framework, stream) };
        self.report_latency();
        outcome
    }

    unsafe fn getBusCount(&self, media: i32, direction: i32) -> i32 {
        if is_audio(media) { Role::count(is_input(direction)) as i32 } else { 0 }
    }

    unsafe fn getBusInfo(
        &self,
        media: i32,
        direction: i32,
        index: i32,
        info: *mut BusInfo,
    ) -> tresult {
        let Some(role) = role(direction, index).filter(|_| is_audio(media)) else {
            return kInvalidArgument;
        };
        let (bus_type, flags) = match role {
            // Off until asked for, so that a host which knows nothing of it sees equal buses.
            Role::SideChain => (BusTypes_::kAux, 0),
            Role::Input | Role::Output => (BusTypes_::kMain, int32(BusFlags_::kDefaultActive)),
        };
        let description = BusInfo {
            mediaType: media,
            direction,
            channelCount: self.instance.buses().get(role).map_or(0, Bus::channels) as i32,
            name: utf16(role.name()),
            busType: int32(bus_type),
            flags: flags as u32,
        };
        // SAFETY: the host provides `info` for this.
        unsafe { reply(info, Some(description)) }
    }

    unsafe fn getRoutingInfo(&self, from: *mut RoutingInfo, to: *mut RoutingInfo) -> tresult {
        // SAFETY: the host has filled in `from`.
        let Some(&from) = (unsafe { from.as_ref() }) else { return kInvalidArgument };
        if !is_audio(from.mediaType) || from.busIndex != 0 {
            return kResultFalse;
        }
        // SAFETY: the host provides `to` for this. Any input may reach all channels, which is -1.
        unsafe { reply(to, Some(RoutingInfo { channel: -1, ..from })) }
    }

    unsafe fn activateBus(&self, media: i32, direction: i32, index: i32, state: TBool) -> tresult {
        match role(direction, index).filter(|_| is_audio(media)) {
            Some(Role::SideChain) => self.instance.connect_side_chain(state != 0),
            Some(Role::Input | Role::Output) => {}
            None => return kInvalidArgument,
        }
        kResultOk
    }

    unsafe fn setActive(&self, state: TBool) -> tresult {
        self.is_processing.store(false, Relaxed);
        if state == 0 {
            self.instance.deactivate();
            return kResultOk;
        }
        self.instance.shared.follow_parameters();
        result(self.instance.activate())
    }
}
