//! The window that holds the editor, on Linux.

use clack_extensions::gui::{GuiApiType, GuiSize, Window};
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    ConfigureWindowAux, ConnectionExt, CreateWindowAux, EventMask, WindowClass,
};
use x11rb::rust_connection::RustConnection;

pub const API: GuiApiType = GuiApiType::X11;

/// The window goes when its connection is dropped.
pub struct Frame {
    x11: RustConnection,
    window: u32,
}

impl Frame {
    pub fn open(size: GuiSize) -> Result<Frame, Box<dyn std::error::Error>> {
        let (x11, screen) = x11rb::connect(None)?;
        let (window, root) = (x11.generate_id()?, x11.setup().roots[screen].root);
        let (width, height) = (size.width as u16, size.height as u16);
        let class = WindowClass::INPUT_OUTPUT;
        let keys = CreateWindowAux::new().event_mask(EventMask::KEY_PRESS);
        x11.create_window(0, window, root, 0, 0, width, height, 0, class, 0, &keys)?;
        x11.map_window(window)?.check()?;
        Ok(Frame { x11, window })
    }

    pub fn handle(&self) -> Window<'static, '_> {
        Window::from_x11_handle(self.window.into())
    }

    pub fn take_keys(&self) -> usize {
        let events = std::iter::from_fn(|| self.x11.poll_for_event().ok()?);
        events.filter(|event| matches!(event, Event::KeyPress(_))).count()
    }

    pub fn resize(&self, size: GuiSize) -> Result<(), Box<dyn std::error::Error>> {
        let size = ConfigureWindowAux::new().width(size.width).height(size.height);
        Ok(self.x11.configure_window(self.window, &size)?.check()?)
    }
}

/// On X11 the editor reads its events itself.
pub fn dispatch_events() {}
