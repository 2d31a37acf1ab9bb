//! What an export would hold now, in plain words.

use bs775_core::engine::{Plan, Response};
use bs775_core::layout::Layout;
use bs775_core::matrix::Encoding;
use bs775_core::settings::{
    self as choices, Bounce, LfeFilter, LfeMode, Listen, Scope, Service, Setting, Settings, Signal,
};

use super::inputs::ViewInputs;
use super::{idle, outputs_lfe};
use crate::editor::style::{Sign, number};
use crate::editor::wording;

pub struct Export {
    /// Whether any monitoring would be printed.
    pub is_monitored: bool,
    content: String,
    /// All else that changes the samples, the monitoring first.
    pub changes: Vec<String>,
}

impl Export {
    pub fn new(inputs: &ViewInputs, heard: &Settings) -> Export {
        let (input, output) = (inputs.setup.input, inputs.setup.output);
        let mut settings = heard.for_export(input, output);
        // It is the main output that is exported.
        settings.choose(choices::MonitorOutput::Main);
        let plain = |is_monitored, content| Export { is_monitored, content, changes: Vec::new() };
        if settings.is_on(Setting::Bypass) {
            return plain(
                false,
                match output.carries(input) {
                    true => format!("{}, untouched", master_name(inputs)),
                    false => format!("the bypassed input, as {}", output.usual_name()),
                },
            );
        }
        if settings.is_on(Setting::Mute) {
            return plain(true, "silence, because Mute is on".into());
        }
        if settings.choice::<Signal>() != Signal::Off {
            return plain(true, "the test signal, not the mix".into());
        }

        let inputs = inputs.with_settings(settings);
        let plan = inputs.plan(&settings);
        let idle = idle::reasons(&inputs, &plan);
        let in_force = |scope| {
            let is_in_force = move |it: &Setting| it.scope() == scope && idle[it.index()].is_none();
            settings.changed().filter(is_in_force).filter_map(|setting| change(&plan, setting))
        };
        let room = plan.room.map(|_| "the room".to_owned());
        let mut changes: Vec<_> = room.into_iter().chain(in_force(Scope::Monitoring)).collect();
        changes.dedup();
        let is_monitored = !changes.is_empty()
            || settings.choice::<Listen>() != Listen::Programme
            || plan.is_auditioning();
        changes.extend(lfe_filter(&inputs, &plan).into_iter().chain(in_force(Scope::Programme)));
        Export { is_monitored, content: content(&plan), changes }
    }

    pub fn sign(&self) -> Sign {
        if self.is_monitored { Sign::Warning } else { Sign::Tick }
    }

    /// With at most `most` of the changes by name.
    pub fn text(&self, most: usize) -> String {
        let more = match self.changes.len().saturating_sub(most) {
            0 => None,
            1 if most == 0 => Some("1 change".into()),
            more if most == 0 => Some(format!("{more} changes")),
            more => Some(format!("{more} more")),
        };
        let changes = number::listed(self.changes.iter().take(most).cloned().chain(more));
        let with = if changes.is_empty() { "" } else { ", with " };
        format!("Export: {}{with}{changes}", number::capitalised(&self.content))
    }
}

/// What `bounce` is for a person at a desk: the most of the mix that the output can carry.
pub fn usual_bounce(inputs: &ViewInputs) -> Bounce {
    if inputs.setup.output.carries(inputs.setup.input) { Bounce::Source } else { Bounce::Programme }
}

/// Such as "5.1 master".
pub fn master_name(inputs: &ViewInputs) -> String {
    let name = inputs.setup.input.usual_name();
    if name.len() > 6 { "Master".into() } else { number::capitalised(&format!("{name} master")) }
}

fn content(plan: &Plan) -> String {
    let (layout, encoding) = (plan.monitor.format.layout, plan.monitor.format.encoding);
    let is_folded = plan.source.channels() > layout.channels();
    let content = match (plan.settings.choice(), encoding) {
        (Listen::Programme, Encoding::Discrete) if layout == Layout::STEREO && is_folded => {
            "stereo, Lo/Ro".into()
        }
        (Listen::Programme, _) => encoding.format_name(layout),
        (Listen::Source, _) => format!("the unfolded {} source", plan.source.usual_name()),
        (Listen::Lost, _) => "the dropped LFE alone".into(),
        (Listen::Difference, _) => "what mono loses of stereo".into(),
    };
    let content = match plan.service() {
        Service::Off => content,
        Service::Description => format!("{content} plus the description"),
        Service::Language => format!("{content} in the other language"),
        Service::Sap => format!("the side-chain's programme as {content}"),
    };
    let (feeds, bus) = (plan.feeds, plan.output);
    if !bus.carries(feeds) && feeds.channels() > bus.channels() {
        format!("{content}, folded to {}", bus.usual_name())
    } else if bus.carries(feeds) && feeds.channels() < bus.channels().min(3) {
        format!("{content}, on {}", number::listed(feeds.speakers().iter().map(|it| it.label())))
    } else {
        content
    }
}

/// Words for a setting that is not at its default; `None` if others tell of it or it changes no
/// sample. A setting that is not named here is given by its name and value.
fn change(plan: &Plan, setting: Setting) -> Option<String> {
    use Setting::*;
    let settings = &plan.settings;
    let value = |setting| wording::value(setting, settings.get(setting));
    let format = &plan.monitor.format;
    let would_carry_lfe = format.layout.has_lfe() || format.encoding == Encoding::Abtq;
    Some(match setting {
        To | Listen | Audition | Service | LfeFilter | LfeCutoff | Ceiling | DimLevel
        | Alignment => {
            return None;
        }
        Solo(speaker) | MuteChannel(speaker) if !plan.source.contains(speaker) => return None,
        Solo(_) => "solo".into(),
        MuteChannel(_) => "muted channels".into(),
        Dim | Match | Headphones => setting.id().into(),
        Device => format!("the {} imitation", setting.text(settings.get(setting))),
        Receiver => format!("the decoder in {} mode", value(Receiver)),
        BassCheck => "a bass check".into(),
        From => format!("the input taken as {}", value(From)),
        Order => format!("the input read in {} order", value(Order)),
        Lfe if settings.choice::<LfeMode>() == LfeMode::Mix => "the LFE in the mains".into(),
        Lfe if would_carry_lfe => "the LFE dropped".into(),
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
    let is_printed = outputs_lfe(plan);
    if filter == LfeFilter::Off || !plan.source.has_lfe() {
        return None;
    }
    let low_pass = format!(
        "the LFE's {} low-pass",
        wording::value(Setting::LfeCutoff, plan.settings.get(Setting::LfeCutoff))
    );
    match filter {
        LfeFilter::Matched if is_printed => Some(format!("{low_pass}, matched on the mains")),
        LfeFilter::Matched => Some("the LFE filter's all-pass on the mains".into()),
        _ if !is_printed => None,
        LfeFilter::Linear => Some(low_pass),
        _ => {
            let lag_ms = Response::new(plan, inputs.setup.sample_rate).lfe_lag_ms();
            Some(format!("{low_pass} ({} ms late)", number::plain(lag_ms, 1)))
        }
    }
}
