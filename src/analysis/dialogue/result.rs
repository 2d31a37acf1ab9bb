//! What is known of a programme's dialogue.

use std::ops::Range;

/// Under this margin, in LU, dialogue is masked. It is the least that delivery guides ask for.
pub(crate) const MASKED_LU: f64 = 4.0;

/// Where the times of speech come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Method {
    #[default]
    Detected,
    Stem,
}

impl Method {
    pub(crate) const fn id(self) -> &'static str {
        match self {
            Method::Detected => "detected",
            Method::Stem => "stem",
        }
    }
}

/// Arrays are by [`Mix`](crate::meter::Mix), and hold `None` if nobody speaks.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Dialogue {
    pub(crate) method: Method,
    /// The part of the measured time in which someone speaks, from 0 to 1.
    pub(crate) share: f64,
    /// When someone speaks, in seconds.
    pub(crate) passages: Vec<Range<f64>>,
    /// The gated loudness of the whole mix while someone speaks.
    pub(crate) lufs: [Option<f64>; 3],
    /// How far the source's integrated loudness lies above its dialogue loudness.
    pub(crate) programme_over_dialogue_lu: Option<f64>,
    /// The speech against everything else, over all the time in which someone speaks.
    pub(crate) margin_lu: [Option<f64>; 3],
    /// Whether the margins come from a stem that is in the mix. Otherwise they are estimates.
    pub(crate) is_margin_exact: bool,
    /// The seconds of speech in the passages that are masked in stereo.
    pub(crate) masked_s: f64,
    /// One point for each second with speech, in order.
    pub(crate) curve: Vec<MarginPoint>,
    /// Empty unless there is a centre to fold, and dialogue in it.
    pub(crate) options: Vec<FoldOption>,
}

impl Dialogue {
    pub(crate) fn recommended(&self) -> Option<&FoldOption> {
        self.options.iter().find(|option| option.is_recommended)
    }
}

/// The margins over the three seconds around a time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct MarginPoint {
    pub(crate) time_s: f64,
    pub(crate) margin_lu: [f32; 3],
}

/// What the stereo fold would be with one pair of the settings `centre` and `surround`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct FoldOption {
    pub(crate) centre: f64,
    /// The present setting, if the source has no surrounds.
    pub(crate) surround: f64,
    pub(crate) margin_lu: f64,
    /// Its integrated loudness against the source's, `gain` and `normalise` aside.
    pub(crate) shift_lu: f64,
    pub(crate) masked_s: f64,
    pub(crate) is_current: bool,
    /// Exactly one option is.
    pub(crate) is_recommended: bool,
}
