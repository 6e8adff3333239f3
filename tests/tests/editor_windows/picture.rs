//! What the editor has drawn.
//!
//! Debian's Wine 8.0 puts no child window's OpenGL on the screen, whichever program draws it. So the
//! frame is read from the window's back buffer, where Mesa's software renderer leaves it.

use std::{fs, io, ptr::null_mut};

use windows_sys::Win32::{
    Foundation::{HWND, RECT},
    Graphics::{
        Gdi::{GetDC, ReleaseDC},
        OpenGL::*,
    },
    UI::WindowsAndMessaging::GetClientRect,
};

pub(crate) struct Picture {
    pub(crate) size: [i32; 2],
    /// Red, green, blue and alpha, with the bottom row first.
    pixels: Vec<[u8; 4]>,
}

impl Picture {
    /// `None` if there is no such window.
    pub(crate) fn of(window: HWND) -> Option<Self> {
        let mut rect = RECT::default();
        // SAFETY: `rect` outlives the call, which refuses a null window.
        (unsafe { GetClientRect(window, &mut rect) } != 0).then_some(())?;
        let (width, height) = (rect.right, rect.bottom);
        let mut pixels = vec![[0; 4]; (width * height) as usize];
        // SAFETY: `pixels` has room for what is read, and each handle is freed once.
        unsafe {
            let device = GetDC(window);
            let context = wglCreateContext(device);
            wglMakeCurrent(device, context);
            glReadBuffer(GL_BACK);
            glReadPixels(
                0,
                0,
                width,
                height,
                GL_RGBA,
                GL_UNSIGNED_BYTE,
                pixels.as_mut_ptr().cast(),
            );
            wglMakeCurrent(null_mut(), null_mut());
            wglDeleteContext(context);
            ReleaseDC(window, device);
        }
        Some(Self { size: [width, height], pixels })
    }

    /// Whether the large amber number of a live reading is in the top left corner.
    pub(crate) fn has_reading(&self) -> bool {
        let corner = self.rows().take(230).flat_map(|row| &row[..400]);
        corner.filter(|pixel| matches!(pixel, [231..=255, 150..210, 0..110, _])).count() > 3000
    }

    /// Saves it as PPM.
    pub(crate) fn save(&self, path: &str) -> io::Result<()> {
        let mut bytes = format!("P6 {} {} 255\n", self.size[0], self.size[1]).into_bytes();
        bytes.extend(self.rows().flatten().flat_map(|pixel| &pixel[..3]));
        fs::write(path, bytes)
    }

    /// From the top down.
    fn rows(&self) -> impl Iterator<Item = &[[u8; 4]]> {
        self.pixels.chunks(self.size[0] as usize).rev()
    }
}
