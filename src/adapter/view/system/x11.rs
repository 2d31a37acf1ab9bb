//! X11.

use std::error::Error;
use std::sync::Arc;

use egui::{Key, Modifiers, Vec2, vec2};
use raw_window_handle::{
    DisplayHandle, HandleError, HasDisplayHandle, HasWindowHandle, RawWindowHandle, WindowHandle,
    XlibWindowHandle,
};
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    ChangeWindowAttributesAux, ConnectionExt, EventMask, KEY_PRESS_EVENT, KeyButMask,
    KeyPressEvent, Keycode, MapState, Window,
};
use x11rb::resource_manager;
use x11rb::rust_connection::RustConnection;

use crate::editor::keys::Kept;
use crate::editor::window::{Adopt, Embedding, IsVisible};

type Outcome<T> = Result<T, Box<dyn Error>>;

pub fn prepare() -> Result<(), &'static str> {
    Ok(())
}

pub fn scale() -> Option<f64> {
    let resources = resource_manager::new_from_default(&x11rb::connect(None).ok()?.0).ok()?;
    let dots_per_inch: f64 = resources.get_value("Xft.dpi", "").ok()??;
    Some(dots_per_inch / 96.0)
}

pub fn screen() -> Option<Vec2> {
    let (x11, number) = x11rb::connect(None).ok()?;
    let screen = x11.setup().roots.get(number)?;
    Some(vec2(screen.width_in_pixels.into(), screen.height_in_pixels.into()))
}

pub fn embed(window: RawWindowHandle) -> Option<Box<dyn Embedding>> {
    let RawWindowHandle::Xlib(window) = window else { return None };
    let router = connect_to(window.window as Window);
    let router = router.inspect_err(|why| tracing::error!("keys will not reach the host: {why}"));
    Some(Box::new(router.ok()?))
}

fn connect_to(window: Window) -> Outcome<Router> {
    let (x11, _) = x11rb::connect(None)?;
    let attributes = ChangeWindowAttributesAux::new()
        .event_mask(EventMask::KEY_PRESS | EventMask::KEY_RELEASE)
        // A GTK host such as Ardour would swallow the window's own changes of size.
        .override_redirect(1);
    x11.change_window_attributes(window, &attributes)?.check()?;
    Ok(Router { x11: Arc::new(x11), window, kept: Kept::default(), held: Vec::new() })
}

/// Listens to the window's keys beside the window library, and sends the host a copy of its own.
struct Router {
    x11: Arc<RustConnection>,
    window: Window,
    /// As of the frame before.
    kept: Kept,
    /// The keys whose press the host has not had, and whose release it must not have either.
    held: Vec<Keycode>,
}

impl Router {
    fn route(&mut self, kept: &Kept) -> Outcome<()> {
        while let Some(event) = self.x11.poll_for_event()? {
            // What a host has sent us must not go back to it.
            let is_sent = event.sent_event();
            let (Event::KeyPress(event) | Event::KeyRelease(event)) = event else { continue };
            if is_sent {
                continue;
            }
            if event.response_type == KEY_PRESS_EVENT {
                let (key, modifiers) = (self.key(event.detail)?, modifiers(event.state));
                // The frame between may have begun the typing, or ended it with this very key.
                let is_kept = [&self.kept, kept].iter().any(|it| it.contains(key, modifiers));
                self.held.retain(|&held| held != event.detail);
                self.held.extend(is_kept.then_some(event.detail));
            }
            if !self.held.contains(&event.detail) {
                self.send(event)?;
            }
        }
        Ok(())
    }

    fn key(&self, code: Keycode) -> Outcome<Option<Key>> {
        const TAB: u32 = 0xFF09;
        const ESCAPE: u32 = 0xFF1B;
        Ok(match self.x11.get_keyboard_mapping(code, 1)?.reply()?.keysyms.first() {
            Some(&TAB) => Some(Key::Tab),
            Some(&ESCAPE) => Some(Key::Escape),
            Some(&ascii @ ..0x80) => Key::from_name(&char::from(ascii as u8).to_string()),
            _ => None,
        })
    }

    fn send(&self, event: KeyPressEvent) -> Outcome<()> {
        let host = HostWindow::around(&self.x11, self.window)?.0;
        // With no mask it goes to the window's maker, who may listen through an extension.
        let listened = self.x11.get_window_attributes(host)?.reply()?.all_event_masks;
        let mask = listened & (EventMask::KEY_PRESS | EventMask::KEY_RELEASE);
        let event = KeyPressEvent { event: host, child: x11rb::NONE, ..event };
        Ok(self.x11.send_event(false, host, mask, event)?.check()?)
    }
}

/// The outermost window around ours that the parent's maker has made. Toolkits take keys there, and
/// the window manager knows no other.
struct HostWindow(Window);

impl HostWindow {
    fn around(x11: &RustConnection, own: Window) -> Outcome<HostWindow> {
        let maker = |window: Window| window & !x11.setup().resource_id_mask;
        let mut window = x11.query_tree(own)?.reply()?.parent;
        loop {
            let tree = x11.query_tree(window)?.reply()?;
            if tree.parent == x11rb::NONE || maker(tree.parent) != maker(window) {
                return Ok(HostWindow(window));
            }
            window = tree.parent;
        }
    }
}

impl HasWindowHandle for HostWindow {
    fn window_handle(&self) -> Result<WindowHandle<'_>, HandleError> {
        // SAFETY: an X11 window is only a number, which may outlive it.
        Ok(unsafe { WindowHandle::borrow_raw(XlibWindowHandle::new(self.0.into()).into()) })
    }
}

impl HasDisplayHandle for HostWindow {
    fn display_handle(&self) -> Result<DisplayHandle<'_>, HandleError> {
        Err(HandleError::NotSupported)
    }
}

fn modifiers(state: KeyButMask) -> Modifiers {
    let masks = [KeyButMask::CONTROL, KeyButMask::SHIFT, KeyButMask::MOD1];
    let [ctrl, shift, alt] = masks.map(|mask| state.contains(mask));
    Modifiers { ctrl, shift, alt, command: ctrl, mac_cmd: false }
}

impl Embedding for Router {
    fn end_frame(&mut self, kept: Kept) {
        // It fails only when the host's window or the display has gone.
        self.route(&kept).ok();
        self.kept = kept;
    }

    fn visibility(&self) -> IsVisible {
        let (x11, window) = (Arc::clone(&self.x11), self.window);
        Box::new(move || {
            let attributes = x11.get_window_attributes(window).ok().and_then(|it| it.reply().ok());
            attributes.is_some_and(|it| it.map_state == MapState::VIEWABLE)
        })
    }

    fn dialog_parent(&self) -> Option<Adopt> {
        let (x11, window) = (Arc::clone(&self.x11), self.window);
        Some(Box::new(move |dialog| match HostWindow::around(&x11, window) {
            Ok(host) => dialog.set_parent(&host),
            Err(_) => dialog,
        }))
    }
}
