//! What follows from the settings, worked out when they change and not in every frame.

pub mod export;
mod idle;
mod inputs;

use bs775_core::dsp::gain_to_db;
use bs775_core::engine::{self, Plan};
use bs775_core::layout::Speaker;
use bs775_core::monitor_set::Slot;
use bs775_core::settings::{Choice, Listen, Scope, Service, Setting, Signal};
pub use inputs::ViewInputs;

use super::presets::Library;
use super::style::{Sign, number};
use crate::output::MISSING_SET_DB;

pub struct ViewModel {
    pub inputs: ViewInputs,
    /// The engine's own.
    pub plan: Plan,
    /// The buses, the sample rate and the latency.
    pub buses: String,
    pub source_name: String,
    pub programme_name: String,
    pub export: export::Export,
    /// The gravest first.
    pub notices: Vec<(Sign, String)>,
    pub departs_from_recommendation: bool,
    pub worst_case: String,
    pub safe_volume_db: f64,
    /// The built-in presets that would change nothing. Several give the same fold.
    pub presets_in_force: Vec<&'static str>,
    pub lfe_fate: String,
    idle: [Option<&'static str>; Setting::COUNT],
}

impl ViewModel {
    pub fn new(inputs: ViewInputs, library: &Library) -> ViewModel {
        let mut settings = inputs.settings;
        if inputs.generator_waits() {
            settings.choose(Signal::Off);
        }
        let plan = inputs.plan(&settings);
        let in_force = library
            .built_in
            .iter()
            .filter(|preset| library.after_built_in(settings, preset) == settings);
        let mut without_signal = settings;
        without_signal.choose(Signal::Off);
        let mut idle = idle::reasons(&inputs, &plan);
        let has_lfe_gain = idle[Setting::LfeGain.index()].is_none();
        // It stays lit beside its curve, and `lfe_fate` says whether it is heard.
        idle[Setting::LfeGain.index()] = idle[Setting::Lfe.index()];
        ViewModel {
            lfe_fate: lfe_fate(&plan, has_lfe_gain),
            buses: buses(&inputs),
            source_name: plan.source_name(),
            programme_name: plan.programme_name(),
            export: export::Export::new(&inputs, &settings),
            notices: notices(&inputs, &plan),
            departs_from_recommendation: plan.departs_from_recommendation(),
            worst_case: worst_case(&plan),
            safe_volume_db: inputs.plan(&without_signal).safe_volume_db(),
            presets_in_force: in_force.map(|preset| preset.title).collect(),
            idle,
            inputs,
            plan,
        }
    }

    /// Why `setting` does nothing at present, if so.
    pub fn idle(&self, setting: Setting) -> Option<&'static str> {
        self.idle[setting.index()]
    }

    pub fn programme_label(&self, speaker: Speaker) -> &'static str {
        self.plan.programme_encoding.channel_name(speaker)
    }

    pub fn feed_label(&self, speaker: Speaker) -> &'static str {
        match self.plan.room {
            Some(_) => speaker.room_label(),
            None => self.plan.output_encoding.channel_name(speaker),
        }
    }

    /// The fold without monitoring as an ffmpeg filter, and what to tell whoever copies it.
    pub fn ffmpeg_filter(&self) -> (String, (Sign, String)) {
        let is_left_out = |it: Setting| it.scope() != Scope::Programme;
        let settings = self.inputs.settings.with_defaults(is_left_out);
        let plan = Plan::new(self.inputs.setup.input, None, &settings);
        let reply = match &plan.pan_caveats()[..] {
            [] => (Sign::Tick, "Copied the fold as an ffmpeg pan filter.".into()),
            caveats => (
                Sign::Warning,
                format!("Copied, but the filter leaves out {}.", number::listed(caveats)),
            ),
        };
        (plan.ffmpeg_pan(), reply)
    }
}

fn outputs_lfe(plan: &Plan) -> bool {
    plan.overall().terms().any(|term| plan.input_name(term.from) == Some("LFE"))
}

/// What becomes of the LFE in the programme, and on the way to the ear.
fn lfe_fate(plan: &Plan, has_gain: bool) -> String {
    let delivered = match plan.fold.gain(Speaker::Lfe, Speaker::Lfe) {
        _ if !plan.source.has_lfe() => return "The source has no LFE.".into(),
        _ if plan.drops_lfe() => "The fold drops it, as receivers do.",
        0.0 => "It is mixed into the mains.",
        _ => "It is delivered at its recorded level.",
    };
    let heard = match outputs_lfe(plan) {
        _ if has_gain => "You hear it with its gain.",
        true => "Switch bass management on to add its gain.",
        false if plan.settings.choice::<Listen>() != Listen::Source => {
            "Choose Source or Lost LFE to hear it."
        }
        false => "It is not heard now.",
    };
    format!("{delivered} {heard}")
}

fn buses(ViewInputs { settings, setup, .. }: &ViewInputs) -> String {
    let latency = match engine::latency(settings, setup.sample_rate) {
        0 => "no latency".into(),
        frames => format!("{:.1} ms latency", 1000.0 * frames as f64 / setup.sample_rate),
    };
    let (input, output) = (setup.input.usual_name(), setup.output.usual_name());
    format!("{input} in  ·  {output} out  ·  {} kHz  ·  {latency}", setup.sample_rate / 1000.0)
}

fn worst_case(plan: &Plan) -> String {
    match gain_to_db(plan.normalise_gain) {
        0.0 => format!(
            "Worst case {} dB, if all channels peak together.",
            number::signed(plan.worst_case_fold_db(), 2)
        ),
        by => format!("Normalised by {} dB, so that it cannot overload.", number::signed(by, 2)),
    }
}

/// Why the chosen monitor set is not what its file says.
fn set_notices(inputs: &ViewInputs) -> Vec<(Sign, String)> {
    let Some(slot) = Slot::of(inputs.settings.choice()) else { return Vec::new() };
    let (state, letter) = (&inputs.sets[slot].state, slot.letter());
    let instead = format!("the project's room plays, {} dB down", -MISSING_SET_DB);
    let (sign, text) = match (&state.loaded, &state.problem) {
        (None, None) => (Sign::Warning, format!("is empty, so {instead}.")),
        (None, Some(why)) => (Sign::Error, format!("cannot be read, so {instead}: {why}.")),
        (Some(_), Some(why)) if state.is_partial => {
            (Sign::Error, format!("plays without what cannot be read: {why}."))
        }
        (Some(_), Some(why)) => (Sign::Error, format!("plays as it was last read: {why}.")),
        (Some(loaded), None) => {
            let notice = |note| (Sign::Warning, format!("Set {letter}: {note}."));
            return loaded.notes().into_iter().map(notice).collect();
        }
    };
    vec![(sign, format!("Set {letter} {text}"))]
}

fn notices(inputs: &ViewInputs, plan: &Plan) -> Vec<(Sign, String)> {
    let settings = &plan.settings;
    let of_the_plan = plan.notices().iter().map(|notice| {
        let cause = number::capitalised(&notice.to_string());
        match notice.fallback() {
            Some(fallback) => (Sign::Error, format!("{cause}, so {fallback}.")),
            None => (Sign::Warning, format!("{cause}.")),
        }
    });
    let lacks_side_chain =
        settings.choice::<Service>() != Service::Off && inputs.setup.side_chain == 0;
    let waiting = format!(
        "The generator is set to {}, but stays silent until you start it under Speakers.",
        inputs.settings.choice::<Signal>().name()
    );
    let ours = [
        (
            settings.is_on(Setting::Bypass),
            Sign::Warning,
            "Bypassed: volume, mute and crossovers are lifted too.",
        ),
        (
            settings.has_separate_monitors() && !inputs.setup.has_monitors,
            Sign::Warning,
            "The host has not connected the Monitors output, so no monitoring is heard.",
        ),
        (
            lacks_side_chain,
            Sign::Warning,
            "The extra track needs the side-chain, which the host has not connected.",
        ),
        (inputs.generator_waits(), Sign::Note, &waiting),
    ];
    let ours =
        ours.into_iter().filter(|notice| notice.0).map(|(_, sign, text)| (sign, text.into()));
    let mut all: Vec<_> = set_notices(inputs).into_iter().chain(ours).chain(of_the_plan).collect();
    all.sort_by_key(|(sign, _)| (*sign != Sign::Error, *sign != Sign::Warning));
    all
}
