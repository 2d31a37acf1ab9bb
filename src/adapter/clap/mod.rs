//! The CLAP adapter, on clack, which checks each call from the host and stops any panic.
//!
//! An instance has a part for each of CLAP's threads: the [`Adapter`] for all, [`MainThread`], and
//! while it is active the [`AudioThread`] in `process`. The other files implement the extensions
//! on these. The editor's edits wait in the `outbox` until the host collects events.

#[cfg(feature = "editor")]
mod gui;
mod outbox;
mod parameters;
mod ports;
mod process;
mod state;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use clack_extensions::audio_ports::PluginAudioPorts;
use clack_extensions::audio_ports_config::{PluginAudioPortsConfig, PluginAudioPortsConfigInfo};
use clack_extensions::configurable_audio_ports::PluginConfigurableAudioPorts;
use clack_extensions::latency::{PluginLatency, PluginLatencyImpl};
use clack_extensions::params::PluginParams;
use clack_extensions::remote_controls::PluginRemoteControls;
use clack_extensions::render::{PluginRender, PluginRenderImpl, RenderMode};
use clack_extensions::state::{HostState, PluginState};
use clack_extensions::state_context::PluginStateContext;
use clack_extensions::surround::PluginSurround;
use clack_extensions::tail::PluginTail;
use clack_plugin::plugin::features::{AUDIO_EFFECT, MASTERING, MONO, STEREO, SURROUND, UTILITY};
use clack_plugin::prelude::*;

use self::outbox::Outbox;
use self::process::AudioThread;
use super::buses::{Buses, Role};
use super::instance::Instance;
use crate::{identity, log};

clack_export_entry!(SinglePluginEntry<Adapter>);

struct Adapter {
    instance: Instance,
    outbox: Arc<Outbox>,
    is_offline: AtomicBool,
    /// The latency at activation. CLAP lets it change only there.
    reported_latency: AtomicUsize,
}

struct MainThread<'a> {
    adapter: &'a Adapter,
    host: HostMainThreadHandle<'a>,
    #[cfg(feature = "editor")]
    view: gui::Slot,
}

impl Plugin for Adapter {
    type Shared<'a> = Adapter;
    type MainThread<'a> = MainThread<'a>;
    type AudioProcessor<'a> = AudioThread<'a>;

    fn declare_extensions(extensions: &mut PluginExtensions<Self>, _: Option<&Adapter>) {
        extensions
            .register::<PluginAudioPorts>()
            .register::<PluginAudioPortsConfig>()
            .register::<PluginAudioPortsConfigInfo>()
            .register::<PluginConfigurableAudioPorts>()
            .register::<PluginSurround>()
            .register::<PluginLatency>()
            .register::<PluginTail>()
            .register::<PluginRender>()
            .register::<PluginParams>()
            .register::<PluginRemoteControls>()
            .register::<PluginState>()
            .register::<PluginStateContext>();
        #[cfg(feature = "editor")]
        extensions.register::<clack_extensions::gui::PluginGui>();
    }
}

impl DefaultPluginFactory for Adapter {
    fn get_descriptor() -> PluginDescriptor {
        PluginDescriptor::new(identity::CLAP_ID, identity::NAME)
            .with_vendor(identity::NAME)
            .with_version(identity::VERSION)
            .with_description(identity::DESCRIPTION)
            .with_features([AUDIO_EFFECT, UTILITY, MASTERING, SURROUND, STEREO, MONO])
    }

    fn new_shared(_: HostSharedHandle<'_>) -> Result<Adapter, PluginError> {
        log::install();
        let instance = Instance::new(Buses::default());
        // In CLAP a port that is there is connected.
        for role in [Role::SideChain, Role::Stereo, Role::Monitors] {
            instance.connect(role, true);
        }
        Ok(Adapter {
            outbox: Arc::new(Outbox::new(Arc::clone(&instance.shared))),
            instance,
            is_offline: AtomicBool::default(),
            reported_latency: AtomicUsize::default(),
        })
    }

    fn new_main_thread<'a>(
        host: HostMainThreadHandle<'a>,
        adapter: &'a Adapter,
    ) -> Result<MainThread<'a>, PluginError> {
        Ok(MainThread {
            adapter,
            host,
            #[cfg(feature = "editor")]
            view: gui::Slot::default(),
        })
    }
}

impl PluginShared<'_> for Adapter {}

impl<'a> PluginMainThread<'a, Adapter> for MainThread<'a> {
    fn on_main_thread(&self) {
        if self.adapter.instance.shared.measurement.take_unsaved() {
            self.host.get_extension::<HostState>().inspect(|state| state.mark_dirty(&self.host));
        }
        #[cfg(feature = "editor")]
        self.attend_to_window();
    }
}

impl PluginLatencyImpl for MainThread<'_> {
    fn get(&self) -> u32 {
        self.adapter.reported_latency.load(Relaxed) as u32
    }
}

impl PluginRenderImpl for MainThread<'_> {
    fn has_hard_realtime_requirement(&self) -> bool {
        false
    }

    fn set(&self, mode: RenderMode) -> Result<(), PluginError> {
        self.adapter.is_offline.store(mode == RenderMode::Offline, Relaxed);
        Ok(())
    }
}

/// The host logs `refusal`.
fn result(is_ok: bool, refusal: &'static str) -> Result<(), PluginError> {
    if is_ok { Ok(()) } else { Err(PluginError::Message(refusal)) }
}
