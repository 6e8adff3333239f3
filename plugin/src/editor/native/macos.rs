//! macOS, where AppKit does both jobs.

use std::error::Error;

use egui_baseview::baseview::{PlatformHandle, WindowContext};

pub(crate) struct Native(PlatformHandle);

impl Native {
    pub(crate) fn new(window: &WindowContext) -> Result<Self, Box<dyn Error>> {
        Ok(Self(window.platform_handle()))
    }

    /// A hidden view's display link does not fire, so it is not drawn.
    pub(crate) fn is_visible(&self) -> bool {
        true
    }

    /// A key that the editor does not capture goes up the responder chain.
    pub(crate) fn keep_keys(&self, _: bool) {}

    pub(crate) fn parent_for_dialogs(&self) -> &PlatformHandle {
        &self.0
    }
}
