//! A host's window, and the mouse and keyboard of the person in front of it.

use std::{
    io,
    ptr::{null, null_mut},
    sync::{Mutex, MutexGuard, PoisonError},
    thread,
    time::Duration,
};

use anyhow::{Result, bail, ensure};
use windows_sys::{
    Win32::{
        Foundation::{HWND, LPARAM, LRESULT, TRUE, WPARAM},
        System::Threading::GetCurrentThreadId,
        UI::{Input::KeyboardAndMouse::*, WindowsAndMessaging::*},
    },
    core::BOOL,
    w,
};

use crate::picture::Picture;

/// The size of the host's window. It has no border and lies in the screen's corner, so the two
/// share coordinates.
const FRAME: [i32; 2] = [1200, 900];
/// How often the host's main loop comes round.
const TICK: Duration = Duration::from_millis(20);
/// How many times it does so before a test gives up.
const PATIENCE: usize = 3000;

static HOST_KEYS: Mutex<Vec<VIRTUAL_KEY>> = Mutex::new(Vec::new());

pub(crate) struct Desktop {
    frame: HWND,
    /// There is one mouse and one keyboard, so tests take turns.
    _turn: MutexGuard<'static, ()>,
}

impl Desktop {
    /// Shows the host's window, with the keyboard's focus.
    pub(crate) fn new() -> Result<Self> {
        static TURN: Mutex<()> = Mutex::new(());
        let turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
        HOST_KEYS.lock().unwrap().clear();
        let name = w!("Test host");
        let class =
            WNDCLASSW { lpfnWndProc: Some(note_keys), lpszClassName: name, ..Default::default() };
        let (style, [width, height]) = (WS_POPUP | WS_VISIBLE | WS_CLIPCHILDREN, FRAME);
        let none = null_mut();
        // SAFETY: the name and the procedure are static. Registering again fails harmlessly.
        let frame = unsafe {
            RegisterClassW(&class);
            CreateWindowExW(0, name, name, style, 0, 0, width, height, none, none, none, null())
        };
        ensure!(!frame.is_null(), "cannot make a window: {}", io::Error::last_os_error());
        // SAFETY: the window is this thread's.
        unsafe { SetForegroundWindow(frame) };
        Ok(Self { frame, _turn: turn })
    }

    /// The host's window. Handles have 32 significant bits.
    pub(crate) fn frame(&self) -> u32 {
        self.frame as u32
    }

    /// The editor's last frame, if it has a window.
    pub(crate) fn picture(&self) -> Option<Picture> {
        // SAFETY: the host's window is alive.
        Picture::of(unsafe { GetWindow(self.frame, GW_CHILD) })
    }

    /// The keys that have gone down in the host's window since it was made.
    pub(crate) fn host_keys(&self) -> Vec<VIRTUAL_KEY> {
        HOST_KEYS.lock().unwrap().clone()
    }

    /// Delivers messages as a host's main loop does, until the editor has drawn or none is left.
    /// Returns whether it drew. Windows asks for drawing only when all input has been delivered.
    fn deliver(&self) -> bool {
        let mut message = MSG::default();
        // SAFETY: each message comes from this thread's queue.
        unsafe {
            while PeekMessageW(&mut message, null_mut(), 0, 0, PM_REMOVE) != 0 {
                TranslateMessage(&message);
                DispatchMessageW(&message);
                if message.message == WM_PAINT && IsChild(self.frame, message.hwnd) != 0 {
                    return true;
                }
            }
        }
        false
    }

    /// Moves the pointer to `[x, y]`, and presses or releases its button there.
    pub(crate) fn point(&self, [x, y]: [i32; 2], buttons: &[MOUSE_EVENT_FLAGS]) {
        // SAFETY: these take plain numbers.
        unsafe {
            SetCursorPos(x, y);
            buttons.iter().for_each(|&button| mouse_event(button, 0, 0, 0, 0));
        }
    }

    /// Presses and releases a key. It goes to whichever window has the focus.
    pub(crate) fn strike(&self, key: VIRTUAL_KEY) {
        // SAFETY: these take plain numbers.
        unsafe {
            let scan_code = MapVirtualKeyW(key.into(), MAPVK_VK_TO_VSC) as u8;
            keybd_event(key as u8, scan_code, 0, 0);
            keybd_event(key as u8, scan_code, KEYEVENTF_KEYUP, 0);
        }
    }

    /// Types `text`, whatever the keyboard's layout.
    pub(crate) fn write(&self, text: &str) {
        for unit in text.encode_utf16() {
            for flags in [KEYEVENTF_UNICODE, KEYEVENTF_UNICODE | KEYEVENTF_KEYUP] {
                let ki = KEYBDINPUT { wScan: unit, dwFlags: flags, ..Default::default() };
                let input = INPUT { r#type: INPUT_KEYBOARD, Anonymous: INPUT_0 { ki } };
                // SAFETY: it is one input of the size given.
                unsafe { SendInput(1, &input, size_of::<INPUT>() as i32) };
            }
        }
    }

    /// Whether the focus is in a dialog, which the host's window owns.
    pub(crate) fn dialog_has_focus(&self) -> bool {
        let mut front =
            GUITHREADINFO { cbSize: size_of::<GUITHREADINFO>() as u32, ..Default::default() };
        // SAFETY: `front` has the size that it states, and the other calls refuse a null window.
        unsafe {
            GetGUIThreadInfo(0, &mut front);
            GetWindow(front.hwndActive, GW_OWNER) == self.frame
                && IsChild(front.hwndActive, front.hwndFocus) != 0
        }
    }

    /// Whether the host's window takes input, which it does not while it owns a dialog.
    pub(crate) fn is_enabled(&self) -> bool {
        // SAFETY: the host's window is alive.
        unsafe { IsWindowEnabled(self.frame) != 0 }
    }

    /// Tells each window of this thread, hidden or not, that the user has turned to another program.
    pub(crate) fn turn_away(&self) {
        unsafe extern "system" fn tell(window: HWND, _: LPARAM) -> BOOL {
            // SAFETY: this message holds no pointer.
            unsafe { SendMessageW(window, WM_ACTIVATEAPP, 0, 0) };
            TRUE
        }
        // SAFETY: `tell` takes any window.
        unsafe { EnumThreadWindows(GetCurrentThreadId(), Some(tell), 0) };
    }

    /// Runs the host's main loop until `is_so`, which is told whether the editor has just drawn.
    pub(crate) fn run_until(
        &self,
        what: &str,
        mut is_so: impl FnMut(bool) -> Result<bool>,
    ) -> Result<()> {
        for _ in 0..PATIENCE {
            if is_so(self.deliver())? {
                return Ok(());
            }
            thread::sleep(TICK);
        }
        bail!("it never came about that {what}")
    }
}

impl Drop for Desktop {
    fn drop(&mut self) {
        // SAFETY: the window is this thread's.
        unsafe { DestroyWindow(self.frame) };
    }
}

/// The procedure of the host's window.
unsafe extern "system" fn note_keys(window: HWND, message: u32, w: WPARAM, l: LPARAM) -> LRESULT {
    if message == WM_KEYDOWN {
        HOST_KEYS.lock().unwrap().push(w as VIRTUAL_KEY);
    }
    // SAFETY: the message is passed on as it came.
    unsafe { DefWindowProcW(window, message, w, l) }
}
