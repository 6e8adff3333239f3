//! The built plugin in a CLAP host. It is the debug build, where an allocation on the audio thread
//! aborts the test.

mod hosting;
mod metering;
mod reswinging;
mod state;
mod storm;

use std::sync::LazyLock;

use anyhow::Result;
use swingscope_dsp::{meter::Status, synth::Groove};
use swingscope_tests::{
    build::{self, Profile},
    host::{LastReading, Library, Plugin},
};

const RATE: f64 = 44_100.0;

fn inactive_plugin() -> Result<Plugin> {
    static LIBRARY: LazyLock<Library> =
        LazyLock::new(|| Library::load(&build::library(Profile::Debug).unwrap()).unwrap());
    LIBRARY.plugin()
}

/// An active plugin with these parameters typed in.
fn plugin(sample_rate: f64, channels: usize, settings: &[(&str, &str)]) -> Result<Plugin> {
    let mut plugin = inactive_plugin()?;
    for (name, text) in settings {
        plugin.set(name, text)?;
    }
    plugin.activate(sample_rate, channels)?;
    Ok(plugin)
}

/// Plays `groove` in mono along a running transport, and returns the output.
fn play(
    plugin: &mut Plugin,
    groove: &Groove,
    seconds: f64,
    block_frames: usize,
) -> Result<Vec<f32>> {
    let mut audio = [groove.render(seconds, RATE)];
    plugin.play(&mut audio, block_frames, groove.clock(0.0))?;
    let [output] = audio;
    Ok(output)
}

#[track_caller]
fn assert_reads(last: LastReading, ratio: f64) {
    assert_eq!(last.status, Status::Live, "{last:?}");
    let reading = last.readings.window.expect("a live meter has a reading");
    assert!((reading.ratio.value() - ratio).abs() < 0.02, "{reading:?}");
}
