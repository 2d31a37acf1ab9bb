//! A small CLAP host on clack, for the tests and the benchmark.
#![allow(unsafe_code)]

use std::ffi::CString;
use std::path::PathBuf;
use std::ptr::null_mut;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use bs775::Setting;
use clack_extensions::audio_ports::{AudioPortInfoBuffer, PluginAudioPorts};
use clack_extensions::audio_ports_config::{AudioPortsConfigBuffer, PluginAudioPortsConfig};
use clack_extensions::latency::{HostLatency, HostLatencyImpl, PluginLatency};
use clack_extensions::params::{ParamInfoBuffer, PluginParams};
use clack_extensions::render::{PluginRender, RenderMode};
use clack_extensions::state::PluginState;
use clack_extensions::tail::{HostTail, HostTailImpl, PluginTail, TailLength};
use clack_host::events::event_types::{ParamValueEvent, TransportEvent};
use clack_host::extensions::{Extension, PluginExtensionSide};
use clack_host::prelude::*;
use clack_host::process::StartedPluginAudioProcessor;
use clap_sys::audio_buffer::clap_audio_buffer;

pub const RATE: f64 = 48_000.0;
pub const MAX_BLOCK: usize = 4096;

/// One `Vec` for each channel.
pub type Audio = Vec<Vec<f32>>;

/// How often the plugin has called the host.
#[derive(Default)]
pub struct Calls {
    pub restarts: AtomicUsize,
    pub latency_changes: AtomicUsize,
    pub tail_changes: AtomicUsize,
}

impl SharedHandler<'_> for Calls {
    fn request_restart(&self) {
        self.restarts.fetch_add(1, Relaxed);
    }
    fn request_process(&self) {}
    fn request_callback(&self) {}
}

pub struct Listener<'a>(&'a Calls);

impl<'a> MainThreadHandler<'a> for Listener<'a> {}
impl<'a> AudioProcessorHandler<'a> for Listener<'a> {}

impl HostLatencyImpl for Listener<'_> {
    fn changed(&self) {
        self.0.latency_changes.fetch_add(1, Relaxed);
    }
}

impl HostTailImpl for Listener<'_> {
    fn changed(&mut self) {
        self.0.tail_changes.fetch_add(1, Relaxed);
    }
}

impl HostHandlers for Calls {
    type Shared<'a> = Calls;
    type MainThread<'a> = Listener<'a>;
    type AudioProcessor<'a> = Listener<'a>;

    fn declare_extensions(builder: &mut HostExtensions<Self>, _: &Calls) {
        builder.register::<HostLatency>().register::<HostTail>();
    }
}

pub struct Host {
    processor: Option<StartedPluginAudioProcessor<Calls>>,
    pub instance: PluginInstance<Calls>,
    pub transport: Option<TransportEvent>,
}

impl Default for Host {
    /// The plugin as it is linked into this program.
    fn default() -> Host {
        // SAFETY: it is a CLAP entry, and static.
        Host::of(&unsafe { PluginEntry::load_from_raw(&bs775::clap_entry, c"/") }.unwrap())
    }
}

impl Host {
    /// The plugin in `FOLD775_BUNDLES`, or else where `cargo xtask bundle` puts it.
    pub fn from_bundle() -> Host {
        let folder = std::env::var_os("FOLD775_BUNDLES");
        let path = folder.map_or("target/bundled".into(), PathBuf::from).join("Fold775.clap");
        // SAFETY: it is our own library.
        let entry = unsafe { PluginEntry::load(&path) };
        Host::of(&entry.unwrap_or_else(|error| panic!("{}: {error}", path.display())))
    }

    fn of(entry: &PluginEntry) -> Host {
        let info = HostInfo::new("Fold775 tests", "", "", "1").unwrap();
        let (calls, id) = (Calls::default(), c"bs775.fold775");
        let instance = PluginInstance::new(|_| calls, |calls| Listener(calls), entry, id, &info);
        Host { processor: None, instance: instance.unwrap(), transport: None }
    }

    /// Active at 48 kHz, in the named port configuration, with `settings` such as "to 5.1, dim on".
    pub fn started(config: &str, settings: &str) -> Host {
        let mut host = Host::default();
        host.select(config);
        host.set(settings);
        host.activate(RATE);
        host
    }

    pub fn extension<E: Extension<ExtensionSide = PluginExtensionSide>>(&self) -> E {
        self.instance.plugin_shared_handle().get_extension().unwrap()
    }

    pub fn calls(&self, counter: fn(&Calls) -> &AtomicUsize) -> usize {
        self.instance.access_shared_handler(|calls| counter(calls).load(Relaxed))
    }

    /// The id and the name of each port configuration.
    pub fn configs(&mut self) -> Vec<(ClapId, String)> {
        let configs: PluginAudioPortsConfig = self.extension();
        let (plugin, mut buffer) = (self.instance.plugin_handle(), AudioPortsConfigBuffer::new());
        let config = |index| {
            let config = configs.get(&plugin, index, &mut buffer).unwrap();
            (config.id, String::from_utf8(config.name.into()).unwrap())
        };
        (0..configs.count(&plugin)).map(config).collect()
    }

    pub fn select(&mut self, name: &str) {
        let (id, _) = self.configs().into_iter().find(|config| config.1 == name).expect(name);
        let configs: PluginAudioPortsConfig = self.extension();
        configs.select(&self.instance.plugin_handle(), id).unwrap();
    }

    pub fn channels(&mut self, is_input: bool, port: u32) -> usize {
        let (ports, mut buffer) =
            (self.extension::<PluginAudioPorts>(), AudioPortInfoBuffer::new());
        let info = ports.get(&self.instance.plugin_handle(), port, is_input, &mut buffer);
        info.unwrap().channel_count as usize
    }

    pub fn activate(&mut self, sample_rate: f64) {
        self.deactivate();
        let config = PluginAudioConfiguration {
            sample_rate,
            min_frames_count: 1,
            max_frames_count: MAX_BLOCK as u32,
        };
        let processor = self.instance.activate(|calls, _| Listener(calls), config).unwrap();
        self.processor = processor.start_processing().ok();
    }

    pub fn deactivate(&mut self) {
        if let Some(processor) = self.processor.take() {
            self.instance.deactivate(processor.stop_processing());
        }
    }

    pub fn reset(&mut self) {
        self.processor.as_mut().unwrap().reset();
    }

    /// The host's number for a setting, found by the parameter's name.
    pub fn parameter(&mut self, id: &str) -> ClapId {
        let name = Setting::from_id(id).unwrap().name().as_bytes();
        let params: PluginParams = self.extension();
        let (plugin, mut buffer) = (self.instance.plugin_handle(), ParamInfoBuffer::new());
        let matching = |index| {
            params
                .get_info(&plugin, index, &mut buffer)
                .filter(|it| it.name == name)
                .map(|it| it.id)
        };
        (0..params.count(&plugin)).find_map(matching).unwrap()
    }

    /// The value of `text` typed into a parameter's field.
    pub fn typed(&mut self, id: &str, text: &str) -> Option<f64> {
        let (parameter, params) = (self.parameter(id), self.extension::<PluginParams>());
        params.text_to_value(
            &self.instance.plugin_handle(),
            parameter,
            &CString::new(text).unwrap(),
        )
    }

    /// What the host shows for a setting.
    pub fn shown(&mut self, id: &str) -> String {
        let (parameter, params) = (self.parameter(id), self.extension::<PluginParams>());
        let value = params.get_value(&self.instance.plugin_handle(), parameter).unwrap();
        self.text(parameter, value)
    }

    pub fn text(&mut self, parameter: ClapId, value: f64) -> String {
        let (params, mut buffer) = (self.extension::<PluginParams>(), [0; 64]);
        let text =
            params.value_to_text(&self.instance.plugin_handle(), parameter, value, &mut buffer);
        String::from_utf8(text.unwrap().into()).unwrap()
    }

    /// An event at `frame` for each of `settings`, such as "to 5.1, dim on".
    pub fn events(&mut self, frame: u32, settings: &str) -> Vec<ParamValueEvent> {
        let event = |pair: &str| {
            let (id, text) = pair.trim().split_once(' ').unwrap();
            let value = self.typed(id, text).expect(pair);
            ParamValueEvent::new(frame, self.parameter(id), Pckn::match_all(), value)
        };
        settings.split_terminator(',').map(event).collect()
    }

    pub fn set(&mut self, settings: &str) {
        let events = self.events(0, settings);
        self.flush(&InputEvents::from_buffer(&events));
    }

    pub fn flush(&mut self, events: &InputEvents) {
        let (params, mut void) = (self.extension::<PluginParams>(), OutputEvents::void());
        match &mut self.processor {
            Some(processor) => {
                params.flush_active(&mut processor.plugin_handle(), events, &mut void)
            }
            None => params.flush(
                &mut self.instance.inactive_plugin_handle().unwrap(),
                events,
                &mut void,
            ),
        }
    }

    pub fn save(&mut self) -> Vec<u8> {
        let (state, mut bytes) = (self.extension::<PluginState>(), Vec::new());
        state.save(&self.instance.plugin_handle(), &mut bytes).unwrap();
        bytes
    }

    pub fn load(&mut self, mut bytes: &[u8]) -> bool {
        self.extension::<PluginState>().load(&self.instance.plugin_handle(), &mut bytes).is_ok()
    }

    /// Loads the JSON of a state, before which CLAP's form of it has its length.
    pub fn load_json(&mut self, json: &str) -> bool {
        self.load(&[&(json.len() as u64).to_le_bytes(), json.as_bytes()].concat())
    }

    pub fn set_mode(&mut self, mode: RenderMode) {
        self.extension::<PluginRender>().set(&self.instance.plugin_handle(), mode).unwrap();
    }

    pub fn latency(&mut self) -> usize {
        self.extension::<PluginLatency>().get(&self.instance.plugin_handle()) as usize
    }

    pub fn tail(&mut self) -> TailLength {
        self.extension::<PluginTail>().get(&self.processor.as_mut().unwrap().plugin_handle())
    }

    pub fn run(&mut self, input: &Audio) -> Audio {
        self.run_with(input, &Vec::new(), &[], 500)
    }

    /// Runs `input` in blocks. The times of `events` count from its start. An empty `side_chain`
    /// is left out, as by a host that knows nothing of one.
    pub fn run_with(
        &mut self,
        input: &Audio,
        side_chain: &Audio,
        events: &[ParamValueEvent],
        block: usize,
    ) -> Audio {
        let length = input[0].len();
        // Whatever the plugin leaves unwritten fails the test.
        let mut output = vec![vec![f32::NAN; length]; self.channels(false, 0)];
        for start in (0..length).step_by(block) {
            let frames = block.min(length - start);
            let is_due = |event: &&ParamValueEvent| {
                (start..start + frames).contains(&(event.time() as usize))
            };
            let due = events
                .iter()
                .filter(is_due)
                .map(|event| event.with_time(event.time() - start as u32));
            let due: Vec<_> = due.collect();
            let pointers = |audio: &Audio| -> Vec<_> {
                audio
                    .iter()
                    .map(|channel| channel[start..start + frames].as_ptr().cast_mut())
                    .collect()
            };
            let (mut main, mut side) = (pointers(input), pointers(side_chain));
            let mut outputs: Vec<_> =
                output.iter_mut().map(|it| it[start..].as_mut_ptr()).collect();
            let inputs = [port(&mut main), port(&mut side)];
            let inputs = &inputs[..if side_chain.is_empty() { 1 } else { 2 }];
            // SAFETY: every pointer has `frames` samples after it.
            unsafe { self.process(inputs, &mut [port(&mut outputs)], frames, &due) };
        }
        output
    }

    /// One block, which allocates nothing on the host's side.
    ///
    /// # Safety
    ///
    /// Each pointer in the ports must be null or valid for `frames` samples.
    pub unsafe fn process(
        &mut self,
        inputs: &[clap_audio_buffer],
        outputs: &mut [clap_audio_buffer],
        frames: usize,
        events: &[ParamValueEvent],
    ) {
        // SAFETY: by this function's contract.
        let (inputs, mut outputs) = unsafe {
            (
                InputAudioBuffers::from_raw_buffers(inputs, frames as u32),
                OutputAudioBuffers::from_raw_buffers(outputs, frames as u32),
            )
        };
        let (events, mut void) = (InputEvents::from_buffer(&events), OutputEvents::void());
        let (processor, transport) = (self.processor.as_mut().unwrap(), self.transport.as_ref());
        processor.process(&inputs, &mut outputs, &events, &mut void, None, transport).unwrap();
    }

    /// One block from the start of each channel, which allocates nothing on the host's side.
    pub fn process_in_place(
        &mut self,
        audio: &mut Audio,
        frames: usize,
        events: &[ParamValueEvent],
    ) {
        let mut pointers: arrayvec::ArrayVec<_, 16> =
            audio.iter_mut().map(|channel| channel[..frames].as_mut_ptr()).collect();
        let port = port(&mut pointers);
        // SAFETY: every pointer has `frames` samples after it.
        unsafe { self.process(&[port], &mut [port], frames, events) };
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        self.deactivate();
    }
}

/// A port of 32-bit channels.
pub fn port(channels: &mut [*mut f32]) -> clap_audio_buffer {
    clap_audio_buffer {
        data32: channels.as_mut_ptr(),
        data64: null_mut(),
        channel_count: channels.len() as u32,
        latency: 0,
        constant_mask: 0,
    }
}
