//! What the editor tells a host. Each format carries it to the thread on which its host listens.

use std::sync::Arc;

use bs775_core::settings::Setting;
use bs775_core::sync::lock;
use nice_plug::context::gui::GuiContext;
use nice_plug::prelude::{GuiContextInner, ParamPtr, PluginApi, PluginState};

use crate::adapter::parameters::{Change, Edit};
use crate::shared::Shared;
use crate::state;

/// The editor's way to a host. `send` is called on the window's threads.
pub(in crate::adapter) fn context(
    shared: Arc<Shared>,
    api: PluginApi,
    send: impl Fn(Edit) + Send + Sync + 'static,
) -> GuiContext {
    let send = Arc::new(send);
    let to_host = Arc::downgrade(&send);
    *lock(&shared.tell_unsaved) = Some(Box::new(move || {
        to_host.upgrade().inspect(|send| send(Edit::Unsaved));
    }));
    GuiContext::new(Arc::new(Context { shared, api, send }))
}

struct Context<F> {
    shared: Arc<Shared>,
    api: PluginApi,
    send: Arc<F>,
}

impl<F: Fn(Edit)> Context<F> {
    fn tell(&self, parameter: ParamPtr, edit: impl FnOnce(Setting) -> Edit) {
        if let Some(setting) = self.shared.parameters.setting_at(parameter) {
            (self.send)(edit(setting));
        }
    }
}

impl<F: Fn(Edit) + Send + Sync + 'static> GuiContextInner for Context<F> {
    fn plugin_api(&self) -> PluginApi {
        self.api
    }

    unsafe fn raw_begin_set_parameter(&self, parameter: ParamPtr) {
        self.tell(parameter, Edit::Begin);
    }

    unsafe fn raw_set_parameter_normalized(&self, parameter: ParamPtr, value: f32) {
        self.tell(parameter, |setting| {
            // At once, so that a project saved before the host has heard of it is right.
            self.shared.move_parameter(setting, Change::Normalised(value.into()));
            Edit::Set(setting, value.into())
        });
    }

    unsafe fn raw_end_set_parameter(&self, parameter: ParamPtr) {
        self.tell(parameter, Edit::End);
    }

    fn get_state(&self) -> PluginState {
        state::save(&self.shared)
    }

    fn set_state(&self, state: PluginState) {
        self.shared.load(state);
    }

    fn request_restart(&self) {
        (self.send)(Edit::LatencyChanged);
    }
}
