//! The editor in real windows. It needs an X display with OpenGL:
//!
//! `xvfb-run -s '-screen 0 2400x900x24' cargo test -p swingscope-tests --test editor -- --ignored`
//!
//! What it saw is left in `target/tmp/editors.ppm`.

#![cfg(target_os = "linux")]

use std::{fs, thread, time::Duration};

use anyhow::{Result, bail};
use swingscope_dsp::synth::Groove;
use swingscope_tests::{
    build::{self, Profile},
    host::{Library, Plugin},
};
use x11rb::{
    connection::Connection,
    protocol::{
        xproto::{
            BUTTON_PRESS_EVENT, BUTTON_RELEASE_EVENT, ConnectionExt, CreateWindowAux, ImageFormat,
            MOTION_NOTIFY_EVENT, WindowClass,
        },
        xtest::ConnectionExt as _,
    },
    rust_connection::RustConnection,
};

const RATE: f64 = 48_000.0;
/// Each editor has a frame of this size, side by side.
const FRAME: (u16, u16) = (1200, 900);

struct Desk {
    x11: RustConnection,
    root: u32,
    frames: [u32; 2],
    plugins: [Plugin; 2],
}

impl Desk {
    fn new(plugins: [Plugin; 2]) -> Result<Self> {
        let (x11, screen) = x11rb::connect(None)?;
        let root = x11.setup().roots[screen].root;
        let frames = [x11.generate_id()?, x11.generate_id()?];
        for (frame, x) in frames.into_iter().zip([0, FRAME.0 as i16]) {
            let (class, options) =
                (WindowClass::INPUT_OUTPUT, CreateWindowAux::new().background_pixel(0));
            x11.create_window(0, frame, root, x, 0, FRAME.0, FRAME.1, 0, class, 0, &options)?;
            x11.map_window(frame)?.check()?;
        }
        Ok(Self { x11, root, frames, plugins })
    }

    fn open(&mut self, side: usize) -> Result<()> {
        // SAFETY: the frames last as long as the connection, and the test closes the editors first.
        unsafe { self.plugins[side].open_editor(self.frames[side]) }
    }

    /// The size of the editor's own window, if it has one.
    fn window_size(&self, side: usize) -> Result<Option<[u16; 2]>> {
        let children = self.x11.query_tree(self.frames[side])?.reply()?.children;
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
    fn shows_reading(&self, side: usize) -> Result<bool> {
        let is_amber = |&&[red, green, blue]: &&[u8; 3]| {
            red > 230 && (150..210).contains(&green) && blue < 110
        };
        Ok(self.pixels(side as u16 * FRAME.0, (400, 230))?.iter().filter(is_amber).count() > 3000)
    }

    /// Moves the pointer to `(x, y)`, and presses or releases its button there.
    fn point(&mut self, (x, y): (i16, i16), buttons: &[u8]) -> Result<()> {
        for (event, button) in
            [(MOTION_NOTIFY_EVENT, 0)].into_iter().chain(buttons.iter().map(|&it| (it, 1)))
        {
            self.x11.xtest_fake_input(event, button, 0, self.root, x, y, 0)?.check()?;
            self.idle(Duration::from_millis(300));
        }
        Ok(())
    }

    fn idle(&mut self, time: Duration) {
        thread::sleep(time);
        self.plugins.iter_mut().for_each(Plugin::idle);
    }

    /// Keeps drums playing through both plugins until `is_so`.
    fn play_until(&mut self, what: &str, is_so: impl Fn(&mut Self) -> Result<bool>) -> Result<()> {
        let bars =
            [1.5, 2.2].map(|ratio| Groove { jitter_ms: 4.0, ..Groove::shuffle(120.0, ratio) });
        for _ in 0..200 {
            for (plugin, groove) in self.plugins.iter_mut().zip(bars) {
                plugin.play(&mut [groove.render(2.0, RATE)], 512, groove.clock(0.0))?;
            }
            self.idle(Duration::from_millis(200));
            if is_so(self)? {
                return Ok(());
            }
        }
        self.photograph()?;
        bail!("it never came about that {what}")
    }

    fn photograph(&self) -> Result<()> {
        let size = (2 * FRAME.0, FRAME.1);
        let header = format!("P6 {} {} 255\n", size.0, size.1);
        let picture = [header.as_bytes(), self.pixels(0, size)?.as_flattened()].concat();
        Ok(fs::write(concat!(env!("CARGO_TARGET_TMPDIR"), "/editors.ppm"), picture)?)
    }
}

#[test]
#[ignore = "needs a display"]
fn two_editors_open_take_clicks_resize_close_and_reopen_at_their_saved_size() -> Result<()> {
    let library = Library::load(&build::library(Profile::Release)?)?;
    let new = || -> Result<Plugin> {
        let mut plugin = library.plugin()?;
        plugin.activate(RATE, 1).map(|()| plugin)
    };
    let mut desk = Desk::new([new()?, new()?])?;
    desk.open(0)?;
    desk.open(1)?;
    desk.play_until("both show a reading", |desk| {
        Ok(desk.shows_reading(0)? && desk.shows_reading(1)?)
    })?;

    desk.point((857, 96), &[BUTTON_PRESS_EVENT, BUTTON_RELEASE_EVENT])?;
    desk.play_until("the click sets the mode", |desk| {
        Ok(desk.plugins[0].text("Mode")? == "Re-swing")
    })?;
    assert_eq!(desk.plugins[1].text("Mode")?, "Meter");

    desk.point((992, 652), &[BUTTON_PRESS_EVENT])?;
    desk.point((1042, 682), &[])?;
    desk.point((1092, 712), &[BUTTON_RELEASE_EVENT])?;
    desk.plugins[1].resize_editor([840, 580])?;
    let have_their_sizes = |desk: &mut Desk| {
        Ok([desk.window_size(0)?, desk.window_size(1)?] == [Some([1100, 720]), Some([840, 580])]
            && desk.plugins[1].session()?["window"][0] == 840.0
            && desk.shows_reading(0)?
            && desk.shows_reading(1)?)
    };
    desk.play_until("the grip and the host resize them", have_their_sizes)?;

    desk.plugins.iter_mut().for_each(Plugin::close_editor);
    desk.play_until("both close", |desk| {
        Ok(desk.window_size(0)?.or(desk.window_size(1)?).is_none())
    })?;
    let saved = desk.plugins[1].save()?;
    desk.plugins[1] = new()?;
    desk.plugins[1].load(&saved)?;
    desk.open(0)?;
    desk.open(1)?;
    assert_eq!(desk.plugins[1].editor_size()?, [840, 580]);
    desk.play_until("both reopen as they were", have_their_sizes)?;

    desk.photograph()?;
    desk.plugins.iter_mut().for_each(Plugin::close_editor);
    Ok(())
}
