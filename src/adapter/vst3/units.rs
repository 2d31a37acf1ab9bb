//! `IUnitInfo`: the folders of the host's list of parameters. There are no programs.

use std::collections::BTreeSet;

use bs775_core::settings::Setting;

use super::Steinberg::Vst::{
    CString, IUnitInfoTrait, ProgramListInfo, String128, UnitID, UnitInfo, kNoProgramListId,
    kRootUnitId,
};
use super::Steinberg::{IBStream, kInvalidArgument, kResultFalse, tresult};
use super::adapter::Adapter;
use super::{int32, reply, utf16};
use crate::parameter::group;

/// In the order of their ids, which start after the root's.
fn folders() -> BTreeSet<&'static str> {
    Setting::all().map(group).filter(|name| !name.is_empty()).collect()
}

pub(super) fn unit_id(setting: Setting) -> UnitID {
    let place = folders().into_iter().position(|name| name == group(setting));
    place.map_or(kRootUnitId, |place| int32(place + 1))
}

macro_rules! refuse {
    ($($method:ident($($type:ty),*) -> $result:ident;)*) => {$(
        unsafe fn $method(&self $(, _: $type)*) -> tresult {
            $result
        }
    )*};
}

impl IUnitInfoTrait for Adapter {
    guarded!(
        unsafe fn getUnitCount(&self) -> i32 {
            int32(folders().len())
        }

        unsafe fn getUnitInfo(&self, index: i32, info: *mut UnitInfo) -> tresult {
            let name =
                usize::try_from(index).ok().and_then(|index| folders().into_iter().nth(index));
            let unit = name.map(|name| UnitInfo {
                id: index + 1,
                parentUnitId: kRootUnitId,
                name: utf16(name),
                programListId: kNoProgramListId,
            });
            // SAFETY: the host provides `info` for this.
            unsafe { reply(info, unit) }
        }

        unsafe fn getProgramListCount(&self) -> i32 {
            0
        }

        unsafe fn getSelectedUnit(&self) -> UnitID {
            kRootUnitId
        }
    );

    refuse! {
        getProgramListInfo(i32, *mut ProgramListInfo) -> kInvalidArgument;
        getProgramName(i32, i32, *mut String128) -> kInvalidArgument;
        getProgramInfo(i32, i32, CString, *mut String128) -> kInvalidArgument;
        hasProgramPitchNames(i32, i32) -> kInvalidArgument;
        getProgramPitchName(i32, i32, i16, *mut String128) -> kInvalidArgument;
        setUnitProgramData(i32, i32, *mut IBStream) -> kInvalidArgument;
        selectUnit(UnitID) -> kResultFalse;
        getUnitByBus(i32, i32, i32, i32, *mut UnitID) -> kResultFalse;
    }
}
