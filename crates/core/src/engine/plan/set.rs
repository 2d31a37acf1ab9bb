//! What a plan needs to know of a monitor set.

use crate::dsp::db_to_gain;
use crate::layout::{Layout, MAX_CHANNELS, NamedLayout, Speaker};
use crate::matrix::{Matrix, Term};
use crate::monitor_set::{Eq, MonitorSet};
use crate::settings::{Scope, Setting, Settings};

/// An EQ's figures, without its filters.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct EqFigures {
    /// The preamp, which is applied with the trim.
    pub(super) preamp: f64,
    /// The filters' highest gain.
    pub(super) peak: f64,
    pub(in crate::engine) ringing_s: f64,
}

impl EqFigures {
    pub(super) const FLAT: EqFigures = EqFigures { preamp: 1.0, peak: 1.0, ringing_s: 0.0 };

    fn new(eq: &Eq) -> EqFigures {
        EqFigures {
            preamp: db_to_gain(eq.preamp_db),
            peak: db_to_gain(eq.peak_db() - eq.preamp_db),
            ringing_s: eq.ringing_seconds(),
        }
    }
}

/// Plain data, so that the audio thread can copy and drop it.
#[derive(Clone, Debug, PartialEq)]
pub struct SetPlan {
    settings: Settings,
    routing: Option<Routing>,
    pub(super) lip_sync_s: f64,
    pub(super) headphone_room: f64,
    eq: [EqFigures; Speaker::COUNT],
    headphone_eq: [EqFigures; 2],
}

impl SetPlan {
    pub fn new(set: &MonitorSet) -> SetPlan {
        let output =
            |speaker| u8::try_from(set.outputs.get(set.layout()?.index_of(speaker)?)? - 1).ok();
        SetPlan {
            settings: set.settings,
            routing: (!set.outputs.is_empty()).then(|| Routing(Speaker::ALL.map(output))),
            lip_sync_s: set.lip_sync_ms / 1000.0,
            headphone_room: set.headphone_room / 100.0,
            eq: set.eq.each_ref().map(EqFigures::new),
            headphone_eq: set.headphone_eq.each_ref().map(EqFigures::new),
        }
    }

    /// `settings` with the set's room in place of their own.
    pub fn applied_to(&self, mut settings: Settings) -> Settings {
        for setting in Setting::all().filter(|setting| setting.scope() == Scope::Room) {
            settings.set(setting, self.settings.get(setting));
        }
        if self.settings.is_on(Setting::Headphones) {
            settings.set(Setting::Headphones, 1.0);
        }
        settings
    }

    pub(super) fn eq(&self, speaker: Speaker, on_headphones: bool) -> EqFigures {
        match on_headphones {
            true => self.headphone_eq.get(speaker as usize).copied().unwrap_or(EqFigures::FLAT),
            false => self.eq[speaker as usize],
        }
    }

    /// The outputs of a set of loudspeakers are not those of headphones.
    pub(super) fn routing(&self, on_headphones: bool) -> Option<Routing> {
        self.routing.filter(|_| self.settings.is_on(Setting::Headphones) == on_headphones)
    }
}

/// Each loudspeaker's channel of the bus, counted from 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Routing([Option<u8>; Speaker::COUNT]);

impl Routing {
    pub(super) fn channels(&self) -> usize {
        self.0.into_iter().flatten().max().map_or(1, |last| usize::from(last) + 1)
    }

    /// A layout for a file that is just wide enough. Its channels' names mean nothing.
    pub(super) fn layout(&self, feeds: Layout) -> Layout {
        let widest = NamedLayout::at(NamedLayout::COUNT - 1).layout();
        let wider = Layout::new(&widest.speakers()[..self.channels().min(MAX_CHANNELS)]);
        wider.filter(|wider| wider.channels() > feeds.channels()).unwrap_or(feeds)
    }

    /// A loudspeaker whose channel the bus lacks is silent: any other channel may be the wrong
    /// loudspeaker, or one that is far louder.
    pub(super) fn matrix(&self, bus: Layout) -> Matrix {
        let term = |(from, channel): (Speaker, Option<u8>)| {
            Some(Term::direct(*bus.speakers().get(usize::from(channel?))?, from, 1.0))
        };
        Speaker::ALL.into_iter().zip(self.0).filter_map(term).collect()
    }
}
