//! Many instances and many hours, on the release build. These are slow and count the process's
//! threads, so they run only when asked for, one at a time:
//!
//! `cargo test -p swingscope-tests --test endurance -- --ignored --test-threads 1`

use std::thread;

use anyhow::Result;
use swingscope_dsp::{
    meter::{Meter, Method},
    synth::Groove,
};
use swingscope_tests::{
    build::{self, Profile},
    host::Library,
};

const RATE: f64 = 22_050.0;

fn library() -> Result<Library> {
    Library::load(&build::library(Profile::Release)?)
}

#[test]
#[ignore = "slow"]
fn a_hundred_instances_each_read_their_own_groove_at_once() -> Result<()> {
    let library = library()?;
    let all_active = std::sync::Barrier::new(100);
    let run = |index: u32| -> Result<()> {
        let groove = Groove::shuffle(120.0, 1.0 + 0.02 * f64::from(index));
        let plugin = library.plugin().and_then(|mut plugin| {
            plugin.set("Mode", ["Meter", "Re-swing"][index as usize % 2])?;
            plugin.activate(RATE, 2).map(|()| plugin)
        });
        all_active.wait();
        let mut plugin = plugin?;
        plugin.play(&mut vec![groove.render(5.0, RATE); 2], 256, groove.clock(0.0))?;
        let reading = plugin.reading()?.readings.window.expect("a reading");
        assert!(
            (reading.ratio.share() - groove.ratio.share()).abs() < 0.002,
            "{index}: {reading:?}"
        );
        Ok(())
    };
    thread::scope(|scope| {
        let threads: Vec<_> = (0..100).map(|index| scope.spawn(move || run(index))).collect();
        threads.into_iter().try_for_each(|thread| thread.join().expect("no panic"))
    })
}

#[test]
#[ignore = "slow"]
#[cfg(target_os = "linux")]
fn a_thousand_lives_leave_no_thread_or_memory_and_the_library_unloads() -> Result<()> {
    use swingscope_tests::process::{resident_mb, threads};

    let path = build::library(Profile::Release)?;
    let threads_before = threads()?;
    // The loader keeps a library for as long as a thread that has run its code is alive.
    let lives = move || -> Result<f64> {
        let library = Library::load(&path)?;
        let groove = Groove::shuffle(120.0, 1.5);
        let drums = groove.render(0.5, RATE);
        let mut settled_mb = 0.0;
        for life in 0..1000 {
            let mut plugin = library.plugin()?;
            plugin.set("Mode", "Re-swing")?;
            plugin.activate(RATE, 2)?;
            plugin.play(&mut vec![drums.clone(); 2], 512, groove.clock(0.0))?;
            drop(plugin);
            if life == 100 {
                settled_mb = resident_mb()?;
            }
        }
        Ok(resident_mb()? - settled_mb)
    };
    let growth_mb = thread::spawn(lives).join().expect("no panic")?;
    assert!(growth_mb < 4.0, "{growth_mb} MB");
    assert_eq!(threads()?, threads_before);

    // The loader looks again at what it could not unload when it is next asked to unload anything.
    drop(library()?);
    assert!(!std::fs::read_to_string("/proc/self/maps")?.contains("swingscope_plugin"));
    Ok(())
}

#[test]
#[ignore = "slow"]
fn eight_hours_bring_no_drift_in_the_reading_or_the_reswing() -> Result<()> {
    // 35 bars last a minute exactly, but a beat is no whole number of blocks.
    let groove = Groove::shuffle(140.0, 1.3);
    let minute = groove.render(120.0, RATE).split_off(60 * RATE as usize);
    let mut plugin = library()?.plugin()?;
    plugin.set("Mode", "Re-swing")?;
    plugin.activate(RATE, 1)?;
    let mut outputs = Vec::new();
    for index in 0..8 * 60 {
        let mut audio = [minute.clone()];
        plugin.play(&mut audio, 1000, groove.clock(60.0 * f64::from(index)))?;
        if index == 1 || index == 8 * 60 - 1 {
            let readings = plugin.reading()?.readings;
            let mut meter = Meter::new(RATE, Method::Best);
            meter.process(&[&audio[0][plugin.latency_frames()..]], groove.clock(0.0));
            let output = meter.snapshot();
            let shares = [readings.window, readings.take, output.readings.take];
            outputs.push((
                shares.map(|reading| reading.expect("a reading").ratio.share()),
                output.hits,
            ));
        }
    }
    let [(early, early_hits), (late, late_hits)] = &outputs[..] else { unreachable!() };
    for ((early, late), truth) in early.iter().zip(late).zip([1.3 / 2.3, 1.3 / 2.3, 2.0 / 3.0]) {
        assert!((late - early).abs() < 1e-4 && (late - truth).abs() < 2e-3, "{early} to {late}");
    }
    assert_eq!(early_hits.len(), late_hits.len());
    for (early, late) in early_hits.iter().zip(late_hits) {
        assert!((early.time_s - late.time_s).abs() < 1e-4, "{early:?} to {late:?}");
    }
    Ok(())
}
