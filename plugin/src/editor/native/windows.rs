//! Windows, where baseview's message hook takes every key that is addressed to the editor. A later
//! hook runs before it, and readdresses to the host's window those that the editor has no use for.

use std::{error::Error, ptr, sync::OnceLock};

use egui_baseview::baseview::{PlatformHandle, WindowContext};
use parking_lot::Mutex;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use windows_sys::Win32::{
    Foundation::{HWND, LPARAM, LRESULT, WPARAM},
    System::Threading::GetCurrentThreadId,
    UI::{
        Input::KeyboardAndMouse::VK_TAB,
        WindowsAndMessaging::{
            CallNextHookEx, GA_ROOT, GetAncestor, GetParent, HHOOK, IsIconic, IsWindowVisible, MSG,
            SetWindowsHookExW, UnhookWindowsHookEx, WH_GETMESSAGE, WM_KEYFIRST, WM_KEYLAST,
        },
    },
};

/// The editors whose keys belong to the host just now.
static YIELDING: Mutex<Vec<isize>> = Mutex::new(Vec::new());

pub(crate) struct Native {
    handle: PlatformHandle,
    window: isize,
    hook: OnceLock<isize>,
}

impl Native {
    pub(crate) fn new(window: &WindowContext) -> Result<Self, Box<dyn Error>> {
        let RawWindowHandle::Win32(raw) = window.window_handle()?.as_raw() else {
            return Err("the editor's window is not a Win32 one".into());
        };
        Ok(Self { handle: window.platform_handle(), window: raw.hwnd.get(), hook: OnceLock::new() })
    }

    pub(crate) fn is_visible(&self) -> bool {
        let window = self.window as HWND;
        // SAFETY: these only look at a window, and accept one that has gone.
        unsafe { IsWindowVisible(window) != 0 && IsIconic(GetAncestor(window, GA_ROOT)) == 0 }
    }

    /// Says whether the editor gets every key, or only Tab. Call it on the window's thread.
    pub(crate) fn keep_keys(&self, keeps: bool) {
        // SAFETY: the hook is removed when the editor closes, before the library can be unloaded.
        self.hook.get_or_init(|| unsafe {
            SetWindowsHookExW(WH_GETMESSAGE, Some(readdress), ptr::null_mut(), GetCurrentThreadId())
                as isize
        });
        let mut yielding = YIELDING.lock();
        yielding.retain(|&window| window != self.window);
        yielding.extend((!keeps).then_some(self.window));
    }

    pub(crate) fn parent_for_dialogs(&self) -> &PlatformHandle {
        &self.handle
    }
}

impl Drop for Native {
    fn drop(&mut self) {
        YIELDING.lock().retain(|&window| window != self.window);
        if let Some(&hook) = self.hook.get() {
            // SAFETY: it is this editor's hook, and is removed once.
            unsafe { UnhookWindowsHookEx(hook as HHOOK) };
        }
    }
}

unsafe extern "system" fn readdress(code: i32, removal: WPARAM, message: LPARAM) -> LRESULT {
    // SAFETY: unless the code is negative, this kind of hook is given a message that it may change.
    unsafe {
        if code >= 0
            && let Some(key) = (message as *mut MSG).as_mut()
            && (WM_KEYFIRST..=WM_KEYLAST).contains(&key.message)
            && key.wParam != usize::from(VK_TAB)
            && YIELDING.lock().contains(&(key.hwnd as isize))
            && !GetParent(key.hwnd).is_null()
        {
            key.hwnd = GetParent(key.hwnd);
        }
        CallNextHookEx(ptr::null_mut(), code, removal, message)
    }
}
