//! CLAP's rules, and the liberties that they leave to a host.

use anyhow::Result;
use serde_json::json;
use swingscope_dsp::{
    Clock,
    synth::{Groove, noise},
};
use swingscope_tests::host::Transport;

use crate::{RATE, assert_reads, play, plugin};

#[test]
fn a_new_latency_is_announced_once_and_only_during_activate() -> Result<()> {
    let mut plugin = plugin(RATE, 1, &[("Mode", "Re-swing")])?;
    assert_eq!(plugin.latency_changes(), [1, 0]);

    plugin.set("Mode", "Re-swing live")?;
    play(&mut plugin, &Groove::shuffle(120.0, 1.0), 0.1, 512)?;
    plugin.deactivate();
    assert_eq!(plugin.latency_changes(), [1, 0]);
    for _ in 0..2 {
        plugin.activate(RATE, 1)?;
        assert_eq!(plugin.latency_changes(), [2, 0]);
    }
    plugin.activate(2.0 * RATE, 1)?;
    assert_eq!(plugin.latency_changes(), [3, 0]);
    Ok(())
}

#[test]
fn a_preset_brings_its_latency_before_the_next_block() -> Result<()> {
    let mut plugin = plugin(RATE, 1, &[])?;
    let preset =
        json!({"version": "0.1.0", "params": {"mode": {"string": "reswing"}}, "fields": {}});
    plugin.load_json(&preset.to_string())?;
    assert!(plugin.wants_restart());
    assert_eq!(plugin.latency_frames(), 13_230);
    assert!(!plugin.is_dirty());
    Ok(())
}

#[test]
fn at_an_unsupported_rate_the_audio_passes_and_a_supported_one_brings_the_meter_back() -> Result<()>
{
    let groove = Groove::shuffle(120.0, 1.5);
    let mut plugin = plugin(RATE, 1, &[("Mode", "Re-swing")])?;
    for rate in [1234.57, 1e6] {
        plugin.activate(rate, 1)?;
        let input = noise(1, 0.1, RATE);
        let mut output = input.clone();
        plugin.process(&mut [&mut output], Transport::of(groove.clock(0.0)))?;
        assert!(output == input && plugin.latency_frames() == 0, "{rate} Hz");
    }
    plugin.activate(RATE, 1)?;
    play(&mut plugin, &groove, 5.0, 512)?;
    assert_reads(plugin.reading()?, 1.5);
    Ok(())
}

#[test]
fn the_tail_is_endless_from_activation_on_in_every_mode() -> Result<()> {
    for mode in ["Meter", "Re-swing", "Re-swing live"] {
        let mut plugin = plugin(RATE, 1, &[("Mode", mode)])?;
        assert!(plugin.has_endless_tail()?, "{mode}");
        plugin.play(&mut [vec![0.0; 512]], 512, Clock::Unknown)?;
        assert!(plugin.has_endless_tail()? && !plugin.may_sleep(), "{mode}");
    }
    Ok(())
}

#[test]
fn gated_drums_read_true_in_a_host_that_sleeps_after_100_ms_where_it_may() -> Result<()> {
    const BLOCK: usize = 441;
    let groove = Groove::shuffle(80.0, 1.63);
    let (mut gated, drums) = (vec![0.0; 10 * RATE as usize], groove.render(10.1, RATE));
    for note in groove.notes(9.9) {
        let start = (note.time_s * RATE) as usize;
        let open = start..start + (0.04 * RATE) as usize;
        gated[open.clone()].copy_from_slice(&drums[open]);
    }

    let (mut plugin, mut silent_blocks) = (plugin(RATE, 1, &[])?, 0);
    for (index, block) in gated.chunks(BLOCK).enumerate() {
        silent_blocks = if block.iter().all(|&it| it == 0.0) { silent_blocks + 1 } else { 0 };
        if silent_blocks <= 10 || !plugin.may_sleep() {
            plugin.play(
                &mut [block.to_vec()],
                BLOCK,
                groove.clock((index * BLOCK) as f64 / RATE),
            )?;
        }
    }
    assert_reads(plugin.reading()?, 1.63);
    Ok(())
}
