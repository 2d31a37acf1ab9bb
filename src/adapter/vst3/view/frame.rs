//! The host's `IPlugFrame`, which the editor asks for another size.
//!
//! On Linux, Ardour agrees to a size below the one that a view opened with, but keeps that as its
//! floor. It lowers the floor only for a view that cannot be resized. So we ask once more as such a
//! view, and a last time when it has had time to lower the floor.

use std::cell::{Cell, RefCell};
use std::time::{Duration, Instant};

use crate::adapter::view::FrameSize;
use crate::adapter::vst3::Steinberg::{
    IPlugFrame, IPlugFrameTrait, IPlugView, ViewRect, kResultOk,
};
use crate::adapter::vst3::int32;
use crate::adapter::vst3::vst3::ComPtr;

const TIME_TO_LOWER_THE_FLOOR: Duration = Duration::from_millis(300);

/// How far a request for a size below the floor has come.
#[derive(Clone, Copy)]
enum Shrinking {
    Granted,
    FloorLowered(Instant),
}

#[derive(Default)]
pub(super) struct Frame {
    pub(super) host: RefCell<Option<ComPtr<IPlugFrame>>>,
    /// The host's pointer to us.
    pub(super) view: Cell<*mut IPlugView>,
    floor: Cell<Option<FrameSize>>,
    shrinking: Cell<Option<(FrameSize, Shrinking)>>,
    is_posing_as_fixed: Cell<bool>,
}

impl Frame {
    /// Tells whether the host agrees.
    pub(super) fn resize(&self, size: FrameSize) -> bool {
        self.shrinking.set(None);
        let is_granted = self.ask(size);
        let is_below = |floor: FrameSize| size.width < floor.width || size.height < floor.height;
        if is_granted && self.floor.get().is_some_and(is_below) {
            self.shrinking.set(Some((size, Shrinking::Granted)));
        }
        is_granted
    }

    fn ask(&self, size: FrameSize) -> bool {
        let Some(host) = self.host.borrow().clone() else { return false };
        // SAFETY: we hold a reference to the frame, and let it go when the view is dropped.
        unsafe { host.resizeView(self.view.get(), &mut rectangle(size)) == kResultOk }
    }

    /// Call it at every tick of the host's timer, which only Linux has.
    pub(super) fn attend(&self) {
        match self.shrinking.get() {
            Some((size, Shrinking::Granted)) => {
                self.shrinking.set(Some((size, Shrinking::FloorLowered(Instant::now()))));
                self.floor.set(Some(size));
                self.is_posing_as_fixed.set(true);
                self.ask(size);
                self.is_posing_as_fixed.set(false);
            }
            Some((size, Shrinking::FloorLowered(at))) if at.elapsed() > TIME_TO_LOWER_THE_FLOOR => {
                self.shrinking.set(None);
                self.ask(size);
            }
            _ => {}
        }
    }

    pub(super) fn note_opening(&self, size: FrameSize) {
        self.floor.set(Some(size));
        self.shrinking.set(None);
    }

    pub(super) fn can_resize(&self) -> bool {
        !self.is_posing_as_fixed.get()
    }
}

pub(super) fn rectangle(size: FrameSize) -> ViewRect {
    ViewRect { left: 0, top: 0, right: int32(size.width), bottom: int32(size.height) }
}

pub(super) fn frame_size(rectangle: &ViewRect) -> FrameSize {
    let side = |from: i32, to: i32| to.saturating_sub(from).max(0) as u32;
    FrameSize::new(side(rectangle.left, rectangle.right), side(rectangle.top, rectangle.bottom))
}
