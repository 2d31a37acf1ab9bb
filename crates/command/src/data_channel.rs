//! Obeys the data channel of an input, and makes that of a render.

use bs775_core::engine::Plan;
use bs775_core::layout::{Layout, NamedLayout, Order, Speaker};
use bs775_core::matrix::{Encoding, abtq_layout};
use bs775_core::settings::*;

use crate::diagnostics::Diagnostics;
use crate::file::DataChannel;

/// What changes the sound in a way that a second pass would double.
const PROCESSING: [Setting; 4] = [Setting::Service, Setting::Dialogue, Setting::Drc, Setting::Room];

fn describe(setting: Setting, value: f64) -> String {
    format!("{} {}", setting.id(), setting.text(value))
}

/// Sets what the file asks for and the user has not `chosen`, and says so.
pub(crate) fn obey(
    data: &DataChannel,
    name: &str,
    chosen: &Preset,
    settings: &mut Settings,
    diagnostics: &mut Diagnostics,
) {
    let mut asked = data.receiver.clone();
    if data.encoding == Encoding::Abtq {
        asked.push((Setting::From, InputFormat::Abtq.index() as f64));
    }
    // A subwoofer feed holds redirected bass, which may lie above 120 Hz. Under another order,
    // another channel is the LFE.
    let is_filtered = data.is_lfe_band_limited || (data.is_feeds && data.layout.has_lfe());
    if is_filtered && settings.choice::<Order>() == Order::Auto {
        asked.push((Setting::LfeFilter, LfeFilter::Off.index() as f64));
    }

    let (mut obeyed, mut overridden) = (Vec::new(), Vec::new());
    for (setting, value) in asked.into_iter().filter(|&(setting, value)| value != setting.default())
    {
        let trusts_the_file = setting == Setting::From && !settings.is_on(setting);
        if chosen.get(setting).is_none_or(|own| own == value || trusts_the_file) {
            settings.set(setting, value);
            obeyed.push(describe(setting, value));
        } else {
            overridden.push(describe(setting, value));
        }
    }
    let applied = data.applied.iter().filter(|(setting, _)| PROCESSING.contains(setting));
    let applied: Vec<_> = applied.map(|&(setting, value)| describe(setting, value)).collect();

    let listed = |what: &str, list: &[String]| {
        (!list.is_empty()).then(|| format!("{what} {}", list.join(", ")))
    };
    let remarks = [
        matches!(data.encoding, Encoding::LtRt | Encoding::LtRt2)
            .then(|| "Lt/Rt, not decoded".into()),
        data.is_feeds.then(|| "loudspeaker feeds".into()),
        data.is_lfe_band_limited.then(|| "the LFE is band-limited".into()),
        listed("using", &obeyed),
        listed("overriding", &overridden),
        listed("already applied:", &applied),
        data.text.as_ref().map(|text| format!("text: {text}")),
    ];
    let remarks: Vec<String> = remarks.into_iter().flatten().collect();
    if !remarks.is_empty() {
        diagnostics.note(format!("{name}: data channel: {}", remarks.join("; ")));
    }
}

/// Warns where the user's settings do a second time what the file has had.
pub(crate) fn warn_of_repeats(
    data: &DataChannel,
    name: &str,
    plan: &Plan,
    diagnostics: &mut Diagnostics,
) {
    let was_applied = |setting| data.applied.iter().any(|&(other, _)| other == setting);
    let sub_gain = data.is_feeds.then_some(Setting::LfeGain).filter(|&gain| moves(plan, gain));
    for setting in PROCESSING.into_iter().filter(|&setting| was_applied(setting)).chain(sub_gain) {
        if plan.settings.is_on(setting) {
            diagnostics.warn(format!(
                "{name}: {} has been applied to it, and is now applied again",
                setting.id()
            ));
        }
    }
    if data.is_feeds && plan.drops_lfe() {
        diagnostics.warn(format!(
            "{name}: its subwoofer feed, with the bass of every small loudspeaker, is dropped; \
             --lfe mix keeps it"
        ));
    }
}

/// The data channel for the output of `plan`, whose input had the `earlier` one.
pub(crate) fn record(
    plan: &Plan,
    earlier: Option<&DataChannel>,
    text: Option<&str>,
) -> DataChannel {
    let settings = &plan.settings;
    let is_bypassed = settings.is_on(Setting::Bypass);
    let has_room = plan.room.is_some() && !is_bypassed;
    let overall = plan.overall();
    let is_unmixed = !has_room && overall.terms().all(|term| term.to == term.from);

    let (layout, encoding) = match earlier.map(|earlier| earlier.encoding) {
        _ if is_bypassed && plan.source_encoding == Encoding::Abtq => {
            (abtq_layout(plan.source.has_lfe()), Encoding::Abtq)
        }
        Some(matrixed @ (Encoding::LtRt | Encoding::LtRt2))
            if is_unmixed && plan.output == Layout::STEREO =>
        {
            (plan.output, matrixed)
        }
        _ => (plan.output, plan.output_encoding),
    };
    let is_feeds = encoding == Encoding::Discrete
        && (has_room || earlier.is_some_and(|earlier| earlier.is_feeds));

    let is_steep =
        matches!(settings.choice(), LfeFilter::Steep | LfeFilter::Linear) && !is_bypassed;
    let was_limited = earlier.is_some_and(|earlier| earlier.is_lfe_band_limited)
        && settings.choice::<Order>() == Order::Auto;
    let keeps_lfe = overall.terms_into(Speaker::Lfe).next().is_some();

    let mut applied = earlier.map(|earlier| earlier.applied.clone()).unwrap_or_default();
    let in_force = Setting::all().filter(|&setting| !is_bypassed && is_applied(plan, setting));
    applied.extend(in_force.map(|setting| (setting, settings.get(setting))));

    // A receiver has a use for whatever would still matter on the way down to mono.
    let mut down = Settings::default();
    down.choose(OutputFormat::Layout(NamedLayout::MONO));
    down.choose(LfeMode::Mix);
    let downstream = Plan::new(layout, None, &down);
    let for_receiver = |setting| match setting {
        Setting::LfeGain if has_room => (setting, 0.0),
        _ => (setting, settings.get(setting)),
    };
    let receiver = DataChannel::FOR_RECEIVER.into_iter().filter(|&key| moves(&downstream, key));

    DataChannel {
        layout,
        encoding,
        is_feeds,
        is_lfe_band_limited: keeps_lfe && !is_feeds && (is_steep || was_limited),
        applied,
        receiver: receiver.map(for_receiver).collect(),
        text: text.or(earlier.and_then(|earlier| earlier.text.as_deref())).map(String::from),
    }
}

/// Whether the gains of `plan` depend on `setting`.
fn moves(plan: &Plan, setting: Setting) -> bool {
    let [low, high] = <[f64; 2]>::from(setting.range()).map(|value| {
        let mut settings = plan.settings;
        settings.set(setting, value);
        Plan::new(plan.input, None, &settings).overall()
    });
    !low.terms().eq(high.terms())
}

/// Whether `setting` has left its mark on the output of `plan`.
fn is_applied(plan: &Plan, setting: Setting) -> bool {
    use Setting as S;
    let settings = &plan.settings;
    let is_changed = settings.get(setting) != setting.default();
    match setting {
        _ if DataChannel::FOR_RECEIVER.contains(&setting) => moves(plan, setting),
        S::From | S::Order | S::To | S::Audition | S::Bounce | S::MonitorOutput => false,
        S::Phase90 => matches!(plan.output_encoding, Encoding::LtRt | Encoding::LtRt2),
        S::LfeFilter => match settings.choice() {
            LfeFilter::Off => false,
            LfeFilter::Matched => plan.source.has_lfe(),
            _ => plan.source.has_lfe() && !plan.drops_lfe(),
        },
        S::LfeCutoff => is_changed && is_applied(plan, S::LfeFilter),
        S::ReceiverProfile | S::Dialnorm => settings.is_on(S::Receiver),
        S::CrossoverSlope | S::BassCheck => is_changed && plan.room.is_some(),
        S::Ceiling => settings.choice::<Overload>() == Overload::Limit,
        S::DimLevel => settings.is_on(S::Dim),
        S::Alignment | S::SignalChannel => settings.is_on(S::Signal),
        S::SignalFrequency => settings.choice::<Signal>() == Signal::Measurement,
        S::ServiceGain => settings.is_on(S::Service),
        S::Duck => settings.choice::<Service>() == Service::Description,
        S::Dialogue => is_changed && plan.source.contains(Speaker::C),
        S::DrcReference => settings.is_on(S::Drc),
        S::Trim(speaker) | S::Delay(speaker) | S::Distance(speaker) | S::Invert(speaker) => {
            is_changed && plan.room.is_some_and(|room| room.contains(speaker))
        }
        _ if setting.kind() == Kind::Crossover => plan.room.is_some(),
        _ => is_changed,
    }
}
