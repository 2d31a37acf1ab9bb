//! One instance of the plugin on a 5.1 bus, and the host's ear for its edits.

use std::cell::RefCell;
use std::ptr::null_mut;
use std::sync::Mutex;
use std::thread::{self, ThreadId};

use bs775::Setting;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::*;
use nice_plug::wrapper::vst3::vst3::{Class, ComPtr, ComWrapper, Interface};

use crate::streams::{Changes, Point, Stream};

pub const RATE: f64 = 48_000.0;

/// One `Vec` for each channel.
pub type Audio = Vec<Vec<f32>>;

unsafe extern "system" {
    fn GetPluginFactory() -> *mut IPluginFactory;
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Call {
    Begin(ParamID),
    Perform(ParamID, f64),
    End(ParamID),
    Restart(i32),
}

#[derive(Default)]
pub struct Handler(pub Mutex<Vec<(Call, ThreadId)>>);

impl Handler {
    fn note(&self, call: Call) -> tresult {
        self.0.lock().unwrap().push((call, thread::current().id()));
        kResultOk
    }
}

impl Class for Handler {
    type Interfaces = (IComponentHandler,);
}

impl IComponentHandlerTrait for Handler {
    unsafe fn beginEdit(&self, id: ParamID) -> tresult {
        self.note(Call::Begin(id))
    }

    unsafe fn performEdit(&self, id: ParamID, value: f64) -> tresult {
        self.note(Call::Perform(id, value))
    }

    unsafe fn endEdit(&self, id: ParamID) -> tresult {
        self.note(Call::End(id))
    }

    unsafe fn restartComponent(&self, flags: i32) -> tresult {
        self.note(Call::Restart(flags))
    }
}

pub struct Host {
    component: ComPtr<IComponent>,
    processor: ComPtr<IAudioProcessor>,
    pub controller: ComPtr<IEditController>,
    pub handler: ComWrapper<Handler>,
    pub is_offline: bool,
}

impl Host {
    /// Active and processing, in real time.
    pub fn started() -> Host {
        let (mut object, handler) = (null_mut(), ComWrapper::new(Handler::default()));
        let mut setup = ProcessSetup {
            processMode: 0,
            symbolicSampleSize: 0,
            maxSamplesPerBlock: 1 << 20,
            sampleRate: RATE,
        };
        // SAFETY: these are the interface's calls in its order, with live arguments.
        unsafe {
            let factory = ComPtr::from_raw(GetPluginFactory()).unwrap();
            let mut class: PClassInfo = std::mem::zeroed();
            assert_eq!(factory.getClassInfo(0, &mut class), kResultOk);
            // Projects store it. On Windows its bytes are in COM's order.
            assert!(
                cfg!(windows)
                    || class.cid == b"Fold775.ITUBS775".map(|byte| byte as std::ffi::c_char)
            );
            factory.createInstance(
                class.cid.as_ptr(),
                IComponent::IID.as_ptr().cast(),
                &mut object,
            );
            let component = ComPtr::<IComponent>::from_raw(object.cast()).unwrap();
            let processor = component.cast::<IAudioProcessor>().unwrap();
            let controller = component.cast::<IEditController>().unwrap();
            let outcomes = [
                component.initialize(null_mut()),
                controller.setComponentHandler(handler.as_com_ref().unwrap().as_ptr()),
                processor.setupProcessing(&mut setup),
                component.setActive(1),
                processor.setProcessing(1),
            ];
            assert_eq!(outcomes, [kResultOk; 5]);
            Host { component, processor, controller, handler, is_offline: false }
        }
    }

    pub fn terminate(&self) {
        // SAFETY: none of these takes a pointer.
        let outcomes = unsafe {
            let Host { processor, component, .. } = self;
            [processor.setProcessing(0), component.setActive(0), component.terminate()]
        };
        assert_eq!(outcomes, [kResultOk; 3]);
    }

    pub fn parameters(&self) -> impl Iterator<Item = ParameterInfo> {
        // SAFETY: the structure is all numbers, and the plugin fills it in.
        (0..unsafe { self.controller.getParameterCount() }).map(|index| unsafe {
            let mut info = std::mem::zeroed();
            assert_eq!(self.controller.getParameterInfo(index, &mut info), kResultOk);
            info
        })
    }

    /// The host's number for a setting, found by the parameter's name.
    pub fn parameter(&self, id: &str) -> ParamID {
        let name = Setting::from_id(id).unwrap().name();
        self.parameters().find(|info| text(&info.title) == name).unwrap().id
    }

    pub fn value(&self, parameter: ParamID) -> f64 {
        // SAFETY: it takes no pointers.
        unsafe { self.controller.getParamNormalized(parameter) }
    }

    /// What the host shows for a setting, without the unit.
    pub fn shown(&self, id: &str) -> String {
        let (parameter, mut shown) = (self.parameter(id), [0; 128]);
        // SAFETY: `shown` is there to be written.
        unsafe {
            self.controller.getParamStringByValue(parameter, self.value(parameter), &mut shown)
        };
        text(&shown)
    }

    /// What the host sends when `text` is typed into a setting's field.
    pub fn typed(&self, id: &str, text: &str) -> Point {
        let (parameter, mut value) = (self.parameter(id), 0.0);
        let mut text: Vec<_> = text.encode_utf16().chain([0]).collect();
        // SAFETY: the text ends with a zero, and `value` is there to be written.
        let outcome = unsafe {
            self.controller.getParamValueByString(parameter, text.as_mut_ptr(), &mut value)
        };
        assert_eq!(outcome, kResultOk);
        Point(parameter, value)
    }

    pub fn load(&self, json: &str) -> bool {
        let stream = ComWrapper::new(Stream(RefCell::new(json.bytes().collect())));
        // SAFETY: the stream outlives the call.
        unsafe { self.component.setState(stream.as_com_ref().unwrap().as_ptr()) == kResultOk }
    }

    pub fn save(&self) -> String {
        let stream = ComWrapper::new(Stream(RefCell::default()));
        // SAFETY: the stream outlives the call.
        let outcome = unsafe { self.component.getState(stream.as_com_ref().unwrap().as_ptr()) };
        assert_eq!(outcome, kResultOk);
        String::from_utf8(stream.0.take().into()).unwrap()
    }

    /// One block, with `points` at its first frame.
    pub fn run(&self, input: &Audio, points: impl IntoIterator<Item = Point>) -> Audio {
        let changes = ComWrapper::new(Changes(points.into_iter().map(ComWrapper::new).collect()));
        let mut audio = input.clone();
        let mut channels: Vec<_> = audio.iter_mut().map(|channel| channel.as_mut_ptr()).collect();
        let buffers = AudioBusBuffers__type0 { channelBuffers32: channels.as_mut_ptr() };
        let mut buses = [AudioBusBuffers { numChannels: 6, silenceFlags: 0, __field0: buffers }; 2];
        let mut data = ProcessData {
            processMode: if self.is_offline { 2 } else { 0 },
            numSamples: input[0].len() as i32,
            numInputs: 1,
            numOutputs: 1,
            inputs: &mut buses[0],
            outputs: &mut buses[1],
            inputParameterChanges: changes.as_com_ref().unwrap().as_ptr(),
            // SAFETY: the rest are numbers and pointers, for which zero means none.
            ..unsafe { std::mem::zeroed() }
        };
        // SAFETY: everything that `data` points to is alive.
        assert_eq!(unsafe { self.processor.process(&mut data) }, kResultOk);
        audio
    }
}

pub fn text(units: &String128) -> String {
    String::from_utf16(units.split(|&unit| unit == 0).next().unwrap()).unwrap()
}
