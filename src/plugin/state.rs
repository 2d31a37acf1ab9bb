//! What a project stores: the framework's JSON, with a value for each parameter and two fields.

use std::collections::BTreeMap;
use std::sync::atomic::Ordering::Relaxed;

use nice_plug::plugin::{ParamValue, PluginState};

use super::shared::Shared;
use crate::settings::{Kind, Setting};
use crate::sync::lock;

const EDITOR: &str = "editor";
const FOLLOW_TRANSPORT: &str = "follow-transport";

/// Leaves exactly one value for each setting, of its type and within its range. The framework
/// would take any number, and keep the present value of a parameter that is missing.
pub(super) fn sanitise(state: &mut PluginState) {
    let sanitised = Setting::all().map(|setting| {
        let value = match state.params.get(setting.id()) {
            Some(&ParamValue::F32(value)) => value.into(),
            Some(&ParamValue::I32(value)) => value.into(),
            Some(&ParamValue::Bool(value)) => value.into(),
            Some(ParamValue::String(text)) => setting.parse(text).unwrap_or(setting.default()),
            None => setting.default(),
        };
        // Not snapped, so that the host reads back the very value that it saved.
        let (lowest, highest) = setting.range();
        let value = value.clamp(lowest, highest);
        let stored = match setting.kind() {
            Kind::Switch => ParamValue::Bool(value >= 0.5),
            Kind::Choice(_) => ParamValue::I32(value.round() as i32),
            Kind::Coefficient | Kind::Number(_) | Kind::Crossover => ParamValue::F32(value as f32),
        };
        (setting.id().into(), stored)
    });
    state.params = sanitised.collect();
}

pub(super) fn save_fields(shared: &Shared) -> BTreeMap<String, String> {
    BTreeMap::from([
        (EDITOR.into(), lock(&shared.editor_state).clone()),
        (FOLLOW_TRANSPORT.into(), shared.follow_transport.load(Relaxed).to_string()),
    ])
}

/// The last step of a load, when the framework has set the parameters.
pub(super) fn finish_loading(shared: &Shared, fields: &BTreeMap<String, String>) {
    *lock(&shared.editor_state) = fields.get(EDITOR).cloned().unwrap_or_default();
    let follows = fields.get(FOLLOW_TRANSPORT).is_some_and(|text| text == "true");
    shared.follow_transport.store(follows, Relaxed);
    // In this order, so that no block hears the loaded signal while it is still armed.
    shared.rise.begin_change();
    shared.set_armed(false);
    shared.follow_parameters();
    shared.rise.end_change();
}
