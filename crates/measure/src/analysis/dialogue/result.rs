//! What is known of a programme's dialogue.

use std::ops::Range;

/// Under this margin, in LU, dialogue is masked. It is the least that delivery guides ask for.
pub const MASKED_LU: f64 = 4.0;

/// Where the times of speech come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Method {
    #[default]
    Detected,
    Stem,
}

impl Method {
    pub const fn id(self) -> &'static str {
        match self {
            Method::Detected => "detected",
            Method::Stem => "stem",
        }
    }
}

/// Arrays are by [`Mix`](crate::meter::Mix), and hold `None` if nobody speaks.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Dialogue {
    pub method: Method,
    /// The part of the measured time in which someone speaks, from 0 to 1.
    pub share: f64,
    /// So little was detected that it may all be other sound. It then has no figures but its times.
    pub is_too_little: bool,
    /// When someone speaks, in seconds.
    pub passages: Vec<Range<f64>>,
    /// The gated loudness of the whole mix while someone speaks.
    pub lufs: [Option<f64>; 3],
    /// How far the source's integrated loudness lies above its dialogue loudness.
    pub programme_over_dialogue_lu: Option<f64>,
    /// The speech against everything else, over all the time in which someone speaks.
    pub margin_lu: [Option<f64>; 3],
    /// Whether the margins come from a stem that is in the mix. Otherwise they are estimates.
    pub is_margin_exact: bool,
    /// The seconds of speech in the passages that are masked in stereo.
    pub masked_s: f64,
    /// One point for each second with speech, in order.
    pub curve: Vec<MarginPoint>,
    /// Empty unless there is a centre to fold, and dialogue in it.
    pub options: Vec<FoldOption>,
}

impl Dialogue {
    pub fn recommended(&self) -> Option<&FoldOption> {
        self.options.iter().find(|option| option.is_recommended)
    }
}

/// The margins over the three seconds around a time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MarginPoint {
    pub time_s: f64,
    pub margin_lu: [f32; 3],
}

/// What the stereo fold would be with one pair of the settings `centre` and `surround`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FoldOption {
    pub centre: f64,
    /// The present setting, if the source has no surrounds.
    pub surround: f64,
    pub margin_lu: f64,
    /// Its integrated loudness against the source's, `gain` and `normalise` aside.
    pub shift_lu: f64,
    pub masked_s: f64,
    pub(crate) is_current: bool,
    /// Exactly one option is.
    pub is_recommended: bool,
}
