//! How the help and the manual describe the settings.

use bs775_core::layout::{NamedLayout, Speaker};
use bs775_core::settings::{Kind, Setting};
use clap::Arg;

pub(crate) fn described(flag: Arg, setting: Setting, help: &str) -> Arg {
    use Setting::*;
    let is_usual = matches!(
        setting,
        From | Order
            | To
            | Centre
            | Surround
            | Lfe
            | LfeGain
            | LfeFilter
            | Overload
            | Room
            | Volume
    );
    let value_name = match setting.kind() {
        Kind::Switch => "on|off".into(),
        Kind::Choice(_) if takes_layouts(setting) => "LAYOUT".into(),
        Kind::Choice(_) => "CHOICE".into(),
        Kind::Coefficient => "GAIN".into(),
        Kind::Number(number) => number.unit.to_string(),
        Kind::Crossover => "Hz".into(),
    };
    let (values, default) = (values(setting), setting.text(setting.default()));
    flag.value_name(value_name)
        .help(format!("{values} [default: {default}]"))
        .long_help(format!("{help}\n[{values}; default: {default}]"))
        .help_heading(heading(setting))
        .hide(heading(setting).is_none())
        .hide_short_help(!is_usual)
        .hide_possible_values(true)
}

/// `None` for the per-speaker settings, which are described by the family.
fn heading(setting: Setting) -> Option<&'static str> {
    use Setting::*;
    match setting {
        From | Order | To | Centre | Surround | Side | Rear | SideCross | RearCross | Top
        | Phase90 | Gain => Some("Fold"),
        Lfe | LfeGain | LfeFilter | LfeCutoff | Overload | Ceiling => Some("LFE and overload"),
        Receiver | ReceiverProfile | Dialnorm => Some("The viewer's decoder"),
        Alignment | Signal | SignalChannel | SignalFrequency => Some("Line-up"),
        Service | ServiceGain | Duck | Dialogue | Drc | DrcReference | SideChain => {
            Some("Services")
        }
        _ if setting.speaker().is_some() => None,
        _ => Some("Room and monitoring"),
    }
}

/// What the setting takes, without spelling out the long lists.
pub(crate) fn values(setting: Setting) -> String {
    match setting.kind() {
        Kind::Choice(names) if takes_layouts(setting) => {
            let special = names[..names.len() - NamedLayout::COUNT].join(", ");
            format!("{special}, or a layout such as 5.1 or 3/1")
        }
        Kind::Choice(_) if setting == Setting::SignalChannel => "all, walk, or a speaker".into(),
        Kind::Coefficient => "0 to 1.414, a level such as -6dB, or off".into(),
        _ => setting.takes(),
    }
}

pub(crate) fn per_speaker_help() -> String {
    let mut help = String::from("For each speaker X:\n");
    for setting in Setting::all().filter(|&setting| heading(setting).is_none()) {
        if let Some(family) = setting.id().strip_suffix("-l") {
            help +=
                &format!("  --{family}-X <{}>\n          {}\n", values(setting), setting.help());
        }
    }
    let speakers = Speaker::ALL.map(|speaker| speaker.label().to_lowercase()).join(" ");
    format!("{help}\nSpeakers: {speakers}; sub is another name for lfe.\n\nLayouts: {}.", layouts())
}

pub(crate) fn takes_layouts(setting: Setting) -> bool {
    matches!(setting, Setting::From | Setting::To | Setting::Audition | Setting::Room)
}

/// Every layout, with its usual name where it has one.
pub(crate) fn layouts() -> String {
    let names = NamedLayout::all().map(|named| match named.usual_name() {
        usual if usual == named.name() => usual.into(),
        usual => format!("{} ({})", named.name(), usual.to_lowercase()),
    });
    names.collect::<Vec<_>>().join(", ")
}
