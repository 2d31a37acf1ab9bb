//! `IAudioProcessor`: speaker arrangements and the audio.

use std::iter::zip;
use std::sync::atomic::Ordering::Relaxed;

use bs775_core::layout::Layout;

use super::Steinberg::Vst::{
    AudioBusBuffers, FrameRate_::FrameRateFlags_, IAudioProcessorTrait,
    IProcessContextRequirements_::Flags_, IProcessContextRequirementsTrait, ProcessContext,
    ProcessContext_::StatesAndFlags_, ProcessData, ProcessModes_, ProcessSetup, SpeakerArr,
    SpeakerArrangement, SymbolicSampleSizes_,
};
use super::Steinberg::{TBool, kInvalidArgument, kResultFalse, kResultOk, tresult};
use super::adapter::Adapter;
use super::automation::{Block, Lanes};
use super::component::role;
use super::{arrangement, host_slice, int32, reply, result};
use crate::adapter::audio::{Port, Ports, Samples};
use crate::adapter::buses::{Bus, Role, default_layout};
use crate::adapter::instance::ENDLESS_TAIL;
use crate::playback::{Cycle, HostTimecode, Playback, Transport};

impl IAudioProcessorTrait for Adapter {
    guarded!(
        unsafe fn setBusArrangements(
            &self,
            inputs: *mut SpeakerArrangement,
            input_count: i32,
            outputs: *mut SpeakerArrangement,
            output_count: i32,
        ) -> tresult {
            // SAFETY: the host passes two arrays with their lengths.
            let asked =
                unsafe { (host_slice(inputs, input_count), host_slice(outputs, output_count)) };
            let ((&[input, ref side_chain @ ..], &[output, ref extras @ ..]), mut buses) =
                (asked, self.instance.buses())
            else {
                return kResultFalse;
            };
            let bus = |arrangement| Bus::of_arrangement(arrangement, default_layout());
            let is_possible = side_chain.len() <= 1 && extras.len() < Role::OUTPUTS.len();
            if !(is_possible
                && buses.set(Role::Input, bus(input))
                && buses.set(Role::Output, bus(output)))
            {
                return kResultFalse;
            }
            // A host that is refused reads back our nearest offer: its main buses, and the usual
            // others.
            let (mut buses, mut is_as_asked) = (buses.with_extra_outputs(), true);
            for (&role, &asked) in
                zip(&[Role::SideChain], side_chain).chain(zip(&Role::OUTPUTS[1..], extras))
            {
                let is_known = asked == SpeakerArr::kEmpty || bus(asked).is_some();
                if !(is_known && buses.set(role, bus(asked))) {
                    is_as_asked = false;
                    if role == Role::SideChain {
                        buses.set(role, Bus::of(Layout::STEREO));
                    }
                }
            }
            self.instance.set_buses(buses);
            result(is_as_asked)
        }

        unsafe fn getBusArrangement(
            &self,
            direction: i32,
            index: i32,
            answer: *mut SpeakerArrangement,
        ) -> tresult {
            let buses = self.instance.buses();
            let bits = |role| buses.get(role).map_or(SpeakerArr::kEmpty, arrangement);
            // SAFETY: the host provides `answer` for this.
            unsafe { reply(answer, role(direction, index).map(bits)) }
        }

        unsafe fn canProcessSampleSize(&self, size: i32) -> tresult {
            let sizes = [SymbolicSampleSizes_::kSample32, SymbolicSampleSizes_::kSample64];
            result(sizes.map(int32).contains(&size))
        }

        unsafe fn getLatencySamples(&self) -> u32 {
            self.handler.tell_latency() as u32
        }

        // Cubase can suspend a plugin in silence, which would stop the generator and the timeline.
        unsafe fn getTailSamples(&self) -> u32 {
            ENDLESS_TAIL
        }

        unsafe fn setupProcessing(&self, setup: *mut ProcessSetup) -> tresult {
            // SAFETY: the host has filled in `setup`.
            let Some(setup) = (unsafe { setup.as_ref() }) else { return kInvalidArgument };
            self.is_set_up_offline.store(is_offline(setup.processMode), Relaxed);
            result(self.instance.set_sample_rate(setup.sampleRate))
        }

        unsafe fn setProcessing(&self, state: TBool) -> tresult {
            self.is_processing.store(state != 0, Relaxed);
            if state != 0 {
                self.frames_processed.store(0, Relaxed);
                self.instance.reset();
            }
            kResultOk
        }

        unsafe fn process(&self, data: *mut ProcessData) -> tresult {
            // SAFETY: the host has filled in `data`, and all that it points to lasts for this call.
            let Some(data) = (unsafe { data.as_ref() }) else { return kInvalidArgument };
            // SAFETY: as above.
            let (ports, context) = unsafe { (ports(data), data.processContext.as_ref()) };
            let clock = self.frames_processed.fetch_add(ports.frames, Relaxed);
            let (shared, block) = (&self.instance.shared, Block { clock, frames: ports.frames });
            // SAFETY: as above.
            let events = unsafe { Lanes::new(data.inputParameterChanges, shared, block) };
            // Some hosts announce a bounce in the setup only. One that marks its blocks is believed
            // when they are in real time again.
            let is_marked = is_offline(data.processMode);
            let is_offline = self.is_set_up_offline.fetch_and(!is_marked, Relaxed) || is_marked;
            let transport = context.map_or(Transport::Absent, transport);
            let (timecode, cycle) = (context.and_then(timecode), context.and_then(cycle));
            let playback = Playback { is_offline, transport, cycle, timecode };
            self.instance.process(ports, events, playback);
            kResultOk
        }
    );
}

impl IProcessContextRequirementsTrait for Adapter {
    guarded!(
        unsafe fn getProcessContextRequirements(&self) -> u32 {
            let cycle =
                Flags_::kNeedCycleMusic | Flags_::kNeedProjectTimeMusic | Flags_::kNeedTempo;
            int32(Flags_::kNeedTransportState | Flags_::kNeedFrameRate | cycle) as u32
        }
    );
}

fn is_offline(mode: i32) -> bool {
    mode == int32(ProcessModes_::kOffline)
}

fn has(flags: u32, flag: impl TryInto<i32>) -> bool {
    flags & int32(flag) as u32 != 0
}

fn transport(context: &ProcessContext) -> Transport {
    let seconds = context.projectTimeSamples as f64 / context.sampleRate;
    Transport::new(has(context.state, StatesAndFlags_::kPlaying), Some(seconds))
}

/// VST3 gives it in quarter notes, so this is exact only at a steady tempo.
fn cycle(context: &ProcessContext) -> Option<Cycle> {
    use StatesAndFlags_::{kCycleActive, kCycleValid, kProjectTimeMusicValid, kTempoValid};
    let now_s = context.projectTimeSamples as f64 / context.sampleRate;
    let seconds = |notes: f64| now_s + (notes - context.projectTimeMusic) * 60.0 / context.tempo;
    let needed = [kCycleActive, kCycleValid, kProjectTimeMusicValid, kTempoValid];
    needed.into_iter().all(|flag| has(context.state, flag)).then(|| Cycle {
        start_s: seconds(context.cycleStartMusic),
        end_s: seconds(context.cycleEndMusic),
    })
}

fn timecode(context: &ProcessContext) -> Option<HostTimecode> {
    const SUBFRAMES: f64 = 80.0;
    let (frames_per_second, flags) = (context.frameRate.framesPerSecond, context.frameRate.flags);
    let is_pulled_down = has(flags, FrameRateFlags_::kPullDownRate);
    let rate = f64::from(frames_per_second) / if is_pulled_down { 1.001 } else { 1.0 };
    let is_given = has(context.state, StatesAndFlags_::kSmpteValid) && frames_per_second > 0;
    is_given.then(|| HostTimecode {
        frames_per_second,
        is_pulled_down,
        drops_frames: has(flags, FrameRateFlags_::kDropRate),
        offset: f64::from(context.smpteOffsetSubframes) / SUBFRAMES / rate,
    })
}

/// # Safety
///
/// `data` must be as a host passes it to `process`.
unsafe fn ports(data: &ProcessData) -> Ports<'_> {
    let frames = data.numSamples.try_into().unwrap_or(0);
    let is_double = data.symbolicSampleSize == int32(SymbolicSampleSizes_::kSample64);
    let port = |bus: &AudioBusBuffers| {
        // SAFETY: the sample size says which field of the union the host has set, and each
        // channel holds `numSamples`.
        unsafe {
            let samples = match is_double {
                true => Samples::Double(bus.__field0.channelBuffers64),
                false => Samples::Single(bus.__field0.channelBuffers32),
            };
            Port::new(samples, bus.numChannels.try_into().unwrap_or(0), frames)
        }
    };
    for bus in (0..data.numOutputs.max(0) as usize).filter(|_| !data.outputs.is_null()) {
        // SAFETY: the output buses are the plugin's to write. A host may leave old flags in them.
        unsafe { (*data.outputs.add(bus)).silenceFlags = 0 };
    }
    // SAFETY: the host passes two arrays with their lengths.
    let (inputs, outputs) = unsafe {
        (host_slice(data.inputs, data.numInputs), host_slice(data.outputs, data.numOutputs))
    };
    Ports::new(inputs.iter().map(port), outputs.iter().map(port), frames)
}
