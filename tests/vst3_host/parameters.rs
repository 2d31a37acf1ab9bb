//! The parameters as a VST3 host lists them.

use bs775::Setting;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::ParameterInfo_::ParameterFlags_::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::{IUnitInfo, IUnitInfoTrait, UnitInfo};

use crate::host::{Host, text};

/// The numbers are those that the first release gave.
#[test]
fn numbers_flags_and_folders_stay_as_projects_know_them() {
    let host = Host::started();
    let units = host.controller.cast::<IUnitInfo>().unwrap();
    // SAFETY: the structure is all numbers, and the plugin fills it in.
    let folders = (0..unsafe { units.getUnitCount() }).map(|index| unsafe {
        let mut unit: UnitInfo = std::mem::zeroed();
        units.getUnitInfo(index, &mut unit);
        (unit.id, text(&unit.name))
    });
    let names = ["Delays", "Distances", "Mutes", "Polarities", "Solos", "Trims"];
    assert!(folders.eq((1..).zip(names.map(String::from))));

    assert!(host.parameters().map(|it| text(&it.title)).eq(Setting::all().map(Setting::name)));
    let expected = [
        ("volume", 1_336_600_346, 0, kCanAutomate, 0, "dB"),
        ("bypass", 773_352_680, 1, kCanAutomate | kIsBypass, 0, ""),
        ("overload", 529_823_674, 3, kIsList, 0, ""),
        ("trim-c", 1_282_013_560, 0, kCanAutomate, 6, "dB"),
    ];
    for (id, number, steps, flags, folder, unit) in expected {
        let info = host.parameters().find(|info| info.id == host.parameter(id)).unwrap();
        let found = (info.id, info.stepCount, info.flags, info.unitId, &*text(&info.units));
        assert_eq!(found, (number, steps, flags, folder, unit), "{id}");
    }
}
