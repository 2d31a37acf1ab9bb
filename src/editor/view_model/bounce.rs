//! What a bounce would print now, in plain words.

use bs775_core::engine::{Plan, Response};
use bs775_core::layout::{LFE_CUTOFF_HZ, Speaker};
use bs775_core::settings::{
    self as choices, Bounce, LfeFilter, LfeMode, Listen, MonitorChoice, Scope, Service, Setting,
    Settings, Signal,
};

use super::idle;
use super::inputs::ViewInputs;
use crate::editor::style::{Sign, number};
use crate::editor::wording;

const COUNTS: [&str; 14] = [
    "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven", "twelve",
    "thirteen", "fourteen", "fifteen",
];

pub struct BounceSummary {
    pub sign: Sign,
    sentence: String,
    /// All else that changes the samples, the monitoring first.
    pub changes: Vec<String>,
}

impl BounceSummary {
    fn plain(sign: Sign, sentence: String) -> BounceSummary {
        BounceSummary { sign, sentence, changes: Vec::new() }
    }

    /// With at most `most` of the changes by name.
    pub fn text(&self, most: usize) -> String {
        let more = self.changes.len().saturating_sub(most);
        let more = (more > 0).then(|| format!("{more} more"));
        let named = self.changes.iter().take(most).cloned();
        match self.changes.is_empty() {
            true => self.sentence.clone(),
            false => {
                format!("{} It includes {}.", self.sentence, number::listed(named.chain(more)))
            }
        }
    }
}

pub fn describe(inputs: &ViewInputs, heard: &Settings) -> BounceSummary {
    let settings = heard.for_bounce();
    // A host that bounces in real time gives no sign of it, and records what is heard.
    let bounce = match (heard.choice(), heard.choice()) {
        (Bounce::Everything, MonitorChoice::Project) => "A bounce",
        (Bounce::Everything, _) => {
            "A monitor set keeps all monitoring out of an offline bounce, which"
        }
        _ => "An offline bounce",
    };
    if settings.is_on(Setting::Bypass) {
        let sign = if heard.is_on(Setting::Bypass) { Sign::Warning } else { Sign::Tick };
        return BounceSummary::plain(sign, format!("{bounce} prints the input untouched."));
    }
    if settings.is_on(Setting::Mute) {
        return BounceSummary::plain(
            Sign::Warning,
            format!("{bounce} prints silence, because mute is on."),
        );
    }
    if settings.choice::<Signal>() != Signal::Off {
        return BounceSummary::plain(
            Sign::Warning,
            format!("{bounce} prints the generator's test signal, not the mix."),
        );
    }

    let plan = inputs.plan(&settings);
    let (places, has_silence) = channels(inputs, &plan);
    let inputs = inputs.with_settings(settings);
    let idle = idle::reasons(&inputs, &plan);
    let in_force = |scope| {
        let is_in_force = move |it: &Setting| it.scope() == scope && idle[it.index()].is_none();
        settings.changed().filter(is_in_force).filter_map(|setting| change(&plan, setting))
    };
    let room = plan.room.map(|_| "the room".to_owned());
    let mut changes: Vec<_> = room.into_iter().chain(in_force(Scope::Monitoring)).collect();
    changes.dedup();
    let is_monitored = !changes.is_empty() || settings.choice::<Listen>() != Listen::Programme;
    changes.extend(lfe_filter(&inputs, &plan).into_iter().chain(in_force(Scope::Programme)));
    let sign = match changes.is_empty() {
        _ if is_monitored || has_silence => Sign::Warning,
        true => Sign::Tick,
        false => Sign::Note,
    };
    BounceSummary {
        sign,
        sentence: format!("{bounce} prints {}{places}.", content(&plan)),
        changes,
    }
}

fn content(plan: &Plan) -> String {
    let content = match plan.settings.choice() {
        Listen::Programme => plan.programme_name(),
        Listen::Source => format!("the unfolded {} source", plan.source.usual_name()),
        Listen::Lost => "the dropped LFE alone".into(),
        Listen::Difference => "what mono loses of stereo".into(),
    };
    match plan.settings.choice() {
        Service::Off => content,
        Service::Description => format!("{content} plus the description"),
        Service::Language => format!("{content} in the other language"),
        Service::Sap => format!("the side-chain's programme as {content}"),
    }
}

/// Where on the bus it lies, and whether any channel is left silent.
fn channels(inputs: &ViewInputs, plan: &Plan) -> (String, bool) {
    // A service takes the place of what it replaces.
    let mut settings = plan.settings;
    settings.choose(Service::Off);
    let matrix = inputs.plan(&settings).overall();
    let has_redirected_bass = plan.room.is_some_and(|room| room.has_lfe())
        && plan.monitor.crossovers.iter().any(Option::is_some);
    let (live, silent): (Vec<Speaker>, Vec<Speaker>) =
        plan.output.speakers().iter().partition(|&&to| {
            matrix.terms_into(to).next().is_some() || (to == Speaker::Lfe && has_redirected_bass)
        });
    let names =
        |speakers: &[Speaker]| number::listed(speakers.iter().map(|speaker| speaker.label()));
    let count = |speakers: &[Speaker]| COUNTS[speakers.len() - 2];
    let places = match (live.len(), silent.len()) {
        (0, _) => "; every channel silent".into(),
        (_, 0) => String::new(),
        (_, 1) => format!("; {} silent", names(&silent)),
        (..=3, _) => format!(" on {}; the other {} channels silent", names(&live), count(&silent)),
        _ => format!("; {} channels silent", count(&silent)),
    };
    (places, !silent.is_empty())
}

/// Words for a setting that is not at its default; `None` if others tell of it or it changes no
/// sample. A setting that is not named here is given by its name and value.
fn change(plan: &Plan, setting: Setting) -> Option<String> {
    use Setting::*;
    let settings = &plan.settings;
    let value = |setting| wording::value(setting, settings.get(setting));
    Some(match setting {
        To | Listen | Service | LfeFilter | Ceiling | DimLevel | Alignment => return None,
        Solo(speaker) | MuteChannel(speaker) if !plan.source.contains(speaker) => return None,
        Solo(_) => "solo".into(),
        MuteChannel(_) => "muted channels".into(),
        Dim | Match | Headphones => setting.id().into(),
        Device => format!("the {} imitation", setting.text(settings.get(setting))),
        From => format!("the input taken as {}", value(From)),
        Order => format!("the input read in {} order", value(Order)),
        Lfe if settings.choice::<LfeMode>() == LfeMode::Mix => "the LFE in the mains".into(),
        Lfe => return None,
        Phase90 => "no 90° shift".into(),
        Overload => match settings.choice() {
            choices::Overload::Limit => format!("limiting at {}", value(Ceiling)),
            choices::Overload::Normalise => "normalising".into(),
            _ => "clipping".into(),
        },
        _ => format!("{} at {}", setting.id(), value(setting).split(" · ").next()?),
    })
}

/// The low-pass is on by default, so it is easily printed unawares.
fn lfe_filter(inputs: &ViewInputs, plan: &Plan) -> Option<String> {
    let filter: LfeFilter = plan.settings.choice();
    let is_printed = plan.overall().terms().any(|term| plan.input_name(term.from) == Some("LFE"));
    if filter == LfeFilter::Off || !plan.source.has_lfe() {
        return None;
    }
    let low_pass = format!("the LFE's {LFE_CUTOFF_HZ} Hz low-pass");
    match filter {
        LfeFilter::Matched if is_printed => {
            Some(format!("{low_pass} with an all-pass on the mains"))
        }
        LfeFilter::Matched => Some("the LFE filter's all-pass on the mains".into()),
        _ if !is_printed => None,
        LfeFilter::Linear => Some(low_pass),
        _ => {
            let lag_ms = Response::new(plan, inputs.setup.sample_rate).lfe_lag_ms();
            Some(format!("{low_pass} with its {} ms delay", number::plain(lag_ms, 1)))
        }
    }
}
