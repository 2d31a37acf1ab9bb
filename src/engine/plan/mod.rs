//! What the settings mean for one input and one output: every layout and matrix, worked out
//! without a sample rate and without allocating.

mod describe;
mod intake;
mod monitor;
mod notice;
mod pan;

use arrayvec::ArrayVec;

pub(crate) use monitor::{Heard, Monitor};
pub(crate) use notice::Notice;

use crate::dsp::db_to_gain;
use crate::layout::{Layout, Speaker};
use crate::matrix::{Encoding, Gains, LfeRoute, Matrix, abtq_layout, convert, encode};
use crate::settings::*;
use intake::Intake;

type Notices = ArrayVec<Notice, 10>;

#[derive(Clone, Debug)]
pub(crate) struct Plan {
    pub(crate) settings: Settings,
    /// What the bus or the file calls its channels.
    pub(crate) input: Layout,
    /// The speakers that the input really carries, decoded and in WAV order.
    pub(crate) source: Layout,
    pub(crate) source_encoding: Encoding,
    pub(crate) programme: Layout,
    pub(crate) programme_encoding: Encoding,
    pub(crate) room: Option<Layout>,
    /// The room, or else what is heard, before it is placed on the output.
    pub(crate) feeds: Layout,
    pub(crate) output: Layout,
    /// That of the programme when it is what the output carries, else `Discrete`.
    pub(crate) output_encoding: Encoding,
    /// Source to programme, as applied.
    pub(crate) fold: Matrix,
    /// The gain of `overload = normalise`, which `fold` includes; otherwise 1.
    pub(crate) normalise_gain: f64,
    /// Source to Lo/Ro with the user's coefficients, whatever the programme is.
    pub(crate) stereo_fold: Matrix,
    /// Source to mono with the user's coefficients, whatever the programme is.
    pub(crate) mono_fold: Matrix,
    pub(super) intake: Intake,
    pub(crate) monitor: Monitor,
    notices: Notices,
}

impl Plan {
    /// With no `bus`, the output is as wide as what is heard.
    pub(crate) fn new(input: Layout, bus: Option<Layout>, settings: &Settings) -> Plan {
        let mut notices = Notices::new();
        let intake = Intake::new(input, settings, &mut notices);
        let source = intake.source;

        let lfe = match settings.choice() {
            LfeMode::Auto => LfeRoute::Keep,
            LfeMode::Drop => LfeRoute::Drop,
            LfeMode::Mix => LfeRoute::Mix(db_to_gain(settings.get(Setting::LfeGain))),
        };
        let gains = Gains::from_settings(settings, lfe);
        let (programme, programme_encoding) = match settings.choice() {
            OutputFormat::Source => (source, Encoding::Discrete),
            OutputFormat::LtRt => (Layout::STEREO, Encoding::LtRt),
            OutputFormat::LtRt2 => (Layout::STEREO, Encoding::LtRt2),
            OutputFormat::Abtq => {
                (abtq_layout(source.has_lfe() && lfe == LfeRoute::Keep), Encoding::Abtq)
            }
            OutputFormat::Layout(named) => (named.layout(), Encoding::Discrete),
        };
        let fold_to = |layout: Layout, encoding| {
            let quarter_turn = settings.is_on(Setting::Phase90);
            let matrix = encode(source.set(), layout.set(), encoding, &gains, quarter_turn);
            match settings.choice() {
                Overload::Normalise => {
                    let gain = 1.0 / matrix.worst_case_gain().max(1.0);
                    (matrix.scaled(gain), gain)
                }
                _ => (matrix, 1.0),
            }
        };
        let (fold, normalise_gain) = fold_to(programme, programme_encoding);

        let mut plan = Plan {
            settings: *settings,
            input,
            source,
            source_encoding: intake.encoding,
            programme,
            programme_encoding,
            room: match settings.choice() {
                Room::Off => None,
                Room::Bus => Some(bus.unwrap_or(source)),
                Room::Layout(named) => Some(named.layout()),
            },
            feeds: programme,
            output: programme,
            output_encoding: Encoding::Discrete,
            fold,
            normalise_gain,
            stereo_fold: fold_to(Layout::STEREO, Encoding::Discrete).0,
            mono_fold: fold_to(Layout::MONO, Encoding::Discrete).0,
            intake,
            monitor: Monitor::SILENT,
            notices,
        };
        plan.plan_monitoring(bus);
        plan.notice_idle_settings(bus);
        plan
    }

    /// Where the settings could not be followed, or do less than they seem to.
    pub(crate) fn notices(&self) -> &[Notice] {
        &self.notices
    }

    /// The service in force: a language needs a centre channel to replace.
    pub(super) fn service(&self) -> Service {
        match self.settings.choice() {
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
