//! The editor's window in a host. Everything that it needs is made on opening and freed on closing.

use std::error::Error;
use std::sync::{Arc, Mutex};

use egui::{Context, Ui, Vec2};
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug_egui::baseview::HandlerError;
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
    type Handle = EguiEditorHandle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale: Option<f64>,
        context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<EguiEditorHandle>, Box<dyn Error>> {
        let state = EguiEditorState::from_size(self.saved_size(), 1.0);
        *lock(&self.last_window) = Some(Arc::clone(&state));
        let settings =
            EguiNiceSettings::new().with_tile("Fold775").with_resize_hint(self.resize_hint());
        let app = App { shared: Arc::clone(&self.shared), face: None };
        let editor = create_egui_editor(state, RepaintNotifier::new(), settings, app);
        editor.ok_or("no editor")?.spawn(parent, wait_for_parent, fallback_scale, context, host)
    }

    fn size(&self) -> NativeSize<u32> {
        let window = lock(&self.last_window);
        let scale = window.as_ref().map_or(1.0, |window| {
            f64::from(window.physical_size().width) / f64::from(window.logical_size().width)
        });
        let open = window.as_ref().filter(|window| window.is_open());
        let size = open.map_or_else(|| self.saved_size(), |window| window.logical_size());
        NativeSize::from_size(size.into(), scale)
    }

    fn resize_hint(&self) -> ResizeHint {
        ResizeHint::resizable()
            .with_min_max_logical_size(Some(logical(SMALLEST)), Some(logical(LARGEST)))
    }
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
