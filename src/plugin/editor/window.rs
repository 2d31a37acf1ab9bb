//! The editor's window in a host. Everything that it needs is made on opening and freed on closing.

use std::error::Error;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use egui::{Context, Ui, Vec2};
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{EditorHandle, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug_egui::baseview::{self, HandlerError, Window};
use nice_plug_egui::{
    EguiEditorHandle, EguiEditorState, EguiNiceSettings, Frame, NiceEguiApp, RepaintNotifier,
    create_egui_editor,
};

use super::face::Face;
use super::look;
use super::preferences::{LARGEST, Preferences, SMALLEST};
use crate::plugin::shared::{Shared, lock};

/// The plugin's editor. The framework asks for it before a project's state is loaded, and its egui
/// editor cannot be given a size later; so this makes one of those for each window.
pub struct Editor {
    shared: Arc<Shared>,
    last_window: Mutex<Option<Arc<EguiEditorState>>>,
}

impl Editor {
    pub(in crate::plugin) fn new(shared: Arc<Shared>) -> Editor {
        Editor { shared, last_window: Mutex::default() }
    }

    fn saved_size(&self) -> LogicalSize<f32> {
        logical(Preferences::parse(&lock(&self.shared.editor_state)).size)
    }
}

fn logical(size: Vec2) -> LogicalSize<f32> {
    LogicalSize::new(size.x, size.y)
}

impl nice_plug::editor::Editor for Editor {
    type Handle = Handle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale: Option<f64>,
        context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Handle>, Box<dyn Error>> {
        let state = EguiEditorState::from_size(self.saved_size(), 1.0);
        *lock(&self.last_window) = Some(Arc::clone(&state));
        let mut settings =
            EguiNiceSettings::new().with_tile("Fold775").with_resize_hint(self.resize_hint());
        // On X11 the window library stays black for good if it is asked to draw before the host
        // has shown the window, and its first poll asks just that. Showing starts the drawing there.
        if cfg!(all(unix, not(target_os = "macos"))) {
            settings.repaint_poll_interval = Duration::from_secs(24 * 60 * 60);
        }
        let app = App { shared: Arc::clone(&self.shared), face: None };
        let editor = create_egui_editor(Arc::clone(&state), RepaintNotifier::new(), settings, app);
        let SpawnedEditor { handle, window } = editor.ok_or("no editor")?.spawn(
            parent,
            wait_for_parent,
            fallback_scale,
            context,
            host,
        )?;
        Ok(SpawnedEditor { handle: Handle { inner: handle, state }, window })
    }

    fn size(&self) -> NativeSize<u32> {
        let window = lock(&self.last_window);
        let scale = window.as_deref().map_or(1.0, scale);
        let open = window.as_ref().filter(|window| window.is_open());
        let size = open.map_or_else(|| self.saved_size(), |window| window.logical_size());
        NativeSize::from_size(size.into(), scale)
    }

    fn resize_hint(&self) -> ResizeHint {
        limits()
    }
}

fn limits() -> ResizeHint {
    ResizeHint::resizable()
        .with_min_max_logical_size(Some(logical(SMALLEST)), Some(logical(LARGEST)))
}

/// The scale at which the window draws.
fn scale(state: &EguiEditorState) -> f64 {
    f64::from(state.physical_size().width) / f64::from(state.logical_size().width)
}

/// The framework's handle, but for `adjust_size`: its own misses a scale that the host has given,
/// and so lets a window at double scale shrink to half the smallest size.
pub struct Handle {
    inner: EguiEditorHandle,
    state: Arc<EguiEditorState>,
}

impl EditorHandle for Handle {
    type Window = Window;
    type Error = baseview::Error;

    fn adjust_size(&self, size: NativeSize<u32>, _: &Window) -> Option<NativeSize<u32>> {
        Some(limits().adjust_size(size, size, scale(&self.state)))
    }

    fn run_until_closed(window: Window) -> Result<(), Self::Error> {
        EguiEditorHandle::run_until_closed(window)
    }

    fn set_parent(&self, parent: ParentWindowHandle, window: &Window) -> Result<(), Self::Error> {
        self.inner.set_parent(parent, window)
    }

    fn show(&self, window: &Window) -> Result<(), Self::Error> {
        self.inner.show(window)
    }

    fn hide(&self, window: &Window) -> Result<(), Self::Error> {
        self.inner.hide(window)
    }

    fn set_size(&self, size: NativeSize<u32>, window: &Window) -> Result<(), Self::Error> {
        self.inner.set_size(size, window)
    }

    fn set_fallback_scale_factor(&self, scale: f64, window: &Window) -> Result<(), Self::Error> {
        self.inner.set_fallback_scale_factor(scale, window)
    }

    fn host_main_thread_callback(&self, window: &Window) {
        self.inner.host_main_thread_callback(window);
    }

    // The editor reads the parameters in every frame.
    fn param_value_changed(&self, _: &str, _: f32) {}
    fn param_modulation_changed(&self, _: &str, _: f32) {}
}

/// Dropped with the window.
struct App {
    shared: Arc<Shared>,
    face: Option<Face>,
}

impl NiceEguiApp for App {
    fn build(
        &mut self,
        egui: Context,
        host: GuiContext,
        _: &mut Frame,
    ) -> Result<(), HandlerError> {
        look::install(&egui);
        let presets = dirs::config_dir().map(|folder| folder.join("Fold775").join("Presets"));
        self.face = Some(Face::new(Arc::clone(&self.shared), host, presets));
        Ok(())
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut Frame) {
        if let Some(face) = &mut self.face {
            face.show(ui);
        }
    }
}
