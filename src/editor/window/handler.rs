//! What runs inside the window: on X11 on a thread of its own, elsewhere on the host's.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::mpsc::Sender;
use std::time::Duration;

use egui::{Align2, Context, FontId, Ui, ViewportCommand, vec2};
use nice_plug::context::gui::GuiContext;
use nice_plug_egui::baseview::{HandlerError, WindowSize};
use nice_plug_egui::{Frame, NiceEguiApp};
use raw_window_handle::{HasWindowHandle, RawWindowHandle};

use super::geometry::Geometry;
use crate::editor::app::App;
use crate::editor::keys::Kept;
use crate::editor::preferences::SMALLEST;
use crate::editor::style::{self, colour};
use crate::log;
use crate::shared::Shared;

pub(super) const IS_X11: bool = cfg!(all(unix, not(target_os = "macos")));

/// In pixels per point. A frame so small that it needs less cuts the editor off.
const TINIEST: f32 = 0.25;

const FAULT: &str = "The editor has stopped because of a fault in Fold775. The audio is not \
    affected.\nClose this window and open it again. The cause is in plugin.log.";

/// Gives the host the keys that the editor does not keep.
pub trait KeyRouter: Send {
    fn end_frame(&mut self, kept: Kept);
}

/// Does what the system needs for a new window inside a host's.
pub type Embed = fn(RawWindowHandle) -> Option<Box<dyn KeyRouter>>;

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
    /// `None` after a panic.
    app: Option<App>,
    keys: Option<Box<dyn KeyRouter>>,
    /// The user's zoom that the window has been sized for.
    zoom: f32,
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
        let (zoom, alive) = (geometry.zoom(), Some(alive));
        Handler { shared, geometry, embed, alive, app: None, keys: None, zoom, egui_zoom: None }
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
        let zoom = self.geometry.zoom();
        let wanted = self.geometry.pixels_per_point(zoom);
        if std::mem::replace(&mut self.zoom, zoom) != zoom {
            let size = points.max(SMALLEST) * wanted / egui.pixels_per_point();
            egui.send_viewport_cmd(ViewportCommand::InnerSize(size));
            return true;
        }
        // A size is rounded to whole pixels.
        let fits = (SMALLEST * wanted - pixels).max_elem() < 1.0;
        let scale = if fits { wanted } else { (pixels / SMALLEST).min_elem().max(TINIEST) };
        let factor = scale / window.scale_factor as f32;
        egui.set_zoom_factor(factor);
        before.is_some() || factor == egui.zoom_factor()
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
        self.app = log::guard(|| {
            let window = frame.baseview_window();
            self.geometry.note_window_scale(window.scale_factor());
            self.keys = window.window_handle().ok().and_then(|it| (self.embed)(it.as_raw()));
            style::install(&egui);
            let presets = bs775_core::config::folder().map(|folder| folder.join("Presets"));
            App::new(Arc::clone(&self.shared), host, presets)
        });
        Ok(())
    }

    fn ui(&mut self, ui: &mut Ui, frame: &mut Frame) {
        // On Windows and macOS the caller is the system, so a panic must end here.
        let drawn = log::guard(|| {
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
            log::guard(|| drop(self.app.take()));
            ui.ctx().request_repaint();
        }
        if let Some(keys) = &mut self.keys {
            log::guard(|| keys.end_frame(Kept::take(ui.ctx())));
        }
    }
}

#[cfg(feature = "editor-tests")]
impl Handler {
    fn is_asked_to_panic(&self) -> bool {
        *bs775_core::sync::lock(&self.shared.editor_state) == "panic"
    }
}

fn show_fault(ui: &Ui) {
    let (window, painter) = (ui.ctx().content_rect(), ui.painter());
    painter.rect_filled(window, 0.0, colour::WINDOW);
    let font = FontId::proportional(15.0);
    painter.text(window.center(), Align2::CENTER_CENTER, FAULT, font, colour::TEXT);
    // Keys are passed to the host at the end of a frame.
    ui.ctx().request_repaint_after(Duration::from_millis(100));
}
