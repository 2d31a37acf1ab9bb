//! `IAudioProcessor`: speaker arrangements and the audio.

use std::sync::atomic::Ordering::Relaxed;

use arrayvec::ArrayVec;

use super::Steinberg::Vst::{
    AudioBusBuffers, IAudioProcessorTrait, IParamValueQueue, IParamValueQueueTrait,
    IParameterChanges, IParameterChangesTrait, IProcessContextRequirements_::Flags_,
    IProcessContextRequirementsTrait, ProcessContext, ProcessContext_::StatesAndFlags_,
    ProcessData, ProcessModes_, ProcessSetup, SpeakerArr, SpeakerArrangement, SymbolicSampleSizes_,
};
use super::Steinberg::{TBool, kInvalidArgument, kResultFalse, kResultOk, tresult};
use super::component::role;
use super::{Adapter, arrangement, int32, reply, result, vst3};
use crate::plugin::adapter::audio::{Port, Ports, Samples};
use crate::plugin::adapter::buses::{Bus, Buses, SIDE_CHAIN_CHANNELS, default_layout};
use crate::plugin::adapter::host_slice;
use crate::plugin::adapter::parameters::{Change, Event};
use crate::plugin::processor::Playback;
use crate::settings::Setting;

impl IAudioProcessorTrait for Adapter {
    unsafe fn setBusArrangements(
        &self,
        inputs: *mut SpeakerArrangement,
        input_count: i32,
        outputs: *mut SpeakerArrangement,
        output_count: i32,
    ) -> tresult {
        // SAFETY: the host passes two arrays with their lengths.
        let asked = unsafe { (host_slice(inputs, input_count), host_slice(outputs, output_count)) };
        let (&[input, ref side_chain @ ..], &[output]) = asked else { return kResultFalse };
        let bus = |arrangement| Bus::of_arrangement(arrangement, default_layout());
        let (Some(input), Some(output)) = (bus(input), bus(output)) else { return kResultFalse };
        let side_chain = match *side_chain {
            [] => Some(self.instance.buses().side_chain),
            [SpeakerArr::kEmpty] => Some(None),
            [asked] => bus(asked).filter(|bus| bus.channels() <= SIDE_CHAIN_CHANNELS).map(Some),
            _ => return kResultFalse,
        };
        // After a refusal the host reads back our nearest offer: its main buses, and stereo beside.
        let is_as_asked = side_chain.is_some();
        let side_chain = side_chain.unwrap_or(Buses::default().side_chain);
        self.instance.set_buses(Buses { input, output, side_chain });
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
        let latency = self.instance.shared.latency();
        self.reported_latency.store(latency, Relaxed);
        latency as u32
    }

    unsafe fn getTailSamples(&self) -> u32 {
        self.instance.tail()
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
            self.instance.reset();
        }
        kResultOk
    }

    unsafe fn process(&self, data: *mut ProcessData) -> tresult {
        // SAFETY: the host has filled in `data`, and all that it points to lasts for this call.
        let Some(data) = (unsafe { data.as_ref() }) else { return kInvalidArgument };
        // SAFETY: as above.
        let (ports, events, context) = unsafe {
            (ports(data), Lanes::new(data.inputParameterChanges), data.processContext.as_ref())
        };
        // Some hosts announce a bounce in the setup only. One that marks its blocks is believed
        // when they are in real time again.
        let is_marked = is_offline(data.processMode);
        let is_offline = self.is_set_up_offline.fetch_and(!is_marked, Relaxed) || is_marked;
        let position = context.and_then(position);
        // Ardour sends every value of a state that it has loaded as an event of the next block,
        // which must not arm the generator.
        let may_be_echo = self.has_just_loaded.fetch_and(ports.frames == 0, Relaxed);
        let events =
            events.map(|event| Event { may_be_echo: may_be_echo && event.frame == 0, ..event });
        self.instance.process(ports, events, Playback { is_offline, position });
        kResultOk
    }
}

impl IProcessContextRequirementsTrait for Adapter {
    unsafe fn getProcessContextRequirements(&self) -> u32 {
        int32(Flags_::kNeedTransportState) as u32
    }
}

fn is_offline(mode: i32) -> bool {
    mode == int32(ProcessModes_::kOffline)
}

fn position(context: &ProcessContext) -> Option<f64> {
    let is_playing = context.state & int32(StatesAndFlags_::kPlaying) as u32 != 0;
    is_playing.then(|| context.projectTimeSamples as f64 / context.sampleRate)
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
    if data.numOutputs > 0 && !data.outputs.is_null() {
        // SAFETY: the output bus is the plugin's to write. A host may leave old flags in it.
        unsafe { (*data.outputs).silenceFlags = 0 };
    }
    // SAFETY: the host passes two arrays with their lengths.
    let (inputs, outputs) = unsafe {
        (host_slice(data.inputs, data.numInputs), host_slice(data.outputs, data.numOutputs))
    };
    Ports::new(inputs.iter().map(port), outputs.iter().map(port), frames)
}

/// The host's queue of points for each parameter, merged into order of time with no storage for
/// the points, so that there may be any number.
struct Lanes<'call>(ArrayVec<Lane<'call>, { Setting::COUNT }>);

struct Lane<'call> {
    queue: vst3::ComRef<'call, IParamValueQueue>,
    index: i32,
    point: Event,
}

impl<'call> Lane<'call> {
    fn at(queue: vst3::ComRef<'call, IParamValueQueue>, index: i32) -> Option<Self> {
        let (mut frame, mut value) = (0, 0.0);
        // SAFETY: the queue lasts for the call, and the index is within it.
        let id = unsafe {
            let is_there = index < queue.getPointCount()
                && queue.getPoint(index, &mut frame, &mut value) == kResultOk;
            is_there.then(|| queue.getParameterId())?
        };
        let frame = frame.try_into().unwrap_or(0);
        Some(Lane { queue, index, point: Event::new(frame, id, Change::Normalised(value)) })
    }
}

impl Lanes<'_> {
    /// # Safety
    ///
    /// `changes` must be null or outlive the result.
    unsafe fn new(changes: *mut IParameterChanges) -> Self {
        let mut lanes = ArrayVec::new();
        // SAFETY: by this function's contract; the queues live as long as their list.
        unsafe {
            if let Some(changes) = vst3::ComRef::from_raw(changes) {
                let queues = (0..changes.getParameterCount())
                    .filter_map(|index| vst3::ComRef::from_raw(changes.getParameterData(index)));
                lanes.extend(queues.filter_map(|queue| Lane::at(queue, 0)).take(Setting::COUNT));
            }
        }
        Lanes(lanes)
    }
}

impl Iterator for Lanes<'_> {
    type Item = Event;

    fn next(&mut self) -> Option<Event> {
        let earliest = (0..self.0.len()).min_by_key(|&lane| self.0[lane].point.frame)?;
        let lane = self.0.swap_remove(earliest);
        self.0.extend(Lane::at(lane.queue, lane.index + 1));
        Some(lane.point)
    }
}
