//! What a plan has to tell the user.

use std::fmt;

use arrayvec::ArrayVec;

use crate::layout::{Layout, Order, Speaker};
use crate::matrix::Encoding;
use crate::settings::*;

pub(super) type Notices = ArrayVec<Notice, 10>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Notice {
    FromDoesNotFit {
        from: InputFormat,
        needs: usize,
        input: Layout,
    },
    OrderDoesNotFit {
        order: Order,
        layout: Layout,
        encoding: Encoding,
    },
    NoCentreToReplace {
        source: Layout,
    },
    NoCentreToFavour {
        source: Layout,
    },
    FoldedToBus {
        what: &'static str,
        layout: Layout,
        bus: Layout,
    },
    OutputsDoNotFit {
        needs: usize,
        has: usize,
    },
    NothingIsLost,
    SideChainIsTaken {
        by: SideChain,
    },
    /// The setting names a speaker that `layout` lacks.
    NoSuchSpeaker {
        setting: Setting,
        speaker: Speaker,
        layout: Layout,
    },
    NeedsRoom {
        setting: Setting,
    },
    NotForHeadphones {
        setting: Setting,
    },
}

impl Notice {
    /// Whether the settings contradict the input, so that the command refuses them.
    pub fn is_conflict(&self) -> bool {
        self.fallback().is_some()
    }

    /// For a conflict, what the plugin does about it.
    pub fn fallback(&self) -> Option<&'static str> {
        match self {
            Notice::FromDoesNotFit { needs, input, .. } if *needs < input.channels() => {
                Some("the other channels are ignored")
            }
            Notice::FromDoesNotFit { .. } => Some("the bus's own layout is used"),
            Notice::OrderDoesNotFit { .. } => Some("the channels are taken as they come"),
            Notice::NoCentreToReplace { .. } => Some("the service is not heard"),
            _ => None,
        }
    }
}

impl fmt::Display for Notice {
    fn fmt(&self, text: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Notice::FromDoesNotFit { from, needs, input } => {
                let (name, needs) = match from {
                    InputFormat::Layout(named) => (named.usual_name(), needs.to_string()),
                    _ => (from.name(), "5 or 6".into()),
                };
                let plural = if needs == "1" { "" } else { "s" };
                let has = input.channels();
                write!(text, "from = {name} needs {needs} channel{plural}, but the input has {has}")
            }
            Notice::OrderDoesNotFit { order, layout, encoding } => {
                let name = match encoding {
                    Encoding::Abtq => InputFormat::Abtq.name().into(),
                    _ => layout.usual_name(),
                };
                let (order, channels) = (order.name(), layout.channels());
                write!(text, "order = {order} is not defined for {name} ({channels} channels)")
            }
            Notice::NoCentreToReplace { source } => write!(
                text,
                "service = language replaces the centre channel, and {} has none",
                source.usual_name()
            ),
            Notice::NoCentreToFavour { source } => {
                write!(
                    text,
                    "dialogue does nothing, because {} has no centre channel",
                    source.usual_name()
                )
            }
            Notice::FoldedToBus { what, layout, bus } => write!(
                text,
                "the {} {what} does not fit the {} output and is folded to it",
                layout.usual_name(),
                bus.usual_name()
            ),
            Notice::SideChainIsTaken { by } => {
                write!(text, "the service is not heard, because side-chain = {}", by.name())
            }
            Notice::OutputsDoNotFit { needs, has } => write!(
                text,
                "the set's outputs need {needs} channels and the bus has {has}; the rest are silent"
            ),
            Notice::NotForHeadphones { setting } => {
                write!(text, "{} does nothing on headphones", setting.id())
            }
            Notice::NothingIsLost => {
                text.write_str("listen = lost is silent, because no LFE is dropped")
            }
            Notice::NoSuchSpeaker { setting, speaker, layout } => {
                write!(
                    text,
                    "{} does nothing, because {} has no {speaker}",
                    setting.id(),
                    layout.usual_name()
                )
            }
            Notice::NeedsRoom { setting } => {
                write!(text, "{} does nothing while room is off", setting.id())
            }
        }
    }
}
