//! What the host does to an open editor, on its main thread.

use std::sync::Arc;

use egui_baseview::baseview::{Error, Window};
use nice_plug::editor::{EditorHandle, ParentWindowHandle, dpi::NativeSize};

use super::{Extent, RESIZE_HINT, closing::ThreadEnd, resize::Requests};

/// An open editor. Dropping it closes the window.
pub struct OpenWindow {
    pub(super) window: Window,
    pub(super) requests: Option<Requests>,
    /// After the window, which has to be dropped first.
    pub(super) _thread_end: ThreadEnd,
}

/// The part of an open editor that the framework may move between threads.
pub struct Handle {
    pub(super) extent: Arc<Extent>,
}

impl Drop for Handle {
    fn drop(&mut self) {
        self.extent.is_open.store(false);
    }
}

impl EditorHandle for Handle {
    type Window = OpenWindow;
    type Error = Error;

    fn run_until_closed(open: OpenWindow) -> Result<(), Error> {
        open.window.run_until_closed()
    }

    fn set_parent(&self, parent: ParentWindowHandle, open: &OpenWindow) -> Result<(), Error> {
        open.window.set_parent(&parent)
    }

    fn show(&self, open: &OpenWindow) -> Result<(), Error> {
        open.window.show()?;
        open.window.waker().request_redraw();
        Ok(())
    }

    fn hide(&self, open: &OpenWindow) -> Result<(), Error> {
        open.window.hide()
    }

    fn set_size(&self, size: NativeSize<u32>, open: &OpenWindow) -> Result<(), Error> {
        open.window.resize(size)
    }

    fn adjust_size(&self, size: NativeSize<u32>, open: &OpenWindow) -> Option<NativeSize<u32>> {
        let now = open.window.size();
        let native = NativeSize::from_logical_or_physical(now.logical, now.physical);
        Some(RESIZE_HINT.adjust_size(size, native, now.scale_factor))
    }

    fn set_fallback_scale_factor(&self, factor: f64, open: &OpenWindow) -> Result<(), Error> {
        open.window.suggest_fallback_scale_factor(factor)
    }

    fn host_main_thread_callback(&self, open: &OpenWindow) {
        open.window.host_main_thread_callback();
        open.requests.iter().for_each(|requests| requests.pass_on(&open.window));
    }

    // The watcher sees these for itself, and knows whether the window is visible.
    fn param_value_changed(&self, _: &str, _: f32) {}

    fn param_modulation_changed(&self, _: &str, _: f32) {}
}
