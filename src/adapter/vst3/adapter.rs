//! The object that a VST3 host holds. The files beside this one implement its interfaces.

use std::mem::ManuallyDrop;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use super::Steinberg::Vst::{
    IAudioProcessor, IComponent, IEditController, IProcessContextRequirements, IUnitInfo,
};
use super::handler::Handler;
use super::vst3;
use crate::adapter::buses::Buses;
use crate::adapter::instance::Instance;
use crate::log;

/// Component, processor and controller in one object.
pub(super) struct Adapter {
    pub(super) instance: ManuallyDrop<Instance>,
    pub(super) handler: Arc<Handler>,
    pub(super) is_processing: AtomicBool,
    /// Whether the setup has announced a bounce and no block has yet.
    pub(super) is_set_up_offline: AtomicBool,
    pub(super) frames_processed: AtomicUsize,
}

impl vst3::Class for Adapter {
    type Interfaces =
        (IComponent, IAudioProcessor, IEditController, IProcessContextRequirements, IUnitInfo);
}

impl Adapter {
    pub(super) fn new() -> Adapter {
        let instance = Instance::new(Buses::default().with_extra_outputs());
        Adapter {
            handler: Arc::new(Handler::new(Arc::clone(&instance.shared))),
            instance: ManuallyDrop::new(instance),
            is_processing: AtomicBool::default(),
            is_set_up_offline: AtomicBool::default(),
            frames_processed: AtomicUsize::default(),
        }
    }
}

/// The host's last `release` leads here.
impl Drop for Adapter {
    fn drop(&mut self) {
        // SAFETY: nothing uses it after this.
        log::guard(|| unsafe { ManuallyDrop::drop(&mut self.instance) });
    }
}
