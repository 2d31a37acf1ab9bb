//! `IComponent`: the list of buses, activation and state.

use std::io::{self, Read, Write};
use std::sync::LazyLock;
use std::sync::atomic::Ordering::Relaxed;

use bs775_core::settings::Setting;
use bs775_core::text::plain_id;

use super::Steinberg::Vst::{
    BusDirections_, BusInfo, BusInfo_::BusFlags_, BusTypes_, IAttributeListTrait, IComponentTrait,
    IStreamAttributes, IStreamAttributesTrait, MediaTypes_, RoutingInfo,
};
use super::Steinberg::{
    FUnknown, IBStream, IBStreamTrait, IPluginBaseTrait, TBool, TUID, kInvalidArgument,
    kNoInterface, kResultFalse, kResultOk, tresult,
};
use super::adapter::Adapter;
use super::vst3::ComRef;
use super::{int32, reply, result, utf16};
use crate::adapter::buses::{Bus, Role};
use crate::state::{self, Purpose};

/// Which bus a host means.
pub(super) fn role(direction: i32, index: i32) -> Option<Role> {
    offered(direction).get(usize::try_from(index).ok()?).copied()
}

/// Some of the hosts that render tests use connect every bus, and would then want a wider output
/// than the test gives them. So in Python there is only the main output, unless the user asks.
fn offered(direction: i32) -> &'static [Role] {
    static HAS_EXTRA_OUTPUTS: LazyLock<bool> = LazyLock::new(|| {
        let program = std::env::current_exe().unwrap_or_default();
        let program = program.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let asked = std::env::var_os("FOLD775_OUTPUTS").unwrap_or_default();
        match &*plain_id(&asked.to_string_lossy()) {
            "all" => true,
            "main" => false,
            other => {
                if !other.is_empty() {
                    tracing::error!("FOLD775_OUTPUTS cannot be {asked:?}; it takes all or main");
                }
                !program.starts_with("python")
            }
        }
    });
    let is_input = is_input(direction);
    if is_input || *HAS_EXTRA_OUTPUTS { Role::listed(is_input) } else { &[Role::Output] }
}

fn is_input(direction: i32) -> bool {
    direction == int32(BusDirections_::kInput)
}

fn is_audio(media: i32) -> bool {
    media == int32(MediaTypes_::kAudio)
}

impl IPluginBaseTrait for Adapter {
    guarded!(
        unsafe fn initialize(&self, _: *mut FUnknown) -> tresult {
            kResultOk
        }

        unsafe fn terminate(&self) -> tresult {
            // Nothing of the host's may be held after this.
            self.handler.replace(None);
            kResultOk
        }
    );
}

impl IComponentTrait for Adapter {
    guarded!(
        unsafe fn getControllerClassId(&self, _: *mut TUID) -> tresult {
            kNoInterface
        }

        unsafe fn setIoMode(&self, _: i32) -> tresult {
            kResultOk
        }

        unsafe fn getState(&self, stream: *mut IBStream) -> tresult {
            // SAFETY: the host passes null or a stream that lasts for this call.
            let Some(stream) = (unsafe { ComRef::from_raw(stream) }) else {
                return kInvalidArgument;
            };
            let json = self.instance.shared.save_json(purpose(stream));
            result(json.is_ok_and(|json| Stream(stream).write_all(&json).is_ok()))
        }

        unsafe fn setState(&self, stream: *mut IBStream) -> tresult {
            // SAFETY: the host passes null or a stream that lasts for this call.
            let Some(stream) = (unsafe { ComRef::from_raw(stream) }) else {
                return kInvalidArgument;
            };
            let mut json = Vec::new();
            let is_loaded = Stream(stream).take(state::LONGEST).read_to_end(&mut json).is_ok()
                && self.instance.shared.load_json(&json, purpose(stream));
            self.handler.report_latency();
            result(is_loaded)
        }

        unsafe fn getBusCount(&self, media: i32, direction: i32) -> i32 {
            if is_audio(media) { offered(direction).len() as i32 } else { 0 }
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
            let (bus_type, flags) = match role.is_main() {
                true => (BusTypes_::kMain, int32(BusFlags_::kDefaultActive)),
                // Off until asked for, so that a host which knows nothing of it sees equal buses.
                false => (BusTypes_::kAux, 0),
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
            // SAFETY: the host provides `to` for this. An input may reach all channels: -1.
            unsafe { reply(to, Some(RoutingInfo { channel: -1, ..from })) }
        }

        unsafe fn activateBus(
            &self,
            media: i32,
            direction: i32,
            index: i32,
            state: TBool,
        ) -> tresult {
            let Some(role) = role(direction, index).filter(|_| is_audio(media)) else {
                return kInvalidArgument;
            };
            self.instance.connect(role, state != 0);
            kResultOk
        }

        unsafe fn setActive(&self, state: TBool) -> tresult {
            self.is_processing.store(false, Relaxed);
            if state == 0 {
                self.instance.deactivate();
                self.handler.report_unsaved();
                return kResultOk;
            }
            Setting::all().for_each(|setting| self.instance.shared.follow_host(setting));
            result(self.instance.activate())
        }
    );
}

fn purpose(stream: ComRef<'_, IBStream>) -> Purpose {
    let Some(stream) = stream.cast::<IStreamAttributes>() else { return Purpose::Unknown };
    let mut kind = utf16("");
    let (room, bytes) = (kind.as_mut_ptr(), size_of_val(&kind) as u32);
    // SAFETY: the list is null or lasts as long as the stream, and `room` holds that many bytes.
    let is_given = unsafe {
        ComRef::from_raw(stream.getAttributes())
            .is_some_and(|list| list.getString(c"StateType".as_ptr(), room, bytes) == kResultOk)
    };
    match String::from_utf16_lossy(&kind).split('\0').next() {
        Some("Project") if is_given => Purpose::Project,
        Some("Default" | "TrackPreset") if is_given => Purpose::Preset,
        _ => Purpose::Unknown,
    }
}

/// Only the counts are believed, because some hosts return a failure with the last bytes.
struct Stream<'call>(ComRef<'call, IBStream>);

impl Read for Stream<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut count = 0;
        // SAFETY: the buffer has room for that many bytes.
        unsafe { self.0.read(buffer.as_mut_ptr().cast(), int32(buffer.len()), &mut count) };
        Ok(usize::try_from(count).unwrap_or(0).min(buffer.len()))
    }
}

impl Write for Stream<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut count = 0;
        // SAFETY: the host only reads that many bytes.
        unsafe { self.0.write(bytes.as_ptr().cast_mut().cast(), int32(bytes.len()), &mut count) };
        Ok(usize::try_from(count).unwrap_or(0).min(bytes.len()))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
