//! The editor in real windows. It needs an X display with OpenGL:
//!
//! ```text
//! xvfb-run -s '-screen 0 2400x900x24 -noreset' cargo test -p swingscope-tests --test editor -- --ignored
//! ```
//!
//! What it saw is left in `target/tmp/editors.ppm`.

#![cfg(target_os = "linux")]

mod desk;
mod tracks;

use anyhow::Result;
use swingscope_tests::{
    build::{self, Profile},
    host::{Library, Plugin},
};
use x11rb::protocol::xproto::{BUTTON_PRESS_EVENT, BUTTON_RELEASE_EVENT};

use desk::{Desk, Owner, active};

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
