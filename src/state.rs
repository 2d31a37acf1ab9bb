//! What a project stores: the framework's JSON, with a value for each parameter and a few fields.

use std::collections::BTreeMap;
use std::sync::atomic::Ordering::Relaxed;

use bs775_core::settings::{Kind, Scope, Setting};
use bs775_core::sync::lock;
use nice_plug::plugin::{ParamValue, PluginState};
use serde::Deserialize;
use serde_json::Value;

use crate::shared::Shared;

const BOUNCE_IS_OPEN: &str = "bounce-is-open";
const EDITOR: &str = "editor";
const FOLLOW_TRANSPORT: &str = "follow-transport";
const MEASUREMENT: &str = "measurement";
const TIMELINE: &str = "timeline";

/// In bytes. A longer state is refused unread.
pub(crate) const LONGEST: u64 = 1 << 28;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Refusal {
    #[error("it is damaged: {0}")]
    Damaged(#[from] serde_json::Error),
    #[error("it has none of Fold775's settings")]
    Foreign,
}

/// What a host saves or loads a state for. The timeline, spec and range belong to the project.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    Project,
    /// Or a copy for another bus.
    Preset,
    /// The host does not say.
    Unknown,
}

impl Purpose {
    pub(crate) fn replaces_timeline(self, shared: &Shared, state: &PluginState) -> bool {
        let choices = state.fields.get(MEASUREMENT).map(String::as_str);
        match self {
            Purpose::Project => true,
            Purpose::Preset => false,
            Purpose::Unknown => shared.measurement.is_empty() || shared.measurement.is_own(choices),
        }
    }
}

pub(crate) fn leave_out_timeline(state: &mut PluginState) {
    state.fields.retain(|name, _| ![MEASUREMENT, TIMELINE].contains(&name.as_str()));
}

pub(crate) fn save(shared: &Shared) -> PluginState {
    let entry = |setting: Setting| (setting.id().into(), shared.parameters.get(setting).stored());
    PluginState {
        version: env!("CARGO_PKG_VERSION").into(),
        params: Setting::all().map(entry).collect(),
        fields: save_fields(shared),
    }
}

/// Leaves out a value of the wrong form, so that it spoils no other.
pub(crate) fn parse(json: &[u8]) -> Result<PluginState, Refusal> {
    #[derive(Deserialize)]
    struct Loose {
        params: BTreeMap<String, Value>,
        #[serde(default)]
        fields: BTreeMap<String, String>,
    }
    let Loose { params, fields } = serde_json::from_slice(json)?;
    let readable = |(id, value)| Some((id, ParamValue::deserialize(&value).ok()?));
    let params: BTreeMap<String, _> = params.into_iter().filter_map(readable).collect();
    // Nearly every plugin has a `gain`.
    let is_ours = |setting: Setting| setting != Setting::Gain && params.contains_key(setting.id());
    if !Setting::all().any(is_ours) {
        return Err(Refusal::Foreign);
    }
    Ok(PluginState { version: String::new(), params, fields })
}

/// Leaves a value of the right type and range for each setting, but for those that are to keep
/// their present value.
pub(crate) fn sanitise(state: &mut PluginState) {
    let sanitised = Setting::all().filter_map(|setting| {
        let value = state.params.get(setting.id()).and_then(|value| number(setting, value));
        let value = value.or((!guards_the_level(setting)).then(|| setting.default()))?;
        // Not snapped, so that the host reads back the very value that it saved.
        let (lowest, highest) = setting.range();
        let value = value.clamp(lowest, highest);
        let stored = match setting.kind() {
            Kind::Switch => ParamValue::Bool(value >= 0.5),
            Kind::Choice(_) => ParamValue::I32(value.round() as i32),
            Kind::Coefficient | Kind::Number(_) | Kind::Crossover => ParamValue::F32(value as f32),
        };
        Some((setting.id().into(), stored))
    });
    state.params = sanitised.collect();
}

fn number(setting: Setting, value: &ParamValue) -> Option<f64> {
    let is_switch = matches!(setting.kind(), Kind::Switch);
    match *value {
        ParamValue::F32(value) => value.is_finite().then_some(value.into()),
        ParamValue::I32(value) => Some(value.into()),
        // As a volume, false would be 0 dB.
        ParamValue::Bool(value) => is_switch.then_some(value.into()),
        ParamValue::String(ref text) => setting.parse(text).ok(),
    }
}

/// Whether the default could be much louder than the present value.
fn guards_the_level(setting: Setting) -> bool {
    use Setting::{Dim, DimLevel, Mute, Volume};
    setting.scope() == Scope::Room || matches!(setting, Volume | Dim | DimLevel | Mute)
}

pub(crate) fn save_fields(shared: &Shared) -> BTreeMap<String, String> {
    let (measurement, timeline) = shared.measurement.save();
    // By the parameter too, which a VST3 host moves before the audio thread hears of it.
    let is_open = !shared.is_bounce_chosen.load(Relaxed)
        && shared.parameters.get(Setting::Bounce).value() == Setting::Bounce.default();
    BTreeMap::from([
        (BOUNCE_IS_OPEN.into(), is_open.to_string()),
        (MEASUREMENT.into(), measurement),
        (TIMELINE.into(), timeline),
        (EDITOR.into(), lock(&shared.editor_state).clone()),
        (FOLLOW_TRANSPORT.into(), shared.follow_transport.load(Relaxed).to_string()),
    ])
}

/// The last step of a load, when the parameters are set.
pub(crate) fn finish_loading(shared: &Shared, fields: &BTreeMap<String, String>) {
    *lock(&shared.editor_state) = fields.get(EDITOR).cloned().unwrap_or_default();
    let field = |name: &str| fields.get(name).map(String::as_str);
    shared.follow_transport.store(field(FOLLOW_TRANSPORT) == Some("true"), Relaxed);
    // A preset has neither.
    if field(MEASUREMENT).or(field(TIMELINE)).is_some() {
        shared.measurement.load(field(MEASUREMENT), field(TIMELINE));
    }
    // In this order, so that no block hears the loaded signal while it is still armed.
    shared.rise.begin_change();
    shared.set_armed(false);
    shared.follow_parameters();
    shared.is_bounce_chosen.store(field(BOUNCE_IS_OPEN) != Some("true"), Relaxed);
    shared.rise.end_change();
}
