//! A groove's way from one instance to the others.

use std::fs;

use anyhow::Result;
use swingscope_dsp::synth::{self, Groove, Note, Voice};
use swingscope_tests::{
    attacks::shift,
    build::{self, Profile},
    host::{Library, Plugin},
};

use crate::desk::{Desk, RATE, active};

const GROOVE: (i16, i16) = (333, 23);
const TRACKS: (i16, i16) = (405, 23);
const CAPTURE: (i16, i16) = (770, 594);
const ALL: (i16, i16) = (50, 592);
const SEND: (i16, i16) = (120, 592);

/// A bar of eighths at 120 BPM that no single swing describes.
const PLACES: [f64; 8] = [0.0, 0.6, 1.03, 1.55, 2.0, 2.64, 2.98, 3.58];

fn straight() -> Groove {
    Groove::shuffle(120.0, 1.0)
}

/// What `plugin` makes of four straight bars after a fresh activation, with its latency taken out.
fn bounce(plugin: &mut Plugin) -> Result<Vec<f32>> {
    plugin.activate(RATE, 1)?;
    let mut audio = [straight().render(9.0, RATE)];
    plugin.play(&mut audio, 512, straight().clock(0.0))?;
    Ok(audio[0][plugin.latency_frames()..].to_vec())
}

#[test]
#[ignore = "needs a display"]
fn one_instance_captures_and_two_play_its_groove_in_a_project_that_reopens_without_it() -> Result<()>
{
    // A copy of the library has a list of its own, without the other tests' instances.
    let (folder, built) = (tempfile::tempdir()?, build::library(Profile::Release)?);
    fs::copy(built, folder.path().join("copy.clap"))?;
    let library = Library::load(&folder.path().join("copy.clap"))?;
    let (drums, mut bass, mut keys) =
        (active(library.plugin()?)?, library.plugin()?, library.plugin()?);
    keys.set("Material", "Tonal")?;
    for receiver in [&mut bass, &mut keys] {
        receiver.set("Mode", "Re-swing")?;
        receiver.activate(RATE, 1)?;
    }
    let mut desk = Desk::new([drums, bass])?;
    let time_s = |step: usize| 2.0 * (step / 8) as f64 + 0.5 * PLACES[step % 8];
    let notes: Vec<_> =
        (0..48).map(|it| Note { time_s: time_s(it), voice: Voice::Hat, gain: 1.0 }).collect();
    desk.plugins[0].play(&mut [synth::render(&notes, 12.0, RATE)], 512, straight().clock(0.0))?;
    desk.plugins[0].reading()?;

    desk.open(0)?;
    desk.wait_until("it is drawn", |desk| desk.is_lit((30, 23)))?;
    desk.click(GROOVE)?;
    desk.wait_until("there is a groove to capture", |desk| desk.is_lit(CAPTURE))?;
    desk.click(CAPTURE)?;
    desk.wait_until("it is the aim", |desk| Ok(desk.plugins[0].text("Aim")? == "Groove"))?;
    desk.click(TRACKS)?;
    desk.wait_until("the others are listed", |desk| desk.is_lit(ALL))?;
    desk.click(ALL)?;
    desk.wait_until("they are chosen", |desk| desk.is_lit(SEND))?;
    desk.click(SEND)?;
    desk.wait_until("the host has something to save", |desk| Ok(desk.plugins[1].is_dirty()))?;
    desk.photograph()?;
    desk.plugins[0].close_editor();

    let mut saved = Vec::new();
    for receiver in [&mut desk.plugins[1], &mut keys] {
        let (input, output) = (straight().render(9.0, RATE), bounce(receiver)?);
        for step in 1..32 {
            let frame = (0.25 * step as f64 * RATE) as usize;
            let landed_s = (frame as isize + shift(&input, &output, frame)) as f64 / RATE;
            assert!((landed_s - time_s(step)).abs() < 0.002, "step {step} is at {landed_s} s");
        }
        saved.push((receiver.save()?, output));
    }
    drop((desk, keys));
    for (state, sound) in saved {
        let mut reopened = library.plugin()?;
        reopened.load(&state)?;
        assert!(bounce(&mut reopened)? == sound);
    }
    Ok(())
}
