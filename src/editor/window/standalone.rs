//! The editor as the framework opens it, which only the standalone application does.

use std::error::Error;
use std::sync::Arc;

use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::NativeSize;
use nice_plug::editor::{EditorHandle, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug_egui::baseview;

use super::geometry::Geometry;
use super::open::{Placement, Window};
use crate::shared::Shared;

/// The plugin's editor.
pub struct Editor {
    shared: Arc<Shared>,
    geometry: Geometry,
}

impl Editor {
    pub(crate) fn new(shared: Arc<Shared>) -> Editor {
        Editor { geometry: Geometry::new(Arc::clone(&shared), None, None), shared }
    }
}

impl nice_plug::editor::Editor for Editor {
    type Handle = Handle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        scale: Option<f64>,
        context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Handle>, Box<dyn Error>> {
        if let Some(scale) = scale {
            self.geometry.set_scale(scale);
        }
        let placement = Placement { parent, wait_for_parent, host, embed: |_| None };
        let (shared, geometry) = (Arc::clone(&self.shared), self.geometry.clone());
        Ok(SpawnedEditor {
            handle: Handle,
            window: Window::open(shared, context, geometry, placement)?,
        })
    }

    fn size(&self) -> NativeSize<u32> {
        self.geometry.saved_size()
    }

    fn resize_hint(&self) -> ResizeHint {
        ResizeHint::resizable()
    }
}

pub struct Handle;

impl EditorHandle for Handle {
    type Window = Window;
    type Error = baseview::Error;

    fn run_until_closed(window: Window) -> Result<(), Self::Error> {
        window.inner.run_until_closed()
    }

    fn set_parent(&self, parent: ParentWindowHandle, window: &Window) -> Result<(), Self::Error> {
        window.inner.set_parent(&parent)
    }

    fn show(&self, window: &Window) -> Result<(), Self::Error> {
        window.set_visible(true)
    }

    fn hide(&self, window: &Window) -> Result<(), Self::Error> {
        window.set_visible(false)
    }

    fn set_size(&self, size: NativeSize<u32>, window: &Window) -> Result<(), Self::Error> {
        window.resize(size)
    }

    fn host_main_thread_callback(&self, window: &Window) {
        window.attend();
    }

    // The editor polls the parameters.
    fn param_value_changed(&self, _: &str, _: f32) {}
    fn param_modulation_changed(&self, _: &str, _: f32) {}
}
