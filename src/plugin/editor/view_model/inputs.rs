//! The state that the view model is worked out from.

use crate::engine::Plan;
use crate::plugin::shared::{Setup, Shared};
use crate::settings::{Settings, Signal};

#[derive(Clone, Copy, PartialEq)]
pub struct ViewInputs {
    pub settings: Settings,
    pub setup: Setup,
    is_armed: bool,
}

impl ViewInputs {
    pub fn of(shared: &Shared) -> ViewInputs {
        ViewInputs {
            settings: shared.settings(),
            setup: shared.setup(),
            is_armed: shared.is_armed(),
        }
    }

    /// Whether a signal is chosen but waits to be started, as it does after a project is loaded.
    pub fn generator_waits(&self) -> bool {
        !self.is_armed && self.settings.choice::<Signal>() != Signal::Off
    }

    pub(super) fn with_settings(self, settings: Settings) -> ViewInputs {
        ViewInputs { settings, ..self }
    }

    pub(super) fn plan(&self, settings: &Settings) -> Plan {
        Plan::new(self.setup.input, Some(self.setup.output), settings)
    }
}
