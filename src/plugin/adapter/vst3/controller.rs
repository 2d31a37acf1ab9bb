//! `IEditController` and `IUnitInfo`: the parameters as the host's user interface sees them.

use std::sync::atomic::Ordering::Relaxed;

use super::Steinberg::Vst::{
    CString, IComponentHandler, IEditControllerTrait, IUnitInfoTrait, ParamID, ParameterInfo,
    ParameterInfo_::ParameterFlags_, ProgramListInfo, String128, TChar, UnitInfo,
};
use super::Steinberg::{FIDString, IBStream, IPlugView, kInvalidArgument, kResultOk, tresult};
use super::{Adapter, utf16, vst3};
use crate::plugin::adapter::parameters::Change;
use crate::plugin::parameter::unit;
use crate::settings::{Kind, Setting};
use crate::sync::lock;

impl IEditControllerTrait for Adapter {
    forward! { IEditControllerTrait:
        setComponentState(stream: *mut IBStream) -> tresult;
        setState(stream: *mut IBStream) -> tresult;
        getState(stream: *mut IBStream) -> tresult;
        getParameterCount() -> i32;
        getParamStringByValue(id: ParamID, value: f64, text: *mut String128) -> tresult;
        getParamValueByString(id: ParamID, text: *mut TChar, value: *mut f64) -> tresult;
        normalizedParamToPlain(id: ParamID, value: f64) -> f64;
        plainParamToNormalized(id: ParamID, value: f64) -> f64;
        getParamNormalized(id: ParamID) -> f64;
        createView(name: FIDString) -> *mut IPlugView;
    }

    unsafe fn getParameterInfo(&self, index: i32, info: *mut ParameterInfo) -> tresult {
        // The framework would panic at one past the last.
        let setting = usize::try_from(index).ok().and_then(|index| Setting::all().nth(index));
        let Some(setting) = setting else { return kInvalidArgument };
        // SAFETY: the host's pointer passes unchanged to the same method.
        let outcome = unsafe { self.framework.getParameterInfo(index, info) };
        if outcome == kResultOk {
            // SAFETY: the framework has just filled it in.
            let info = unsafe { &mut *info };
            info.units = utf16(unit(setting).trim_start());
            if let Kind::Choice(_) = setting.kind() {
                info.flags |= ParameterFlags_::kIsList;
            }
        }
        outcome
    }

    unsafe fn setParamNormalized(&self, id: ParamID, value: f64) -> tresult {
        let shared = &self.instance.shared;
        let Some(setting) = shared.parameters.setting(id) else { return kInvalidArgument };
        if !shared.move_parameter(setting, Change::Normalised(value)) {
            return kInvalidArgument;
        }
        // While audio runs, the same change reaches `process` with its exact time. This call may
        // be early or late, so the engine must not follow it.
        if !self.is_processing.load(Relaxed) || !setting.is_automatable() {
            // Hosts repeat the values of a state that they have just loaded, which is no edit.
            if shared.follow_parameter(setting) {
                shared.arm_by(setting);
            }
            self.report_latency();
        }
        kResultOk
    }

    unsafe fn setComponentHandler(&self, handler: *mut IComponentHandler) -> tresult {
        // SAFETY: the host passes null or a live handler, to which this adds a reference.
        *lock(&self.handler) = unsafe { vst3::ComRef::from_raw(handler) }.map(|it| it.to_com_ptr());
        // SAFETY: the host's handler passes unchanged to the same method.
        unsafe { self.framework.setComponentHandler(handler) }
    }
}

impl IUnitInfoTrait for Adapter {
    forward! { IUnitInfoTrait:
        getUnitCount() -> i32;
        getUnitInfo(index: i32, info: *mut UnitInfo) -> tresult;
        getProgramListCount() -> i32;
        getProgramListInfo(index: i32, info: *mut ProgramListInfo) -> tresult;
        getProgramName(list: i32, index: i32, name: *mut String128) -> tresult;
        getProgramInfo(list: i32, index: i32, attribute: CString, value: *mut String128) -> tresult;
        hasProgramPitchNames(list: i32, index: i32) -> tresult;
        getProgramPitchName(list: i32, index: i32, pitch: i16, name: *mut String128) -> tresult;
        getSelectedUnit() -> i32;
        selectUnit(unit: i32) -> tresult;
        getUnitByBus(media: i32, direction: i32, bus: i32, channel: i32, unit: *mut i32) -> tresult;
        setUnitProgramData(list: i32, index: i32, data: *mut IBStream) -> tresult;
    }
}
