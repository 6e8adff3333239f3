//! The built plugin's CPU time and memory, at 48 kHz stereo in blocks of 64.

use std::time::Instant;

use anyhow::Result;
use swingscope_dsp::synth::Groove;
use swingscope_tests::{
    build,
    host::{Library, Plugin, Transport},
    process::{other_threads_cpu_s, resident_mb},
};

const RATE: f64 = 48_000.0;
const BLOCK: usize = 64;
const SECONDS: usize = 120;
/// Memory is the mean of so many instances.
const INSTANCES: usize = 10;

/// A mode, and the value of one other parameter.
type Setup = (&'static str, [&'static str; 2]);

const RESWING: Setup = ("Re-swing", ["Material", "Drums"]);
const SETUPS: [Setup; 6] = [
    ("Meter", ["Tempo Source", "Host"]),
    ("Meter", ["Tempo Source", "Detect"]),
    RESWING,
    ("Re-swing", ["From", "Locked"]),
    ("Re-swing", ["Material", "Tonal"]),
    ("Re-swing live", ["Material", "Drums"]),
];

pub(super) fn run() -> Result<()> {
    let library = Library::load(&build::bundles()?.clap)?;
    let groove = Groove { jitter_ms: 4.0, ..Groove::funk(100.0, 1.2) };
    let drums = groove.render(SECONDS as f64, RATE);
    let new = |(mode, [name, value]): Setup| -> Result<Plugin> {
        let mut plugin = library.plugin()?;
        plugin.set("Mode", mode)?;
        plugin.set(name, value)?;
        plugin.activate(RATE, 2).map(|()| plugin)
    };

    // First, while the allocator has nothing freed to hand out again.
    let mut audio = vec![drums[..20 * RATE as usize].to_vec(); 2];
    let (before_mb, mut instances) = (resident_mb()?, Vec::new());
    for _ in 0..INSTANCES {
        let mut plugin = new(RESWING)?;
        plugin.play(&mut audio, BLOCK, groove.clock(0.0))?;
        instances.push(plugin);
    }
    let instance_mb = (resident_mb()? - before_mb) / INSTANCES as f64;
    drop(instances);

    println!("| Mode | With | Audio thread | Worker | Together | 99.9th-percentile block |");
    println!("| --- | --- | --- | --- | --- | --- |");
    for setup in SETUPS {
        let mut plugin = new(setup)?;
        let worker_before_s = other_threads_cpu_s()?;
        let mut blocks_s = time_blocks(&mut plugin, &groove, &drums)?;
        let percent = |cpu_s: f64| 100.0 * cpu_s / SECONDS as f64;
        let worker = percent(other_threads_cpu_s()? - worker_before_s);
        let audio = percent(blocks_s.iter().sum());
        blocks_s.sort_by(f64::total_cmp);
        let slow = 100.0 * blocks_s[blocks_s.len() * 999 / 1000] * RATE / BLOCK as f64;
        let (mode, with, both) = (setup.0, setup.1.join(": "), audio + worker);
        println!(
            "| {mode} | {with} | {audio:.3} % | {worker:.3} % | {both:.2} % | {slow:.1} % of its deadline |"
        );
    }
    println!("\nAn instance that has been re-swinging holds {instance_mb:.1} MB.");
    Ok(())
}

/// The time that each block takes, the host's call included. The worker is waited for each second.
fn time_blocks(plugin: &mut Plugin, groove: &Groove, drums: &[f32]) -> Result<Vec<f64>> {
    let mut blocks_s = Vec::new();
    for (index, block) in drums.as_chunks::<BLOCK>().0.iter().enumerate() {
        let transport = Transport::of(groove.clock((index * BLOCK) as f64 / RATE));
        let (mut left, mut right) = (*block, *block);
        let start = Instant::now();
        plugin.process(&mut [&mut left, &mut right], transport)?;
        blocks_s.push(start.elapsed().as_secs_f64());
        if ((index + 1) * BLOCK).is_multiple_of(RATE as usize) {
            plugin.reading()?;
        }
    }
    Ok(blocks_s)
}
