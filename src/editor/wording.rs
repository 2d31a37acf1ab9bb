//! What the editor calls settings and their values.

use bs775_core::dsp::gain_to_db;
use bs775_core::layout::{NamedLayout, Speaker};
use bs775_core::settings::{CROSSOVER_OFF, Kind, Setting};

use crate::editor::style::number;

/// The setting's name under a heading that gives the rest of it.
pub fn caption(setting: Setting) -> &'static str {
    match setting {
        Setting::From => "Format",
        Setting::To => "Deliver",
        Setting::SideCross => "Side cross",
        Setting::RearCross => "Rear cross",
        Setting::Phase90 => "90° shift",
        Setting::LfeGain | Setting::ServiceGain => "Gain",
        Setting::Lfe => "In the fold",
        Setting::LfeFilter => "Filter",
        Setting::LfeCutoff => "Low-pass",
        Setting::Room => "Speakers",
        Setting::CrossoverSlope => "Slope",
        Setting::BassCheck => "Listen to",
        Setting::Receiver => "Mode",
        Setting::ReceiverProfile => "Profile",
        Setting::Service => "Plays as",
        Setting::Duck => "Duck by",
        Setting::Dialogue => "Lift speech",
        Setting::Drc => "Compress",
        Setting::CrossoverFront => "Front",
        Setting::CrossoverCentre => "Centre",
        Setting::CrossoverSurround => "Surround",
        Setting::CrossoverTop => "Top",
        Setting::DimLevel => "Dim by",
        Setting::SignalChannel => "Plays on",
        Setting::SignalFrequency => "Frequency",
        Setting::DrcReference => "Reference",
        _ => setting.name(),
    }
}

/// One value of a list or a switch.
pub fn option(setting: Setting, value: f64) -> String {
    let id = setting.text(value);
    if let Some(layout) = NamedLayout::parse(&id) {
        return number::capitalised(layout.usual_name());
    }
    if setting == Setting::SignalChannel
        && let Some(speaker) = Speaker::ALL.iter().find(|s| s.label().eq_ignore_ascii_case(&id))
    {
        return speaker.label().into();
    }
    let words = match &*id {
        "ltrt" => "Lt/Rt",
        "ltrt2" => "Lt/Rt II",
        "abtq" => "A B T Q",
        "source" if setting == Setting::To => "No fold",
        "off" if setting == Setting::Room => "Not managed",
        "off" if setting == Setting::BassCheck => "All",
        "service" => "Extra track",
        "description" => "Audio description",
        "language" => "Other language",
        "sap" => "Second programme",
        "flag" => "Warn",
        "mix" => "Mix in",
        "butterworth" => "Standard, 24 dB/oct",
        "matched" => "In phase with mains",
        "steep" => "Steep, as an encoder",
        "linear" => "Linear phase",
        "12" | "24" | "48" => return format!("{id} dB/oct"),
        "everything" => "As heard",
        "tv" => "TV",
        "lost" => "Lost LFE",
        "bus" => "As the bus",
        "three-level" => "Three-level",
        "pink" => "Pink noise",
        "pink-band" => "Pink, 500 Hz to 2 kHz",
        "ebu-ident" => "EBU ident",
        "wav" | "smpte" | "dts" | "aac" | "rf" | "blits" => return id.to_uppercase(),
        _ => return number::capitalised(&id.replace('-', " ")),
    };
    words.into()
}

/// What a value means, where its name does not say.
pub fn option_help(setting: Setting, value: f64) -> String {
    let id = setting.text(value);
    if let Some(named) = NamedLayout::parse(&id) {
        return format!("{}: {:?}", named.name(), named.layout());
    }
    let help = match (setting, &*id) {
        (Setting::To, "source") => "No fold: the programme has the source's channels.",
        (Setting::Listen, "source") => {
            "Hear the source, while the programme and its meters stay folded."
        }
        (Setting::Listen, "lost") => "Hear only the LFE that the fold throws away.",
        (Setting::Listen, "difference") => "Hear only what mono loses of stereo.",
        (Setting::Audition, "off") => "Hear the format that is delivered.",
        (Setting::Bounce, "source") => "Export the input, bit for bit.",
        (Setting::Bounce, "programme") => "Export the format under Deliver, with no monitoring.",
        (Setting::Bounce, "everything") => "Export what you hear, with the room, volume and solos.",
        (Setting::Overload, "flag") => {
            "Report a fold that passes full scale, and change no sample."
        }
        (Setting::Overload, "normalise") => "Lower the fold so that it can never pass full scale.",
        (Setting::Overload, "limit") => {
            "Limit the fold's true peak to the ceiling. It adds latency."
        }
        (Setting::Overload, "clip") => "Cut the fold's samples off at full scale.",
        (_, "ltrt") => "Matrix surround with one surround signal.",
        (_, "ltrt2") => "Matrix surround with two surround signals.",
        (_, "abtq") => "The compatibility matrix of BS.775, Annex 3.",
        (Setting::Order, "wav") => "L R C LFE Ls Rs; in 7.1 the rears come before the sides.",
        (Setting::Order, "smpte") => "L R C LFE Ls Rs; in 7.1 the sides come before the rears.",
        (Setting::Order, "film") => "L C R Ls Rs LFE, as in Pro Tools.",
        (Setting::Order, "dts") => "L R Ls Rs C LFE.",
        (Setting::Order, "aac") => "C L R Ls Rs LFE.",
        (Setting::LfeFilter, "butterworth") => {
            "A fourth-order Butterworth: the usual one for monitoring."
        }
        (Setting::LfeFilter, "matched") => "Keeps the LFE and the mains in phase, with no latency.",
        (Setting::LfeFilter, "steep") => "Down 60 dB a third of an octave up, as in an encoder.",
        (Setting::LfeFilter, "linear") => "No delay against the mains, for delivery. Adds latency.",
        (Setting::Lfe, "auto") => "Dropped, as receivers do, unless the format has an LFE.",
        (Setting::Lfe, "drop") => "Dropped from every format.",
        (Setting::Lfe, "mix") => "Mixed into the mains, after its low-pass and with its gain.",
        (Setting::Receiver, "off") => "Hear the mix without a decoder's compression.",
        (Setting::Receiver, "line") => "Hear an AC-3 decoder's gentle compression, as on a hi-fi.",
        (Setting::Receiver, "rf") => "Hear its heavy compression, for a TV's own loudspeakers.",
        (Setting::Signal, "alignment") => "1 kHz at alignment level (BS.645).",
        (Setting::Signal, "measurement") => "A sine 12 dB under alignment level (BS.645).",
        (Setting::Signal, "maximum") => "1 kHz, 9 dB over alignment level (BS.645).",
        (Setting::Signal, "three-level") => "Measurement, alignment and maximum level in turn.",
        (Setting::Signal, "pink-band") => "At −23 LUFS, for 73 dBC a loudspeaker (EBU Tech 3343).",
        (Setting::Signal, "blits" | "ebu-ident") => "Tones that identify each channel.",
        (Setting::SignalChannel, "walk") => "Each loudspeaker in turn.",
        _ => setting.help(),
    };
    help.into()
}

/// A gain in dB, to a tenth.
pub fn decibels(gain: f64) -> String {
    number::signed(gain_to_db(gain.abs()), 1)
}

/// A value with its unit and a steady number of decimals.
pub fn value(setting: Setting, value: f64) -> String {
    // More decimals appear only for a value that was typed or finely dragged.
    let decimals = |usual: usize| {
        let scaled = value * 10_f64.powi(usual as i32);
        usual + usize::from((scaled - scaled.round()).abs() > 0.04)
    };
    match setting.kind() {
        Kind::Switch | Kind::Choice(_) => option(setting, value),
        Kind::Coefficient if value == 0.0 => "Off".into(),
        Kind::Coefficient => format!("{} dB · {value:.3}", decibels(value)),
        Kind::Crossover if value == CROSSOVER_OFF => "Off (large)".into(),
        Kind::Crossover => format!("{} Hz", number::plain(value, decimals(0))),
        Kind::Number(range) if range.unit == "m" && value == 0.0 => "Not set".into(),
        Kind::Number(range) => {
            let decimals = decimals(match range.unit {
                "Hz" | "%" => 0,
                _ if setting == Setting::Dialnorm => 0,
                "ms" | "m" => 2,
                _ => 1,
            });
            let figure = if range.min < 0.0 || setting == Setting::LfeGain {
                number::signed
            } else {
                number::plain
            };
            format!("{} {}", figure(value, decimals), range.unit)
        }
    }
}
