//! `IEditController`: the parameters as the host's user interface sees them.

use std::sync::atomic::Ordering::Relaxed;

use bs775_core::settings::{Kind, Setting};

use super::Steinberg::Vst::{
    IComponentHandler, IEditControllerTrait, ParamID, ParameterInfo,
    ParameterInfo_::ParameterFlags_, String128, TChar,
};
use super::Steinberg::{
    FIDString, IBStream, IPlugView, kInvalidArgument, kResultFalse, kResultOk, tresult,
};
use super::adapter::Adapter;
use super::units::unit_id;
use super::{int32, reply, utf16, vst3};
use crate::adapter::parameters::Change;
use crate::parameter::{Parameter, host_number, unit};

type ViewPointer = *mut IPlugView;

impl Adapter {
    fn parameter(&self, id: ParamID) -> Option<&Parameter> {
        self.instance.shared.parameters.numbered(id)
    }

    fn describe(&self, setting: Setting) -> ParameterInfo {
        let parameter = self.instance.shared.parameters.get(setting);
        let flags = [
            (setting.is_automatable(), ParameterFlags_::kCanAutomate),
            (setting == Setting::Bypass, ParameterFlags_::kIsBypass),
            (matches!(setting.kind(), Kind::Choice(_)), ParameterFlags_::kIsList),
        ];
        ParameterInfo {
            id: host_number(setting),
            title: utf16(setting.name()),
            shortTitle: utf16(setting.name()),
            units: utf16(unit(setting).trim_start()),
            stepCount: int32(parameter.steps().unwrap_or(0)),
            defaultNormalizedValue: parameter.default_normalised(),
            unitId: unit_id(setting),
            flags: flags.iter().filter(|flag| flag.0).map(|flag| flag.1).sum(),
        }
    }
}

impl IEditControllerTrait for Adapter {
    guarded!(
        // The component is the same object, and has the whole state.
        unsafe fn setComponentState(&self, _: *mut IBStream) -> tresult {
            kResultOk
        }

        unsafe fn setState(&self, _: *mut IBStream) -> tresult {
            kResultOk
        }

        unsafe fn getState(&self, _: *mut IBStream) -> tresult {
            kResultOk
        }

        unsafe fn getParameterCount(&self) -> i32 {
            int32(Setting::COUNT)
        }

        unsafe fn getParameterInfo(&self, index: i32, info: *mut ParameterInfo) -> tresult {
            let setting = usize::try_from(index).ok().and_then(|index| Setting::all().nth(index));
            // SAFETY: the host provides `info` for this.
            unsafe { reply(info, setting.map(|setting| self.describe(setting))) }
        }

        unsafe fn getParamStringByValue(
            &self,
            id: ParamID,
            value: f64,
            text: *mut String128,
        ) -> tresult {
            let shown = self.parameter(id).map(|it| it.text(value, false));
            // SAFETY: the host provides `text` for this.
            unsafe { reply(text, shown.as_deref().map(utf16)) }
        }

        unsafe fn getParamValueByString(
            &self,
            id: ParamID,
            text: *mut TChar,
            value: *mut f64,
        ) -> tresult {
            let Some(parameter) = self.parameter(id).filter(|_| !text.is_null()) else {
                return kInvalidArgument;
            };
            // SAFETY: the host's text ends with a zero, and nothing after that is read.
            let units =
                (0..).map(|index| unsafe { *text.add(index) }).take_while(|&unit| unit != 0);
            let text = String::from_utf16_lossy(&units.collect::<Vec<_>>());
            let Some(typed) = parameter.parse(&text) else {
                return kResultFalse;
            };
            // SAFETY: the host provides `value` for this.
            unsafe { reply(value, Some(typed)) }
        }

        unsafe fn normalizedParamToPlain(&self, id: ParamID, value: f64) -> f64 {
            self.parameter(id).map_or(value, |parameter| parameter.to_plain(value))
        }

        unsafe fn plainParamToNormalized(&self, id: ParamID, value: f64) -> f64 {
            self.parameter(id).map_or(value, |parameter| parameter.to_normalised(value))
        }

        unsafe fn getParamNormalized(&self, id: ParamID) -> f64 {
            self.parameter(id).map_or(0.0, Parameter::normalised)
        }

        unsafe fn setParamNormalized(&self, id: ParamID, value: f64) -> tresult {
            let shared = &self.instance.shared;
            let Some(setting) = shared.parameters.setting(id) else { return kInvalidArgument };
            if !shared.move_parameter(setting, Change::Normalised(value)) {
                return kInvalidArgument;
            }
            // While audio runs, the same change reaches `process` with its exact time. This call
            // may be early or late, so the engine must not follow it.
            if !self.is_processing.load(Relaxed) || !setting.is_automatable() {
                shared.follow_host(setting);
                self.handler.report_latency();
            }
            kResultOk
        }

        unsafe fn setComponentHandler(&self, handler: *mut IComponentHandler) -> tresult {
            // SAFETY: the host passes null or a live handler, to which this adds a reference.
            self.handler
                .replace(unsafe { vst3::ComRef::from_raw(handler) }.map(|it| it.to_com_ptr()));
            kResultOk
        }

        unsafe fn createView(&self, _: FIDString) -> ViewPointer {
            #[cfg(feature = "editor")]
            if let Some(view) = super::view::create(&self.instance.shared, &self.handler) {
                return view.into_raw();
            }
            std::ptr::null_mut()
        }
    );
}
