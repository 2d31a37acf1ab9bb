//! The symbols that a VST3 host looks for, and the factory.

use std::ffi::c_void;

use nice_plug::wrapper::vst3::PluginInfo;

use super::Steinberg::{
    FIDString, FUnknown, IPluginFactory, IPluginFactory2, IPluginFactory2Trait, IPluginFactory3,
    IPluginFactory3Trait, IPluginFactoryTrait, PClassInfo, PClassInfo2, PClassInfoW, PFactoryInfo,
    kInvalidArgument, kNoInterface, kResultOk, tresult,
};
use super::adapter::Adapter;
use super::{reply, vst3};
use crate::{identity, log};

struct Factory(PluginInfo);

impl vst3::Class for Factory {
    type Interfaces = (IPluginFactory, IPluginFactory2, IPluginFactory3);
}

impl IPluginFactoryTrait for Factory {
    guarded!(
        unsafe fn getFactoryInfo(&self, info: *mut PFactoryInfo) -> tresult {
            // SAFETY: the host provides `info` for this.
            unsafe { reply(info, Some(self.0.create_factory_info())) }
        }

        unsafe fn countClasses(&self) -> i32 {
            1
        }

        unsafe fn getClassInfo(&self, index: i32, info: *mut PClassInfo) -> tresult {
            // SAFETY: the host provides `info` for this.
            unsafe { reply(info, (index == 0).then(|| self.0.create_class_info())) }
        }

        unsafe fn createInstance(
            &self,
            class: FIDString,
            interface: FIDString,
            object: *mut *mut c_void,
        ) -> tresult {
            // SAFETY: a class id is 16 bytes.
            let class = unsafe { class.cast::<[u8; 16]>().as_ref() };
            if class != Some(self.0.cid) || interface.is_null() || object.is_null() {
                return kInvalidArgument;
            }
            log::install();
            let adapter = vst3::ComWrapper::new(Adapter::new());
            let Some(unknown) = adapter.as_com_ref::<FUnknown>() else { return kNoInterface };
            let unknown = unknown.as_ptr();
            // SAFETY: `adapter` keeps the object alive until the host has its own reference.
            unsafe { ((*(*unknown).vtbl).queryInterface)(unknown, interface.cast(), object) }
        }
    );
}

impl IPluginFactory2Trait for Factory {
    guarded!(
        unsafe fn getClassInfo2(&self, index: i32, info: *mut PClassInfo2) -> tresult {
            // SAFETY: the host provides `info` for this.
            unsafe { reply(info, (index == 0).then(|| self.0.create_class_info_2())) }
        }
    );
}

impl IPluginFactory3Trait for Factory {
    guarded!(
        unsafe fn getClassInfoUnicode(&self, index: i32, info: *mut PClassInfoW) -> tresult {
            // SAFETY: the host provides `info` for this.
            unsafe { reply(info, (index == 0).then(|| self.0.create_class_info_unicode())) }
        }

        unsafe fn setHostContext(&self, _context: *mut FUnknown) -> tresult {
            kResultOk
        }
    );
}

#[unsafe(no_mangle)]
extern "system" fn GetPluginFactory() -> *mut IPluginFactory {
    let factory = vst3::ComWrapper::new(Factory(PluginInfo {
        cid: &identity::VST3_CLASS_ID,
        name: identity::NAME,
        subcategories: "Fx|Up-Downmix|Surround".into(),
        vendor: identity::NAME,
        version: identity::VERSION,
        url: "",
        email: "",
    }));
    factory.to_com_ptr::<IPluginFactory>().map_or(std::ptr::null_mut(), vst3::ComPtr::into_raw)
}

/// Exports a system's pair of functions for loading and unloading. We have nothing to do in either.
macro_rules! module_functions {
    ($system:meta, $enter:ident($($handle:ty)?), $exit:ident) => {
        #[cfg($system)]
        #[unsafe(no_mangle)]
        extern "system" fn $enter($(_: $handle)?) -> bool {
            true
        }

        #[cfg($system)]
        #[unsafe(no_mangle)]
        extern "system" fn $exit() -> bool {
            true
        }
    };
}

module_functions!(all(unix, not(target_os = "macos")), ModuleEntry(*mut c_void), ModuleExit);
module_functions!(target_os = "macos", bundleEntry(*mut c_void), bundleExit);
module_functions!(windows, InitDll(), ExitDll);
