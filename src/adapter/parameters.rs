//! Sets the parameters as a host or a saved state asks, and hands them to the framework.

use std::collections::BTreeMap;

use bs775_core::settings::Setting;
use nice_plug::params::InternalParamMut;
use nice_plug::plugin::ParamValue::{Bool, F32, I32};
use nice_plug::prelude::{ParamPtr, Params, PluginState};

use crate::parameter::{Parameter, group};
use crate::shared::Shared;
use crate::state::{self, Purpose};

/// What a host does to a parameter.
#[derive(Clone, Copy)]
pub(super) enum Change {
    /// VST3's value, from 0 to 1.
    Normalised(f64),
    /// CLAP's value: the index of a choice, else from 0 to 1.
    Stepped(f64),
    /// CLAP's offset from the value, on the same scale.
    Modulation(f64),
}

/// What the editor tells a host.
#[derive(Clone, Copy)]
pub(super) enum Edit {
    Begin(Setting),
    /// From 0 to 1.
    Set(Setting, f64),
    End(Setting),
    LatencyChanged,
    /// The project has something to save that is no parameter.
    Unsaved,
}

/// A change and the frame of the block at which it takes effect.
pub(super) struct Event {
    pub(super) frame: usize,
    pub(super) id: u32,
    pub(super) change: Change,
}

impl Shared {
    /// A change that the engine follows at once. Unknown ids and values that are not finite are
    /// ignored.
    pub(super) fn apply_event(&self, event: &Event) {
        if let Some(setting) = self.parameters.setting(event.id)
            && self.move_parameter(setting, event.change)
        {
            self.follow_host(setting);
        }
    }

    /// Has the engine take up a parameter that the host has moved. Hosts repeat the values of a
    /// state that they have loaded, so only a real change arms the generator.
    pub(super) fn follow_host(&self, setting: Setting) {
        if self.follow_parameter(setting) {
            self.arm_by(setting);
        }
    }

    pub(super) fn save_json(&self, purpose: Purpose) -> serde_json::Result<Vec<u8>> {
        let mut state = state::save(self);
        if purpose == Purpose::Preset {
            state::leave_out_timeline(&mut state);
        }
        serde_json::to_vec(&state)
    }

    /// False if the state is refused, which changes nothing.
    pub(super) fn load_json(&self, json: &[u8], purpose: Purpose) -> bool {
        let state = state::parse(json);
        let state = state.inspect_err(|why| tracing::warn!("a state was not loaded: {why}"));
        let Ok(mut state) = state else { return false };
        if !purpose.replaces_timeline(self, &state) {
            state::leave_out_timeline(&mut state);
        }
        self.load(state);
        true
    }

    pub(super) fn load(&self, mut state: PluginState) {
        state::sanitise(&mut state);
        for setting in Setting::all() {
            let Some(value) = state.params.get(setting.id()) else { continue };
            // SAFETY: as in `move_parameter`.
            unsafe {
                match (self.parameters.get(setting), value) {
                    (Parameter::Switch(it), &Bool(value)) => it._internal_set_plain_value(value),
                    (Parameter::Choice(it), &I32(value)) => it._internal_set_plain_value(value),
                    (Parameter::Number(it), &F32(value)) => it._internal_set_plain_value(value),
                    _ => false,
                };
            }
        }
        state::finish_loading(self, &state.fields);
    }

    /// Changes what the host reads and saves, but not yet what the engine hears. False if the
    /// value is not finite.
    pub(super) fn move_parameter(&self, setting: Setting, change: Change) -> bool {
        let parameter = self.parameters.get(setting);
        let normalised = match change {
            Change::Normalised(value) => value,
            Change::Stepped(value) | Change::Modulation(value) => {
                value / parameter.highest_stepped()
            }
        };
        if !normalised.is_finite() {
            return false;
        }
        let (pointer, normalised) = (parameter.pointer(), normalised.clamp(-1.0, 1.0) as f32);
        // SAFETY: `self` owns the parameter, whose values are atomics. These are the calls that the
        // framework's own wrappers make, and its version is pinned.
        unsafe {
            match change {
                Change::Modulation(_) => pointer._internal_modulate_value(normalised),
                // A round trip through the normalised scale could move the value by a hair.
                _ if normalised == parameter.unmodulated_normalised() => false,
                _ => pointer._internal_set_normalized_value(normalised),
            };
        }
        true
    }
}

// SAFETY: the parameters live on the heap, are never replaced, and are dropped only with `self`,
// which the framework holds for as long as it uses the pointers.
unsafe impl Params for Shared {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        let entry = |setting: Setting| {
            (setting.id().into(), self.parameters.get(setting).pointer(), group(setting).into())
        };
        Setting::all().map(entry).collect()
    }

    fn serialize_fields(&self) -> BTreeMap<String, String> {
        state::save_fields(self)
    }

    fn deserialize_fields(&self, fields: &BTreeMap<String, String>) {
        state::finish_loading(self, fields);
    }
}
