//! The editor in a window of Windows. These tests take over the mouse and the keyboard, and count on
//! Wine's way of drawing, so they run only when asked for:
//!
//! `cargo xtask windows test --test editor_windows -- --ignored`
//!
//! What each saw last is left in `target/windows/x86_64-pc-windows-gnu/tmp`.

#![cfg(windows)]

mod desktop;
mod picture;
mod session;

use anyhow::Result;
use hound::{SampleFormat::Float, WavSpec, WavWriter};
use swingscope_dsp::synth::Groove;
use windows_sys::Win32::UI::Input::KeyboardAndMouse::*;

use desktop::Desktop;
use session::Session;

// Where the controls are in an editor of the default size.
const RESWING: [i32; 2] = [857, 96];
const TARGET: [i32; 2] = [768, 212];
const PRACTICE: [i32; 2] = [262, 23];
const LOAD: [i32; 2] = [854, 241];
const GRIP: [i32; 2] = [992, 652];

/// An editor in which Re-swing has been clicked.
fn reswinging(desktop: &Desktop) -> Result<Session<'_>> {
    let mut session = Session::open(desktop)?;
    assert_eq!(session.plugin.text("Mode")?, "Meter");
    session.click(RESWING)?;
    session.play_until("the mode is set", |it| Ok(it.plugin.text("Mode")? == "Re-swing"))?;
    Ok(session)
}

/// An editor whose dialog asks for a reference.
fn choosing_a_file(desktop: &Desktop) -> Result<Session<'_>> {
    let mut session = Session::open(desktop)?;
    session.click(PRACTICE)?;
    session.click(LOAD)?;
    desktop.run_until("a dialog opens", |_| Ok(desktop.dialog_has_focus()))?;
    Ok(session)
}

#[test]
#[ignore = "needs a display"]
fn the_space_bar_reaches_the_host_after_a_click() -> Result<()> {
    let desktop = Desktop::new()?;
    let mut session = reswinging(&desktop)?;
    assert_eq!(session.keys_that_reach_the_host(VK_SPACE)?, [VK_SPACE]);
    assert_eq!(session.plugin.text("Mode")?, "Re-swing");
    Ok(())
}

#[test]
#[ignore = "needs a display"]
fn a_typed_target_is_kept_from_the_host_which_then_has_the_keys_again() -> Result<()> {
    let desktop = Desktop::new()?;
    let mut session = reswinging(&desktop)?;
    session.click(TARGET)?;
    session.type_in(&[VK_1, VK_OEM_PERIOD, VK_7, VK_RETURN])?;
    session
        .play_until("the target is set", |it| Ok(it.plugin.text("Target")?.starts_with("1.70")))?;
    assert_eq!(session.keys_that_reach_the_host(VK_SPACE)?, [VK_SPACE]);
    Ok(())
}

#[test]
#[ignore = "needs a display"]
fn the_grip_and_the_host_resize_the_editor_and_it_reopens_at_that_size() -> Result<()> {
    let desktop = Desktop::new()?;
    let mut session = Session::open(&desktop)?;
    session.drag(GRIP, [GRIP[0] + 100, GRIP[1] + 60])?;
    session.play_until("the grip resizes it", |it| Ok(it.shows_reading_at([1100, 720])))?;
    session.plugin.resize_editor([840, 580])?;
    session.play_until("the host resizes it", |it| Ok(it.shows_reading_at([840, 580])))?;

    session.plugin.close_editor();
    assert!(desktop.picture().is_none());
    session.open_editor()?;
    session.play_until("it is as it was", |it| Ok(it.shows_reading_at([840, 580])))
}

#[test]
#[ignore = "needs a display"]
fn a_reference_is_loaded_through_the_file_dialog() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("Übung 1.wav");
    let spec =
        WavSpec { channels: 1, sample_rate: 22_050, bits_per_sample: 32, sample_format: Float };
    let mut file = WavWriter::create(&path, spec)?;
    let drums = Groove::shuffle(120.0, 1.8).render(10.0, spec.sample_rate.into());
    drums.into_iter().try_for_each(|sample| file.write_sample(sample))?;
    file.finalize()?;

    let desktop = Desktop::new()?;
    let mut session = choosing_a_file(&desktop)?;
    desktop.write(&path.to_string_lossy());
    desktop.strike(VK_RETURN);
    session.play_until("it is loaded", |it| Ok(!it.plugin.session()?["reference"].is_null()))?;
    let reference = session.plugin.session()?["reference"].take();
    let ratio = reference["file"]["reading"]["ratio"].as_f64().unwrap_or_default();
    assert!((ratio - 1.8).abs() < 0.05, "{reference}");
    Ok(())
}

#[test]
#[ignore = "needs a display"]
fn the_host_outlives_a_plugin_that_it_removes_with_a_dialog_open() -> Result<()> {
    let desktop = Desktop::new()?;
    drop(choosing_a_file(&desktop)?);
    desktop.turn_away();
    assert!(!desktop.is_enabled());
    desktop.strike(VK_ESCAPE);
    desktop.run_until("the dialog has gone", |_| {
        Ok(desktop.is_enabled() && !desktop.dialog_has_focus())
    })
}
