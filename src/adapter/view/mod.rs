//! The editor in a host's frame, alike in both formats. Only the host's main thread comes here.
//! `edits` carries what the user does to the host, and `system` is what each window system needs.
//!
//! A host may answer any call with calls of its own, so nothing stays borrowed across one.

pub(super) mod edits;
mod system;

use std::cell::{Cell, RefCell};
use std::error::Error;
use std::ffi::c_void;
use std::fmt::Display;
use std::ptr::NonNull;
use std::rc::Rc;
use std::sync::Arc;

use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{NativeSize, Size};
use nice_plug::editor::{HostCallbacks, HostMainThreadCaller, HostMethods, ParentWindowHandle};

use crate::editor::window::{Geometry, Placement, Window};
use crate::log;
use crate::shared::Shared;

/// In pixels; on macOS, in points.
pub(super) type FrameSize = NativeSize<u32>;

const SCALES: std::ops::RangeInclusive<f64> = 0.5..=4.0;
/// X11 counts a window's pixels in 16 bits.
const LONGEST_SIDE: u32 = i16::MAX as u32;

/// Asks the host for a frame of another size, and tells whether it agrees.
type RequestResize = Rc<dyn Fn(FrameSize) -> bool>;

pub(super) struct View {
    shared: Arc<Shared>,
    context: GuiContext,
    request_resize: RequestResize,
    geometry: Geometry,
    window: RefCell<Option<Rc<Window>>>,
    /// The size that the host has last been told, or has set.
    frame: Cell<Option<FrameSize>>,
    /// Whether the host may have made its frame for an earlier scale.
    is_frame_stale: Cell<bool>,
}

impl View {
    /// `None` on a system that cannot show the editor.
    pub(super) fn new(
        shared: Arc<Shared>,
        context: GuiContext,
        request_resize: impl Fn(FrameSize) -> bool + 'static,
    ) -> Option<View> {
        system::prepare().inspect_err(|why| tracing::error!("there is no editor: {why}")).ok()?;
        Some(View {
            geometry: Geometry::new(Arc::clone(&shared), system::scale(), system::screen()),
            shared,
            context,
            request_resize: Rc::new(request_resize),
            window: RefCell::default(),
            frame: Cell::default(),
            is_frame_stale: Cell::default(),
        })
    }

    fn window(&self) -> Option<Rc<Window>> {
        self.window.borrow().clone()
    }

    pub(super) fn is_open(&self) -> bool {
        self.window().is_some()
    }

    /// For the host.
    pub(super) fn size(&self) -> FrameSize {
        let size = self.window().map_or_else(|| self.geometry.saved_size(), |it| it.size());
        self.frame.set(Some(size));
        size
    }

    pub(super) fn nearest_size(&self, size: FrameSize) -> FrameSize {
        self.geometry.nearest_size(size)
    }

    /// Takes a size outside the limits too; the editor shrinks to fit it.
    pub(super) fn set_size(&self, size: FrameSize) -> bool {
        if ![size.width, size.height].iter().all(|side| (1..=LONGEST_SIDE).contains(side)) {
            return false;
        }
        self.frame.set(Some(size));
        self.geometry.save_size(size);
        self.window().is_none_or(|window| attempt("resized", || window.resize(size)).is_some())
    }

    pub(super) fn set_scale(&self, scale: f64) -> bool {
        // On macOS sizes are in points, and the system scales them.
        if cfg!(target_os = "macos") || !SCALES.contains(&scale) {
            return false;
        }
        let window = self.window();
        let before = window.as_ref().map(|window| window.size());
        let ratio = self.geometry.set_scale(scale);
        if ratio == 1.0 {
            return true;
        }
        self.is_frame_stale.set(self.frame.get().is_some());
        if let Some((window, before)) = window.zip(before) {
            let scaled = |side: u32| ((f64::from(side) * ratio).round() as u32).min(LONGEST_SIDE);
            let size = FrameSize::new(scaled(before.width), scaled(before.height));
            attempt("resized", || window.resize(size));
            self.fit_frame(&window, Some(before));
        }
        true
    }

    /// Opens and shows the window. On X11 it calls `wake` from its own thread to ask for
    /// [`attend`](Self::attend).
    pub(super) fn open(
        &self,
        parent: ParentWindowHandle,
        wake: impl FnMut() + Send + 'static,
    ) -> bool {
        if self.is_open() {
            return false;
        }
        let host = HostMethods {
            callbacks: Box::new(Callbacks(Rc::clone(&self.request_resize))),
            main_thread_caller: Box::new(Wake(wake)),
        };
        let (parent, host, embed) = (Some(parent), Some(host), system::embed);
        let placement = Placement { parent, wait_for_parent: false, host, embed };
        let (shared, context) = (Arc::clone(&self.shared), self.context.clone());
        let open = || Window::open(shared, context, self.geometry.clone(), placement);
        let Some(window) = attempt("opened with OpenGL", open).map(Rc::new) else { return false };
        self.window.replace(Some(Rc::clone(&window)));
        let frame = self.frame.get();
        if self.is_frame_stale.get() || frame != Some(window.size()) {
            self.fit_frame(&window, frame);
        }
        true
    }

    /// Has the host's frame fit the window, or else the window fit the `frame`.
    fn fit_frame(&self, window: &Window, frame: Option<FrameSize>) {
        self.is_frame_stale.set(false);
        if !(self.request_resize)(window.size())
            && let Some(frame) = frame
        {
            attempt("resized", || window.resize(frame));
        }
    }

    pub(super) fn set_visible(&self, is_visible: bool) -> bool {
        let set =
            |window: Rc<Window>| attempt("shown or hidden", || window.set_visible(is_visible));
        self.window().and_then(set).is_some()
    }

    /// Makes the calls to the host that the window's thread has asked for.
    pub(super) fn attend(&self) {
        if let Some(window) = self.window() {
            // The host may close it meanwhile, and then it is dropped here, inside the guard.
            log::guard(move || window.attend());
        }
    }

    /// False if it was not open.
    pub(super) fn close(&self) -> bool {
        // Closing passes on a panic that has ended the window's thread.
        self.window.take().map(|window| log::guard(|| drop(window))).is_some()
    }
}

impl Drop for View {
    fn drop(&mut self) {
        self.close();
    }
}

/// A host's window, from the pointer or number by which both formats pass it.
pub(super) fn parent_window(handle: NonNull<c_void>) -> Option<ParentWindowHandle> {
    Some(cfg_select! {
        windows => ParentWindowHandle::Win32Hwnd((handle.as_ptr() as isize).try_into().ok()?),
        target_os = "macos" => ParentWindowHandle::AppKitNsView(handle),
        _ => ParentWindowHandle::XcbWindow(handle.addr().try_into().ok()?),
    })
}

fn attempt<T, E: Display>(done: &str, work: impl FnOnce() -> Result<T, E>) -> Option<T> {
    let outcome = log::guard(work)?;
    outcome.inspect_err(|why| tracing::error!("the editor could not be {done}: {why}")).ok()
}

struct Callbacks(RequestResize);

impl HostCallbacks for Callbacks {
    fn request_resize(&mut self, size: Size, scale: f64) -> Result<(), Box<dyn Error>> {
        let is_granted = (self.0)(FrameSize::from_size(size, scale));
        if is_granted { Ok(()) } else { Err("the host keeps its frame's size".into()) }
    }

    fn destroyed(&mut self) {
        tracing::error!("the editor's window has closed by itself");
    }
}

struct Wake<F>(F);

impl<F: FnMut() + Send + 'static> HostMainThreadCaller for Wake<F> {
    fn call_main_thread(&mut self) {
        (self.0)();
    }
}
