//! What the settings mean for one input and one output: every layout and matrix, worked out
//! without a sample rate and without allocating.
//!
//! `intake` names the input's channels, this file makes the folds, and `routing` fills in the
//! `monitor` part, with what `set` says of a monitor set. `notice` and `idle` tell where settings
//! cannot be followed, and `describe` and `pan` put a plan into figures and words.

mod describe;
mod idle;
mod intake;
mod monitor;
mod notice;
mod pan;
mod routing;
mod set;

use std::sync::Arc;

use intake::Intake;
pub(super) use monitor::Connection;
use monitor::Format;
pub use monitor::{Heard, Monitor};
pub(crate) use notice::Notice;
use notice::Notices;
pub use set::SetPlan;

use crate::dsp::db_to_gain;
use crate::layout::{Layout, Speaker};
use crate::matrix::{Encoding, Gains, LfeRoute, Matrix, abtq_layout, convert, encode};
use crate::monitor_set::LoadedSet;
use crate::settings::*;

/// Who fixes the output's layout, and whether the settings can change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// A host does, and any setting can change at any time.
    Bus,
    /// The first settings do, and they can change.
    Stream,
    /// The settings do, and they stay, so nothing is kept ready for other ones.
    File,
}

#[derive(Clone, Debug)]
pub struct Plan {
    pub mode: Mode,
    /// With the room of the monitor set, if there is one.
    pub settings: Settings,
    /// What the bus or the file calls its channels.
    pub input: Layout,
    /// Mono or stereo.
    pub side_chain: Layout,
    /// The speakers that the input really carries, decoded and in WAV order.
    pub source: Layout,
    pub source_encoding: Encoding,
    pub programme: Layout,
    pub programme_encoding: Encoding,
    pub room: Option<Layout>,
    /// The room, the two ears, or else what is heard, before it is placed on the output.
    pub feeds: Layout,
    pub output: Layout,
    /// That of the programme when it is what the output carries, else `Discrete`.
    pub output_encoding: Encoding,
    /// Source to programme, as applied.
    pub fold: Matrix,
    /// The factor of the setting `gain`, which all three folds include.
    pub gain: f64,
    /// The gain of `overload = normalise`, which `fold` includes; otherwise 1.
    pub normalise_gain: f64,
    /// Source to Lo/Ro with the user's coefficients, whatever the programme is.
    pub stereo_fold: Matrix,
    /// Source to mono with the user's coefficients, whatever the programme is.
    pub mono_fold: Matrix,
    pub(super) intake: Intake,
    pub monitor: Monitor,
    /// Only a plan for a file holds its set, because the audio thread must not free one.
    pub loaded_set: Option<Arc<LoadedSet>>,
    notices: Notices,
}

impl Plan {
    /// With no `bus`, the output is as wide as what is heard.
    pub fn new(input: Layout, bus: Option<Layout>, settings: &Settings) -> Plan {
        Plan::with_set(input, bus, settings, None)
    }

    /// As [`new`](Self::new), with the monitor set that `settings` choose.
    pub fn with_set(
        input: Layout,
        bus: Option<Layout>,
        settings: &Settings,
        set: Option<&SetPlan>,
    ) -> Plan {
        Plan::in_mode(
            if bus.is_some() { Mode::Bus } else { Mode::Stream },
            input,
            bus,
            settings,
            set,
        )
    }

    /// A plan with no bus, which keeps its monitor set for the engine.
    pub fn for_file(input: Layout, settings: &Settings, set: Option<Arc<LoadedSet>>) -> Plan {
        let set_plan = set.as_ref().map(|loaded| SetPlan::new(&loaded.set));
        Plan { loaded_set: set, ..Plan::with_set(input, None, settings, set_plan.as_ref()) }
    }

    /// Takes up other settings. The output keeps its layout.
    pub(super) fn change(&mut self, settings: &Settings, set: Option<&SetPlan>) {
        let side_chain = self.side_chain;
        *self = Plan::in_mode(self.mode, self.input, Some(self.output), settings, set);
        self.side_chain = side_chain;
    }

    fn in_mode(
        mode: Mode,
        input: Layout,
        bus: Option<Layout>,
        settings: &Settings,
        set: Option<&SetPlan>,
    ) -> Plan {
        let applied = set.map(|set| set.applied_to(*settings));
        let settings = applied.as_ref().unwrap_or(settings);
        let mut notices = Notices::new();
        let intake = Intake::new(input, settings, &mut notices);
        let source = intake.source;

        let lfe = match settings.choice() {
            LfeMode::Auto => LfeRoute::Keep,
            LfeMode::Drop => LfeRoute::Drop,
            LfeMode::Mix => LfeRoute::Mix(db_to_gain(settings.get(Setting::LfeGain))),
        };
        let gains = Gains::from_settings(settings, lfe);
        let channels_of = |format| match format {
            OutputFormat::Source => (source, Encoding::Discrete),
            OutputFormat::LtRt => (Layout::STEREO, Encoding::LtRt),
            OutputFormat::LtRt2 => (Layout::STEREO, Encoding::LtRt2),
            OutputFormat::Abtq => {
                (abtq_layout(source.has_lfe() && lfe == LfeRoute::Keep), Encoding::Abtq)
            }
            OutputFormat::Layout(named) => (named.layout(), Encoding::Discrete),
        };
        let (programme, programme_encoding) = channels_of(settings.choice());
        let gain = db_to_gain(settings.get(Setting::Gain));
        let fold_to = |layout: Layout, encoding| {
            let quarter_turn = settings.is_on(Setting::Phase90);
            let matrix = encode(source.set(), layout.set(), encoding, &gains, quarter_turn);
            let normalise_gain = match settings.choice() {
                Overload::Normalise => 1.0 / (gain * matrix.worst_case_gain()).max(1.0),
                _ => 1.0,
            };
            match gain * normalise_gain {
                1.0 => (matrix, normalise_gain),
                factor => (matrix.scaled(factor), normalise_gain),
            }
        };
        let (fold, normalise_gain) = fold_to(programme, programme_encoding);
        let format = match settings.choice::<Audition>().0.map(channels_of) {
            Some((layout, encoding)) => {
                Format { layout, encoding, fold: fold_to(layout, encoding).0 }
            }
            None => Format { layout: programme, encoding: programme_encoding, fold },
        };

        let mut plan = Plan {
            mode,
            settings: *settings,
            input,
            side_chain: Layout::MONO,
            source,
            source_encoding: intake.encoding,
            programme,
            programme_encoding,
            room: match settings.choice() {
                _ if settings.is_on(Setting::Headphones) => None,
                Room::Off => None,
                Room::Bus => Some(bus.unwrap_or(source)),
                Room::Layout(named) => Some(named.layout()),
            },
            feeds: programme,
            output: programme,
            output_encoding: Encoding::Discrete,
            fold,
            gain,
            normalise_gain,
            stereo_fold: fold_to(Layout::STEREO, Encoding::Discrete).0,
            mono_fold: fold_to(Layout::MONO, Encoding::Discrete).0,
            intake,
            monitor: Monitor { format, ..Monitor::SILENT },
            loaded_set: None,
            notices,
        };
        plan.plan_monitoring(bus, set);
        plan.notice_idle_settings();
        plan
    }

    /// Where the settings could not be followed, or do less than they seem to.
    pub fn notices(&self) -> &[Notice] {
        &self.notices
    }

    /// Whether a solo, a mute or the generator makes the source something other than the input.
    pub fn alters_the_source(&self) -> bool {
        self.settings.choice::<Signal>() != Signal::Off
            || !self.settings.silenced(self.source.set()).is_empty()
    }

    /// Whether another format is heard in place of the programme's.
    pub fn is_auditioning(&self) -> bool {
        let Format { layout, encoding, .. } = self.monitor.format;
        (layout, encoding) != (self.programme, self.programme_encoding)
    }

    /// Whether the monitor chain needs nothing of the source.
    pub(super) fn hears_only_the_programme(&self) -> bool {
        let from_the_source = [Setting::Match, Setting::Receiver, Setting::Bypass];
        self.monitor.heard == Heard::Programme
            && !self.is_auditioning()
            && !from_the_source.into_iter().any(|setting| self.settings.is_on(setting))
    }

    /// The service in force. It needs the side-chain, and a language needs a centre to replace.
    pub fn service(&self) -> Service {
        match self.settings.choice() {
            _ if self.settings.choice::<SideChain>() != SideChain::Service => Service::Off,
            Service::Language if !self.source.contains(Speaker::C) => Service::Off,
            service => service,
        }
    }

    /// What is left of each source channel once `dialogue` and a service have made room.
    pub(super) fn service_gains(&self) -> Matrix {
        let has_centre = self.source.contains(Speaker::C);
        let lowered =
            if has_centre { db_to_gain(-self.settings.get(Setting::Dialogue)) } else { 1.0 };
        Matrix::diagonal(self.source.set(), |speaker| match (self.service(), speaker) {
            (Service::Sap, _) | (Service::Language, Speaker::C) => 0.0,
            (_, Speaker::C) => 1.0,
            _ => lowered,
        })
    }

    /// Input to output while bypassed: the same channels, folded only where the output lacks one.
    pub(super) fn bypass(&self) -> Matrix {
        if !self.settings.is_on(Setting::Bypass) {
            return Matrix::ZERO;
        }
        convert(self.input.set(), self.output.set(), &Gains::RECOMMENDED).without_phase()
    }
}
