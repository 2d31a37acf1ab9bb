//! What the hosts in tests/hosts never do: several timed points in a block, odd buffers, and
//! refused arrangements.

use std::ptr::null_mut;
use std::rc::Rc;

use bs775_core::settings::Setting;

use super::Steinberg::Vst::*;
use super::Steinberg::{kInvalidArgument, kResultFalse, kResultOk, tresult};
use super::adapter::Adapter;
use super::{int32, vst3};
use crate::parameter::host_number;
use crate::state::Purpose;
use crate::testing::allocations;

const FRAMES: usize = 2048;
const REAL_TIME: i32 = 0;
const OFFLINE: i32 = 2;

struct Queue(Setting, Vec<(i32, f64)>);

impl vst3::Class for Queue {
    type Interfaces = (IParamValueQueue,);
}

impl IParamValueQueueTrait for Queue {
    unsafe fn getParameterId(&self) -> ParamID {
        host_number(self.0)
    }

    unsafe fn getPointCount(&self) -> i32 {
        self.1.len() as i32
    }

    unsafe fn getPoint(&self, index: i32, frame: *mut i32, value: *mut f64) -> tresult {
        // SAFETY: the adapter passes two of its own variables.
        unsafe { (*frame, *value) = self.1[index as usize] };
        kResultOk
    }

    unsafe fn addPoint(&self, _: i32, _: f64, _: *mut i32) -> tresult {
        kResultFalse
    }
}

struct Changes(Vec<vst3::ComWrapper<Queue>>);

impl vst3::Class for Changes {
    type Interfaces = (IParameterChanges,);
}

impl IParameterChangesTrait for Changes {
    unsafe fn getParameterCount(&self) -> i32 {
        self.0.len() as i32
    }

    unsafe fn getParameterData(&self, index: i32) -> *mut IParamValueQueue {
        self.0[index as usize].as_com_ref::<IParamValueQueue>().unwrap().as_ptr()
    }

    unsafe fn addParameterData(&self, _: *const ParamID, _: *mut i32) -> *mut IParamValueQueue {
        null_mut()
    }
}

fn arrange(adapter: &Adapter, inputs: &[u64], mut output: u64) -> tresult {
    let (count, inputs) = (inputs.len() as i32, inputs.as_ptr().cast_mut());
    // SAFETY: the lengths are those of the arrays, which are only read.
    unsafe { adapter.setBusArrangements(inputs, count, &mut output, 1) }
}

/// Of the input, the side-chain and the output.
fn arrangements(adapter: &Adapter) -> [u64; 3] {
    [(BusDirections_::kInput, 0), (BusDirections_::kInput, 1), (BusDirections_::kOutput, 0)].map(
        |(direction, index)| {
            let mut bits = u64::MAX;
            // SAFETY: `bits` is there to be written.
            unsafe { adapter.getBusArrangement(int32(direction), index, &mut bits) };
            bits
        },
    )
}

/// On a mono bus.
fn running(mode: i32) -> Adapter {
    let adapter = Adapter::new();
    assert_eq!(arrange(&adapter, &[SpeakerArr::kMono], SpeakerArr::kMono), kResultOk);
    let mut setup = ProcessSetup {
        processMode: mode,
        symbolicSampleSize: 0,
        maxSamplesPerBlock: 64,
        sampleRate: 48_000.0,
    };
    // SAFETY: `setup` is filled in.
    let outcomes = unsafe {
        [adapter.setupProcessing(&mut setup), adapter.setActive(1), adapter.setProcessing(1)]
    };
    assert_eq!(outcomes, [kResultOk; 3]);
    adapter
}

/// One block of a constant 0.5, in place, longer than the host has promised. Fails if it allocates.
fn process(adapter: &Adapter, mode: i32, queues: Vec<Queue>) -> Vec<f32> {
    let changes = Changes(queues.into_iter().map(vst3::ComWrapper::new).collect());
    let changes = vst3::ComWrapper::new(changes);
    let mut samples = vec![0.5; FRAMES];
    let mut channels = [samples.as_mut_ptr()];
    let buffers = AudioBusBuffers__type0 { channelBuffers32: channels.as_mut_ptr() };
    let mut input = AudioBusBuffers { numChannels: 1, silenceFlags: 0, __field0: buffers };
    let mut output = AudioBusBuffers { silenceFlags: 1, ..input };
    let mut data = ProcessData {
        processMode: mode,
        numSamples: FRAMES as i32,
        numInputs: 1,
        numOutputs: 1,
        inputs: &mut input,
        outputs: &mut output,
        inputParameterChanges: changes.as_com_ref::<IParameterChanges>().unwrap().as_ptr(),
        // SAFETY: the rest are numbers and pointers, for which zero means none.
        ..unsafe { std::mem::zeroed() }
    };
    // SAFETY: everything that `data` points to is alive.
    assert_eq!(allocations(|| assert_eq!(unsafe { adapter.process(&mut data) }, kResultOk)), 0);
    assert_eq!(output.silenceFlags, 0);
    samples
}

fn set(adapter: &Adapter, setting: Setting, value: f64) -> tresult {
    // SAFETY: it takes no pointers.
    unsafe { adapter.setParamNormalized(host_number(setting), value) }
}

#[test]
fn what_is_accepted_is_reported_back_and_what_is_refused_changes_nothing() {
    use SpeakerArr::*;
    let adapter = Adapter::new();
    assert_eq!(arrangements(&adapter), [k51, kStereo, k51]);
    let accepted =
        [[k71_4, kStereo, kStereo], [k40Cine, kEmpty, k40Music], [k60Cine, kMono, kMono]];
    for buses @ [input, side_chain, output] in accepted {
        assert_eq!(arrange(&adapter, &[input, side_chain], output), kResultOk);
        assert_eq!(arrangements(&adapter), buses);
    }
    for refused in [&[kAmbi1stOrderACN, kStereo][..], &[kEmpty], &[], &[k51, kMono, kMono]] {
        assert_eq!(arrange(&adapter, refused, kStereo), kResultFalse);
        assert_eq!(arrangements(&adapter), accepted[2]);
    }
    assert_eq!(arrange(&adapter, &[k71Music, k71Music], k71Music), kResultFalse);
    assert_eq!(arrangements(&adapter), [k71Music, kStereo, k71Music], "the nearest offer");
}

/// Table 2 of BS.775 puts mono into each side 3 dB down.
#[test]
fn the_extra_outputs_are_silent_until_the_host_connects_them() {
    let adapter = running(REAL_TIME);
    let output = int32(BusDirections_::kOutput);
    let block = || {
        let mut rows = [[0.5_f32; 64]; 4];
        let mut channels = rows.each_mut().map(|row| row.as_mut_ptr());
        let mut buses = [(0, 1), (1, 2), (3, 1)].map(|(first, numChannels)| {
            let channelBuffers32 = channels[first..].as_mut_ptr();
            let __field0 = AudioBusBuffers__type0 { channelBuffers32 };
            AudioBusBuffers { numChannels, silenceFlags: 3, __field0 }
        });
        let mut input = buses[0];
        let mut data = ProcessData {
            numSamples: 64,
            numInputs: 1,
            numOutputs: 3,
            inputs: &mut input,
            outputs: buses.as_mut_ptr(),
            // SAFETY: the rest are numbers and pointers, for which zero means none.
            ..unsafe { std::mem::zeroed() }
        };
        // SAFETY: everything that `data` points to is alive.
        assert_eq!(allocations(|| _ = unsafe { adapter.process(&mut data) }), 0);
        assert!(buses.iter().all(|bus| bus.silenceFlags == 0));
        rows.map(|row| row[63])
    };
    assert_eq!(block(), [0.5, 0.0, 0.0, 0.0]);
    // SAFETY: it takes no pointers.
    assert_eq!(unsafe { adapter.activateBus(0, output, 1, 1) }, kResultOk);
    let side = 0.5 * std::f32::consts::FRAC_1_SQRT_2;
    assert_eq!(block(), [0.5, side, side, 0.0]);
}

#[test]
fn the_points_of_several_parameters_take_effect_in_order_of_time() {
    let dim = Queue(Setting::Dim, vec![(1000, 1.0), (9999, 0.0)]);
    let volume = Queue(Setting::Volume, vec![(-5, 1.0), (30, 1.0), (31, 0.75)]);
    let adapter = running(REAL_TIME);
    let output = process(&adapter, REAL_TIME, vec![dim, Queue(Setting::Mute, vec![]), volume]);
    let expected = [(30, 0.5), (999, 0.05), (FRAMES - 1, 0.005)];
    assert_eq!(expected.map(|(frame, _)| (frame, output[frame])), expected);
    assert!(output[31] < 0.5 && output[1000] < 0.05);
    assert_eq!(process(&adapter, REAL_TIME, vec![])[FRAMES - 1], 0.05);
}

/// The volume's range is 80 dB, and the engine follows each value over 20 ms.
#[test]
fn a_number_moves_along_the_line_between_points_and_a_switch_does_not() {
    let decibels = |sample: f32| 20.0 * (sample / 0.5).log10();
    // The line to the first point starts from the value before the block.
    for points in [vec![(0, 1.0), (2047, 0.9)], vec![(2047, 0.9)]] {
        let lanes = vec![Queue(Setting::Volume, points), Queue(Setting::Mute, vec![(2047, 1.0)])];
        let output = process(&running(REAL_TIME), REAL_TIME, lanes);
        assert!(output.is_sorted_by(|earlier, later| earlier >= later));
        for frame in [1200, 1600, 2000] {
            let line = |frame: usize| -8.0 * frame as f32 / 2047.0;
            let level = decibels(output[frame]);
            assert!(line(frame) < level && level < line(frame - 1024), "{level} dB at {frame}");
        }
    }
}

#[test]
fn a_point_on_every_sample_needs_no_memory() {
    let fader =
        (0..FRAMES).map(|frame| (frame as i32, 1.0 - 0.25 * (frame + 1) as f64 / FRAMES as f64));
    let adapter = running(REAL_TIME);
    process(&adapter, REAL_TIME, vec![Queue(Setting::Volume, fader.collect())]);
    assert_eq!(process(&adapter, REAL_TIME, vec![])[FRAMES - 1], 0.05);
}

#[test]
fn the_controller_moves_the_sound_only_while_no_audio_runs() {
    let adapter = running(REAL_TIME);
    assert_eq!(set(&adapter, Setting::Mute, 1.0), kResultOk);
    assert_eq!(process(&adapter, REAL_TIME, vec![]), [0.5; FRAMES]);
    // SAFETY: none of these takes a pointer.
    unsafe {
        assert_eq!(adapter.getParamNormalized(host_number(Setting::Mute)), 1.0);
        adapter.setProcessing(0);
        set(&adapter, Setting::Mute, 1.0);
        adapter.setProcessing(1);
    }
    assert_eq!(process(&adapter, REAL_TIME, vec![]), [0.0; FRAMES]);
    assert_eq!(set(&adapter, Setting::Mute, f64::NAN), kInvalidArgument);
}

#[test]
fn a_bounce_is_recognised_from_the_setup_or_from_the_block() {
    let muted_but_for_a_bounce =
        || vec![Queue(Setting::Bounce, vec![(0, 1.0)]), Queue(Setting::Mute, vec![(0, 1.0)])];
    let hosts = [
        (OFFLINE, [(REAL_TIME, 0.5), (REAL_TIME, 0.5)]),
        (OFFLINE, [(OFFLINE, 0.5), (REAL_TIME, 0.0)]),
        (REAL_TIME, [(REAL_TIME, 0.0), (OFFLINE, 0.5)]),
    ];
    for (setup, blocks) in hosts {
        let adapter = running(setup);
        for (mode, expected) in blocks {
            assert_eq!(process(&adapter, mode, muted_but_for_a_bounce()), [expected; FRAMES]);
        }
    }
}

#[test]
fn null_and_out_of_range_arguments_are_refused() {
    let adapter = running(REAL_TIME);
    // SAFETY: null is the point, and the structures are numbers and pointers.
    let outcomes = unsafe {
        let mut too_slow = ProcessSetup { sampleRate: 0.0, ..std::mem::zeroed() };
        assert_eq!(adapter.setupProcessing(&mut too_slow), kResultFalse);
        assert_eq!(adapter.process(&mut std::mem::zeroed()), kResultOk, "a flush of nothing");
        [
            adapter.process(null_mut()),
            adapter.setupProcessing(null_mut()),
            adapter.getBusInfo(0, 0, 0, null_mut()),
            adapter.getBusInfo(0, 0, 2, &mut std::mem::zeroed()),
            adapter.getBusArrangement(0, -1, &mut 0),
            adapter.getParameterInfo(Setting::COUNT as i32, &mut std::mem::zeroed()),
        ]
    };
    assert_eq!(outcomes, [kInvalidArgument; 6]);
}

#[test]
fn a_repeated_value_late_in_a_block_does_not_start_a_loaded_generator() {
    let adapter = running(REAL_TIME);
    let (shared, setting) = (&adapter.instance.shared, Setting::SignalFrequency);
    // Automation leaves values between the setting's steps of 0.01 Hz.
    for step in 0..50 {
        let hz = 15_000.004 + 97.01 * f64::from(step);
        let params = format!(r#""signal":{{"i32":3}},"signal-frequency":{{"f32":{hz:.3}}}"#);
        assert!(
            shared.load_json(format!(r#"{{"params":{{{params}}}}}"#).as_bytes(), Purpose::Unknown)
        );
        let same = shared.parameters.get(setting).normalised();
        process(&adapter, REAL_TIME, vec![Queue(setting, vec![(2047, same)])]);
        assert!(!shared.is_armed(), "{hz} Hz");
    }
}

/// A host's handler that mutes the plugin when it is released.
struct CallsBack(Rc<Adapter>);

impl vst3::Class for CallsBack {
    type Interfaces = (IComponentHandler,);
}

impl IComponentHandlerTrait for CallsBack {
    unsafe fn beginEdit(&self, _: ParamID) -> tresult {
        kResultOk
    }

    unsafe fn performEdit(&self, _: ParamID, _: f64) -> tresult {
        kResultOk
    }

    unsafe fn endEdit(&self, _: ParamID) -> tresult {
        kResultOk
    }

    unsafe fn restartComponent(&self, _: i32) -> tresult {
        kResultOk
    }
}

impl Drop for CallsBack {
    fn drop(&mut self) {
        set(&self.0, Setting::Mute, 1.0);
    }
}

#[test]
fn the_hosts_handler_may_call_back_as_it_is_released() {
    let adapter = Rc::new(Adapter::new());
    adapter.handler.replace(vst3::ComWrapper::new(CallsBack(Rc::clone(&adapter))).to_com_ptr());
    adapter.handler.replace(None);
    assert!(adapter.instance.shared.settings().is_on(Setting::Mute));
}

#[test]
fn a_panic_is_a_failure_for_the_host() {
    struct Faulty;
    trait Calls {
        unsafe fn act(&self) -> tresult;
        unsafe fn count(&self) -> i32;
    }
    impl Calls for Faulty {
        guarded!(
            unsafe fn act(&self) -> tresult {
                panic!("a fault")
            }
            unsafe fn count(&self) -> i32 {
                panic!("a fault")
            }
        );
    }
    // SAFETY: neither takes a pointer.
    assert_eq!(unsafe { (Faulty.act(), Faulty.count()) }, (super::Steinberg::kInternalError, 0));
}
