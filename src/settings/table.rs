//! Every setting, defined once: its id, name, range, default and help.

use std::f64::consts::FRAC_1_SQRT_2;

use super::choices::*;
use super::value::{Kind, Number};
use crate::layout::{Group, NamedLayout, Order, Speaker};

struct Spec {
    kind: Kind,
    default: f64,
    help: &'static str,
}

/// The id and the name of a per-speaker setting for each speaker, in the order of `Speaker::ALL`.
macro_rules! per_speaker {
    ($id:literal, $name:literal, $lfe_id:literal, $lfe_name:literal) => {
        per_speaker!($id, $name; "l" "L", "r" "R", "c" "C", $lfe_id $lfe_name, "ls" "Ls", "rs" "Rs",
            "lrs" "Lrs", "rrs" "Rrs", "cs" "Cs", "lc" "Lc", "rc" "Rc", "lw" "Lw", "rw" "Rw",
            "ltf" "Ltf", "rtf" "Rtf", "lts" "Lts", "rts" "Rts", "ltr" "Ltr", "rtr" "Rtr")
    };
    ($id:literal, $name:literal; $($speaker_id:literal $label:literal),+) => {
        &[$((concat!($id, "-", $speaker_id), concat!($name, " ", $label))),+]
    };
}

macro_rules! settings {
    (
        single { $($single:ident: $id:literal, $name:literal, $kind:expr, $default:expr, $help:literal;)+ }
        per_speaker { $($family:ident: $names:tt, $family_kind:expr, $family_help:literal;)+ }
    ) => {
        /// One setting: a plugin parameter, a flag of the command and a key in a preset.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Setting {
            $(#[doc = $help] $single,)+
            $(#[doc = $family_help] $family(Speaker),)+
        }

        enum SingleIndex { $($single),+ }
        enum FamilyIndex { $($family),+ }

        const SINGLES: &[Setting] = &[$(Setting::$single),+];
        const FAMILIES: &[fn(Speaker) -> Setting] = &[$(Setting::$family),+];

        impl Setting {
            /// The position in [`all`](Self::all).
            pub(crate) const fn index(self) -> usize {
                match self {
                    $(Setting::$single => SingleIndex::$single as usize,)+
                    $(Setting::$family(speaker) => {
                        SINGLES.len() + FamilyIndex::$family as usize * Speaker::COUNT + speaker as usize
                    })+
                }
            }

            fn id_and_name(self) -> (&'static str, &'static str) {
                match self {
                    $(Setting::$single => ($id, $name),)+
                    $(Setting::$family(speaker) => (per_speaker! $names)[speaker as usize],)+
                }
            }

            fn spec(self) -> &'static Spec {
                match self {
                    $(Setting::$single => &const { Spec { kind: $kind, default: $default, help: $help } },)+
                    $(Setting::$family(_) => &const { Spec { kind: $family_kind, default: 0.0, help: $family_help } },)+
                }
            }
        }
    };
}

const fn list<C: Choice>() -> Kind {
    Kind::Choice(C::NAMES)
}

const fn number(min: f64, max: f64, unit: &'static str, decimals: u8) -> Kind {
    Kind::Number(Number { min, max, unit, decimals })
}

const fn decibels(min: f64, max: f64) -> Kind {
    number(min, max, "dB", 3)
}

const STEREO: f64 =
    (OutputFormat::NAMES.len() - NamedLayout::COUNT + NamedLayout::STEREO.index()) as f64;

settings! {
    single {
        From: "from", "From", list::<InputFormat>(), 0.0,
            "What the input carries; auto trusts the bus or the file (BS.775, Annex 1).";
        Order: "order", "Order", list::<Order>(), 0.0,
            "The channel order of the input; auto trusts the bus or the file.";
        To: "to", "To", list::<OutputFormat>(), STEREO,
            "The format of the programme, which is what a receiver gets (BS.775, Annexes 3 to 5).";
        Centre: "centre", "Centre", Kind::Coefficient, FRAC_1_SQRT_2,
            "How much of C goes into L and R when the programme has no centre (BS.775, Annex 4).";
        Surround: "surround", "Surround", Kind::Coefficient, FRAC_1_SQRT_2,
            "How much of a surround goes into the front: 0.7071, 0.5 or 0 in BS.775, Annex 8.";
        Side: "side", "Side", Kind::Coefficient, 1.0,
            "k1: how much of a 3/4 source's side goes into the surround on its side (BS.775 of 1992, Annex 3).";
        Rear: "rear", "Rear", Kind::Coefficient, 1.0,
            "k2: how much of a 3/4 source's rear goes into the surround on its side (BS.775 of 1992, Annex 3).";
        SideCross: "side-cross", "Side Cross", Kind::Coefficient, 0.0,
            "k3: how much of a 3/4 source's side goes into the opposite surround (BS.775 of 1992, Annex 3).";
        RearCross: "rear-cross", "Rear Cross", Kind::Coefficient, 0.0,
            "k4: how much of a 3/4 source's rear goes into the opposite surround (BS.775 of 1992, Annex 3).";
        Top: "top", "Top", Kind::Coefficient, 1.0,
            "How much of a height channel goes into the speaker below it (BS.2127).";
        Phase90: "phase90", "Phase 90", Kind::Switch, 1.0,
            "Shifts the surrounds by 90 degrees in ltrt and ltrt2, so that they cannot cancel the fronts.";
        Lfe: "lfe", "LFE", list::<LfeMode>(), 0.0,
            "auto keeps the LFE where the programme has that channel and drops it elsewhere; mix puts it in the mains (BS.775, Annex 7, Figs. 5 and 9).";
        LfeGain: "lfe-gain", "LFE Gain", decibels(0.0, 12.0), 10.0,
            "The LFE's gain in a room or when mixed in: 10 dB, or 0 for DVD-Audio and SACD music (BS.775, Annex 7).";
        LfeFilter: "lfe-filter", "LFE Filter", list::<LfeFilter>(), 0.0,
            "The LFE's 120 Hz low-pass; linear adds latency (BS.775, recommends 4 and 5).";
        Overload: "overload", "Overload", list::<Overload>(), 0.0,
            "What to do when the fold goes over full scale; flag changes no sample, limit adds latency (BS.775, Annex 4).";
        Ceiling: "ceiling", "Ceiling", number(-12.0, 0.0, "dBTP", 3), -1.0,
            "The highest true peak that the limiter lets through and that check accepts (BS.1770, Annex 2).";
        Listen: "listen", "Listen", list::<Listen>(), 0.0,
            "What to hear: the programme, the source, the dropped LFE alone, or what mono loses of stereo (BS.775, Annexes 4 and 7).";
        Match: "match", "Match", Kind::Switch, 0.0,
            "Holds what is heard at the source's loudness, by at most 6 dB, for fair comparisons (BS.1770).";
        Room: "room", "Room", list::<Room>(), 0.0,
            "The loudspeakers that exist; its .1 is a subwoofer. A room adds bass management and the LFE gain (BS.775, Fig. 1 and Annex 7).";
        CrossoverFront: "crossover-front", "Crossover Front", Kind::Crossover, 80.0,
            "Below this the bass of the front loudspeakers is redirected; off means large (BS.775, Annex 7).";
        CrossoverCentre: "crossover-centre", "Crossover Centre", Kind::Crossover, 80.0,
            "Below this the bass of the centre loudspeaker is redirected; off means large (BS.775, Annex 7).";
        CrossoverSurround: "crossover-surround", "Crossover Surround", Kind::Crossover, 80.0,
            "Below this the bass of the surround loudspeakers is redirected; off means large (BS.775, Annex 7).";
        CrossoverTop: "crossover-top", "Crossover Top", Kind::Crossover, 80.0,
            "Below this the bass of the height loudspeakers is redirected; off means large (BS.775, Annex 7).";
        Volume: "volume", "Volume", decibels(-80.0, 0.0), 0.0,
            "The monitoring level. Loudness is measured ahead of it.";
        Dim: "dim", "Dim", Kind::Switch, 0.0,
            "Lowers the monitoring level by dim-level.";
        DimLevel: "dim-level", "Dim Level", decibels(-40.0, 0.0), -20.0,
            "How far dim lowers the monitoring level.";
        Mute: "mute", "Mute", Kind::Switch, 0.0,
            "Silences the output.";
        Bypass: "bypass", "Bypass", Kind::Switch, 0.0,
            "Passes the input untouched and in time. It lifts volume and crossovers too; to compare, set listen to source.";
        Bounce: "bounce", "Bounce", list::<Bounce>(), 0.0,
            "What a host's offline render gets: everything that is heard, the programme without monitoring, or the source untouched.";
        Alignment: "alignment", "Alignment", number(-24.0, -12.0, "dBFS", 3), -18.0,
            "The digital level of 0 dBu0s, for the meters and the generator (BS.645).";
        Signal: "signal", "Signal", list::<Signal>(), 0.0,
            "The test signal that replaces the input (BS.645).";
        SignalChannel: "signal-channel", "Signal Channel", list::<SignalChannel>(), 0.0,
            "Where the test signal plays: on all channels, walking round them, or on one (BS.775, Fig. 1).";
        SignalFrequency: "signal-frequency", "Signal Frequency", number(20.0, 20000.0, "Hz", 2), 1000.0,
            "The frequency of the measurement signal (BS.645).";
        Service: "service", "Service", list::<Service>(), 0.0,
            "What the side-chain carries: description is mixed in, language replaces the centre, sap replaces the programme (BS.775, recommends 10).";
        ServiceGain: "service-gain", "Service Gain", decibels(-20.0, 20.0), 0.0,
            "The level of the service (BS.775, Annex 6).";
        Duck: "duck", "Duck", decibels(0.0, 30.0), 9.0,
            "How far the programme is lowered while the description speaks (BS.775, Annex 6).";
        Dialogue: "dialogue", "Dialogue", decibels(0.0, 20.0), 0.0,
            "How far everything but the centre is lowered, for the hard of hearing (BS.775, recommends 10).";
        Drc: "drc", "DRC", number(-100.0, 100.0, "%", 2), 0.0,
            "Compresses (above 0) or expands (below 0) the dynamic range (BS.775, Annex 6).";
        DrcReference: "drc-reference", "DRC Reference", number(-36.0, -14.0, "LUFS", 3), -23.0,
            "The loudness that drc leaves as it is (BS.775, Annex 6).";
    }
    per_speaker {
        Trim: ("trim", "Trim", "sub", "Sub"), decibels(-20.0, 20.0),
            "The level of one loudspeaker of the room (BS.775, Annex 7).";
        Delay: ("delay", "Delay", "sub", "Sub"), number(0.0, 100.0, "ms", 4),
            "A delay for one loudspeaker of the room, on top of what its distance gives (BS.775, recommends 2).";
        Distance: ("distance", "Distance", "sub", "Sub"), number(0.0, 30.0, "m", 4),
            "How far one loudspeaker is, or 0 if unknown; nearer ones are delayed to the farthest (BS.775, recommends 2).";
        Invert: ("invert", "Invert", "sub", "Sub"), Kind::Switch,
            "Reverses the polarity of one loudspeaker of the room.";
        MuteChannel: ("mute", "Mute", "lfe", "LFE"), Kind::Switch,
            "Silences one channel of the source.";
        Solo: ("solo", "Solo", "lfe", "LFE"), Kind::Switch,
            "Silences the channels of the source that are not soloed.";
    }
}

impl Setting {
    pub(crate) const COUNT: usize = SINGLES.len() + FAMILIES.len() * Speaker::COUNT;

    /// Every setting, in the order of the plugin's parameters.
    pub fn all() -> impl Iterator<Item = Setting> + Clone {
        let per_speaker = FAMILIES.iter().flat_map(|family| Speaker::ALL.map(family));
        SINGLES.iter().copied().chain(per_speaker)
    }

    pub(crate) const fn crossover(group: Group) -> Setting {
        match group {
            Group::Front => Setting::CrossoverFront,
            Group::Centre => Setting::CrossoverCentre,
            Group::Surround => Setting::CrossoverSurround,
            Group::Top => Setting::CrossoverTop,
        }
    }

    /// The parameter id, flag and preset key, such as `lfe-gain`.
    pub fn id(self) -> &'static str {
        self.id_and_name().0
    }

    /// The name that a host shows, such as "LFE Gain".
    pub fn name(self) -> &'static str {
        self.id_and_name().1
    }

    /// What the setting does, in a sentence or two.
    pub fn help(self) -> &'static str {
        self.spec().help
    }

    /// The value of a setting that nobody has changed.
    pub fn default(self) -> f64 {
        self.spec().default
    }

    pub(crate) fn kind(self) -> Kind {
        self.spec().kind
    }

    /// The two settings that change the latency cannot be automated.
    pub fn is_automatable(self) -> bool {
        !matches!(self, Setting::LfeFilter | Setting::Overload)
    }
}
