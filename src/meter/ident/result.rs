//! What an ident says about the routing.

use std::fmt;

use super::recognise::Parts;
use crate::layout::{Layout, Order, Speaker, SpeakerSet};
use crate::signal::Ident;

/// A smaller level error is not worth a word.
const LEVEL_TOLERANCE_DB: f64 = 0.5;

/// One thing that is wrong with the input.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum IdentFault {
    /// Each of these channels carries the other's signal.
    Swapped(Speaker, Speaker),
    Misplaced {
        channel: Speaker,
        carries: Speaker,
    },
    /// This speaker's signal is on no channel.
    Missing(Speaker),
    /// This speaker's signal, on whichever channel, is opposite to most of the others.
    Inverted(Speaker),
    Level {
        speaker: Speaker,
        error_db: f64,
    },
}

impl fmt::Display for IdentFault {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Swapped(first, second) => write!(formatter, "{first} and {second} are swapped"),
            Self::Misplaced { channel, carries } => {
                write!(formatter, "the {channel} channel carries {carries}")
            }
            Self::Missing(speaker) => write!(formatter, "{speaker} is missing"),
            Self::Inverted(speaker) => write!(formatter, "{speaker} is inverted"),
            Self::Level { speaker, error_db } => {
                let side = if error_db > 0.0 { "high" } else { "low" };
                write!(formatter, "{speaker} is {:.1} dB too {side}", error_db.abs())
            }
        }
    }
}

/// An ident as it was heard, whatever the channels are called.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Heard {
    pub(super) ident: Ident,
    pub(super) start_s: f64,
    pub(super) end_s: f64,
    /// The speakers that have a part in it.
    pub(super) expected: SpeakerSet,
    pub(super) parts: Parts,
}

/// An ident, judged by the present settings: mend `order` or `alignment`, and its faults go.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct IdentResult {
    pub(crate) ident: Ident,
    /// In seconds since the meters were reset.
    pub(crate) start_s: f64,
    pub(crate) end_s: f64,
    /// If channels are in the wrong place and an `order` puts them all right, that order.
    pub(crate) order: Option<Order>,
    named: Layout,
    alignment_dbfs: f64,
    expected: SpeakerSet,
    parts: Parts,
}

impl IdentResult {
    /// `named` is what the settings call the channels, and `automatic` what `order = auto` would.
    pub(super) fn new(
        heard: &Heard,
        named: Layout,
        automatic: Layout,
        alignment_dbfs: f64,
    ) -> Self {
        let Heard { ident, start_s, end_s, expected, parts } = *heard;
        let fits = |layout: Layout| {
            let mut channels = parts.iter().zip(layout.speakers());
            channels.all(|(part, &name)| part.is_none_or(|part| part.speaker == name))
        };
        let orders = [Order::Auto, Order::Wav, Order::Smpte, Order::Film, Order::Dts, Order::Aac];
        let mends = |&order: &Order| automatic.in_order(order).is_some_and(fits);
        let order = if fits(named) { None } else { orders.into_iter().find(mends) };
        IdentResult { ident, start_s, end_s, order, named, alignment_dbfs, expected, parts }
    }

    /// Wrong places first, then what is missing, polarity and levels. None: all is well.
    pub(crate) fn faults(&self) -> impl Iterator<Item = IdentFault> + '_ {
        let names = self.named.speakers().iter().copied();
        let channels =
            names.clone().zip(&self.parts).filter_map(|(name, part)| Some((name, (*part)?)));
        let parts = channels.clone().map(|(_, part)| part);

        let places =
            channels.filter(|(name, part)| part.speaker != *name).filter_map(|(name, part)| {
                let carries = part.speaker;
                let other = self.named.index_of(carries).and_then(|channel| self.parts[channel]);
                if other.is_some_and(|other| other.speaker == name) {
                    ((name as usize) < carries as usize)
                        .then_some(IdentFault::Swapped(name, carries))
                } else {
                    Some(IdentFault::Misplaced { channel: name, carries })
                }
            });
        let lost = self.expected.minus(parts.clone().map(|part| part.speaker).collect());
        let missing = names.filter(move |&name| lost.contains(name)).map(IdentFault::Missing);
        let inverted = parts.clone().filter(|part| part.inverted);
        let levels = parts.filter_map(|part| {
            let error_db = f64::from(part.dbfs) - self.alignment_dbfs;
            let fault = IdentFault::Level { speaker: part.speaker, error_db };
            (error_db.abs() > LEVEL_TOLERANCE_DB).then_some(fault)
        });
        places
            .chain(missing)
            .chain(inverted.map(|part| IdentFault::Inverted(part.speaker)))
            .chain(levels)
    }
}
