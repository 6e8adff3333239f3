//! Two plugins side by side on an X screen, and a user's hands and eyes.

use std::{
    fs,
    sync::{Mutex, MutexGuard, PoisonError},
    thread,
    time::Duration,
};

use anyhow::{Result, bail};
use swingscope_dsp::synth::Groove;
use swingscope_tests::{
    build::{self, Profile},
    host::{Frame, Library, Plugin},
};
use x11rb::{
    connection::Connection,
    protocol::{
        xproto::{
            BUTTON_PRESS_EVENT, BUTTON_RELEASE_EVENT, ConnectionExt, ImageFormat, KEY_PRESS_EVENT,
            KEY_RELEASE_EVENT, MOTION_NOTIFY_EVENT,
        },
        xtest::ConnectionExt as _,
    },
    rust_connection::RustConnection,
};

pub(crate) const RATE: f64 = 48_000.0;
/// Each editor has a frame, side by side.
const FRAME: (u16, u16) = Frame::SIZE;

pub(crate) struct Desk {
    x11: RustConnection,
    root: u32,
    pub(crate) plugins: [Plugin; 2],
    pub(crate) frames: [Frame; 2],
    /// There is one pointer and one keyboard.
    _turn: MutexGuard<'static, ()>,
}

impl Desk {
    pub(crate) fn new(plugins: [Plugin; 2]) -> Result<Self> {
        static SCREEN: Mutex<()> = Mutex::new(());
        let _turn = SCREEN.lock().unwrap_or_else(PoisonError::into_inner);
        let (x11, screen) = x11rb::connect(None)?;
        let root = x11.setup().roots[screen].root;
        let frames = [Frame::new(0)?, Frame::new(FRAME.0 as i16)?];
        Ok(Self { x11, root, plugins, frames, _turn })
    }

    /// One with an editor on the left that has a reading. The audio has then stopped.
    pub(crate) fn with_editor(new: impl Fn(&Library) -> Result<Plugin>) -> Result<Self> {
        let library = Library::load(&build::library(Profile::Release)?)?;
        let mut desk = Self::new([active(new(&library)?)?, active(new(&library)?)?])?;
        desk.open(0)?;
        desk.play_until("it shows a reading", |desk| desk.shows_reading(0))?;
        Ok(desk)
    }

    pub(crate) fn open(&mut self, side: usize) -> Result<()> {
        // SAFETY: the frames are dropped after the plugins.
        unsafe { self.plugins[side].open_editor(self.frames[side].id()) }
    }

    /// The size of the editor's own window, if it has one.
    pub(crate) fn window_size(&self, side: usize) -> Result<Option<[u16; 2]>> {
        let children = self.x11.query_tree(self.frames[side].id())?.reply()?.children;
        let Some(&window) = children.first() else { return Ok(None) };
        Ok(self.x11.get_geometry(window)?.reply().ok().map(|it| [it.width, it.height]))
    }

    /// Red, green and blue of each pixel.
    fn pixels(&self, x: u16, (width, height): (u16, u16)) -> Result<Vec<[u8; 3]>> {
        let image =
            self.x11.get_image(ImageFormat::Z_PIXMAP, self.root, x as i16, 0, width, height, !0)?;
        Ok(image.reply()?.data.as_chunks().0.iter().map(|&[b, g, r, _]| [r, g, b]).collect())
    }

    /// Whether the large amber number of a live reading is on show.
    pub(crate) fn shows_reading(&self, side: usize) -> Result<bool> {
        let is_amber = |&&[red, green, blue]: &&[u8; 3]| {
            red > 230 && (150..210).contains(&green) && blue < 110
        };
        Ok(self.pixels(side as u16 * FRAME.0, (400, 230))?.iter().filter(is_amber).count() > 3000)
    }

    /// Whether the edge of a value that is being typed runs through the few pixels below `place`.
    pub(crate) fn shows_cyan(&self, (x, y): (u16, u16)) -> Result<bool> {
        Ok(self.pixels(x, (1, y + 8))?[y.into()..].contains(&[0x52, 0xcf, 0xf2]))
    }

    /// Whether there is something bright about `place`, as the label of a button that works is.
    pub(crate) fn is_lit(&self, (x, y): (i16, i16)) -> Result<bool> {
        let pixels = self.pixels(x as u16 - 15, (30, y as u16 + 6))?;
        Ok(pixels[30 * (y as usize - 6)..].iter().any(|pixel| pixel.iter().all(|&it| it > 200)))
    }

    /// Moves the pointer to `(x, y)`, and presses or releases its button there.
    pub(crate) fn point(&mut self, (x, y): (i16, i16), buttons: &[u8]) -> Result<()> {
        for (event, button) in
            [(MOTION_NOTIFY_EVENT, 0)].into_iter().chain(buttons.iter().map(|&it| (it, 1)))
        {
            self.x11.xtest_fake_input(event, button, 0, self.root, x, y, 0)?.check()?;
            self.idle(Duration::from_millis(300));
        }
        Ok(())
    }

    pub(crate) fn click(&mut self, place: (i16, i16)) -> Result<()> {
        self.point(place, &[BUTTON_PRESS_EVENT, BUTTON_RELEASE_EVENT])
    }

    /// Sends a press and a release of a key or a button.
    pub(crate) fn strike(&self, events: [u8; 2], code: u8) -> Result<()> {
        for event in events {
            self.x11.xtest_fake_input(event, code, 0, self.root, 0, 0, 0)?.check()?;
        }
        Ok(())
    }

    pub(crate) fn key(&self, code: u8) -> Result<()> {
        self.strike([KEY_PRESS_EVENT, KEY_RELEASE_EVENT], code)
    }

    pub(crate) fn wait_for_keys(&mut self, owner: Owner) -> Result<()> {
        self.wait_until(&format!("the keys are the {owner:?}'s"), |desk| {
            let is_hosts = desk.x11.get_input_focus()?.reply()?.focus == desk.frames[0].id();
            Ok(is_hosts == (owner == Owner::Host))
        })
    }

    /// Waits, with no audio running, until `is_so`.
    pub(crate) fn wait_until(
        &mut self,
        what: &str,
        is_so: impl Fn(&mut Self) -> Result<bool>,
    ) -> Result<()> {
        for _ in 0..200 {
            if is_so(self)? {
                return Ok(());
            }
            self.idle(Duration::from_millis(200));
        }
        self.photograph()?;
        bail!("it never came about that {what}")
    }

    pub(crate) fn idle(&mut self, time: Duration) {
        thread::sleep(time);
        self.plugins.iter_mut().for_each(Plugin::idle);
    }

    /// Keeps drums playing through both plugins until `is_so`.
    pub(crate) fn play_until(
        &mut self,
        what: &str,
        is_so: impl Fn(&mut Self) -> Result<bool>,
    ) -> Result<()> {
        let bars =
            [1.5, 2.2].map(|ratio| Groove { jitter_ms: 4.0, ..Groove::shuffle(120.0, ratio) });
        self.wait_until(what, |desk| {
            for (plugin, groove) in desk.plugins.iter_mut().zip(bars) {
                plugin.play(&mut [groove.render(2.0, RATE)], 512, groove.clock(0.0))?;
            }
            is_so(desk)
        })
    }

    pub(crate) fn photograph(&self) -> Result<()> {
        let size = (2 * FRAME.0, FRAME.1);
        let header = format!("P6 {} {} 255\n", size.0, size.1);
        let picture = [header.as_bytes(), self.pixels(0, size)?.as_flattened()].concat();
        Ok(fs::write(concat!(env!("CARGO_TARGET_TMPDIR"), "/editors.ppm"), picture)?)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Owner {
    Host,
    Editor,
}

pub(crate) fn active(mut plugin: Plugin) -> Result<Plugin> {
    plugin.activate(RATE, 1).map(|()| plugin)
}
