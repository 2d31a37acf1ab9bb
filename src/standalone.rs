//! The standalone program, which the framework runs on JACK or the system's audio. No DAW calls the
//! `process` here: their blocks come through `adapter`.

use std::sync::Arc;

use arrayvec::ArrayVec;
use bs775_core::layout::MAX_CHANNELS;
use nice_plug::prelude::*;

use crate::editor::window::Editor;
use crate::playback::{Playback, Transport};
use crate::processor::{Processor, new_instance};
use crate::shared::{Shared, usual_layout};
use crate::{identity, log, state};

/// The processor and the editor, as the framework wants them.
pub struct Standalone {
    shared: Arc<Shared>,
    processor: Processor,
}

impl Default for Standalone {
    fn default() -> Self {
        let (shared, processor) = new_instance();
        Standalone { shared, processor }
    }
}

/// The framework's main input cannot be wider than its output, so further inputs arrive beside it.
const fn device(
    name: &'static str,
    channels: u32,
    further: &'static [NonZeroU32],
) -> AudioIOLayout {
    AudioIOLayout {
        main_input_channels: NonZeroU32::new(channels),
        main_output_channels: NonZeroU32::new(channels),
        aux_input_ports: further,
        aux_output_ports: &[],
        names: PortNames {
            layout: Some(name),
            aux_inputs: &["Further Input"],
            ..PortNames::const_default()
        },
    }
}

impl Plugin for Standalone {
    const NAME: &'static str = identity::NAME;
    const VENDOR: &'static str = identity::NAME;
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = identity::VERSION;

    /// The first suits any sound card.
    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = &[
        device("5.1 to stereo", 2, &[new_nonzero_u32(4)]),
        device("stereo", 2, &[]),
        device("5.1", 6, &[]),
        device("7.1", 8, &[]),
        device("7.1.4", 12, &[]),
    ];

    type Editor = Editor;
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.shared.clone()
    }

    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<Self::Editor> {
        Some(Editor::new(Arc::clone(&self.shared)))
    }

    fn filter_state(state: &mut PluginState) {
        state::sanitise(state);
    }

    fn setup_logger() -> Option<bool> {
        log::install();
        // True would have the framework replace our hook for panics.
        Some(false)
    }

    fn activate(
        &mut self,
        device: &AudioIOLayout,
        config: &BufferConfig,
        _: &mut impl ActivateContext<Self>,
    ) -> bool {
        let outputs = device.main_output_channels.map_or(0, NonZeroU32::get) as usize;
        let further: usize = device.aux_input_ports.iter().map(|port| port.get() as usize).sum();
        let layouts = usual_layout(outputs + further).zip(usual_layout(outputs));
        let Some((input, output)) = layouts else { return false };
        self.shared.change_setup(|setup| {
            (setup.input, setup.output) = (input, output);
            setup.sample_rate = config.sample_rate.into();
        });
        self.processor.activate(self.shared.setup())
    }

    fn deactivate(&mut self) {
        self.processor.deactivate();
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        further: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let processor = &mut self.processor;
        let mut channels = ArrayVec::<&mut [f32], MAX_CHANNELS>::new();
        channels.extend(buffer.as_slice().iter_mut().map(|channel| &mut **channel));
        for port in further.inputs.iter_mut() {
            channels.extend(port.as_slice().iter_mut().map(|channel| &mut **channel));
        }
        let transport = context.transport();
        let transport = Transport::new(transport.playing, transport.pos_seconds());
        processor.begin_block(Playback { transport, ..Playback::default() });
        processor.process(&mut channels, &[], &mut [], &mut []);
        processor.end_block();
        ProcessStatus::KeepAlive
    }
}
