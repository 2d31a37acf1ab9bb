//! What runs inside the window: on X11 on a thread of its own, elsewhere on the host's.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};

use egui::{Align2, Context, FontId, Rgba, Ui, Vec2, ViewportCommand, vec2};
use glow::HasContext;
use nice_plug::context::gui::GuiContext;
use nice_plug_egui::baseview::{HandlerError, WindowSize};
use nice_plug_egui::{Frame, NiceEguiApp};
use raw_window_handle::{HasWindowHandle, RawWindowHandle};

use super::Adopt;
use super::geometry::Geometry;
use crate::editor::app::App;
use crate::editor::keys::Kept;
use crate::editor::redraw::{self, IsVisible};
use crate::editor::style::{self, colour};
use crate::log;
use crate::shared::{Background, Shared};

pub(super) const IS_X11: bool = cfg!(all(unix, not(target_os = "macos")));

/// In pixels per point. A frame so small that it needs less cuts the editor off.
const TINIEST: f32 = 0.25;

/// How long a window may take to get the size that it has asked for.
const RESIZE_PATIENCE: Duration = Duration::from_secs(1);

const FAULT: &str = "The editor has stopped because of a fault in Fold775. The audio is not \
    affected.\nClose this window and open it again. The cause is in plugin.log.";

/// A window inside a host's.
pub trait Embedding: Send {
    /// Gives the host the keys that the editor does not keep.
    fn end_frame(&mut self, kept: Kept);

    /// Some hosts only hide a window that the user closes, and do not say so.
    fn visibility(&self) -> IsVisible;

    /// For a system on which a dialog cannot belong to a window inside another.
    fn dialog_parent(&self) -> Option<Adopt> {
        None
    }
}

/// Does what the system needs for a new window inside a host's.
pub type Embed = fn(RawWindowHandle) -> Option<Box<dyn Embedding>>;

thread_local! {
    static THREAD_ALIVE: Cell<Option<Sender<()>>> = const { Cell::new(None) };
}

/// Dropped with the window.
pub(super) struct Handler {
    shared: Arc<Shared>,
    geometry: Geometry,
    embed: Embed,
    /// On X11 it is dropped when the window's thread ends.
    alive: Option<Sender<()>>,
    /// It starts with the first frame, because the library must not be asked for one earlier.
    poller: Option<Background>,
    /// `None` after a panic.
    app: Option<App>,
    embedding: Option<Box<dyn Embedding>>,
    /// The zoom and the smallest size that the window has been sized for.
    sized_for: (f32, Vec2),
    /// The size in pixels that the window has been asked to leave, and when.
    leaving: Option<(Vec2, Instant)>,
    /// egui's own factor in the last frame; `None` before the first.
    egui_zoom: Option<f32>,
}

impl Handler {
    pub(super) fn new(
        shared: Arc<Shared>,
        geometry: Geometry,
        embed: Embed,
        alive: Sender<()>,
    ) -> Handler {
        let shape = geometry.shape();
        Handler {
            shared,
            geometry,
            embed,
            alive: Some(alive),
            poller: None,
            app: None,
            embedding: None,
            sized_for: (shape.zoom, shape.smallest),
            leaving: None,
            egui_zoom: None,
        }
    }

    /// Draws at the wanted scale, or smaller where the host's frame would cut the editor off.
    /// False if the window has yet to draw anything, and the scale is not right before the next
    /// frame.
    fn follow_scale(&mut self, egui: &Context, window: WindowSize) -> bool {
        self.geometry.note_window_scale(window.scale_factor);
        let pixels = vec2(window.physical.width as f32, window.physical.height as f32);
        let points = pixels / egui.pixels_per_point();
        let before = self.egui_zoom.replace(egui.zoom_factor());
        // The library would resize the window by itself whenever egui's factor has changed.
        if before.is_some_and(|before| before != egui.zoom_factor()) {
            egui.send_viewport_cmd(ViewportCommand::InnerSize(points));
        }
        let shape = self.geometry.shape();
        let (wanted, smallest) = (shape.pixels_per_point, shape.smallest);
        if std::mem::replace(&mut self.sized_for, (shape.zoom, smallest)) != self.sized_for {
            let size = shape.size * wanted / egui.pixels_per_point();
            egui.send_viewport_cmd(ViewportCommand::InnerSize(size));
            self.leaving = Some((pixels, Instant::now()));
        }
        self.leaving.take_if(|(size, asked)| *size != pixels || asked.elapsed() > RESIZE_PATIENCE);
        if self.leaving.is_some() {
            egui.request_repaint_after(RESIZE_PATIENCE);
            return true;
        }
        // A size is rounded to whole pixels.
        let fits = (smallest * wanted - pixels).max_elem() < 1.0;
        let scale = if fits { wanted } else { (pixels / smallest).min_elem().max(TINIEST) };
        let factor = scale / window.scale_factor as f32;
        egui.set_zoom_factor(factor);
        before.is_some() || factor == egui.zoom_factor()
    }

    fn start_poller(&mut self, frame: &Frame) {
        if let (None, Some(app)) = (&self.poller, &self.app) {
            let is_visible = self.embedding.as_ref().map(|it| it.visibility());
            let waker = frame.baseview_window().waker();
            self.poller = Some(redraw::start_poller(
                Arc::clone(&app.redraw),
                is_visible.unwrap_or(Box::new(|| true)),
                IS_X11 && is_in_software(frame),
                move || waker.request_redraw(),
            ));
        }
    }
}

impl NiceEguiApp for Handler {
    fn build(
        &mut self,
        egui: Context,
        host: GuiContext,
        frame: &mut Frame,
    ) -> Result<(), HandlerError> {
        THREAD_ALIVE.set(self.alive.take().filter(|_| IS_X11));
        // The library passes it to OpenGL as it is, so it must not be made linear.
        let [red, green, blue, _] = colour::PANEL.to_normalized_gamma_f32();
        frame.set_clear_color(Rgba::from_rgb(red, green, blue));
        self.app = log::guard(|| {
            let window = frame.baseview_window();
            self.geometry.note_window_scale(window.scale_factor());
            self.embedding = window.window_handle().ok().and_then(|it| (self.embed)(it.as_raw()));
            style::install(&egui);
            let presets = bs775_core::config::folder().map(|folder| folder.join("Presets"));
            let mut app = App::new(Arc::clone(&self.shared), host, presets);
            let own = window.platform_handle();
            let adopt = self.embedding.as_ref().and_then(|it| it.dialog_parent());
            app.file_dialog.set_parent(adopt.unwrap_or(Box::new(move |it| it.set_parent(&own))));
            app
        });
        Ok(())
    }

    fn resized(&mut self, _: WindowSize) {
        self.app.iter().for_each(|app| app.redraw.request());
    }

    fn ui(&mut self, ui: &mut Ui, frame: &mut Frame) {
        // On Windows and macOS the caller is the system, so a panic must end here.
        let drawn = log::guard(|| {
            self.start_poller(frame);
            let is_ready = self.follow_scale(ui.ctx(), frame.baseview_window().size());
            match &mut self.app {
                Some(app) if is_ready => app.show(ui),
                Some(_) => {}
                None => show_fault(ui),
            }
            #[cfg(feature = "editor-tests")]
            assert!(self.app.is_none() || !self.is_asked_to_panic(), "a test asked for this");
        });
        if drawn.is_none() && self.app.is_some() {
            log::guard(|| drop((self.poller.take(), self.app.take())));
            ui.ctx().request_repaint();
        }
        if let Some(embedding) = &mut self.embedding {
            log::guard(|| embedding.end_frame(Kept::take(ui.ctx())));
        }
    }
}

#[cfg(feature = "editor-tests")]
impl Handler {
    fn is_asked_to_panic(&self) -> bool {
        *bs775_core::sync::lock(&self.shared.editor_state) == "panic"
    }
}

/// Whether Mesa draws with the CPU.
#[expect(unsafe_code, reason = "OpenGL is a C interface")]
fn is_in_software(frame: &Frame) -> bool {
    let Some(context) = frame.baseview_window().gl_context() else { return false };
    // SAFETY: this is the window's own context, on its own thread, and it is not painting.
    unsafe {
        let name = context.make_current().map(|()| frame.gl().get_parameter_string(glow::RENDERER));
        context.make_not_current().ok();
        name.is_ok_and(|name| name.contains("llvmpipe"))
    }
}

fn show_fault(ui: &Ui) {
    let (window, painter) = (ui.ctx().content_rect(), ui.painter());
    let font = FontId::proportional(15.0);
    painter.text(window.center(), Align2::CENTER_CENTER, FAULT, font, colour::TEXT);
}
