//! Which speaker each input channel carries, and which of them are muted.

use super::notice::{Notice, Notices};
use crate::layout::{Layout, Order};
use crate::matrix::{Encoding, Matrix, abtq_decoder, abtq_layout};
use crate::settings::{InputFormat, Settings};

#[derive(Clone, Debug)]
pub(in crate::engine) struct Intake {
    pub(super) source: Layout,
    pub(super) encoding: Encoding,
    /// From what the input calls each channel to what it carries.
    pub(super) naming: Matrix,
    /// Mute and solo, from source to source.
    pub(in crate::engine) audible: Matrix,
}

impl Intake {
    pub(super) fn new(input: Layout, settings: &Settings, notices: &mut Notices) -> Intake {
        let from = settings.choice();
        let (mut carried, mut encoding) = match from {
            InputFormat::Auto => (input, Encoding::Discrete),
            InputFormat::Abtq => (abtq_layout(input.channels() > 5), Encoding::Abtq),
            InputFormat::Layout(named) => (named.layout(), Encoding::Discrete),
        };
        if carried.channels() != input.channels() {
            notices.push(Notice::FromDoesNotFit { from, needs: carried.channels(), input });
        }
        if carried.channels() > input.channels() {
            (carried, encoding) = (input, Encoding::Discrete);
        }

        let order = settings.choice();
        let ordered = carried.in_order(order).filter(|_| encoding == Encoding::Discrete);
        let naming = match ordered {
            Some(ordered) if order != Order::Auto => {
                Matrix::by_position(input.speakers(), ordered.speakers())
            }
            _ => {
                if order != Order::Auto {
                    notices.push(Notice::OrderDoesNotFit { order, layout: carried, encoding });
                }
                // Where the input already names every speaker, its word on their places stands.
                if encoding == Encoding::Discrete && carried.set().minus(input.set()).is_empty() {
                    Matrix::identity(carried.set())
                } else {
                    Matrix::by_position(input.speakers(), carried.speakers())
                }
            }
        };

        let source = carried.in_wav_order();
        let audible = Matrix::identity(source.set().minus(settings.silenced(source.set())));
        Intake { source, encoding, naming, audible }
    }

    /// From the input to the source.
    pub(in crate::engine) fn matrix(&self) -> Matrix {
        match self.encoding {
            Encoding::Abtq => self.naming.then(&abtq_decoder()).then(&self.audible),
            _ => self.naming.then(&self.audible),
        }
    }
}
