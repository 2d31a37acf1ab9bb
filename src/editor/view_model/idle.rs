//! Which settings do nothing in the present state, and why.

use bs775_core::engine::Plan;
use bs775_core::layout::Speaker;
use bs775_core::settings::{self as choices, Kind, Scope, Setting};

use super::inputs::ViewInputs;

const NO_ROOM: &str = "It does nothing while bass management is off.";
const NO_LFE: &str = "It does nothing, because the source has no LFE.";

pub fn reasons(inputs: &ViewInputs, plan: &Plan) -> [Option<&'static str>; Setting::COUNT] {
    let mut reasons = [None; Setting::COUNT];
    Setting::all().for_each(|setting| reasons[setting.index()] = reason(inputs, plan, setting));
    reasons
}

fn reason(inputs: &ViewInputs, plan: &Plan, setting: Setting) -> Option<&'static str> {
    use Setting::*;
    let settings = &inputs.settings;
    // Asking the engine what another value would do keeps these answers true as it changes.
    let with = |value| {
        let mut tried = *settings;
        if setting.scope() == Scope::Room {
            // A monitor set would put its own value back.
            tried = plan.settings;
            tried.choose(choices::MonitorChoice::Project);
        }
        for quiet in [Mute, Signal] {
            tried.set(quiet, quiet.default());
        }
        tried.set(setting, value);
        // Several at once would be too much for a small stack.
        Box::new(inputs.plan(&tried))
    };
    let (lowest, highest) = setting.range();
    let signal: choices::Signal = settings.choice();
    let service: choices::Service = settings.choice();

    let (is_idle, why) = match setting {
        Bypass | Bounce | MonitorOutput | Alignment | SideChain => return None,
        _ if plan.settings.is_on(Bypass) => (true, "It is not heard while the plugin is bypassed."),
        _ if setting.scope() == Scope::Room && plan.monitor.virtual_speakers.is_some() => {
            (true, "It does nothing on headphones.")
        }
        _ if setting == Phase90 || setting.kind() == Kind::Coefficient => {
            let [low, high] = [lowest, highest].map(with);
            let is_unused = low.fold.terms().eq(high.fold.terms())
                && low.monitor.format.fold.terms().eq(high.monitor.format.fold.terms());
            (is_unused, "The fold to the present format does not use it.")
        }
        LfeGain if signal != choices::Signal::Off && plan.room.is_some() => return None,
        Lfe | LfeGain | LfeFilter | LfeCutoff if !plan.source.has_lfe() => (true, NO_LFE),
        LfeGain => (
            with(lowest).overall() == with(highest).overall(),
            "It applies only to an LFE that is heard in a room or mixed in.",
        ),
        LfeCutoff => (
            settings.choice::<choices::LfeFilter>() == choices::LfeFilter::Off,
            "The LFE's filter is off.",
        ),
        CrossoverSlope => {
            (plan.monitor.crossovers.iter().all(Option::is_none), "No crossover is in use.")
        }
        BassCheck => (plan.room.is_none(), NO_ROOM),
        ReceiverProfile | Dialnorm => (!settings.is_on(Receiver), "The decoder is off."),
        Ceiling => (
            settings.choice::<choices::Overload>() != choices::Overload::Limit,
            "It applies only to Limit.",
        ),
        Match => (
            matches!(settings.choice(), choices::Listen::Lost | choices::Listen::Difference),
            "It rests while you listen to what is lost.",
        ),
        CrossoverFront | CrossoverCentre | CrossoverSurround | CrossoverTop => {
            let crossovers = with(highest).monitor.crossovers;
            let in_group =
                |speaker: Speaker| speaker.group().map(Setting::crossover) == Some(setting);
            let is_in_force = |speaker| in_group(speaker) && crossovers[speaker as usize].is_some();
            let why = match plan.room {
                None => NO_ROOM,
                _ if settings.choice::<choices::BassCheck>() == choices::BassCheck::Unmanaged => {
                    NO_ROOM
                }
                Some(room) if room.set().iter().any(in_group) => {
                    "With no subwoofer, these loudspeakers take the bass."
                }
                Some(_) => "The room has no such loudspeaker.",
            };
            (!Speaker::ALL.into_iter().any(is_in_force), why)
        }
        Trim(_) | Delay(_) | Distance(_) | Invert(_) => (plan.room.is_none(), NO_ROOM),
        SignalChannel => (signal == choices::Signal::Off, "The generator is off."),
        SignalFrequency => {
            (signal != choices::Signal::Measurement, "It applies only to the measurement signal.")
        }
        ServiceGain | Duck if service != plan.service() => (true, "The extra track is not heard."),
        ServiceGain => (service == choices::Service::Off, "No extra track is chosen."),
        Duck => (service != choices::Service::Description, "It applies only to a description."),
        Dialogue => (
            !plan.source.contains(Speaker::C),
            "It does nothing, because the source has no centre.",
        ),
        DrcReference => (!settings.is_on(Drc), "It does nothing while Compress is at 0 %."),
        _ => return None,
    };
    is_idle.then_some(why)
}
