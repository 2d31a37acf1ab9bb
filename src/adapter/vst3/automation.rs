//! A block's automation: the host's queue of points for each parameter, merged into order of time
//! with no storage for the points, so that there may be any number.
//!
//! VST3 joins points by lines, the first of which starts from the value before the block.

use arrayvec::ArrayVec;
use bs775_core::settings::Setting;

use super::Steinberg::Vst::{
    IParamValueQueue, IParamValueQueueTrait, IParameterChanges, IParameterChangesTrait,
};
use super::Steinberg::kResultOk;
use super::vst3::ComRef;
use crate::adapter::parameters::{Change, Event};
use crate::shared::Shared;

/// A line is followed in steps of this many frames, which the engine's ramps smooth.
const STEP: isize = 64;

#[derive(Clone, Copy)]
pub(super) struct Block {
    /// The frames before it. Steps fall on this count, and so not where the host cuts its blocks.
    pub(super) clock: usize,
    pub(super) frames: usize,
}

#[derive(Clone, Copy)]
struct Point {
    frame: isize,
    value: f64,
}

struct Lane<'call> {
    queue: ComRef<'call, IParamValueQueue>,
    id: u32,
    /// False for a switch or a list, which has nothing between its points.
    is_continuous: bool,
    /// The host's point that we are heading for, and its index.
    target: (Point, i32),
    /// The next to be applied: the target, or a step on the way.
    due: Point,
}

impl<'call> Lane<'call> {
    fn new(queue: ComRef<'call, IParamValueQueue>, shared: &Shared, block: Block) -> Option<Self> {
        // SAFETY: the queue lasts for the call.
        let id = unsafe { queue.getParameterId() };
        let setting = shared.parameters.setting(id)?;
        let parameter = shared.parameters.get(setting);
        // The line starts at the engine's value, since the host may have moved the parameter early.
        // Where the two agree the parameter's is used: it is exact, so a repeat of it is no change.
        let value = match setting.snap(parameter.value()) == shared.value(setting) {
            true => parameter.normalised(),
            false => parameter.to_normalised(shared.value(setting)),
        };
        let due = Point { frame: -1, value };
        let is_continuous = parameter.steps().is_none();
        Lane { queue, id, is_continuous, target: (due, -1), due }.advance(block)
    }

    fn point(&self, index: i32) -> Option<Point> {
        let (mut frame, mut value) = (0, 0.0);
        // SAFETY: the queue lasts for the call, and the index is within it.
        let is_there = unsafe {
            index < self.queue.getPointCount()
                && self.queue.getPoint(index, &mut frame, &mut value) == kResultOk
        };
        is_there.then_some(Point { frame: frame.max(0) as isize, value })
    }

    /// `None` after the last point.
    fn advance(mut self, block: Block) -> Option<Self> {
        let (from, (reached, index)) = (self.due, self.target);
        if from.frame == reached.frame {
            self.target = (self.point(index + 1)?, index + 1);
        }
        let to = self.target.0;
        let phase = (block.clock % STEP as usize) as isize;
        let frame = from.frame + STEP - (from.frame + phase).rem_euclid(STEP);
        self.due = if self.is_continuous && frame < to.frame.min(block.frames as isize) {
            let part = (frame - from.frame) as f64 / (to.frame - from.frame) as f64;
            Point { frame, value: from.value + part * (to.value - from.value) }
        } else {
            to
        };
        Some(self)
    }
}

pub(super) struct Lanes<'call> {
    lanes: ArrayVec<Lane<'call>, { Setting::COUNT }>,
    block: Block,
}

impl Lanes<'_> {
    /// # Safety
    ///
    /// `changes` must be null or outlive the result.
    pub(super) unsafe fn new(
        changes: *mut IParameterChanges,
        shared: &Shared,
        block: Block,
    ) -> Self {
        let mut lanes = ArrayVec::new();
        // SAFETY: by this function's contract; the queues live as long as their list.
        unsafe {
            if let Some(changes) = ComRef::from_raw(changes) {
                let queues = (0..changes.getParameterCount())
                    .filter_map(|index| ComRef::from_raw(changes.getParameterData(index)));
                let all = queues.filter_map(|queue| Lane::new(queue, shared, block));
                lanes.extend(all.take(Setting::COUNT));
            }
        }
        Lanes { lanes, block }
    }
}

impl Iterator for Lanes<'_> {
    type Item = Event;

    fn next(&mut self) -> Option<Event> {
        let earliest = (0..self.lanes.len()).min_by_key(|&lane| self.lanes[lane].due.frame)?;
        let lane = self.lanes.swap_remove(earliest);
        let (id, Point { frame, value }) = (lane.id, lane.due);
        self.lanes.extend(lane.advance(self.block));
        Some(Event { frame: frame as usize, id, change: Change::Normalised(value) })
    }
}
