//! A host's parameter for each setting.

use std::sync::Arc;

use bs775_core::settings::{Kind, Setting};
#[cfg(feature = "editor")]
use nice_plug::context::gui::GuiContext;
use nice_plug::plugin::ParamValue;
use nice_plug::prelude::*;

/// Puts 1 kHz near the middle of a fader that runs from 20 Hz to 20 kHz. Automation is stored on
/// this scale, so it never changes.
const FREQUENCY_SKEW: f32 = 0.25;

pub(crate) enum Parameter {
    Switch(BoolParam),
    Choice(IntParam),
    Number(FloatParam),
}

/// Finishes any of the framework's three parameter types, which share these methods but no trait.
macro_rules! described {
    ($parameter:expr, $setting:ident, $to_value:expr, $from_value:expr) => {{
        let parameter = $parameter
            .with_value_to_string(Arc::new(move |plain| text($setting, $to_value(plain))))
            .with_string_to_value(Arc::new(move |text| $setting.parse(text).ok().map($from_value)));
        if $setting.is_automatable() { parameter } else { parameter.non_automatable() }
    }};
}

/// The same expression for whichever type the parameter has.
macro_rules! each {
    ($parameter:expr, $name:ident => $expression:expr) => {
        match $parameter {
            Parameter::Switch($name) => $expression,
            Parameter::Choice($name) => $expression,
            Parameter::Number($name) => $expression,
        }
    };
}

impl Parameter {
    fn new(setting: Setting) -> Parameter {
        let (name, default, (min, max)) = (setting.name(), setting.default(), setting.range());
        match setting.kind() {
            Kind::Switch => {
                let switch = BoolParam::new(name, default != 0.0);
                let switch = if setting == Setting::Bypass { switch.make_bypass() } else { switch };
                Parameter::Switch(described!(switch, setting, f64::from, |value| value != 0.0))
            }
            Kind::Choice(_) => {
                let range = IntRange::Linear { min: 0, max: max as i32 };
                let choice = IntParam::new(name, default as i32, range);
                Parameter::Choice(described!(choice, setting, f64::from, |value| value as i32))
            }
            Kind::Coefficient | Kind::Number(_) | Kind::Crossover => {
                let (min, max) = (min as f32, max as f32);
                let range = match setting {
                    Setting::SignalFrequency => {
                        FloatRange::Skewed { min, max, factor: FREQUENCY_SKEW }
                    }
                    _ => FloatRange::Linear { min, max },
                };
                let number = FloatParam::new(name, default as f32, range).with_unit(unit(setting));
                Parameter::Number(described!(number, setting, f64::from, |value| value as f32))
            }
        }
    }

    /// With the host's modulation, if any.
    pub(crate) fn value(&self) -> f64 {
        each!(self, it => it.value().into())
    }

    /// From 0 to 1, with the host's modulation.
    pub(crate) fn normalised(&self) -> f64 {
        each!(self, it => it.modulated_normalized_value().into())
    }

    pub(crate) fn unmodulated_normalised(&self) -> f32 {
        each!(self, it => it.unmodulated_normalized_value())
    }

    pub(crate) fn default_normalised(&self) -> f64 {
        each!(self, it => it.default_normalized_value().into())
    }

    pub(crate) fn to_plain(&self, normalised: f64) -> f64 {
        each!(self, it => it.preview_plain(normalised as f32).into())
    }

    pub(crate) fn to_normalised(&self, plain: f64) -> f64 {
        f64::from(match self {
            Parameter::Switch(it) => it.preview_normalized(plain >= 0.5),
            Parameter::Choice(it) => it.preview_normalized(plain as i32),
            Parameter::Number(it) => it.preview_normalized(plain as f32),
        })
    }

    pub(crate) fn text(&self, normalised: f64, with_unit: bool) -> String {
        each!(self, it => it.normalized_value_to_string(normalised as f32, with_unit))
    }

    /// The normalised value of typed text.
    pub(crate) fn parse(&self, text: &str) -> Option<f64> {
        each!(self, it => it.string_to_normalized_value(text).map(f64::from))
    }

    /// What a project stores, which leaves out modulation.
    pub(crate) fn stored(&self) -> ParamValue {
        match self {
            Parameter::Switch(it) => ParamValue::Bool(it.unmodulated_plain_value()),
            Parameter::Choice(it) => ParamValue::I32(it.unmodulated_plain_value()),
            Parameter::Number(it) => ParamValue::F32(it.unmodulated_plain_value()),
        }
    }

    pub(crate) fn steps(&self) -> Option<usize> {
        each!(self, it => it.step_count())
    }

    /// The top of CLAP's scale, on which a value is the index of a choice, or else runs up to 1.
    pub(crate) fn highest_stepped(&self) -> f64 {
        self.steps().unwrap_or(1) as f64
    }

    pub(crate) fn pointer(&self) -> ParamPtr {
        each!(self, it => it.as_ptr())
    }
}

/// The three parts of a gesture in the editor, as the host is told them.
#[cfg(feature = "editor")]
impl Parameter {
    pub(crate) fn begin_edit(&self, host: &GuiContext) {
        each!(self, it => host.param_setter().begin_set_parameter(it));
    }

    pub(crate) fn edit(&self, host: &GuiContext, value: f64) {
        match self {
            Parameter::Switch(it) => host.param_setter().set_parameter(it, value != 0.0),
            Parameter::Choice(it) => host.param_setter().set_parameter(it, value as i32),
            Parameter::Number(it) => host.param_setter().set_parameter(it, value as f32),
        }
    }

    pub(crate) fn end_edit(&self, host: &GuiContext) {
        each!(self, it => host.param_setter().end_set_parameter(it));
    }
}

/// Every parameter, found by its setting or by the number that hosts know it by.
pub(crate) struct Parameters {
    parameters: Box<[Parameter]>,
    /// Sorted by number.
    numbers: Box<[(u32, Setting)]>,
}

impl Default for Parameters {
    fn default() -> Self {
        let mut numbers: Box<[_]> = Setting::all().map(|it| (host_number(it), it)).collect();
        numbers.sort_unstable_by_key(|entry| entry.0);
        Parameters { parameters: Setting::all().map(Parameter::new).collect(), numbers }
    }
}

impl Parameters {
    pub(crate) fn get(&self, setting: Setting) -> &Parameter {
        &self.parameters[setting.index()]
    }

    pub(crate) fn setting(&self, number: u32) -> Option<Setting> {
        let place = self.numbers.binary_search_by_key(&number, |entry| entry.0).ok()?;
        Some(self.numbers[place].1)
    }

    pub(crate) fn numbered(&self, number: u32) -> Option<&Parameter> {
        self.setting(number).map(|setting| self.get(setting))
    }

    pub(crate) fn setting_at(&self, pointer: ParamPtr) -> Option<Setting> {
        Setting::all().find(|&setting| self.get(setting).pointer() == pointer)
    }
}

/// A hash of the id. Projects store it, so it never changes.
pub(crate) fn host_number(setting: Setting) -> u32 {
    let hash = |hash: u32, byte: u8| hash.wrapping_mul(31).wrapping_add(byte.into());
    setting.id().bytes().fold(0, hash) & i32::MAX as u32
}

/// The folder of a host's list of parameters; empty for the top level.
pub(crate) fn group(setting: Setting) -> &'static str {
    match setting {
        Setting::Trim(_) => "Trims",
        Setting::Delay(_) => "Delays",
        Setting::Distance(_) => "Distances",
        Setting::Invert(_) => "Polarities",
        Setting::MuteChannel(_) => "Mutes",
        Setting::Solo(_) => "Solos",
        _ => "",
    }
}

/// The pages of a hardware controller.
pub(crate) const REMOTE_PAGES: [(&str, &[Setting]); 3] = {
    use Setting::*;
    [
        ("Monitor", &[Audition, Listen, Match, Dim, DimLevel, Mute, Room, Volume]),
        ("Format", &[From, Order, To, Lfe, LfeGain, Phase90, Bounce]),
        ("Coefficients", &[Centre, Surround, Side, Rear, SideCross, RearCross, Top]),
    ]
};

/// What a host writes after the value. A coefficient or a crossover can be "off", so its text
/// carries its own unit.
pub(crate) fn unit(setting: Setting) -> &'static str {
    // The framework adds no space, and takes only a static string.
    const SPACED: [&str; 8] = [" dB", " dBTP", " dBFS", " LUFS", " Hz", " ms", " m", " %"];
    let Kind::Number(number) = setting.kind() else { return "" };
    SPACED.into_iter().find(|spaced| spaced[1..] == *number.unit).unwrap_or("")
}

fn text(setting: Setting, value: f64) -> String {
    let text = setting.display(value);
    text.strip_suffix(unit(setting)).unwrap_or(&text).into()
}
