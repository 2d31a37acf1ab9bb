//! The `params` and `remote-controls` extensions.
//!
//! A value is the index of a choice, or else runs from 0 to 1.

use std::ffi::CStr;
use std::fmt::{self, Write};

use bs775_core::settings::{Kind, Setting};
use clack_extensions::params::*;
use clack_extensions::remote_controls::*;
use clack_plugin::events::spaces::CoreEventSpace::{ParamMod, ParamValue};
use clack_plugin::prelude::{ClapId, InputEvents, OutputEvents, UnknownEvent};

use super::{Adapter, AudioThread, MainThread};
use crate::adapter::parameters::{Change, Event};
use crate::identity;
use crate::parameter::{Parameter, REMOTE_PAGES, group, host_number};

/// `None` for any other kind of event.
pub(super) fn parameter_event(event: &UnknownEvent) -> Option<Event> {
    let (id, change) = match event.as_core_event()? {
        ParamValue(it) => (it.param_id()?, Change::Stepped(it.value())),
        ParamMod(it) => (it.param_id()?, Change::Modulation(it.amount())),
        _ => return None,
    };
    Some(Event { frame: event.header().time() as usize, id: id.get(), change })
}

impl Adapter {
    fn parameter(&self, id: ClapId) -> Option<&Parameter> {
        self.instance.shared.parameters.numbered(id.get())
    }

    fn flush(&self, incoming: &InputEvents, outgoing: &mut OutputEvents) {
        self.outbox.send(outgoing);
        for event in incoming.iter().filter_map(parameter_event) {
            self.instance.shared.apply_event(&event);
        }
    }
}

impl PluginMainThreadParams for MainThread<'_> {
    fn count(&self) -> u32 {
        Setting::COUNT as u32
    }

    fn get_info(&self, index: u32, info: &mut ParamInfoWriter) {
        use ParamInfoFlags as Flags;
        let Some(setting) = Setting::all().nth(index as usize) else { return };
        let parameter = self.adapter.instance.shared.parameters.get(setting);
        let flags = [
            (setting.is_automatable(), Flags::IS_AUTOMATABLE | Flags::IS_MODULATABLE),
            (setting == Setting::Bypass, Flags::IS_BYPASS),
            (parameter.steps().is_some(), Flags::IS_STEPPED),
            (matches!(setting.kind(), Kind::Choice(_)), Flags::IS_ENUM),
        ];
        info.set(&ParamInfo {
            id: ClapId::new(host_number(setting)),
            flags: flags.iter().filter(|flag| flag.0).map(|flag| flag.1).collect(),
            cookie: Default::default(),
            name: setting.name().as_bytes(),
            module: group(setting).as_bytes(),
            min_value: 0.0,
            max_value: parameter.highest_stepped(),
            default_value: parameter.default_normalised() * parameter.highest_stepped(),
        });
    }

    fn get_value(&self, id: ClapId) -> Option<f64> {
        self.adapter.parameter(id).map(|it| it.normalised() * it.highest_stepped())
    }

    fn value_to_text(&self, id: ClapId, value: f64, field: &mut ParamDisplayWriter) -> fmt::Result {
        let parameter = self.adapter.parameter(id).ok_or(fmt::Error)?;
        let text = parameter.text(value / parameter.highest_stepped(), true);
        field.write_str(&text[..text.floor_char_boundary(field.len())])
    }

    fn text_to_value(&self, id: ClapId, text: &CStr) -> Option<f64> {
        let parameter = self.adapter.parameter(id)?;
        Some(parameter.parse(&text.to_string_lossy())? * parameter.highest_stepped())
    }

    fn flush(&self, incoming: &InputEvents, outgoing: &mut OutputEvents) {
        self.adapter.flush(incoming, outgoing);
    }
}

impl PluginAudioProcessorParams for AudioThread<'_> {
    fn flush(&mut self, incoming: &InputEvents, outgoing: &mut OutputEvents) {
        self.adapter.flush(incoming, outgoing);
    }
}

impl PluginRemoteControlsImpl for MainThread<'_> {
    fn count(&self) -> u32 {
        REMOTE_PAGES.len() as u32
    }

    fn get(&self, index: u32, page: &mut RemoteControlsPageWriter) {
        let Some((name, settings)) = REMOTE_PAGES.get(index as usize) else { return };
        let id = |place: usize| settings.get(place).map(|&it| ClapId::new(host_number(it)));
        page.set(&RemoteControlsPage {
            section_name: identity::NAME.as_bytes(),
            page_id: ClapId::new(index),
            page_name: name.as_bytes(),
            param_ids: std::array::from_fn(id),
            is_for_preset: false,
        });
    }
}
