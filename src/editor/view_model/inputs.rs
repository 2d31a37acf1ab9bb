//! The state that the view model is worked out from.

use bs775_core::engine::Plan;
use bs775_core::monitor_set::Slot;
use bs775_core::settings::{Setting, Settings, Signal};

use crate::sets::ShownSets;
use crate::shared::{Setup, Shared};

#[derive(Clone, PartialEq)]
pub struct ViewInputs {
    pub settings: Settings,
    pub setup: Setup,
    pub sets: ShownSets,
    is_armed: bool,
}

impl ViewInputs {
    pub fn of(shared: &Shared) -> ViewInputs {
        ViewInputs {
            settings: shared.settings(),
            setup: shared.setup(),
            sets: shared.sets.shown(),
            is_armed: shared.is_armed(),
        }
    }

    /// Whether a signal is chosen but waits to be started, as it does after a project is loaded.
    pub fn generator_waits(&self) -> bool {
        !self.is_armed && self.settings.choice::<Signal>() != Signal::Off
    }

    pub(super) fn with_settings(&self, settings: Settings) -> ViewInputs {
        ViewInputs { settings, ..self.clone() }
    }

    /// The plan of what is heard.
    pub(super) fn plan(&self, settings: &Settings) -> Plan {
        let set = Slot::of(settings.choice()).and_then(|slot| self.sets[slot].plan.as_ref());
        let mut heard = *settings;
        if settings.has_separate_monitors() {
            heard.set(Setting::Bypass, 0.0);
        }
        Plan::with_set(self.setup.input, Some(self.setup.heard(settings)), &heard, set)
    }
}
