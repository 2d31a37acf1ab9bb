//! The window that holds the editor, on Windows.
#![expect(unsafe_code, reason = "Win32 is a C interface")]

use std::io;
use std::ptr::{null, null_mut};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use clack_extensions::gui::{GuiApiType, GuiSize, Window};
use windows_sys::Win32::Foundation::{HWND, LPARAM, LRESULT, WPARAM};
use windows_sys::Win32::System::LibraryLoader::GetModuleHandleW;
use windows_sys::Win32::UI::WindowsAndMessaging::*;
use windows_sys::w;

pub const API: GuiApiType = GuiApiType::WIN32;
pub const EVENT_PERIOD: Duration = Duration::from_millis(10);

static KEYS: AtomicUsize = AtomicUsize::new(0);

pub struct Frame(HWND);

impl Frame {
    /// It has no border, so that the editor's corner is the screen's.
    pub fn open(size: GuiSize) -> io::Result<Frame> {
        let (name, style) = (w!("editor_host"), WS_POPUP | WS_VISIBLE | WS_CLIPCHILDREN);
        let (width, height) = (size.width as i32, size.height as i32);
        // SAFETY: the name is static, and null is allowed wherever it is passed.
        let window = unsafe {
            let module = GetModuleHandleW(null());
            // This fails, harmlessly, from the second window on.
            RegisterClassW(&WNDCLASSW {
                lpfnWndProc: Some(count_keys),
                hInstance: module,
                lpszClassName: name,
                ..Default::default()
            });
            let none = null_mut();
            CreateWindowExW(0, name, name, style, 0, 0, width, height, none, none, module, null())
        };
        if window.is_null() { Err(io::Error::last_os_error()) } else { Ok(Frame(window)) }
    }

    pub fn handle(&self) -> Window<'static, '_> {
        // SAFETY: the window lives as long as `self`.
        unsafe { Window::from_win32_hwnd(self.0) }
    }

    pub fn take_keys(&self) -> usize {
        KEYS.swap(0, Relaxed)
    }

    pub fn resize(&self, size: GuiSize) -> io::Result<()> {
        let (width, height) = (size.width as i32, size.height as i32);
        // SAFETY: the window lives as long as `self`.
        match unsafe { SetWindowPos(self.0, null_mut(), 0, 0, width, height, SWP_NOZORDER) } {
            0 => Err(io::Error::last_os_error()),
            _ => Ok(()),
        }
    }
}

impl Drop for Frame {
    fn drop(&mut self) {
        // SAFETY: it is our own window, on the thread that made it.
        unsafe { DestroyWindow(self.0) };
    }
}

unsafe extern "system" fn count_keys(window: HWND, kind: u32, w: WPARAM, l: LPARAM) -> LRESULT {
    KEYS.fetch_add(usize::from(kind == WM_KEYDOWN), Relaxed);
    // SAFETY: the arguments pass on as they came.
    unsafe { DefWindowProcW(window, kind, w, l) }
}

/// The editor draws from this thread's messages. Slow frames can keep the queue full, so this
/// returns after a few.
pub fn dispatch_events() {
    let mut message = MSG::default();
    for _ in 0..16 {
        // SAFETY: `message` is ours to write, and is passed on as it was received.
        unsafe {
            if PeekMessageW(&mut message, null_mut(), 0, 0, PM_REMOVE) == 0 {
                return;
            }
            TranslateMessage(&message);
            DispatchMessageW(&message);
        }
    }
}
