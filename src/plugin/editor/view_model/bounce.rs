//! What a bounce would print now, in plain words.

use super::ViewInputs;
use crate::engine::Plan;
use crate::layout::Speaker;
use crate::plugin::editor::style::{Sign, number};
use crate::settings::{Bounce, Listen, Service, Setting, Settings, Signal};

const COUNTS: [&str; 14] = [
    "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven", "twelve",
    "thirteen", "fourteen", "fifteen",
];

pub fn describe(inputs: &ViewInputs, heard: &Settings) -> (Sign, String) {
    let settings = heard.for_bounce();
    // A host that bounces in real time gives no sign of it, and records what is heard.
    let bounce = if heard.choice::<Bounce>() == Bounce::Everything {
        "A bounce"
    } else {
        "An offline bounce"
    };
    if settings.is_on(Setting::Bypass) {
        let sign = if heard.is_on(Setting::Bypass) { Sign::Warning } else { Sign::Tick };
        return (sign, format!("{bounce} prints the input untouched."));
    }
    if settings.is_on(Setting::Mute) {
        return (Sign::Warning, format!("{bounce} prints silence, because mute is on."));
    }
    if settings.choice::<Signal>() != Signal::Off {
        return (
            Sign::Warning,
            format!("{bounce} prints the generator's test signal, not the mix."),
        );
    }

    let plan = inputs.plan(&settings);
    let (places, has_silence) = channels(inputs, &plan);
    let monitoring = monitoring(&plan);
    let is_plain = monitoring.is_empty() && settings.choice::<Listen>() == Listen::Programme;
    let sign = if is_plain && !has_silence { Sign::Tick } else { Sign::Warning };
    let mut text = format!("{bounce} prints {}{places}.", content(&plan));
    if !monitoring.is_empty() {
        text += &format!(" It includes {}.", number::listed(monitoring));
    }
    (sign, text)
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

fn monitoring(plan: &Plan) -> Vec<String> {
    let settings = &plan.settings;
    let any = |family: fn(Speaker) -> Setting| {
        plan.source.set().iter().any(|speaker| settings.is_on(family(speaker)))
    };
    let volume = format!("volume at {} dB", number::plain(settings.get(Setting::Volume), 1));
    let parts = [
        (plan.room.is_some(), "the room"),
        (settings.is_on(Setting::Volume), &volume),
        (settings.is_on(Setting::Dim), "dim"),
        (settings.is_on(Setting::Match), "match"),
        (any(Setting::Solo), "solo"),
        (any(Setting::MuteChannel), "muted channels"),
    ];
    parts.into_iter().filter(|part| part.0).map(|part| part.1.into()).collect()
}
