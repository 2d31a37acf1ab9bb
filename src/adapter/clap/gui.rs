//! The `gui` extension: the editor in a CLAP host. The window exists from `set_parent` on.

use std::cell::RefCell;
use std::ptr::NonNull;
use std::rc::Rc;
use std::sync::Arc;

use clack_extensions::gui::*;
use clack_extensions::params::HostParams;
use clack_plugin::prelude::*;
use nice_plug::prelude::PluginApi;

use super::{MainThread, result};
use crate::adapter::parameters::Edit;
use crate::adapter::view::{FrameSize, View, edits, parent_window};

pub(super) type Slot = RefCell<Option<Rc<View>>>;

impl MainThread<'_> {
    fn view(&self) -> Result<Rc<View>, PluginError> {
        self.view.borrow().clone().ok_or(PluginError::Message("the editor has not been created"))
    }

    /// For the window, which wants callbacks that borrow nothing.
    fn lasting_host(&self) -> HostSharedHandle<'static> {
        // SAFETY: the host outlives the plugin, and the window is closed with the plugin.
        unsafe { self.host.shared().with_arbitrary_lifetime() }
    }

    pub(super) fn attend_to_window(&self) {
        if let Ok(view) = self.view() {
            view.attend();
        }
    }
}

fn gui_size(size: FrameSize) -> GuiSize {
    GuiSize { width: size.width, height: size.height }
}

impl PluginGuiImpl for MainThread<'_> {
    fn is_api_supported(&self, asked: GuiConfiguration) -> bool {
        self.get_preferred_api() == Some(asked)
    }

    fn get_preferred_api(&self) -> Option<GuiConfiguration<'_>> {
        let api_type = GuiApiType::default_for_current_platform()?;
        Some(GuiConfiguration { api_type, is_floating: false })
    }

    fn create(&self, asked: GuiConfiguration) -> Result<(), PluginError> {
        result(
            self.is_api_supported(asked) && self.view().is_err(),
            "no such editor is to be had",
        )?;
        let (host, outbox) = (self.lasting_host(), Arc::clone(&self.adapter.outbox));
        let (params, gui) = (host.get_extension::<HostParams>(), host.get_extension::<HostGui>());
        let shared = &self.adapter.instance.shared;
        let context = edits::context(Arc::clone(shared), PluginApi::Clap, move |edit| {
            if let Edit::Unsaved = edit {
                return host.request_callback();
            }
            outbox.post(edit);
            params.inspect(|params| params.request_flush(&host));
        });
        let request_resize = move |size: FrameSize| {
            gui.is_some_and(|gui| gui.request_resize(&host, size.width, size.height).is_ok())
        };
        self.view.replace(View::new(Arc::clone(shared), context, request_resize).map(Rc::new));
        self.view().map(drop)
    }

    fn destroy(&self) {
        if let Some(view) = self.view.take() {
            view.close();
        }
    }

    fn set_scale(&self, scale: f64) -> Result<(), PluginError> {
        result(self.view()?.set_scale(scale), "the editor does not take that scale")
    }

    fn get_size(&self) -> Option<GuiSize> {
        Some(gui_size(self.view().ok()?.size()))
    }

    fn can_resize(&self) -> bool {
        true
    }

    fn get_resize_hints(&self) -> Option<GuiResizeHints> {
        let strategy = AspectRatioStrategy::Disregard;
        Some(GuiResizeHints {
            can_resize_horizontally: true,
            can_resize_vertically: true,
            strategy,
        })
    }

    fn adjust_size(&self, size: GuiSize) -> Option<GuiSize> {
        Some(gui_size(self.view().ok()?.nearest_size(FrameSize::new(size.width, size.height))))
    }

    fn set_size(&self, size: GuiSize) -> Result<(), PluginError> {
        let is_set = self.view()?.set_size(FrameSize::new(size.width, size.height));
        result(is_set, "the editor does not take that size")
    }

    fn set_parent(&self, window: Window) -> Result<(), PluginError> {
        let (view, host) = (self.view()?, self.lasting_host());
        let is_native = Some(window.api_type()) == GuiApiType::default_for_current_platform();
        let handle = NonNull::new(window.as_generic_ptr()).filter(|_| is_native);
        let open = |parent| view.open(parent, move || host.request_callback());
        result(handle.and_then(parent_window).is_some_and(open), "the editor cannot open")
    }

    fn set_transient(&self, _: Window) -> Result<(), PluginError> {
        result(false, "the editor does not float")
    }

    fn show(&self) -> Result<(), PluginError> {
        result(self.view()?.set_visible(true), "the editor cannot be shown")
    }

    fn hide(&self) -> Result<(), PluginError> {
        result(self.view()?.set_visible(false), "the editor cannot be hidden")
    }
}
