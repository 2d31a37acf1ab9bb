//! The window that holds the editor, on Linux.

use std::io;
use std::time::Duration;

use clack_extensions::gui::{GuiApiType, GuiSize, Window};

use crate::display::Desktop;

pub const API: GuiApiType = GuiApiType::X11;
/// There are none to dispatch.
pub const EVENT_PERIOD: Duration = Duration::from_secs(1);

pub struct Frame(Desktop);

impl Frame {
    pub fn open(size: GuiSize) -> io::Result<Frame> {
        let frame = Frame(Desktop::new());
        frame.resize(size).map(|()| frame)
    }

    pub fn handle(&self) -> Window<'static, '_> {
        Window::from_x11_handle(self.0.socket.into())
    }

    pub fn take_keys(&self) -> usize {
        self.0.take_keys().len()
    }

    pub fn resize(&self, size: GuiSize) -> io::Result<()> {
        self.0.resize((size.width, size.height));
        Ok(())
    }
}

/// On X11 the editor reads its events itself.
pub fn dispatch_events() {}
