//! `IPlugView`: the editor in a VST3 host, whose `frame` it asks for another size.

mod frame;

use std::cell::RefCell;
use std::ffi::{CStr, c_void};
use std::ptr::NonNull;
use std::rc::{Rc, Weak};
use std::sync::{Arc, mpsc};
use std::thread;

use nice_plug::prelude::PluginApi;

use self::frame::{Frame, frame_size, rectangle};
use super::Steinberg::Linux::{IRunLoop, IRunLoopTrait, ITimerHandler, ITimerHandlerTrait};
use super::Steinberg::{
    FIDString, IPlugFrame, IPlugView, IPlugViewContentScaleSupport,
    IPlugViewContentScaleSupportTrait, IPlugViewTrait, TBool, ViewRect, kInvalidArgument,
    kNotImplemented, kResultFalse, kResultOk, tresult,
};
use super::handler::Handler;
use super::vst3::{Class, ComPtr, ComRef, ComWrapper};
use super::{reply, result};
use crate::adapter::parameters::Edit;
use crate::adapter::view::{View, edits, parent_window};
use crate::log;
use crate::shared::Shared;

const PLATFORM: &CStr = cfg_select! {
    windows => c"HWND",
    target_os = "macos" => c"NSView",
    _ => c"X11EmbedWindowID",
};
const TICK_MILLISECONDS: u64 = 10;

pub(super) fn create(shared: &Arc<Shared>, handler: &Arc<Handler>) -> Option<ComPtr<IPlugView>> {
    // Only on X11 does the window have a thread of its own, whose edits must wait for the host's.
    let (queue, edits) = mpsc::channel();
    let (host_thread, direct) = (thread::current().id(), Arc::clone(handler));
    let context = edits::context(Arc::clone(shared), PluginApi::Vst3, move |edit| {
        if thread::current().id() == host_thread {
            direct.report(edit);
        } else {
            queue.send(edit).ok();
        }
    });
    let frame = Rc::new(Frame::default());
    let resized = Rc::clone(&frame);
    let view = View::new(Arc::clone(shared), context, move |size| resized.resize(size))?;
    let editor =
        Rc::new(Editor { view, frame: Rc::clone(&frame), edits, handler: Arc::clone(handler) });
    let view = PlugView { editor, timer: RefCell::default() };
    let view = ComWrapper::new(view).to_com_ptr::<IPlugView>()?;
    frame.view.set(view.as_ptr());
    Some(view)
}

struct Editor {
    view: View,
    frame: Rc<Frame>,
    edits: mpsc::Receiver<Edit>,
    handler: Arc<Handler>,
}

impl Editor {
    fn report_edits(&self) {
        self.edits.try_iter().for_each(|edit| self.handler.report(edit));
    }
}

/// How a plugin gets time on a Linux host's thread.
struct Timer {
    run_loop: ComPtr<IRunLoop>,
    tick: ComPtr<ITimerHandler>,
}

impl Timer {
    fn start(run_loop: ComPtr<IRunLoop>, editor: Weak<Editor>) -> Option<Timer> {
        let tick = ComWrapper::new(Tick(editor)).to_com_ptr::<ITimerHandler>()?;
        // SAFETY: we hold a reference to each, until the timer is taken away again.
        let outcome = unsafe { run_loop.registerTimer(tick.as_ptr(), TICK_MILLISECONDS) };
        (outcome == kResultOk).then(|| Timer { run_loop, tick })
    }
}

impl Drop for Timer {
    fn drop(&mut self) {
        // SAFETY: we hold a reference to each.
        unsafe { self.run_loop.unregisterTimer(self.tick.as_ptr()) };
    }
}

struct Tick(Weak<Editor>);

impl Class for Tick {
    type Interfaces = (ITimerHandler,);
}

impl ITimerHandlerTrait for Tick {
    unsafe fn onTimer(&self) {
        log::guard(|| {
            let Some(editor) = self.0.upgrade() else { return };
            editor.view.attend();
            editor.frame.attend();
            editor.report_edits();
        });
    }
}

struct PlugView {
    editor: Rc<Editor>,
    timer: RefCell<Option<Timer>>,
}

impl Class for PlugView {
    type Interfaces = (IPlugView, IPlugViewContentScaleSupport);
}

impl PlugView {
    /// Keeps a timer for as long as there is both a window and a frame.
    fn renew_timer(&self) {
        drop(self.timer.take());
        let frame = self.editor.frame.host.borrow().clone().filter(|_| self.editor.view.is_open());
        let run_loop = frame.and_then(|frame| frame.cast::<IRunLoop>());
        self.timer.replace(run_loop.and_then(|it| Timer::start(it, Rc::downgrade(&self.editor))));
    }

    fn close(&self) -> bool {
        drop(self.timer.take());
        let was_open = self.editor.view.close();
        // Closing ends any gesture.
        self.editor.report_edits();
        was_open
    }
}

impl Drop for PlugView {
    fn drop(&mut self) {
        self.editor.frame.host.take();
        log::guard(|| self.close());
    }
}

impl IPlugViewTrait for PlugView {
    guarded!(
        unsafe fn isPlatformTypeSupported(&self, platform: FIDString) -> tresult {
            // SAFETY: the host passes a C string.
            result(!platform.is_null() && unsafe { CStr::from_ptr(platform) } == PLATFORM)
        }

        unsafe fn attached(&self, parent: *mut c_void, platform: FIDString) -> tresult {
            // SAFETY: the host's argument passes on.
            let is_supported = unsafe { self.isPlatformTypeSupported(platform) } == kResultOk;
            let parent = NonNull::new(parent).filter(|_| is_supported).and_then(parent_window);
            let Some(parent) = parent else { return kInvalidArgument };
            let is_open = self.editor.view.open(parent, || ());
            self.editor.frame.note_opening(self.editor.view.size());
            self.renew_timer();
            result(is_open)
        }

        unsafe fn removed(&self) -> tresult {
            result(self.close())
        }

        // The window gets its input from the system. What the host offers here stays the host's.
        unsafe fn onWheel(&self, _: f32) -> tresult {
            kResultFalse
        }

        unsafe fn onKeyDown(&self, _: u16, _: i16, _: i16) -> tresult {
            kResultFalse
        }

        unsafe fn onKeyUp(&self, _: u16, _: i16, _: i16) -> tresult {
            kResultFalse
        }

        unsafe fn onFocus(&self, _: TBool) -> tresult {
            kNotImplemented
        }

        unsafe fn getSize(&self, size: *mut ViewRect) -> tresult {
            // SAFETY: the host provides `size` for this.
            unsafe { reply(size, Some(rectangle(self.editor.view.size()))) }
        }

        unsafe fn onSize(&self, size: *mut ViewRect) -> tresult {
            // SAFETY: the host has filled in `size`.
            let Some(size) = (unsafe { size.as_ref() }) else { return kInvalidArgument };
            result(self.editor.view.set_size(frame_size(size)))
        }

        unsafe fn setFrame(&self, frame: *mut IPlugFrame) -> tresult {
            // SAFETY: the host passes null or a live frame, to which this adds a reference.
            self.editor
                .frame
                .host
                .replace(unsafe { ComRef::from_raw(frame) }.map(|it| it.to_com_ptr()));
            self.renew_timer();
            kResultOk
        }

        unsafe fn canResize(&self) -> tresult {
            result(self.editor.frame.can_resize())
        }

        unsafe fn checkSizeConstraint(&self, size: *mut ViewRect) -> tresult {
            // SAFETY: the host has filled in `size`, and lets us change it.
            let Some(size) = (unsafe { size.as_mut() }) else { return kInvalidArgument };
            let nearest = rectangle(self.editor.view.nearest_size(frame_size(size)));
            size.right = size.left.saturating_add(nearest.right);
            size.bottom = size.top.saturating_add(nearest.bottom);
            kResultOk
        }
    );
}

impl IPlugViewContentScaleSupportTrait for PlugView {
    guarded!(
        unsafe fn setContentScaleFactor(&self, scale: f32) -> tresult {
            result(self.editor.view.set_scale(scale.into()))
        }
    );
}
