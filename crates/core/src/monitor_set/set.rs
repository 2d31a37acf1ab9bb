//! A monitor set: one group of this machine's loudspeakers, or its headphones.

use std::path::PathBuf;

use super::eq::Eq;
use crate::layout::{Layout, Speaker};
use crate::settings::{Number, Room, Scope, Setting, Settings};

#[derive(Clone, Debug, PartialEq)]
pub struct MonitorSet {
    /// Empty if it has none.
    pub name: String,
    /// Only the settings that it [`holds`](Self::holds) count.
    pub settings: Settings,
    /// Indexed by speaker.
    pub eq: [Eq; Speaker::COUNT],
    /// The bus channel of each loudspeaker in WAV order, counted from 1. If it is empty, each
    /// loudspeaker goes to the channel of its name.
    pub outputs: Vec<usize>,
    pub lip_sync_ms: f64,
    /// The volume at which alignment noise gives `reference_spl`.
    pub reference_volume: Option<f64>,
    pub reference_spl: Option<f64>,
    /// The head for headphones; `None` for the built-in one.
    pub sofa: Option<PathBuf>,
    /// Whether the head's bass, tone and levels are evened out.
    pub head_correction: bool,
    /// In percent.
    pub headphone_room: f64,
    /// Left and right.
    pub headphone_eq: [Eq; 2],
}

impl Default for MonitorSet {
    fn default() -> Self {
        MonitorSet {
            name: String::new(),
            settings: Settings::default(),
            eq: Default::default(),
            outputs: Vec::new(),
            lip_sync_ms: 0.0,
            reference_volume: None,
            reference_spl: None,
            sofa: None,
            head_correction: true,
            headphone_room: MonitorSet::USUAL_HEADPHONE_ROOM,
            headphone_eq: Default::default(),
        }
    }
}

impl MonitorSet {
    pub const VERSION: u32 = 1;
    pub const MAX_NAME_CHARS: usize = 60;
    pub(crate) const USUAL_HEADPHONE_ROOM: f64 = 50.0;

    /// Whether a set has a value for this setting: those of the room, and `headphones`.
    pub fn holds(setting: Setting) -> bool {
        setting.scope() == Scope::Room || setting == Setting::Headphones
    }

    /// A set with the room of `settings`.
    pub fn from_room(name: &str, settings: &Settings) -> MonitorSet {
        let settings = settings.with_defaults(|setting| setting.scope() != Scope::Room);
        MonitorSet { name: name.into(), settings, ..MonitorSet::default() }
    }

    pub fn is_for_headphones(&self) -> bool {
        self.settings.is_on(Setting::Headphones)
    }

    /// Its loudspeakers, or L and R for headphones; `None` if the room is `off` or `bus`.
    pub fn layout(&self) -> Option<Layout> {
        match self.settings.choice() {
            _ if self.is_for_headphones() => Some(Layout::STEREO),
            Room::Layout(named) => Some(named.layout()),
            Room::Off | Room::Bus => None,
        }
    }

    /// Names an EQ that the set has but does not play.
    pub(super) fn idle_eq(&self) -> Option<String> {
        let has_eq = |speaker: &Speaker| !self.eq[*speaker as usize].is_flat();
        let is_absent = |speaker: &Speaker| {
            self.is_for_headphones() || self.layout().is_some_and(|room| !room.contains(*speaker))
        };
        let name = Speaker::ALL.into_iter().filter(has_eq).find(is_absent)?.room_label();
        let key = format!("eq-{}", name.to_lowercase());
        Some(match self.is_for_headphones() {
            true => format!("{key} does nothing on headphones, whose EQ is eq"),
            false => format!("{key} does nothing, because the room has no {name}"),
        })
    }

    /// The level of alignment noise at this volume, in dBC, if the set has a reference.
    pub fn spl(&self, volume_db: f64) -> Option<f64> {
        Some(self.reference_spl? + volume_db - self.reference_volume?)
    }

    pub fn number(&self, number: SetNumber) -> Option<f64> {
        match number {
            SetNumber::LipSync => Some(self.lip_sync_ms),
            SetNumber::ReferenceVolume => self.reference_volume,
            SetNumber::ReferenceSpl => self.reference_spl,
            SetNumber::HeadphoneRoom => Some(self.headphone_room),
        }
    }

    /// `None` gives the number its default.
    pub fn set_number(&mut self, number: SetNumber, value: Option<f64>) {
        match number {
            SetNumber::LipSync => self.lip_sync_ms = value.unwrap_or(0.0),
            SetNumber::ReferenceVolume => self.reference_volume = value,
            SetNumber::ReferenceSpl => self.reference_spl = value,
            SetNumber::HeadphoneRoom => {
                self.headphone_room = value.unwrap_or(MonitorSet::USUAL_HEADPHONE_ROOM);
            }
        }
    }
}

/// The numbers of a set that are not settings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SetNumber {
    LipSync,
    ReferenceVolume,
    ReferenceSpl,
    HeadphoneRoom,
}

impl SetNumber {
    pub const ALL: [SetNumber; 4] = [
        SetNumber::LipSync,
        SetNumber::ReferenceVolume,
        SetNumber::ReferenceSpl,
        SetNumber::HeadphoneRoom,
    ];

    pub fn key(self) -> &'static str {
        ["lip-sync", "reference-volume", "reference-spl", "headphone-room"][self as usize]
    }

    pub const fn range(self) -> Number {
        let (min, max, unit) = match self {
            SetNumber::LipSync => (0.0, 500.0, "ms"),
            SetNumber::ReferenceVolume => (-80.0, 0.0, "dB"),
            SetNumber::ReferenceSpl => (40.0, 110.0, "dBC"),
            SetNumber::HeadphoneRoom => (0.0, 100.0, "%"),
        };
        Number { min, max, unit, decimals: 2 }
    }
}
