//! Every setting, defined once: its scope, id, name, range, default and help.

use std::f64::consts::FRAC_1_SQRT_2;

use super::choices::*;
use super::value::{Kind, Number};
use crate::layout::{Group, LFE_CUTOFF_HZ, NamedLayout, Order, Speaker};

/// What a setting belongs to. Bounces, presets and warnings follow from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    /// Makes what is delivered.
    Programme,
    /// Changes only what is heard at the desk.
    Monitoring,
    /// Describes the loudspeakers.
    Room,
    /// Says how the plugin sits in its host, and belongs in no preset of the editor.
    Host,
}

struct Row {
    scope: Scope,
    /// The id and the name; for each speaker if the setting is per speaker.
    names: &'static [(&'static str, &'static str)],
    kind: Kind,
    default: f64,
    help: &'static str,
}

macro_rules! names {
    ($id:literal, $name:literal) => { &[($id, $name)] };
    ($id:literal, $name:literal, $lfe_id:literal, $lfe_name:literal) => {
        names!($id, $name; "l" "L", "r" "R", "c" "C", $lfe_id $lfe_name, "ls" "Ls", "rs" "Rs",
            "lrs" "Lrs", "rrs" "Rrs", "cs" "Cs", "lc" "Lc", "rc" "Rc", "lw" "Lw", "rw" "Rw",
            "ltf" "Ltf", "rtf" "Rtf", "lts" "Lts", "rts" "Rts", "ltr" "Ltr", "rtr" "Rtr")
    };
    ($id:literal, $name:literal; $($speaker_id:literal $label:literal),+) => {
        &[$((concat!($id, "-", $speaker_id), concat!($name, " ", $label))),+]
    };
}

macro_rules! settings {
    ($($variant:ident $(($speaker:ty))?: $scope:ident, $names:tt, $kind:expr, $default:expr, $help:literal;)+) => {
        /// One setting: a plugin parameter, a flag of the command and a key in a preset.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Setting {
            $(#[doc = $help] $variant $(($speaker))?,)+
        }

        enum RowNumber { $($variant),+ }

        const ROWS: &[Row] = &[$(Row {
            scope: Scope::$scope, names: names! $names, kind: $kind, default: $default, help: $help
        }),+];

        impl Setting {
            #[inline]
            const fn row_number(self) -> usize {
                match self {
                    $(Setting::$variant { .. } => RowNumber::$variant as usize,)+
                }
            }

            /// The speaker of a per-speaker setting.
            #[doc(hidden)]
            #[inline]
            pub const fn speaker(self) -> Option<Speaker> {
                match self {
                    $($(Setting::$variant(speaker) => Some::<$speaker>(speaker),)?)+
                    _ => None,
                }
            }

            const fn in_row(row_number: usize, speaker: Speaker) -> Setting {
                [$(Setting::$variant $((speaker as $speaker))?),+][row_number]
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

// In the order of the host's parameters. Some hosts automate by index, so new rows go at the end.
settings! {
    From: Programme, ("from", "From"), list::<InputFormat>(), 0.0,
        "What the input carries; auto trusts the bus or the file (BS.775, Annex 1).";
    Order: Programme, ("order", "Order"), list::<Order>(), 0.0,
        "The channel order of the input; auto trusts the bus or the file.";
    To: Programme, ("to", "To"), list::<OutputFormat>(), STEREO,
        "The format of the programme, which is what a receiver gets (BS.775, Annexes 3 to 5).";
    Centre: Programme, ("centre", "Centre"), Kind::Coefficient, FRAC_1_SQRT_2,
        "How much of C goes into L and R when the programme has no centre (BS.775, Annex 4).";
    Surround: Programme, ("surround", "Surround"), Kind::Coefficient, FRAC_1_SQRT_2,
        "How much of a surround goes into the front: 0.7071, 0.5 or 0 in BS.775, Annex 8.";
    Side: Programme, ("side", "Side"), Kind::Coefficient, 1.0,
        "k1: how much of a 3/4 source's side goes into the surround on its side (BS.775 of 1992, Annex 3).";
    Rear: Programme, ("rear", "Rear"), Kind::Coefficient, 1.0,
        "k2: how much of a 3/4 source's rear goes into the surround on its side (BS.775 of 1992, Annex 3).";
    SideCross: Programme, ("side-cross", "Side Cross"), Kind::Coefficient, 0.0,
        "k3: how much of a 3/4 source's side goes into the opposite surround (BS.775 of 1992, Annex 3).";
    RearCross: Programme, ("rear-cross", "Rear Cross"), Kind::Coefficient, 0.0,
        "k4: how much of a 3/4 source's rear goes into the opposite surround (BS.775 of 1992, Annex 3).";
    Top: Programme, ("top", "Top"), Kind::Coefficient, 1.0,
        "How much of a height channel goes into the speaker below it (BS.2127).";
    Phase90: Programme, ("phase90", "Phase 90"), Kind::Switch, 1.0,
        "Shifts the surrounds by 90 degrees in ltrt and ltrt2, so that they cannot cancel the fronts.";
    Lfe: Programme, ("lfe", "LFE"), list::<LfeMode>(), 0.0,
        "auto keeps the LFE where the programme has that channel and drops it elsewhere; mix puts it in the mains (BS.775, Annex 7, Figs. 5 and 9).";
    LfeGain: Programme, ("lfe-gain", "LFE Gain"), decibels(0.0, 12.0), 10.0,
        "The LFE's gain in a room or when mixed in: 10 dB, or 0 for DVD-Audio and SACD music (BS.775, Annex 7).";
    LfeFilter: Programme, ("lfe-filter", "LFE Filter"), list::<LfeFilter>(), 0.0,
        "The LFE's low-pass; linear adds latency (BS.775, recommends 4 and 5).";
    Overload: Programme, ("overload", "Overload"), list::<Overload>(), 0.0,
        "What to do when the fold goes over full scale; flag changes no sample, limit adds latency (BS.775, Annex 4).";
    Ceiling: Programme, ("ceiling", "Ceiling"), number(-12.0, 0.0, "dBTP", 3), -1.0,
        "The highest true peak that the limiter lets through and that check accepts (BS.1770, Annex 2).";
    Listen: Monitoring, ("listen", "Listen"), list::<Listen>(), 0.0,
        "What to hear: the programme, the source, the dropped LFE alone, or what mono loses of stereo (BS.775, Annexes 4 and 7).";
    Match: Monitoring, ("match", "Match"), Kind::Switch, 0.0,
        "Holds what is heard at the source's loudness, by at most 6 dB, for fair comparisons (BS.1770).";
    Room: Room, ("room", "Room"), list::<Room>(), 0.0,
        "The loudspeakers that exist; its .1 is a subwoofer. A room adds bass management and the LFE gain (BS.775, Fig. 1 and Annex 7).";
    CrossoverFront: Room, ("crossover-front", "Crossover Front"), Kind::Crossover, 80.0,
        "Below this the bass of the front loudspeakers is redirected; off means large (BS.775, Annex 7).";
    CrossoverCentre: Room, ("crossover-centre", "Crossover Centre"), Kind::Crossover, 80.0,
        "Below this the bass of the centre loudspeaker is redirected; off means large (BS.775, Annex 7).";
    CrossoverSurround: Room, ("crossover-surround", "Crossover Surround"), Kind::Crossover, 80.0,
        "Below this the bass of the surround loudspeakers is redirected; off means large (BS.775, Annex 7).";
    CrossoverTop: Room, ("crossover-top", "Crossover Top"), Kind::Crossover, 80.0,
        "Below this the bass of the height loudspeakers is redirected; off means large (BS.775, Annex 7).";
    Volume: Monitoring, ("volume", "Volume"), decibels(-80.0, 0.0), 0.0,
        "The monitoring level. Loudness is measured ahead of it.";
    Dim: Monitoring, ("dim", "Dim"), Kind::Switch, 0.0,
        "Lowers the monitoring level by dim-level.";
    DimLevel: Monitoring, ("dim-level", "Dim Level"), decibels(-40.0, 0.0), -20.0,
        "How far dim lowers the monitoring level.";
    Mute: Monitoring, ("mute", "Mute"), Kind::Switch, 0.0,
        "Silences the output.";
    Bypass: Host, ("bypass", "Bypass"), Kind::Switch, 0.0,
        "Passes the input untouched and in time. It lifts volume and crossovers too; to compare, set listen to source.";
    Bounce: Host, ("bounce", "Bounce"), list::<Bounce>(), 0.0,
        "What an export holds: everything that is heard, the programme without monitoring, or the source untouched.";
    Alignment: Programme, ("alignment", "Alignment"), number(-24.0, -12.0, "dBFS", 3), -18.0,
        "The digital level of 0 dBu0s, for the meters and the generator (BS.645).";
    Signal: Monitoring, ("signal", "Signal"), list::<Signal>(), 0.0,
        "The test signal that replaces the input (BS.645).";
    SignalChannel: Monitoring, ("signal-channel", "Signal Channel"), list::<SignalChannel>(), 0.0,
        "Where the test signal plays: on all channels, walking round them, or on one (BS.775, Fig. 1).";
    SignalFrequency: Monitoring, ("signal-frequency", "Signal Frequency"), number(20.0, 20000.0, "Hz", 2), 1000.0,
        "The frequency of the measurement signal (BS.645).";
    Service: Programme, ("service", "Service"), list::<Service>(), 0.0,
        "What the side-chain carries: description is mixed in, language replaces the centre, sap replaces the programme (BS.775, recommends 10).";
    ServiceGain: Programme, ("service-gain", "Service Gain"), decibels(-20.0, 20.0), 0.0,
        "The level of the service (BS.775, Annex 6).";
    Duck: Programme, ("duck", "Duck"), decibels(0.0, 30.0), 9.0,
        "How far the programme is lowered while the description speaks (BS.775, Annex 6).";
    Dialogue: Programme, ("dialogue", "Dialogue"), decibels(0.0, 20.0), 0.0,
        "How far everything but the centre is lowered, for the hard of hearing (BS.775, recommends 10).";
    Drc: Programme, ("drc", "DRC"), number(-100.0, 100.0, "%", 2), 0.0,
        "Compresses (above 0) or expands (below 0) the dynamic range (BS.775, Annex 6).";
    DrcReference: Programme, ("drc-reference", "DRC Reference"), number(-36.0, -14.0, "LUFS", 3), -23.0,
        "The loudness that drc leaves as it is (BS.775, Annex 6).";
    Trim(Speaker): Room, ("trim", "Trim", "sub", "Sub"), decibels(-20.0, 20.0), 0.0,
        "The level of one loudspeaker of the room (BS.775, Annex 7).";
    Delay(Speaker): Room, ("delay", "Delay", "sub", "Sub"), number(0.0, 100.0, "ms", 4), 0.0,
        "A delay for one loudspeaker of the room, on top of what its distance gives (BS.775, recommends 2).";
    Distance(Speaker): Room, ("distance", "Distance", "sub", "Sub"), number(0.0, 30.0, "m", 4), 0.0,
        "How far one loudspeaker is, or 0 if unknown; nearer ones are delayed to the farthest (BS.775, recommends 2).";
    Invert(Speaker): Room, ("invert", "Invert", "sub", "Sub"), Kind::Switch, 0.0,
        "Reverses the polarity of one loudspeaker of the room.";
    MuteChannel(Speaker): Monitoring, ("mute", "Mute", "lfe", "LFE"), Kind::Switch, 0.0,
        "Silences one channel of the source.";
    Solo(Speaker): Monitoring, ("solo", "Solo", "lfe", "LFE"), Kind::Switch, 0.0,
        "Silences the channels of the source that are not soloed.";
    Gain: Programme, ("gain", "Gain"), decibels(-24.0, 24.0), 0.0,
        "The level of the programme, after the fold and ahead of overload.";
    SideChain: Host, ("side-chain", "Side-chain"), list::<SideChain>(), 0.0,
        "What the side-chain is for: a service, a dialogue stem to measure, or a microphone to calibrate with. Only a service is ever heard.";
    Monitor: Monitoring, ("monitor", "Monitor"), list::<MonitorChoice>(), 0.0,
        "Whose room is used: the project's own settings, or one of this machine's monitor sets.";
    Headphones: Monitoring, ("headphones", "Headphones"), Kind::Switch, 0.0,
        "Plays what is heard through virtual loudspeakers, on L and R.";
    Device: Monitoring, ("device", "Device"), list::<Device>(), 0.0,
        "Plays what is heard as a typical small device would.";
    Audition: Monitoring, ("audition", "Audition"), list::<Audition>(), 0.0,
        "A format to hear in place of the programme's. It changes no figure.";
    MonitorOutput: Host, ("monitor-output", "Monitor Output"), list::<MonitorOutput>(), 0.0,
        "With separate, what is heard goes to the plugin's Monitors output, and the main output carries what bounce names, in real time too.";
    LfeCutoff: Programme, ("lfe-cutoff", "LFE Cutoff"), number(80.0, LFE_CUTOFF_HZ, "Hz", 1), LFE_CUTOFF_HZ,
        "The edge of the LFE's low-pass (BS.775, Annex 7).";
    CrossoverSlope: Room, ("crossover-slope", "Crossover Slope"), list::<CrossoverSlope>(), 0.0,
        "The slope of the Linkwitz-Riley crossovers, in dB an octave.";
    BassCheck: Monitoring, ("bass-check", "Bass Check"), list::<BassCheck>(), 0.0,
        "Plays the subwoofer alone, the room without it, or the room with its crossovers lifted.";
    Receiver: Monitoring, ("receiver", "Receiver"), list::<Receiver>(), 0.0,
        "Compresses what is heard as an AC-3 decoder would, in its Line or RF mode.";
    ReceiverProfile: Monitoring, ("receiver-profile", "Receiver Profile"), list::<ReceiverProfile>(), 0.0,
        "The encoder's compression profile; none leaves only overload protection.";
    Dialnorm: Monitoring, ("dialnorm", "Dialnorm"), number(-31.0, -1.0, "dB", 0), -24.0,
        "The dialogue level that the stream will signal.";
}

/// The index of each row's first setting, and then the number of settings.
const ROW_STARTS: [usize; ROWS.len() + 1] = {
    let (mut starts, mut row) = ([0; ROWS.len() + 1], 0);
    while row < ROWS.len() {
        starts[row + 1] = starts[row] + ROWS[row].names.len();
        row += 1;
    }
    starts
};

static ALL: [Setting; Setting::COUNT] = {
    let (mut all, mut row, mut index) = ([Setting::From; Setting::COUNT], 0, 0);
    while index < Setting::COUNT {
        row += (index == ROW_STARTS[row + 1]) as usize;
        all[index] = Setting::in_row(row, Speaker::ALL[index - ROW_STARTS[row]]);
        index += 1;
    }
    all
};

impl Setting {
    #[doc(hidden)]
    pub const COUNT: usize = ROW_STARTS[ROWS.len()];

    /// Every setting, in the order of the plugin's parameters.
    pub fn all() -> impl Iterator<Item = Setting> + Clone {
        ALL.iter().copied()
    }

    /// The position in [`all`](Self::all).
    #[doc(hidden)]
    #[inline]
    pub const fn index(self) -> usize {
        ROW_STARTS[self.row_number()] + self.place_in_row()
    }

    #[inline]
    const fn place_in_row(self) -> usize {
        match self.speaker() {
            Some(speaker) => speaker as usize,
            None => 0,
        }
    }

    fn row(self) -> &'static Row {
        &ROWS[self.row_number()]
    }

    #[doc(hidden)]
    pub fn scope(self) -> Scope {
        self.row().scope
    }

    /// Whether it is one of the test signal's settings.
    #[doc(hidden)]
    pub fn is_of_the_generator(self) -> bool {
        matches!(self, Setting::Signal | Setting::SignalChannel | Setting::SignalFrequency)
    }

    /// Whether it shapes what is heard and not what is delivered: the monitoring and the room.
    #[doc(hidden)]
    pub fn is_monitoring(self) -> bool {
        matches!(self.scope(), Scope::Monitoring | Scope::Room)
    }

    #[doc(hidden)]
    pub const fn crossover(group: Group) -> Setting {
        match group {
            Group::Front => Setting::CrossoverFront,
            Group::Centre => Setting::CrossoverCentre,
            Group::Surround => Setting::CrossoverSurround,
            Group::Top => Setting::CrossoverTop,
        }
    }

    /// The parameter id, flag and preset key, such as `lfe-gain`.
    pub fn id(self) -> &'static str {
        self.row().names[self.place_in_row()].0
    }

    /// The name that a host shows, such as "LFE Gain".
    pub fn name(self) -> &'static str {
        self.row().names[self.place_in_row()].1
    }

    /// What the setting does, in a sentence or two.
    pub fn help(self) -> &'static str {
        self.row().help
    }

    /// The value of a setting that nobody has changed.
    pub fn default(self) -> f64 {
        self.row().default
    }

    #[doc(hidden)]
    pub fn kind(self) -> Kind {
        self.row().kind
    }

    /// The two settings that change the latency cannot be automated.
    pub fn is_automatable(self) -> bool {
        !matches!(self, Setting::LfeFilter | Setting::Overload)
    }
}
