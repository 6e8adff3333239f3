//! Opens the plugin's editor in a window of X11 or of Windows.

use anyhow::{Context, Result};
use clack_extensions::gui::{GuiApiType, GuiConfiguration, GuiSize, PluginGui, Window};

use super::Plugin;

impl Plugin {
    /// Shows the editor inside the window `parent`.
    ///
    /// # Safety
    ///
    /// `parent` must outlive the editor.
    pub unsafe fn open_editor(&mut self, parent: u32) -> Result<()> {
        let gui: PluginGui = self.extension();
        let plugin = self.instance.plugin_handle();
        let api_type = if cfg!(windows) { GuiApiType::WIN32 } else { GuiApiType::X11 };
        gui.create(&plugin, GuiConfiguration { api_type, is_floating: false })?;
        // SAFETY: the caller keeps the window alive.
        unsafe { gui.set_parent(&plugin, Window::from_generic_ptr(api_type, parent as _)) }?;
        Ok(gui.show(&plugin)?)
    }

    /// The editor's width and height in pixels.
    pub fn editor_size(&mut self) -> Result<[u32; 2]> {
        let size = self.extension::<PluginGui>().get_size(&self.instance.plugin_handle());
        size.map(|size| [size.width, size.height]).context("the editor has no size")
    }

    /// Resizes the editor, as a user does by the host's frame.
    pub fn resize_editor(&mut self, [width, height]: [u32; 2]) -> Result<()> {
        let gui: PluginGui = self.extension();
        Ok(gui.set_size(&self.instance.plugin_handle(), GuiSize { width, height })?)
    }

    /// Closes the editor.
    pub fn close_editor(&mut self) {
        self.extension::<PluginGui>().destroy(&self.instance.plugin_handle());
    }

    /// Gives the plugin a turn on the main thread, if it has asked for one.
    pub fn idle(&mut self) {
        if self.take(|host| &host.wants_main_thread) {
            self.instance.call_on_main_thread_callback();
        }
    }
}
