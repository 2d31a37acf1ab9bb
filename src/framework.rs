//! The plugin as the framework sees it. The adapters take its identity from here; the rest serves
//! the standalone application.

use std::sync::Arc;

use arrayvec::ArrayVec;
use bs775_core::layout::MAX_CHANNELS;
use nice_plug::prelude::*;

use crate::playback::{Playback, Transport};
use crate::processor::{Processor, new_instance};
use crate::shared::{Shared, usual_layout};
use crate::{log, state};

/// The plugin.
pub struct Fold775 {
    shared: Arc<Shared>,
    processor: Processor,
}

impl Default for Fold775 {
    fn default() -> Self {
        let (shared, processor) = new_instance();
        Fold775 { shared, processor }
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

impl Plugin for Fold775 {
    const NAME: &'static str = "Fold775";
    const VENDOR: &'static str = "Fold775";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");

    /// For the standalone application. The first suits any sound card.
    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = &[
        device("5.1 to stereo", 2, &[new_nonzero_u32(4)]),
        device("stereo", 2, &[]),
        device("5.1", 6, &[]),
        device("7.1", 8, &[]),
        device("7.1.4", 12, &[]),
    ];

    #[cfg(feature = "editor")]
    type Editor = crate::editor::Editor;
    #[cfg(not(feature = "editor"))]
    type Editor = ();
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.shared.clone()
    }

    #[cfg(feature = "editor")]
    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<Self::Editor> {
        Some(crate::editor::Editor::new(Arc::clone(&self.shared)))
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
        processor.process(&mut channels, &[]);
        processor.end_block();
        ProcessStatus::KeepAlive
    }
}

impl Vst3Plugin for Fold775 {
    const VST3_CLASS_ID: [u8; 16] = bs775_core::config::VST3_CLASS_ID;
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] =
        &[Vst3SubCategory::Fx, Vst3SubCategory::UpDownmix, Vst3SubCategory::Surround];
}

impl ClapPlugin for Fold775 {
    /// Projects store it, so it never changes. It starts with no domain, because we own none.
    const CLAP_ID: &'static str = "bs775.fold775";
    const CLAP_DESCRIPTION: Option<&'static str> =
        Some("ITU-R BS.775 fold-down, bass management and metering");
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] = &[
        ClapFeature::AudioEffect,
        ClapFeature::Utility,
        ClapFeature::Mastering,
        ClapFeature::Surround,
        ClapFeature::Stereo,
        ClapFeature::Mono,
    ];
}
