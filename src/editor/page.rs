//! The five views, and the pages of each. `views::Views::show` draws them.

/// Projects store the names, so they never change.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Page {
    #[default]
    Monitor,
    Bass,
    Delay,
    #[serde(rename = "analysis")]
    Timeline,
    Dialogue,
    Room,
    Sets,
    Calibrate,
    Setup,
    Extras,
}

pub struct View {
    pub title: &'static str,
    pub help: &'static str,
    /// It opens on the first.
    pub pages: &'static [Page],
}

/// In the order of their tabs.
pub const VIEWS: [View; 5] = [
    View {
        title: "Monitor",
        help: "The source, its fold, the LFE, bass management and the meters.",
        pages: &[Page::Monitor],
    },
    View {
        title: "Bass",
        help: "The LFE's filter and every crossover, over the live spectrum.",
        pages: &[Page::Bass, Page::Delay],
    },
    View {
        title: "Timeline",
        help: "The whole programme: its loudness, findings, dialogue and reports.",
        pages: &[Page::Timeline, Page::Dialogue],
    },
    View {
        title: "Speakers",
        help: "Your loudspeakers and headphones: their levels, delays, EQ and calibration.",
        pages: &[Page::Room, Page::Sets, Page::Calibrate],
    },
    View {
        title: "Setup",
        help: "The input, the matrix, the viewer's decoder, and all that is seldom changed.",
        pages: &[Page::Setup, Page::Extras],
    },
];

impl Page {
    pub fn title(self) -> &'static str {
        match self {
            Page::Monitor => "Monitor",
            Page::Bass => "Response",
            Page::Delay => "Group delay",
            Page::Timeline => "Loudness",
            Page::Dialogue => "Dialogue",
            Page::Room => "Room",
            Page::Sets => "Sets",
            Page::Calibrate => "Calibrate",
            Page::Setup => "Fold and decoder",
            Page::Extras => "More",
        }
    }
}
