//! The settings that pick from a list. Hosts store automation by position in the list, so no list
//! ever changes: a new choice needs a new setting.

use crate::layout::{NamedLayout, Order, Speaker};

/// The typed value of a setting that picks from a list.
pub trait Choice: Copy + PartialEq {
    /// What each value is called, in list order.
    const NAMES: &'static [&'static str];

    /// Every value, in list order.
    fn all() -> impl Iterator<Item = Self> + Clone {
        (0..Self::NAMES.len()).map(Self::at)
    }

    /// The value at a position of the list; the last one past its end.
    fn at(index: usize) -> Self;

    fn index(self) -> usize {
        Self::all().position(|choice| choice == self).unwrap_or(0)
    }

    fn name(self) -> &'static str {
        Self::NAMES[self.index()]
    }
}

macro_rules! choice {
    ($(#[$doc:meta])* $name:ident { $($variant:ident = $text:literal),+ $(,)? }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name { $($variant),+ }

        choice!(impl $name { $($variant = $text),+ });
    };
    (impl $name:ident { $($variant:ident = $text:literal),+ $(,)? }) => {
        impl Choice for $name {
            const NAMES: &'static [&'static str] = &[$($text),+];

            #[inline]
            fn at(index: usize) -> Self {
                [$($name::$variant),+][index.min(Self::NAMES.len() - 1)]
            }
        }
    };
}

/// A list of a few special values followed by every layout.
macro_rules! layout_choice {
    ($(#[$doc:meta])* $name:ident { $($variant:ident = $text:literal),+ }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name { $($variant,)+ Layout(NamedLayout) }

        impl Choice for $name {
            const NAMES: &'static [&'static str] =
                &then_layouts::<{ [$($text),+].len() + NamedLayout::COUNT }>(&[$($text),+]);

            fn at(index: usize) -> Self {
                let first = [$($name::$variant),+];
                let layout = || $name::Layout(NamedLayout::at(index - first.len()));
                first.get(index).copied().unwrap_or_else(layout)
            }
        }
    };
}

const fn then_layouts<const N: usize>(first: &[&'static str]) -> [&'static str; N] {
    let mut names = [""; N];
    let mut index = 0;
    while index < N {
        names[index] = match index.checked_sub(first.len()) {
            None => first[index],
            Some(layout) => NamedLayout::at(layout).name(),
        };
        index += 1;
    }
    names
}

layout_choice!(
    /// What the input carries.
    InputFormat { Auto = "auto", Abtq = "abtq" }
);
layout_choice!(
    /// The programme's format.
    OutputFormat { Source = "source", LtRt = "ltrt", LtRt2 = "ltrt2", Abtq = "abtq" }
);
layout_choice!(
    /// The loudspeakers that exist.
    Room { Off = "off", Bus = "bus" }
);

choice!(impl Order {
    Auto = "auto", Wav = "wav", Smpte = "smpte", Film = "film", Dts = "dts", Aac = "aac",
});
choice!(
    /// What becomes of the LFE in the programme.
    LfeMode { Auto = "auto", Drop = "drop", Mix = "mix" }
);
choice!(
    /// The LFE's low-pass.
    LfeFilter {
        Butterworth = "butterworth", Matched = "matched", Steep = "steep", Linear = "linear",
        Off = "off",
    }
);
choice!(
    /// What is done about a programme that goes over full scale.
    Overload { Flag = "flag", Normalise = "normalise", Limit = "limit", Clip = "clip" }
);
choice!(
    /// What is sent to the loudspeakers.
    Listen {
        Programme = "programme", Source = "source", Lost = "lost", Difference = "difference",
    }
);
choice!(
    /// What a host's offline render gets.
    Bounce { Everything = "everything", Programme = "programme", Source = "source" }
);
choice!(
    /// What the generator plays.
    Signal {
        Off = "off", Alignment = "alignment", Measurement = "measurement", Maximum = "maximum",
        ThreeLevel = "three-level", Pink = "pink", PinkBand = "pink-band", Blits = "blits",
        EbuIdent = "ebu-ident",
    }
);
choice!(
    /// The service on the side-chain. BS.775-4, recommends 10.
    Service {
        Off = "off", Description = "description", Language = "language", Sap = "sap",
    }
);
choice!(
    /// What the side-chain is for.
    SideChain {
        Service = "service", Dialogue = "dialogue", Microphone = "microphone",
    }
);
choice!(
    /// Whose room is used: the project's, or one of this machine's monitor sets.
    MonitorChoice { Project = "project", A = "a", B = "b", C = "c", D = "d" }
);
choice!(
    /// The small device that the monitoring imitates.
    Device {
        Off = "off", Tv = "tv", Soundbar = "soundbar", Laptop = "laptop", Phone = "phone",
    }
);

choice!(
    /// Which of the plugin's outputs carries what is heard.
    MonitorOutput { Main = "main", Separate = "separate" }
);
choice!(
    /// The slope of the crossovers, in dB an octave.
    CrossoverSlope { Db24 = "24", Db12 = "12", Db48 = "48" }
);
choice!(
    /// A way to check the bass management by ear.
    BassCheck { Off = "off", SubOnly = "sub-only", NoSub = "no-sub", Unmanaged = "unmanaged" }
);
choice!(
    /// The mode of the broadcast decoder that the monitoring imitates.
    Receiver { Off = "off", Line = "line", Rf = "rf" }
);
choice!(
    /// The compression profile that the encoder is set to.
    ReceiverProfile {
        FilmLight = "film-light", FilmStandard = "film-standard", MusicLight = "music-light",
        MusicStandard = "music-standard", Speech = "speech", None = "none",
    }
);

impl CrossoverSlope {
    /// The order of each half of the crossover.
    pub const fn order(self) -> i32 {
        [4, 2, 8][self as usize]
    }
}

/// The format that is heard in place of the programme's, if any.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Audition(pub Option<OutputFormat>);

impl Choice for Audition {
    const NAMES: &'static [&'static str] = &{
        let mut names = ["off"; OutputFormat::NAMES.len() + 1];
        names.split_at_mut(1).1.copy_from_slice(OutputFormat::NAMES);
        names
    };

    fn at(index: usize) -> Self {
        Audition(index.checked_sub(1).map(OutputFormat::at))
    }
}

/// Where the generator plays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SignalChannel {
    All,
    Walk,
    Speaker(Speaker),
}

impl Choice for SignalChannel {
    const NAMES: &'static [&'static str] = &[
        "all", "walk", "l", "r", "c", "lfe", "ls", "rs", "lrs", "rrs", "cs", "lc", "rc", "lw",
        "rw", "ltf", "rtf", "lts", "rts", "ltr", "rtr",
    ];

    fn at(index: usize) -> Self {
        match index {
            0 => Self::All,
            1 => Self::Walk,
            _ => Self::Speaker(Speaker::ALL[(index - 2).min(Speaker::COUNT - 1)]),
        }
    }
}
