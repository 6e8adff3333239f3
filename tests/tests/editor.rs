//! The editor in real windows. It needs an X display with OpenGL:
//!
//! ```text
//! xvfb-run -s '-screen 0 2400x900x24 -noreset' cargo test -p swingscope-tests --test editor -- --ignored
//! ```
//!
//! What it saw is left in `target/tmp/editors.ppm`.

#![cfg(target_os = "linux")]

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

const RATE: f64 = 48_000.0;
/// Each editor has a frame, side by side.
const FRAME: (u16, u16) = Frame::SIZE;

// Places in an editor of the default size.
const RESWING: (i16, i16) = (857, 96);
const AMOUNT_KNOB: (i16, i16) = (854, 168);
const AMOUNT_FIELD: (i16, i16) = (854, 212);

// The X server's codes for keys.
const FOUR: u8 = 13;
const TAB: u8 = 23;
const ENTER: u8 = 36;
const ESCAPE: u8 = 9;
const SPACE: u8 = 65;
const WHEEL_DOWN: u8 = 5;

struct Desk {
    x11: RustConnection,
    root: u32,
    plugins: [Plugin; 2],
    frames: [Frame; 2],
    /// There is one pointer and one keyboard.
    _turn: MutexGuard<'static, ()>,
}

impl Desk {
    fn new(plugins: [Plugin; 2]) -> Result<Self> {
        static SCREEN: Mutex<()> = Mutex::new(());
        let _turn = SCREEN.lock().unwrap_or_else(PoisonError::into_inner);
        let (x11, screen) = x11rb::connect(None)?;
        let root = x11.setup().roots[screen].root;
        let frames = [Frame::new(0)?, Frame::new(FRAME.0 as i16)?];
        Ok(Self { x11, root, plugins, frames, _turn })
    }

    /// One with an editor on the left that has a reading. The audio has then stopped.
    fn with_editor(new: impl Fn(&Library) -> Result<Plugin>) -> Result<Self> {
        let library = Library::load(&build::library(Profile::Release)?)?;
        let mut desk = Self::new([active(new(&library)?)?, active(new(&library)?)?])?;
        desk.open(0)?;
        desk.play_until("it shows a reading", |desk| desk.shows_reading(0))?;
        Ok(desk)
    }

    fn open(&mut self, side: usize) -> Result<()> {
        // SAFETY: the frames are dropped after the plugins.
        unsafe { self.plugins[side].open_editor(self.frames[side].id()) }
    }

    /// The size of the editor's own window, if it has one.
    fn window_size(&self, side: usize) -> Result<Option<[u16; 2]>> {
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
    fn shows_reading(&self, side: usize) -> Result<bool> {
        let is_amber = |&&[red, green, blue]: &&[u8; 3]| {
            red > 230 && (150..210).contains(&green) && blue < 110
        };
        Ok(self.pixels(side as u16 * FRAME.0, (400, 230))?.iter().filter(is_amber).count() > 3000)
    }

    /// Whether the edge of a value that is being typed runs through the few pixels below `place`.
    fn shows_cyan(&self, (x, y): (u16, u16)) -> Result<bool> {
        Ok(self.pixels(x, (1, y + 8))?[y.into()..].contains(&[0x52, 0xcf, 0xf2]))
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

    fn click(&mut self, place: (i16, i16)) -> Result<()> {
        self.point(place, &[BUTTON_PRESS_EVENT, BUTTON_RELEASE_EVENT])
    }

    /// Sends a press and a release of a key or a button.
    fn strike(&self, events: [u8; 2], code: u8) -> Result<()> {
        for event in events {
            self.x11.xtest_fake_input(event, code, 0, self.root, 0, 0, 0)?.check()?;
        }
        Ok(())
    }

    fn key(&self, code: u8) -> Result<()> {
        self.strike([KEY_PRESS_EVENT, KEY_RELEASE_EVENT], code)
    }

    fn wait_for_keys(&mut self, owner: Owner) -> Result<()> {
        self.wait_until(&format!("the keys are the {owner:?}'s"), |desk| {
            let is_hosts = desk.x11.get_input_focus()?.reply()?.focus == desk.frames[0].id();
            Ok(is_hosts == (owner == Owner::Host))
        })
    }

    /// Waits, with no audio running, until `is_so`.
    fn wait_until(&mut self, what: &str, is_so: impl Fn(&mut Self) -> Result<bool>) -> Result<()> {
        for _ in 0..200 {
            if is_so(self)? {
                return Ok(());
            }
            self.idle(Duration::from_millis(200));
        }
        self.photograph()?;
        bail!("it never came about that {what}")
    }

    fn idle(&mut self, time: Duration) {
        thread::sleep(time);
        self.plugins.iter_mut().for_each(Plugin::idle);
    }

    /// Keeps drums playing through both plugins until `is_so`.
    fn play_until(&mut self, what: &str, is_so: impl Fn(&mut Self) -> Result<bool>) -> Result<()> {
        let bars =
            [1.5, 2.2].map(|ratio| Groove { jitter_ms: 4.0, ..Groove::shuffle(120.0, ratio) });
        self.wait_until(what, |desk| {
            for (plugin, groove) in desk.plugins.iter_mut().zip(bars) {
                plugin.play(&mut [groove.render(2.0, RATE)], 512, groove.clock(0.0))?;
            }
            is_so(desk)
        })
    }

    fn photograph(&self) -> Result<()> {
        let size = (2 * FRAME.0, FRAME.1);
        let header = format!("P6 {} {} 255\n", size.0, size.1);
        let picture = [header.as_bytes(), self.pixels(0, size)?.as_flattened()].concat();
        Ok(fs::write(concat!(env!("CARGO_TARGET_TMPDIR"), "/editors.ppm"), picture)?)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Owner {
    Host,
    Editor,
}

fn active(mut plugin: Plugin) -> Result<Plugin> {
    plugin.activate(RATE, 1).map(|()| plugin)
}

#[test]
#[ignore = "needs a display"]
fn edits_count_at_once_in_a_host_that_lacks_the_gui_extension_and_has_stopped() -> Result<()> {
    let mut desk = Desk::with_editor(Library::plugin_without_host_gui)?;
    desk.click(RESWING)?;
    desk.wait_until("the host hears of the mode", |desk| Ok(desk.plugins[0].is_dirty()))?;
    desk.wait_until("it asks for a restart", |desk| Ok(desk.plugins[0].wants_restart()))?;
    assert_eq!(desk.plugins[0].text("Mode")?, "Re-swing");

    desk.point(AMOUNT_KNOB, &[])?;
    desk.strike([BUTTON_PRESS_EVENT, BUTTON_RELEASE_EVENT], WHEEL_DOWN)?;
    desk.wait_until(
        "the wheel turns a knob",
        |desk| Ok(desk.plugins[0].text("Amount")? == "99 %"),
    )?;
    desk.plugins[0].close_editor();
    Ok(())
}

#[test]
#[ignore = "needs a display"]
fn keys_go_to_the_host_unless_a_value_is_typed_or_tab_has_reached_a_control() -> Result<()> {
    let mut desk = Desk::with_editor(Library::plugin)?;
    let space_reaches_the_host = |desk: &mut Desk| {
        desk.wait_for_keys(Owner::Host)?;
        assert_eq!(desk.frames[0].next_key()?, None);
        desk.key(SPACE)?;
        desk.wait_until("the host gets it", |desk| Ok(desk.frames[0].next_key()? == Some(SPACE)))
    };
    desk.click(RESWING)?;
    desk.wait_until("the click counts", |desk| Ok(desk.plugins[0].text("Mode")? == "Re-swing"))?;
    space_reaches_the_host(&mut desk)?;

    desk.click(AMOUNT_FIELD)?;
    desk.wait_until("the field opens", |desk| desk.shows_cyan((830, 200)))?;
    [FOUR, SPACE, ENTER].into_iter().try_for_each(|key| desk.key(key))?;
    desk.wait_until("the value is typed", |desk| Ok(desk.plugins[0].text("Amount")? == "4 %"))?;
    space_reaches_the_host(&mut desk)?;

    desk.key(TAB)?;
    desk.wait_for_keys(Owner::Editor)?;
    desk.key(ESCAPE)?;
    space_reaches_the_host(&mut desk)?;
    desk.plugins[0].close_editor();
    Ok(())
}

#[test]
#[ignore = "needs a display"]
fn two_editors_open_take_clicks_resize_close_and_reopen_at_their_saved_size() -> Result<()> {
    let library = Library::load(&build::library(Profile::Release)?)?;
    let new = || active(library.plugin()?);
    let mut desk = Desk::new([new()?, new()?])?;
    desk.open(0)?;
    desk.open(1)?;
    desk.play_until("both show a reading", |desk| {
        Ok(desk.shows_reading(0)? && desk.shows_reading(1)?)
    })?;

    desk.click(RESWING)?;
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
    assert_eq!([desk.window_size(0)?, desk.window_size(1)?], [None, None]);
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
