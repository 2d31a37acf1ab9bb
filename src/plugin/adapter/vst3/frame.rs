//! The host's `IPlugFrame`, which the editor asks for another size.
//!
//! On Linux, Ardour agrees to every size but never shrinks below the one that a view opened with.
//! It moves that floor only for a view that cannot be resized. So where a host leaves a smaller size
//! unanswered, we ask once as such a view, and again when it has had time to move the floor.

use std::cell::{Cell, RefCell};
use std::time::{Duration, Instant};

use super::Steinberg::{IPlugFrame, IPlugFrameTrait, IPlugView, ViewRect, kResultOk};
use super::int32;
use super::vst3::ComPtr;
use crate::plugin::adapter::view::FrameSize;

const TIME_TO_MOVE_THE_FLOOR: Duration = Duration::from_millis(300);

#[derive(Default)]
pub(super) struct Frame {
    pub(super) host: RefCell<Option<ComPtr<IPlugFrame>>>,
    /// The host's pointer to us.
    pub(super) view: Cell<*mut IPlugView>,
    floor: Cell<Option<FrameSize>>,
    /// Whether the host has called `onSize` since we asked.
    is_answered: Cell<bool>,
    is_posing_as_fixed: Cell<bool>,
    /// What to ask for again, and when.
    repeat: Cell<Option<(FrameSize, Instant)>>,
}

impl Frame {
    /// Tells whether the host agrees.
    pub(super) fn resize(&self, size: FrameSize) -> bool {
        self.repeat.set(None);
        self.is_answered.set(false);
        let is_granted = self.ask(size);
        let is_below = |floor: FrameSize| size.width < floor.width || size.height < floor.height;
        let may_be_held = !self.is_answered.get() && self.floor.get().is_some_and(is_below);
        if cfg!(target_os = "linux") && is_granted && may_be_held {
            self.is_posing_as_fixed.set(true);
            self.ask(size);
            self.is_posing_as_fixed.set(false);
            self.repeat.set(Some((size, Instant::now() + TIME_TO_MOVE_THE_FLOOR)));
        }
        is_granted
    }

    fn ask(&self, size: FrameSize) -> bool {
        let Some(host) = self.host.borrow().clone() else { return false };
        // SAFETY: we hold a reference to the frame, and let it go when the view is dropped.
        unsafe { host.resizeView(self.view.get(), &mut rectangle(size)) == kResultOk }
    }

    /// Call it at every tick of the host's timer.
    pub(super) fn attend(&self) {
        if let Some((size, _)) = self.repeat.get().filter(|(_, due)| *due <= Instant::now()) {
            self.repeat.set(None);
            self.ask(size);
        }
    }

    pub(super) fn note_opening(&self, size: FrameSize) {
        self.floor.set(Some(size));
        self.repeat.set(None);
    }

    pub(super) fn note_answer(&self) {
        self.is_answered.set(true);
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
