//! The editor in a host that has no `gui` extension of its own. The VST3 host has the cases that do
//! not depend on the format.
#![allow(unsafe_code)]

use clack_extensions::gui::{GuiApiType, GuiConfiguration, GuiSize, PluginGui, Window};
use clack_extensions::params::PluginParams;
use clack_host::events::spaces::CoreEventSpace;
use clack_host::prelude::*;

use crate::display::*;
use crate::host::Host;

fn create(host: &mut Host) -> PluginGui {
    let gui: PluginGui = host.extension();
    let embedded = GuiConfiguration { api_type: GuiApiType::X11, is_floating: false };
    gui.create(&host.instance.plugin_handle(), embedded).unwrap();
    gui
}

fn open(host: &mut Host, desktop: &Desktop, scale: f64) -> PluginGui {
    let (gui, plugin) = (create(host), host.instance.plugin_handle());
    gui.set_scale(&plugin, scale).unwrap();
    let GuiSize { width, height } = gui.get_size(&plugin).unwrap();
    desktop.resize((width, height));
    // SAFETY: the desktop outlives the editor.
    unsafe { gui.set_parent(&plugin, Window::from_x11_handle(desktop.socket.into())) }.unwrap();
    gui.show(&plugin).unwrap();
    gui
}

#[test]
#[ignore = "needs Xvfb"]
fn the_editor_is_scaled_leaves_the_keys_and_tells_of_its_edits() {
    on_a_display(|| {
        let desktop = Desktop::new();
        let mut host = Host::default();
        // Or the window's own choice would be the first edit.
        host.set("bounce programme");
        let gui = open(&mut host, &desktop, 1.5);
        gui.hide(&host.instance.plugin_handle()).unwrap();
        gui.show(&host.instance.plugin_handle()).unwrap();
        assert!(desktop.type_volume("-20", 1.5).is_empty());
        assert_eq!(desktop.press(&[SPACE]), [SPACE]);
        assert_eq!(desktop.sizes(), [scaled(USUAL, 1.5); 2]);
        assert_eq!(host.shown("volume"), "-20 dB");

        let (params, volume) = (host.extension::<PluginParams>(), Some(host.parameter("volume")));
        let (mut plugin, mut events) = (host.instance.inactive_plugin_handle(), EventBuffer::new());
        params.flush(plugin.as_mut().unwrap(), &InputEvents::empty(), &mut events.as_output());
        let events: Vec<_> = events.iter().filter_map(|event| event.as_core_event()).collect();
        use CoreEventSpace::{ParamGestureBegin, ParamGestureEnd, ParamValue};
        let [ParamGestureBegin(begin), ParamValue(edit), ParamGestureEnd(end)] = events[..] else {
            panic!("{events:?}");
        };
        assert_eq!([begin.param_id(), edit.param_id(), end.param_id()], [volume; 3]);
        assert_eq!(edit.value(), 0.75, "of the way from -80 to 0 dB");
    });
}

#[test]
#[ignore = "needs Xvfb"]
fn the_editor_may_be_destroyed_at_any_stage_on_a_busy_machine() {
    on_a_display(|| {
        let desktop = Desktop::new();
        on_a_busy_machine(|| {
            for round in 0..20 {
                let mut host = Host::default();
                create(&mut host).destroy(&host.instance.plugin_handle());
                // Some hosts leave that to the plugin's own destruction.
                match round % 4 {
                    0 => open(&mut host, &desktop, 1.0).destroy(&host.instance.plugin_handle()),
                    2 => _ = open(&mut host, &desktop, 1.0),
                    _ => _ = create(&mut host),
                }
                drop(host);
                assert_eq!(desktop.editor(), None);
            }
        });
    });
}
