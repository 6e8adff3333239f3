//! Windows: keeps this library loaded until the host quits, once an editor has been opened.
//!
//! Two things outlive the plugin and run its code. baseview 0.4.2 never destroys the hidden window
//! with which it asks about OpenGL, and rfd 0.18 shows a file dialog on a thread that nobody can
//! join. After an unload, a message to the one or an answer to the other would crash the host.

use std::ptr;

use windows_sys::Win32::System::LibraryLoader::{
    GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS, GET_MODULE_HANDLE_EX_FLAG_PIN, GetModuleHandleExW,
};

pub(super) fn keep_loaded() {
    let flags = GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN;
    // SAFETY: with these flags the name is an address inside the library, and is not read.
    unsafe { GetModuleHandleExW(flags, keep_loaded as *const u16, &mut ptr::null_mut()) };
}
