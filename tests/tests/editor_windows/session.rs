//! The plugin with its editor open in the host's window, and drums playing through it.

use std::thread;

use anyhow::Result;
use swingscope_dsp::synth::Groove;
use swingscope_tests::{
    build::{self, Profile},
    host::{Library, Plugin},
};
use windows_sys::Win32::UI::Input::KeyboardAndMouse::{
    MOUSEEVENTF_LEFTDOWN, MOUSEEVENTF_LEFTUP, VIRTUAL_KEY,
};

use crate::desktop::Desktop;

const RATE: f64 = 48_000.0;

pub(crate) struct Session<'a> {
    pub(crate) plugin: Plugin,
    desktop: &'a Desktop,
}

impl<'a> Session<'a> {
    /// Opens the editor, and plays until it shows a reading.
    pub(crate) fn open(desktop: &'a Desktop) -> Result<Self> {
        let mut plugin = Library::load(&build::library(Profile::Release)?)?.plugin()?;
        plugin.activate(RATE, 1)?;
        let mut session = Self { plugin, desktop };
        session.open_editor()?;
        session.play_until("it shows a reading", |it| Ok(it.shows_reading_at([1000, 660])))?;
        Ok(session)
    }

    pub(crate) fn open_editor(&mut self) -> Result<()> {
        // SAFETY: the desktop outlives the session, which closes the editor when it is dropped.
        unsafe { self.plugin.open_editor(self.desktop.frame()) }
    }

    /// Whether the editor has this size, with a live reading on show.
    pub(crate) fn shows_reading_at(&self, size: [i32; 2]) -> bool {
        self.desktop.picture().is_some_and(|picture| picture.size == size && picture.has_reading())
    }

    /// The press and the release come together, as a busy machine could make a long press of them.
    pub(crate) fn click(&mut self, place: [i32; 2]) -> Result<()> {
        self.desktop.point(place, &[]);
        self.let_it_answer()?;
        self.desktop.point(place, &[MOUSEEVENTF_LEFTDOWN, MOUSEEVENTF_LEFTUP]);
        self.let_it_answer()
    }

    pub(crate) fn drag(&mut self, from: [i32; 2], to: [i32; 2]) -> Result<()> {
        let (press, release) = (&[MOUSEEVENTF_LEFTDOWN][..], &[MOUSEEVENTF_LEFTUP][..]);
        for (place, buttons) in [(from, &[][..]), (from, press), (to, &[]), (to, release)] {
            self.desktop.point(place, buttons);
            self.let_it_answer()?;
        }
        Ok(())
    }

    pub(crate) fn type_in(&mut self, keys: &[VIRTUAL_KEY]) -> Result<()> {
        keys.iter().try_for_each(|&key| {
            self.desktop.strike(key);
            self.let_it_answer()
        })
    }

    /// Strikes `key` once, and gives every key that the host has had since the editor opened.
    pub(crate) fn keys_that_reach_the_host(
        &mut self,
        key: VIRTUAL_KEY,
    ) -> Result<Vec<VIRTUAL_KEY>> {
        self.desktop.strike(key);
        self.let_it_answer()?;
        Ok(self.desktop.host_keys())
    }

    /// Waits for the frame that takes the input, and for the next, which shows what came of it.
    fn let_it_answer(&mut self) -> Result<()> {
        (0..2).try_for_each(|_| self.play_until("it draws", |_| Ok(true)))
    }

    /// Keeps the drums playing until the editor has drawn and `is_so`.
    pub(crate) fn play_until(
        &mut self,
        what: &str,
        is_so: impl Fn(&mut Self) -> Result<bool>,
    ) -> Result<()> {
        let groove = Groove { jitter_ms: 4.0, ..Groove::shuffle(120.0, 1.5) };
        let bar = groove.render(2.0, RATE);
        self.desktop.run_until(what, |has_drawn| {
            let is_done = has_drawn && is_so(self)?;
            self.plugin.idle();
            self.plugin.play(&mut [bar.clone()], 512, groove.clock(0.0))?;
            Ok(is_done)
        })
    }
}

impl Drop for Session<'_> {
    fn drop(&mut self) {
        let test = thread::current().name().unwrap_or_default().to_owned();
        let path = format!("{}/{test}.ppm", env!("CARGO_TARGET_TMPDIR"));
        if let Some(Err(error)) = self.desktop.picture().map(|picture| picture.save(&path)) {
            eprintln!("cannot save {path}: {error}");
        }
        self.plugin.close_editor();
    }
}
