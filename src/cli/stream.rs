//! Takes an input through its engine, block by block.

use arrayvec::ArrayVec;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::Result;
use super::input::Input;
use super::message::{is_quiet, warn};
use crate::engine::Observer;
use crate::file::{BLOCK, Reader};

const PROGRESS_FRAMES: u64 = 32 * BLOCK as u64;

/// Where the engine's input comes from.
pub(super) enum Supply {
    Files {
        programme: Box<Reader>,
        service: Option<Box<Reader>>,
    },
    /// So many frames more, for the generator to play over.
    Silence(u64),
}

fn silence_from(planes: &mut [&mut [f64]], start: usize) {
    if start < BLOCK {
        planes.iter_mut().for_each(|plane| plane[start..].fill(0.0));
    }
}

impl Input {
    /// Shows the whole input to `observer`, followed by as much silence as the engine has latency.
    /// Returns the frames of the input.
    pub(super) fn observe(&mut self, observer: &mut impl Observer) -> Result<u64> {
        self.process(observer, |_| Ok(()))
    }

    /// As [`observe`](Self::observe), and gives `consume` the output: in time with the input, and
    /// as long.
    pub(super) fn process(
        &mut self,
        observer: &mut impl Observer,
        mut consume: impl FnMut(&[&[f64]]) -> Result<()>,
    ) -> Result<u64> {
        let mut service = vec![[0.0; BLOCK]; self.supply.service_channels()];
        let mut service: Vec<_> = service.iter_mut().map(|plane| &mut plane[..]).collect();
        let (mut to_drop, mut to_flush) = (self.engine.latency(), self.engine.latency());
        let progress = progress_bar(self.frames);
        let (mut total, mut service_total) = (0, 0);
        loop {
            let (found, service_found) =
                self.supply.fill(&mut self.engine.input(), &mut service)?;
            total += found as u64;
            service_total += service_found as u64;
            let flushed = to_flush.min(BLOCK - found);
            to_flush -= flushed;
            let frames = found + flushed;
            if frames == 0 {
                break;
            }
            if self.supply.is_float() {
                self.engine.sanitise_input(frames);
            }
            let side_chain: ArrayVec<_, 2> = service.iter().map(|plane| &plane[..frames]).collect();
            let mut output = self.engine.process(frames, &side_chain, observer);
            let dropped = to_drop.min(frames);
            to_drop -= dropped;
            output.iter_mut().for_each(|plane| *plane = &plane[dropped..]);
            consume(&output)?;
            // Each update reads the clock, which would take a twentieth of a plain fold.
            if total.is_multiple_of(PROGRESS_FRAMES) {
                progress.set_position(total);
            }
        }
        drop(progress);

        if let Supply::Files { programme, service } = &mut self.supply {
            programme.take_warnings().into_iter().for_each(warn);
            if let Some(service) = service.as_ref().filter(|_| service_total > total) {
                warn(format!("{}: it is longer than the programme, and is cut", service.name));
            }
        }
        match self.engine.status().replaced_samples {
            0 => {}
            count => warn(format!(
                "{}: {count} sample{} NaN, infinite or absurdly large, and taken as silence",
                self.name,
                if count == 1 { " was" } else { "s were" }
            )),
        }
        Ok(total)
    }
}

impl Supply {
    fn service_channels(&self) -> usize {
        match self {
            Supply::Files { service: Some(service), .. } => service.channels,
            _ => 0,
        }
    }

    fn is_float(&self) -> bool {
        matches!(self, Supply::Files { programme, .. } if programme.format.is_float())
    }

    /// Fills a block of each, with silence after the programme's end. Returns the frames found.
    fn fill(
        &mut self,
        planes: &mut [&mut [f64]],
        side_chain: &mut [&mut [f64]],
    ) -> Result<(usize, usize)> {
        match self {
            Supply::Silence(left) => {
                let found = (*left).min(BLOCK as u64);
                *left -= found;
                silence_from(planes, 0);
                Ok((found as usize, 0))
            }
            Supply::Files { programme, service } => {
                let found = programme.read(planes)?;
                let service_found = match service {
                    Some(service) => service.read(side_chain)?,
                    None => 0,
                };
                silence_from(planes, found);
                silence_from(side_chain, found.min(service_found));
                Ok((found, service_found))
            }
        }
    }
}

/// It draws only on a terminal, and clears itself when it is dropped.
fn progress_bar(frames: Option<u64>) -> ProgressBar {
    let (bar, template) = match frames {
        _ if is_quiet() => return ProgressBar::hidden(),
        Some(frames) => (ProgressBar::new(frames), "{wide_bar} {percent:>3} %, {eta} left"),
        None => (ProgressBar::no_length(), "{spinner} {human_pos} frames"),
    };
    let style = ProgressStyle::with_template(template).expect("a valid template");
    bar.with_style(style).with_finish(ProgressFinish::AndClear)
}
