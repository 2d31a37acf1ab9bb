//! A mistake in a mix, as it is shown to people.

use bs775_core::layout::Speaker;

/// The kinds of mistake.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Code {
    ChannelOrder,
    FoldOverload,
    Loudness,
    TruePeak,
    Polarity,
    FoldCancellation,
    MonoCancellation,
    LoudnessShift,
    LfeWideband,
    LfeOnlyBass,
    LfeDuplicate,
    SilentChannel,
    NoAudio,
    MissingAudio,
    InvalidSamples,
    LineUp,
    StereoMix,
    Dropout,
    Clipping,
    DcOffset,
    TimeOffset,
    DialogueMisplaced,
    DialogueMasked,
    LoudnessRange,
    ShortTerm,
    DialogueRatio,
    Imbalance,
    Upmix,
    Dialnorm,
    OverloadProtection,
}

/// Whether a finding fails a delivery.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Warning,
    Error,
}

impl Severity {
    pub const fn id(self) -> &'static str {
        match self {
            Severity::Warning => "warning",
            Severity::Error => "error",
        }
    }
}

impl Code {
    pub const ALL: [Code; 30] = [
        Code::ChannelOrder,
        Code::FoldOverload,
        Code::Loudness,
        Code::TruePeak,
        Code::Polarity,
        Code::FoldCancellation,
        Code::MonoCancellation,
        Code::LoudnessShift,
        Code::LfeWideband,
        Code::LfeOnlyBass,
        Code::LfeDuplicate,
        Code::SilentChannel,
        Code::NoAudio,
        Code::MissingAudio,
        Code::InvalidSamples,
        Code::LineUp,
        Code::StereoMix,
        Code::Dropout,
        Code::Clipping,
        Code::DcOffset,
        Code::TimeOffset,
        Code::DialogueMisplaced,
        Code::DialogueMasked,
        Code::LoudnessRange,
        Code::ShortTerm,
        Code::DialogueRatio,
        Code::Imbalance,
        Code::Upmix,
        Code::Dialnorm,
        Code::OverloadProtection,
    ];

    /// The id, the heading, and the unit of [`Finding::value`].
    const fn words(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Code::ChannelOrder => ("channel-order", "Channels out of order", "channels"),
            Code::FoldOverload => ("fold-overload", "The fold overloads", "dBTP"),
            Code::Loudness => ("loudness", "Loudness off target", "LUFS"),
            Code::TruePeak => ("true-peak", "True peak too high", "dBTP"),
            Code::Polarity => ("polarity", "Opposite polarity", "correlation"),
            Code::FoldCancellation => ("fold-cancellation", "Cancellation in stereo", "dB"),
            Code::MonoCancellation => ("mono-cancellation", "Cancellation in mono", "dB"),
            Code::LoudnessShift => ("loudness-shift", "The fold changes loudness", "LU"),
            Code::LfeWideband => ("lfe-wideband", "LFE content above 120 Hz", "dBFS"),
            Code::LfeOnlyBass => ("lfe-only-bass", "Bass in the LFE only", "dB"),
            Code::LfeDuplicate => ("lfe-duplicate", "The LFE repeats the mains", "ms"),
            Code::SilentChannel => ("silent-channel", "Silent channel", "s"),
            Code::NoAudio => ("no-audio", "No audio", "s"),
            Code::MissingAudio => ("missing-audio", "Missing audio", "s"),
            Code::InvalidSamples => ("invalid-samples", "Invalid samples", "samples"),
            Code::LineUp => ("line-up", "Line-up is counted", "s"),
            Code::StereoMix => ("stereo-mix", "The stereo mix departs from the source", "dB"),
            Code::Dropout => ("dropout", "Dropout", "s"),
            Code::Clipping => ("clipping", "Clipping", "dBFS"),
            Code::DcOffset => ("dc-offset", "DC offset", "%"),
            Code::TimeOffset => ("time-offset", "Channels out of time", "ms"),
            Code::DialogueMisplaced => ("dialogue-misplaced", "Dialogue outside the centre", "s"),
            Code::DialogueMasked => ("dialogue-masked", "Dialogue is masked", "LU"),
            Code::LoudnessRange => ("loudness-range", "Loudness range too wide", "LU"),
            Code::ShortTerm => ("short-term-loudness", "Short-term loudness too high", "LUFS"),
            Code::Imbalance => ("imbalance", "A channel is at the wrong level", "dB"),
            Code::Upmix => ("upmix", "Stereo or mono passed off as surround", "dB"),
            Code::Dialnorm => ("dialnorm", "The stream's dialnorm is wrong", "LU"),
            Code::OverloadProtection => ("overload-protection", "The decoder ducks the mix", "dB"),
            Code::DialogueRatio => {
                ("loudness-to-dialogue", "The programme is too far above its dialogue", "LU")
            }
        }
    }

    /// The name that scripts match on, such as `lfe-wideband`.
    pub const fn id(self) -> &'static str {
        self.words().0
    }

    pub const fn title(self) -> &'static str {
        self.words().1
    }

    /// The unit of [`Finding::value`].
    pub const fn unit(self) -> &'static str {
        self.words().2
    }

    pub const fn severity(self) -> Severity {
        match self {
            Code::ChannelOrder
            | Code::FoldOverload
            | Code::Loudness
            | Code::TruePeak
            | Code::LoudnessRange
            | Code::ShortTerm
            | Code::DialogueRatio
            | Code::NoAudio
            | Code::MissingAudio
            | Code::Dialnorm
            | Code::InvalidSamples => Severity::Error,
            _ => Severity::Warning,
        }
    }
}

/// One mistake over one span of time.
#[derive(Clone, Debug, PartialEq)]
pub struct Finding {
    pub code: Code,
    pub start_s: f64,
    pub end_s: f64,
    pub channels: Vec<Speaker>,
    /// The measured figure, in [`Code::unit`].
    pub value: f64,
    /// The centres of the lowest and highest third octave concerned.
    pub band_hz: Option<(f32, f32)>,
    /// What was measured, as a sentence.
    pub message: String,
    /// What to do, as a sentence.
    pub advice: String,
}
