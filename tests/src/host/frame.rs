//! A host's X11 window for an editor to open in.

use anyhow::Result;
use x11rb::{
    connection::Connection,
    protocol::{
        Event,
        xproto::{ConnectionExt, CreateWindowAux, EventMask, WindowClass},
    },
    rust_connection::RustConnection,
};

/// A window at the top of the screen. It goes when this is dropped.
pub struct Frame {
    x11: RustConnection,
    id: u32,
}

impl Frame {
    /// Room for any editor that the tests make.
    pub const SIZE: (u16, u16) = (1200, 900);

    /// Shows one `x` pixels from the left.
    pub fn new(x: i16) -> Result<Self> {
        let (x11, screen) = x11rb::connect(None)?;
        let (id, root) = (x11.generate_id()?, x11.setup().roots[screen].root);
        let ((width, height), class) = (Self::SIZE, WindowClass::INPUT_OUTPUT);
        let options = CreateWindowAux::new().background_pixel(0).event_mask(EventMask::KEY_PRESS);
        x11.create_window(0, id, root, x, 0, width, height, 0, class, 0, &options)?;
        x11.map_window(id)?.check()?;
        Ok(Self { x11, id })
    }

    /// The window.
    pub fn id(&self) -> u32 {
        self.id
    }

    /// Hides it and tells the plugin nothing, which is how Ardour closes an editor.
    pub fn hide(&self) -> Result<()> {
        Ok(self.x11.unmap_window(self.id)?.check()?)
    }

    /// The code of the next key that has reached the host, if one has.
    pub fn next_key(&self) -> Result<Option<u8>> {
        while let Some(event) = self.x11.poll_for_event()? {
            if let Event::KeyPress(key) = event {
                return Ok(Some(key.detail));
            }
        }
        Ok(None)
    }
}
