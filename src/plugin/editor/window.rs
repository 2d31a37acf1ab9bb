//! The editor's window in a host. Everything that it needs is made on opening and freed on closing.

use std::cell::Cell;
use std::error::Error;
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use egui::{Context, Ui, Vec2};
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{EditorHandle, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug_egui::baseview::{self, HandlerError};
use nice_plug_egui::{
    EguiEditorHandle, EguiEditorState, EguiNiceSettings, Frame, NiceEguiApp, RepaintNotifier,
    create_egui_editor,
};

use super::app::App;
use super::preferences::{LARGEST, Preferences, SMALLEST};
use super::style;
use crate::plugin::shared::Shared;
use crate::sync::lock;

const IS_X11: bool = cfg!(all(unix, not(target_os = "macos")));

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
        if IS_X11 {
            settings.repaint_poll_interval = Duration::from_secs(24 * 60 * 60);
        }
        let (alive, ended) = mpsc::channel();
        let app = WindowHandler { shared: Arc::clone(&self.shared), app: None, alive: Some(alive) };
        let editor = create_egui_editor(Arc::clone(&state), RepaintNotifier::new(), settings, app);
        let SpawnedEditor { handle, window } = editor.ok_or("no editor")?.spawn(
            parent,
            wait_for_parent,
            fallback_scale,
            context,
            host,
        )?;
        let window = Window { inner: window, _thread_end: ThreadEnd(ended) };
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

/// On X11 a window has a thread, which the library does not always wait for. Still freeing OpenGL,
/// it would crash a host that quits or unloads the plugin right after closing the editor.
pub struct Window {
    inner: baseview::Window,
    /// Dropped second, when the thread has been told to stop.
    _thread_end: ThreadEnd,
}

struct ThreadEnd(Receiver<()>);

impl Drop for ThreadEnd {
    fn drop(&mut self) {
        // Nothing is ever sent: this returns when the sender goes with its thread.
        self.0.recv_timeout(Duration::from_secs(3)).ok();
    }
}

thread_local! {
    static WINDOW_THREAD_ALIVE: Cell<Option<Sender<()>>> = const { Cell::new(None) };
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
        EguiEditorHandle::run_until_closed(window.inner)
    }

    fn set_parent(&self, parent: ParentWindowHandle, window: &Window) -> Result<(), Self::Error> {
        self.inner.set_parent(parent, &window.inner)
    }

    fn show(&self, window: &Window) -> Result<(), Self::Error> {
        self.inner.show(&window.inner)
    }

    fn hide(&self, window: &Window) -> Result<(), Self::Error> {
        self.inner.hide(&window.inner)
    }

    fn set_size(&self, size: NativeSize<u32>, window: &Window) -> Result<(), Self::Error> {
        self.inner.set_size(size, &window.inner)
    }

    fn set_fallback_scale_factor(&self, scale: f64, window: &Window) -> Result<(), Self::Error> {
        self.inner.set_fallback_scale_factor(scale, &window.inner)
    }

    fn host_main_thread_callback(&self, window: &Window) {
        self.inner.host_main_thread_callback(&window.inner);
    }

    // The editor reads the parameters in every frame.
    fn param_value_changed(&self, _: &str, _: f32) {}
    fn param_modulation_changed(&self, _: &str, _: f32) {}
}

/// Dropped with the window.
struct WindowHandler {
    shared: Arc<Shared>,
    app: Option<App>,
    alive: Option<Sender<()>>,
}

impl NiceEguiApp for WindowHandler {
    fn build(
        &mut self,
        egui: Context,
        host: GuiContext,
        _: &mut Frame,
    ) -> Result<(), HandlerError> {
        WINDOW_THREAD_ALIVE.set(self.alive.take().filter(|_| IS_X11));
        style::install(&egui);
        let presets = dirs::config_dir().map(|folder| folder.join("Fold775").join("Presets"));
        self.app = Some(App::new(Arc::clone(&self.shared), host, presets));
        Ok(())
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut Frame) {
        if let Some(app) = &mut self.app {
            app.show(ui);
        }
    }
}
