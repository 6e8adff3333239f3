//! X11. While the editor has no use for keys it does not ask for them, and the host's window has
//! the focus. Tab still reaches it from under the pointer. All this has to be done on the window
//! library's own connection, since that is the one that asks.

use std::{
    error::Error,
    sync::atomic::{AtomicBool, Ordering::Relaxed},
};

use egui_baseview::baseview::{PlatformHandle, WindowContext, WindowWaker};
use raw_window_handle::{
    DisplayHandle, HandleError, HasDisplayHandle, HasWindowHandle, RawDisplayHandle,
    RawWindowHandle, WindowHandle, XlibWindowHandle,
};
use x11_dl::xlib_xcb::Xlib_xcb;
use x11rb::{
    connection::Connection,
    errors::{ReplyError, ReplyOrIdError},
    protocol::present::{self, ConnectionExt as _},
    protocol::xproto::{
        AtomEnum, ChangeWindowAttributesAux, ConnectionExt, EventMask, GrabMode, InputFocus,
        MapState, ModMask,
    },
    xcb_ffi::XCBConnection,
};

const TAB_KEYSYM: u32 = 0xff09;

pub(crate) struct Native {
    /// Borrowed from `handle`, which keeps it open.
    x11: XCBConnection,
    handle: PlatformHandle,
    waker: WindowWaker,
    window: u32,
    keeps_keys: AtomicBool,
}

impl Native {
    pub(crate) fn new(window: &WindowContext) -> Result<Self, Box<dyn Error>> {
        let (RawDisplayHandle::Xlib(display), RawWindowHandle::Xlib(raw)) =
            (window.display_handle()?.as_raw(), window.window_handle()?.as_raw())
        else {
            return Err("the editor's window is not an Xlib one".into());
        };
        let display = display.display.ok_or("the editor has no display")?.as_ptr().cast();
        // SAFETY: the display is open for as long as `handle` lives, and is not closed from here.
        let x11 = unsafe {
            XCBConnection::from_raw_xcb_connection(
                (Xlib_xcb::open()?.XGetXCBConnection)(display),
                false,
            )
        }?;
        let (handle, waker) = (window.platform_handle(), window.waker());
        let native =
            Self { x11, handle, waker, window: raw.window as u32, keeps_keys: false.into() };
        native.ask_for_keys(false)?;
        native.grab_tab()?;
        // It fails only without the Present extension, and then baseview paints by a timer.
        _ = native.listen_for_frames();
        Ok(native)
    }

    pub(crate) fn is_visible(&self) -> bool {
        let attributes = self.x11.get_window_attributes(self.window).map(|cookie| cookie.reply());
        // Waiting for the reply may have read events that the window's thread is to wake for.
        self.waker.request_poll();
        matches!(attributes, Ok(Ok(attributes)) if attributes.map_state == MapState::VIEWABLE)
    }

    /// Says whether the editor gets every key, or only Tab.
    pub(crate) fn keep_keys(&self, keeps: bool) {
        let is_change = self.keeps_keys.swap(keeps, Relaxed) != keeps;
        // These fail only if the window has gone.
        if is_change {
            _ = self.ask_for_keys(keeps);
        }
        if keeps && is_change {
            _ = self.focus(self.window);
        } else if !keeps && self.has_focus() {
            _ = self.focus(self.top_level());
        }
    }

    pub(crate) fn parent_for_dialogs(&self) -> &Self {
        self
    }

    /// The host's window round the editor: the one that the window manager looks after, or else
    /// the outermost.
    pub(crate) fn top_level(&self) -> u32 {
        let search = || -> Result<u32, ReplyError> {
            let managed = self.x11.intern_atom(false, b"WM_STATE")?.reply()?.atom;
            let mut window = self.window;
            loop {
                let state = self.x11.get_property(false, window, managed, AtomEnum::ANY, 0, 0)?;
                let tree = self.x11.query_tree(window)?.reply()?;
                if state.reply()?.type_ != x11rb::NONE || tree.parent == tree.root {
                    return Ok(window);
                }
                window = tree.parent;
            }
        };
        search().unwrap_or(self.window)
    }

    fn has_focus(&self) -> bool {
        let focus = self.x11.get_input_focus().map(|cookie| cookie.reply());
        matches!(focus, Ok(Ok(reply)) if reply.focus == self.window)
    }

    fn focus(&self, window: u32) -> Result<(), ReplyError> {
        self.x11.set_input_focus(InputFocus::PARENT, window, x11rb::CURRENT_TIME)?.check()
    }

    fn ask_for_keys(&self, asks: bool) -> Result<(), ReplyError> {
        let keys = EventMask::KEY_PRESS | EventMask::KEY_RELEASE;
        let events = self.x11.get_window_attributes(self.window)?.reply()?.your_event_mask;
        let events = if asks { events | keys } else { events.remove(keys) };
        let change = ChangeWindowAttributesAux::new().event_mask(events);
        self.x11.change_window_attributes(self.window, &change)?.check()
    }

    /// baseview listens only once the window is mapped, which the host may put off. If it has asked
    /// for a frame before then, it misses the answer and never paints.
    fn listen_for_frames(&self) -> Result<(), ReplyOrIdError> {
        let (id, frames) = (self.x11.generate_id()?, present::EventMask::COMPLETE_NOTIFY);
        Ok(self.x11.present_select_input(id, self.window, frames)?.check()?)
    }

    /// A grab brings a key to the window under the pointer while a window round it has the focus.
    fn grab_tab(&self) -> Result<(), ReplyError> {
        let (first, last) = (self.x11.setup().min_keycode, self.x11.setup().max_keycode);
        let map = self.x11.get_keyboard_mapping(first, last - first + 1)?.reply()?;
        let keys = (first..=last).zip(map.keysyms.chunks(map.keysyms_per_keycode.max(1).into()));
        for (key, _) in keys.filter(|(_, symbols)| symbols[0] == TAB_KEYSYM) {
            let mode = GrabMode::ASYNC;
            self.x11.grab_key(false, self.window, ModMask::ANY, key, mode, mode)?.check()?;
        }
        Ok(())
    }
}

impl HasWindowHandle for Native {
    fn window_handle(&self) -> Result<WindowHandle<'_>, HandleError> {
        let raw = XlibWindowHandle::new(self.top_level().into());
        // SAFETY: an X11 window is only a number, and one that has gone is merely an error.
        Ok(unsafe { WindowHandle::borrow_raw(raw.into()) })
    }
}

impl HasDisplayHandle for Native {
    fn display_handle(&self) -> Result<DisplayHandle<'_>, HandleError> {
        self.handle.display_handle()
    }
}
