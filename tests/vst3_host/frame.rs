//! The host's side of an editor: its frame, its run loop and its hold on the view.

use std::cell::{Cell, RefCell};
use std::ffi::c_void;
use std::rc::Rc;

use nice_plug::wrapper::vst3::vst3::Steinberg::Linux::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::IEditControllerTrait;
use nice_plug::wrapper::vst3::vst3::Steinberg::*;
use nice_plug::wrapper::vst3::vst3::{Class, ComPtr, ComRef, ComWrapper};

use crate::display::{Desktop, wait_until};
use crate::host::Host;

pub struct Frame {
    desktop: Rc<Desktop>,
    pub timers: RefCell<Vec<ComPtr<ITimerHandler>>>,
    pub is_resizable: Cell<bool>,
    /// With this it acts as Ardour does: it agrees to a smaller size and then sets the view back,
    /// until a view of fixed size has asked.
    pub floor: Cell<Option<(u32, u32)>>,
    size_to_give: Cell<Option<(u32, u32)>>,
}

impl Class for Frame {
    type Interfaces = (IPlugFrame, IRunLoop);
}

impl IPlugFrameTrait for Frame {
    unsafe fn resizeView(&self, view: *mut IPlugView, size: *mut ViewRect) -> tresult {
        if !self.is_resizable.get() {
            return kResultFalse;
        }
        // SAFETY: the plugin passes itself and a size. The interface has the host answer in the
        // same call.
        unsafe {
            let (view, asked) =
                (ComRef::from_raw(view).unwrap(), ((*size).right as u32, (*size).bottom as u32));
            match self.floor.get() {
                Some(_) if view.canResize() != kResultOk => self.floor.set(Some(asked)),
                Some(floor) => {
                    let size = (asked.0.max(floor.0), asked.1.max(floor.1));
                    self.desktop.resize(size);
                    self.size_to_give.set(Some(size));
                }
                None => self.desktop.resize(asked),
            }
            view.onSize(size)
        }
    }
}

impl IRunLoopTrait for Frame {
    unsafe fn registerEventHandler(&self, _: *mut IEventHandler, _: FileDescriptor) -> tresult {
        panic!("this host does not watch descriptors, and would miss their leak")
    }

    unsafe fn unregisterEventHandler(&self, _: *mut IEventHandler) -> tresult {
        kInvalidArgument
    }

    unsafe fn registerTimer(&self, timer: *mut ITimerHandler, _: TimerInterval) -> tresult {
        // SAFETY: the plugin passes a live handler.
        self.timers.borrow_mut().push(unsafe { ComRef::from_raw(timer) }.unwrap().to_com_ptr());
        kResultOk
    }

    unsafe fn unregisterTimer(&self, timer: *mut ITimerHandler) -> tresult {
        self.timers.borrow_mut().retain(|it| it.as_ptr() != timer);
        kResultOk
    }
}

pub struct View {
    pub view: ComPtr<IPlugView>,
    pub frame: ComWrapper<Frame>,
    desktop: Rc<Desktop>,
}

impl View {
    /// With a frame, but not attached.
    pub fn new(host: &Host, desktop: &Rc<Desktop>) -> View {
        let frame = ComWrapper::new(Frame {
            desktop: Rc::clone(desktop),
            timers: RefCell::default(),
            is_resizable: Cell::new(true),
            floor: Cell::new(None),
            size_to_give: Cell::new(None),
        });
        // SAFETY: the name is a C string, and the frame is alive.
        unsafe {
            let view = ComPtr::from_raw(host.controller.createView(c"editor".as_ptr())).unwrap();
            assert_eq!(view.setFrame(frame.as_com_ref().unwrap().as_ptr()), kResultOk);
            View { view, frame, desktop: Rc::clone(desktop) }
        }
    }

    pub fn opened(host: &Host, desktop: &Rc<Desktop>) -> View {
        let view = View::new(host, desktop);
        desktop.resize(view.size());
        assert!(view.attach());
        view
    }

    pub fn attach(&self) -> bool {
        let parent = self.desktop.socket as usize as *mut c_void;
        // SAFETY: that is how X11's windows are passed.
        unsafe { self.view.attached(parent, c"X11EmbedWindowID".as_ptr()) == kResultOk }
    }

    pub fn remove(&self) -> bool {
        // SAFETY: it takes no pointers.
        unsafe { self.view.removed() == kResultOk }
    }

    pub fn take_frame_away(&self) {
        // SAFETY: null is how that is done.
        assert_eq!(unsafe { self.view.setFrame(std::ptr::null_mut()) }, kResultOk);
    }

    pub fn size(&self) -> (u32, u32) {
        let mut size = rectangle((0, 0));
        // SAFETY: `size` is there to be written.
        assert_eq!(unsafe { self.view.getSize(&mut size) }, kResultOk);
        (size.right as u32, size.bottom as u32)
    }

    /// As when the user drags the host's frame. Returns the size that the plugin allows.
    pub fn drag_to(&self, size: (u32, u32)) -> (u32, u32) {
        let mut size = rectangle(size);
        // SAFETY: `size` is filled in.
        let outcomes =
            unsafe { [self.view.checkSizeConstraint(&mut size), self.view.onSize(&mut size)] };
        assert_eq!(outcomes, [kResultOk; 2]);
        self.desktop.resize((size.right as u32, size.bottom as u32));
        self.size()
    }

    pub fn set_scale(&self, scale: f32) -> bool {
        let support = self.view.cast::<IPlugViewContentScaleSupport>().unwrap();
        // SAFETY: it takes no pointers.
        unsafe { support.setContentScaleFactor(scale) == kResultOk }
    }

    /// Runs the host's loop.
    #[track_caller]
    pub fn run_until(&self, what: &str, mut is_so: impl FnMut() -> bool) {
        wait_until(what, || {
            let timers = self.frame.timers.borrow().clone();
            // SAFETY: we hold a reference to each.
            timers.iter().for_each(|timer| unsafe { timer.onTimer() });
            if let Some(size) = self.frame.size_to_give.take() {
                // SAFETY: the size is filled in.
                unsafe { self.view.onSize(&mut rectangle(size)) };
            }
            is_so()
        });
    }
}

fn rectangle((width, height): (u32, u32)) -> ViewRect {
    ViewRect { left: 0, top: 0, right: width as i32, bottom: height as i32 }
}
