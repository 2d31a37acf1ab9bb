//! Windows.

use std::cell::RefCell;
use std::ptr::null_mut;

use egui::{Key, Modifiers, Vec2, vec2};
use raw_window_handle::RawWindowHandle;
use windows_sys::Win32::Foundation::{LPARAM, LRESULT, WPARAM};
use windows_sys::Win32::System::LibraryLoader::{
    GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS, GET_MODULE_HANDLE_EX_FLAG_PIN, GetModuleHandleExW,
};
use windows_sys::Win32::System::Threading::GetCurrentThreadId;
use windows_sys::Win32::UI::Input::KeyboardAndMouse::{
    GetKeyState, VK_CONTROL, VK_ESCAPE, VK_MENU, VK_SHIFT, VK_TAB,
};
use windows_sys::Win32::UI::WindowsAndMessaging::{
    CallNextHookEx, GA_ROOT, GetAncestor, GetParent, GetSystemMetrics, HC_ACTION, IsIconic,
    IsWindowVisible, MSG, SM_CXVIRTUALSCREEN, SM_CYVIRTUALSCREEN, SetWindowsHookExW,
    UnhookWindowsHookEx, WH_GETMESSAGE, WM_KEYDOWN, WM_KEYUP, WM_SYSKEYDOWN, WM_SYSKEYUP,
};

use crate::editor::keys::Kept;
use crate::editor::window::{Embedding, IsVisible};
use crate::log;

/// Keeps the library loaded from now on, because a file dialog's thread can outlive the plugin.
pub fn prepare() -> Result<(), &'static str> {
    let flags = GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN;
    // SAFETY: with these flags the name is an address in the library, and is not read.
    unsafe { GetModuleHandleExW(flags, prepare as *const u16, &mut null_mut()) };
    Ok(())
}

pub fn scale() -> Option<f64> {
    None
}

pub fn screen() -> Option<Vec2> {
    // SAFETY: it takes no pointers.
    let sides = [SM_CXVIRTUALSCREEN, SM_CYVIRTUALSCREEN].map(|it| unsafe { GetSystemMetrics(it) });
    (!sides.contains(&0)).then(|| vec2(sides[0] as f32, sides[1] as f32))
}

/// The window library has a hook that takes every key addressed to its window before the host's
/// message loop sees it. Ours is later, so it runs first, and addresses the key to the parent.
pub fn embed(window: RawWindowHandle) -> Option<Box<dyn Embedding>> {
    let RawWindowHandle::Win32(window) = window else { return None };
    // SAFETY: `readdress` has the form of such a hook, and is removed with the router.
    let hook = unsafe {
        SetWindowsHookExW(WH_GETMESSAGE, Some(readdress), null_mut(), GetCurrentThreadId())
    };
    let window = window.hwnd.get();
    EDITORS.with_borrow_mut(|it| it.push(Editor { window, kept: Kept::default(), held: vec![] }));
    Some(Box::new(Router { window, hook: hook as isize }))
}

thread_local! {
    static EDITORS: RefCell<Vec<Editor>> = const { RefCell::new(Vec::new()) };
}

struct Editor {
    window: isize,
    kept: Kept,
    /// The keys whose press the editor has had, and whose release it must have too.
    held: Vec<u16>,
}

impl Editor {
    fn keeps(&mut self, code: u16, is_press: bool) -> bool {
        if is_press {
            let is_kept = self.kept.contains(key(code), modifiers());
            self.held.retain(|&held| held != code);
            self.held.extend(is_kept.then_some(code));
        }
        self.held.contains(&code)
    }
}

fn key(code: u16) -> Option<Key> {
    match code {
        VK_TAB => Some(Key::Tab),
        VK_ESCAPE => Some(Key::Escape),
        // A letter's code is its capital.
        0x41..=0x5A => Key::from_name(&char::from(code as u8).to_string()),
        _ => None,
    }
}

fn modifiers() -> Modifiers {
    // SAFETY: it takes no pointers.
    let is_down = |code: u16| unsafe { GetKeyState(code.into()) } < 0;
    let [ctrl, shift, alt] = [VK_CONTROL, VK_SHIFT, VK_MENU].map(is_down);
    Modifiers { ctrl, shift, alt, command: ctrl, mac_cmd: false }
}

unsafe extern "system" fn readdress(action: i32, removal: WPARAM, message: LPARAM) -> LRESULT {
    // SAFETY: for this action, Windows passes a message that a hook may change.
    if let Some(message) = unsafe { (message as *mut MSG).as_mut() }
        && action == HC_ACTION as i32
        && matches!(message.message, WM_KEYDOWN | WM_SYSKEYDOWN | WM_KEYUP | WM_SYSKEYUP)
    {
        let is_press = matches!(message.message, WM_KEYDOWN | WM_SYSKEYDOWN);
        let is_the_hosts = |editors: &mut Vec<Editor>| {
            let editor = editors.iter_mut().find(|it| it.window == message.hwnd as isize);
            editor.is_some_and(|editor| !editor.keeps(message.wParam as u16, is_press))
        };
        if log::guard(|| EDITORS.with_borrow_mut(is_the_hosts)) == Some(true) {
            // SAFETY: Windows checks the handle.
            message.hwnd = unsafe { GetParent(message.hwnd) };
        }
    }
    // SAFETY: the arguments pass on as they came.
    unsafe { CallNextHookEx(null_mut(), action, removal, message) }
}

/// Handles are kept as numbers, because the library asks for `Send`. It stays on one thread.
struct Router {
    window: isize,
    hook: isize,
}

impl Embedding for Router {
    fn end_frame(&mut self, kept: Kept) {
        EDITORS.with_borrow_mut(|editors| {
            if let Some(editor) = editors.iter_mut().find(|it| it.window == self.window) {
                editor.kept = kept;
            }
        });
    }

    fn visibility(&self) -> IsVisible {
        let window = self.window;
        // SAFETY: Windows checks the handle, and any thread may ask these.
        Box::new(move || unsafe {
            IsWindowVisible(window as _) != 0 && IsIconic(GetAncestor(window as _, GA_ROOT)) == 0
        })
    }
}

impl Drop for Router {
    fn drop(&mut self) {
        // SAFETY: the hook is ours, or null.
        unsafe { UnhookWindowsHookEx(self.hook as _) };
        EDITORS.try_with(|it| it.borrow_mut().retain(|it| it.window != self.window)).ok();
    }
}
