//! An open window, as the host's thread sees it.

use std::error::Error;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::NativeSize;
use nice_plug::editor::{Editor, HostMethods, ParentWindowHandle, ResizeHint};
use nice_plug_egui::{
    EguiEditorState, EguiNiceSettings, RepaintNotifier, baseview, create_egui_editor,
};

use super::geometry::Geometry;
use super::handler::{Embed, Handler, IS_X11};
use crate::shared::Shared;

/// Where a window goes, and who is told of it.
pub struct Placement {
    pub parent: Option<ParentWindowHandle>,
    pub wait_for_parent: bool,
    pub host: Option<HostMethods>,
    pub embed: Embed,
}

/// Dropping it closes it, and passes on a panic of its thread.
pub struct Window {
    pub(super) inner: baseview::Window,
    /// Dropped second, when the thread has been told to stop.
    _thread_end: ThreadEnd,
}

impl Window {
    /// Shows it at once if it has a parent.
    pub(crate) fn open(
        shared: Arc<Shared>,
        context: GuiContext,
        geometry: Geometry,
        placement: Placement,
    ) -> Result<Window, Box<dyn Error>> {
        let Placement { parent, wait_for_parent, host, embed } = placement;
        let state = EguiEditorState::from_size(geometry.opening_size(), 1.0);
        let mut settings =
            EguiNiceSettings::new().with_tile("Fold775").with_resize_hint(ResizeHint::resizable());
        // The poller asks for our frames. The library's first poll would come before the window is
        // shown, and on X11 it would then stay black for good. Showing starts the drawing there.
        if IS_X11 {
            settings.repaint_poll_interval = Duration::from_secs(24 * 60 * 60);
        }
        // Nothing uses these, and software OpenGL pays for them in every frame.
        settings.graphics.dithering = false;
        (settings.graphics.gl_config.depth_bits, settings.graphics.gl_config.stencil_bits) = (0, 0);
        let (alive, ended) = mpsc::channel();
        let _thread_end = ThreadEnd(ended);
        let handler = Handler::new(shared, geometry, embed, alive);
        let inner = create_egui_editor(state, RepaintNotifier::new(), settings, handler)
            .ok_or("no editor")?
            .spawn(parent, wait_for_parent, None, context, host)?
            .window;
        let window = Window { inner, _thread_end };
        // On X11 this also waits for the thread's event loop to run. The loop forgets a stop that
        // comes before it, and the host would wait for ever.
        if parent.is_some() || IS_X11 {
            window.set_visible(parent.is_some())?;
        }
        Ok(window)
    }

    pub fn size(&self) -> NativeSize<u32> {
        let size = self.inner.size();
        NativeSize::from_logical_or_physical(size.logical, size.physical)
    }

    pub fn resize(&self, size: NativeSize<u32>) -> Result<(), baseview::Error> {
        self.inner.resize(size)
    }

    pub fn set_visible(&self, is_visible: bool) -> Result<(), baseview::Error> {
        if is_visible { self.inner.show() } else { self.inner.hide() }
    }

    /// Makes the calls to the host that the window's thread has left for this one.
    pub fn attend(&self) {
        self.inner.host_main_thread_callback();
    }
}

/// On X11 a window has a thread, which the library does not always wait for. Still freeing OpenGL,
/// it would crash a host that quits or unloads the plugin right after closing the editor.
struct ThreadEnd(Receiver<()>);

impl Drop for ThreadEnd {
    fn drop(&mut self) {
        // Nothing is ever sent: this returns when the sender goes with its thread.
        self.0.recv_timeout(Duration::from_secs(10)).ok();
    }
}
