//! What an ident says about the routing.

use std::fmt;

use bs775_core::generator::Ident;
use bs775_core::layout::{Layout, MAX_CHANNELS, Order, Speaker, SpeakerSet};
use bs775_core::settings::Choice;
use serde::{Deserialize, Serialize};

use super::recognise::{Part, Parts};

/// A smaller level error is not worth a word.
const LEVEL_TOLERANCE_DB: f64 = 0.5;

/// One thing that is wrong with the input.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum IdentFault {
    /// Each of these channels carries the other's signal.
    Swapped(Speaker, Speaker),
    /// Any other wrong place.
    Misplaced {
        /// What the channel is taken for.
        channel: Speaker,
        /// Whose signal it has.
        carries: Speaker,
    },
    /// This speaker's signal is on no channel.
    Missing(Speaker),
    /// This speaker's signal, on whichever channel, is opposite to most of the others.
    Inverted(Speaker),
    /// More than 0.5 dB from its right level.
    Level {
        /// Whose signal it is, on whichever channel.
        speaker: Speaker,
        /// Positive if it is too loud.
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

/// How the settings take the input.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::meter) struct Expectation {
    /// What the bus or the file calls its channels.
    pub(in crate::meter) input: Layout,
    /// The speakers that they are taken to carry.
    pub(in crate::meter) source: Layout,
    pub(in crate::meter) order: Order,
    pub(in crate::meter) alignment_dbfs: f64,
}

/// The speaker that each channel of the input is taken for, if any.
type Names = [Option<Speaker>; MAX_CHANNELS];

impl Expectation {
    fn names(&self, order: Order) -> Names {
        let ordered = self.source.in_order(order).filter(|_| order != Order::Auto);
        let input_names_all = self.source.set().minus(self.input.set()).is_empty();
        let layout = ordered.unwrap_or(if input_names_all { self.input } else { self.source });
        std::array::from_fn(|channel| {
            layout.speakers().get(channel).copied().filter(|&name| self.source.contains(name))
        })
    }
}

/// An ident, judged by the present settings: mend `order` or `alignment`, and its faults go.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(into = "Saved", from = "Saved")]
pub struct IdentResult {
    pub ident: Ident,
    /// When it began, in seconds since the meters were reset.
    pub start_s: f64,
    /// When its last repeat ended.
    pub end_s: f64,
    /// If channels are in the wrong place and an `order` puts them all right, that order.
    pub order: Option<Order>,
    names: Names,
    alignment_dbfs: f64,
    expected: SpeakerSet,
    parts: Parts,
}

impl IdentResult {
    pub(super) fn new(heard: &Heard, expectation: &Expectation) -> IdentResult {
        let Heard { ident, start_s, end_s, expected, parts } = *heard;
        let fits = |&order: &Order| {
            parts.iter().zip(expectation.names(order)).all(|(part, name)| match (part, name) {
                (Some(part), Some(name)) => part.speaker == name,
                (Some(part), None) => !expectation.source.contains(part.speaker),
                (None, _) => true,
            })
        };
        let orders = [Order::Auto, Order::Wav, Order::Smpte, Order::Film, Order::Dts, Order::Aac];
        let order = if fits(&expectation.order) { None } else { orders.into_iter().find(fits) };
        let (names, alignment_dbfs) =
            (expectation.names(expectation.order), expectation.alignment_dbfs);
        IdentResult { ident, start_s, end_s, order, names, alignment_dbfs, expected, parts }
    }

    /// Wrong places first, then what is missing, polarity and levels. None: all is well.
    pub fn faults(&self) -> impl Iterator<Item = IdentFault> + use<> {
        let IdentResult { names, alignment_dbfs, expected, parts, .. } = *self;
        let channels = names.into_iter().zip(parts).filter_map(|(name, part)| name.zip(part));
        let pairs = channels.clone().map(|(name, part)| (name, part.speaker));
        let parts = channels.map(|(_, part)| part);

        let wrong = pairs.clone().filter(|(channel, carries)| channel != carries);
        let places = wrong.filter_map(move |(channel, carries)| {
            if pairs.clone().any(|pair| pair == (carries, channel)) {
                ((channel as usize) < carries as usize)
                    .then_some(IdentFault::Swapped(channel, carries))
            } else {
                Some(IdentFault::Misplaced { channel, carries })
            }
        });
        let lost = expected.minus(parts.clone().map(|part| part.speaker).collect());
        let missing = names.into_iter().flatten().filter(move |&name| lost.contains(name));
        let inverted = parts.clone().filter(|part| part.inverted).map(|part| part.speaker);
        let levels = parts.filter_map(move |part| {
            let error_db = f64::from(part.dbfs) - alignment_dbfs;
            let fault = IdentFault::Level { speaker: part.speaker, error_db };
            (error_db.abs() > LEVEL_TOLERANCE_DB).then_some(fault)
        });
        places
            .chain(missing.map(IdentFault::Missing))
            .chain(inverted.map(IdentFault::Inverted))
            .chain(levels)
    }
}

/// A result as a project stores it. Speakers and the order are places in their lists.
#[derive(Serialize, Deserialize)]
struct Saved {
    is_blits: bool,
    seconds: [f64; 2],
    order: Option<usize>,
    names: [Option<usize>; MAX_CHANNELS],
    alignment_dbfs: f64,
    expected: Vec<usize>,
    parts: [Option<(usize, f32, bool)>; MAX_CHANNELS],
}

impl From<IdentResult> for Saved {
    fn from(result: IdentResult) -> Saved {
        let part = |part: Part| (part.speaker as usize, part.dbfs, part.inverted);
        Saved {
            is_blits: result.ident == Ident::Blits,
            seconds: [result.start_s, result.end_s],
            order: result.order.map(Choice::index),
            names: result.names.map(|name| name.map(|speaker| speaker as usize)),
            alignment_dbfs: result.alignment_dbfs,
            expected: result.expected.iter().map(|speaker| speaker as usize).collect(),
            parts: result.parts.map(|found| found.map(part)),
        }
    }
}

impl From<Saved> for IdentResult {
    fn from(saved: Saved) -> IdentResult {
        let speaker = |place: usize| Speaker::ALL.get(place).copied();
        let part =
            |(place, dbfs, inverted)| Some(Part { speaker: speaker(place)?, dbfs, inverted });
        IdentResult {
            ident: if saved.is_blits { Ident::Blits } else { Ident::Ebu },
            start_s: saved.seconds[0],
            end_s: saved.seconds[1],
            order: saved.order.map(Order::at),
            names: saved.names.map(|name| name.and_then(speaker)),
            alignment_dbfs: saved.alignment_dbfs,
            expected: saved.expected.into_iter().filter_map(speaker).collect(),
            parts: saved.parts.map(|found| found.and_then(part)),
        }
    }
}
