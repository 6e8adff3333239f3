//! What the editor costs in real time, at its default size.

use std::{
    env,
    process::Command,
    thread,
    time::{Duration, Instant},
};

use anyhow::{Context, Result, ensure};
use swingscope_dsp::{Clock, synth::Groove};
use swingscope_tests::{
    build,
    host::{Frame, Library, Plugin, Transport},
    process::other_threads_cpu_s,
};

const RATE: f64 = 48_000.0;
const BLOCK: usize = 960;
/// Long enough for a reading to come or to be held, and for the editor to open.
const SETTLING_S: f64 = 6.0;
const MEASURED_S: f64 = 16.0;

pub(super) fn run() -> Result<()> {
    if env::var_os("DISPLAY").is_none() {
        return run_under_xvfb();
    }
    let frame = Frame::new(0).context("cannot open a window")?;
    let mut plugin = Library::load(&build::bundles()?.clap)?.plugin()?;
    plugin.activate(RATE, 2)?;
    println!("| Editor | Drums | Editor and worker |\n| --- | --- | --- |");
    report(&mut plugin, "Never opened", true)?;
    // SAFETY: the frame is dropped after the plugin.
    unsafe { plugin.open_editor(frame.id()) }?;
    report(&mut plugin, "Open", true)?;
    report(&mut plugin, "Open and idle", false)?;
    frame.hide()?;
    report(&mut plugin, "Hidden by the host", true)?;
    plugin.close_editor();
    report(&mut plugin, "Closed", true)
}

fn run_under_xvfb() -> Result<()> {
    let mut xvfb = Command::new("xvfb-run");
    xvfb.args(["-a", "-s", "-screen 0 1280x1024x24 -noreset"]);
    let status = xvfb.arg(env::current_exe()?).args(["bench", "editor"]).status();
    let status = status.context("the editor needs an X display, or Debian's xvfb and xauth")?;
    ensure!(status.success(), "the editor's benchmark failed under xvfb-run");
    Ok(())
}

fn report(plugin: &mut Plugin, editor: &str, is_playing: bool) -> Result<()> {
    run_for(plugin, SETTLING_S, is_playing)?;
    let before_s = other_threads_cpu_s()?;
    run_for(plugin, MEASURED_S, is_playing)?;
    let percent = 100.0 * (other_threads_cpu_s()? - before_s) / MEASURED_S;
    let drums = if is_playing { "playing" } else { "stopped" };
    println!("| {editor} | {drums} | {percent:.1} % |");
    Ok(())
}

/// Processes drums or silence, no faster than a sound card would.
fn run_for(plugin: &mut Plugin, seconds: f64, is_playing: bool) -> Result<()> {
    let groove = Groove { jitter_ms: 4.0, ..Groove::shuffle(120.0, 1.6) };
    let (audio, clock) = if is_playing {
        (groove.render(seconds, RATE), groove.clock(0.0))
    } else {
        (vec![0.0; (seconds * RATE) as usize], Clock::Free(groove.tempo))
    };
    let start = Instant::now();
    for (index, block) in audio.as_chunks::<BLOCK>().0.iter().enumerate() {
        let due_s = (index * BLOCK) as f64 / RATE;
        thread::sleep(Duration::from_secs_f64(due_s).saturating_sub(start.elapsed()));
        let (mut left, mut right) = (*block, *block);
        plugin.process(&mut [&mut left, &mut right], Transport::of(clock.after(due_s)))?;
        plugin.idle();
    }
    Ok(())
}
