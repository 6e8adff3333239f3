//! Meter mode.

use anyhow::Result;
use swingscope_dsp::{
    Clock,
    meter::Status,
    synth::{Groove, noise},
};

use crate::{RATE, assert_reads, play, plugin};

#[test]
fn audio_passes_bit_for_bit_with_no_latency() -> Result<()> {
    let mut signal = noise(1, 0.5, RATE);
    signal[..5].copy_from_slice(&[f32::NAN, f32::INFINITY, -0.0, 1e-42, 1e30]);
    let bits = |audio: &[f32]| audio.iter().map(|sample| sample.to_bits()).collect::<Vec<_>>();
    for channels in [1, 2] {
        let mut plugin = plugin(RATE, channels, &[])?;
        let mut audio = vec![signal.clone(); channels];
        plugin.play(&mut audio, 333, Groove::shuffle(120.0, 1.0).clock(0.0))?;
        assert!(audio.iter().all(|channel| bits(channel) == bits(&signal)));
        assert_eq!(plugin.latency_frames(), 0);
    }
    Ok(())
}

#[test]
fn the_reading_is_the_same_in_every_format_and_block_size() -> Result<()> {
    let groove = Groove::funk(96.0, 1.45);
    for (rate, channels, block) in
        [(22_050.0, 1, 17), (48e3, 2, 64), (96e3, 1, 8192), (192e3, 2, 1000)]
    {
        let mut plugin = plugin(rate, channels, &[])?;
        plugin.play(&mut vec![groove.render(5.0, rate); channels], block, groove.clock(0.0))?;
        assert_reads(plugin.reading()?, 1.45);
    }
    Ok(())
}

#[test]
fn a_host_with_no_tempo_gets_no_reading_until_one_is_typed() -> Result<()> {
    let groove = Groove::shuffle(120.0, 1.8);
    let mut plugin = plugin(RATE, 1, &[])?;
    plugin.play(&mut [groove.render(6.0, RATE)], 512, Clock::Unknown)?;
    let last = plugin.reading()?;
    assert_eq!((last.status, last.readings.window), (Status::NoTempo, None));

    plugin.set("Tempo Source", "Manual")?;
    plugin.play(&mut [groove.render(6.0, RATE)], 512, Clock::Unknown)?;
    assert_reads(plugin.reading()?, 1.8);
    Ok(())
}

#[test]
fn detect_locks_on_to_a_steady_groove_within_8_s() -> Result<()> {
    for groove in [Groove::shuffle(131.0, 1.9), Groove::funk(94.0, 1.3)] {
        let mut plugin = plugin(RATE, 1, &[("Tempo Source", "Detect")])?;
        plugin.play(&mut [groove.render(8.0, RATE)], 512, Clock::Unknown)?;
        let last = plugin.reading()?;
        assert!((last.tempo.expect("a tempo").bpm() - groove.tempo.bpm()).abs() < 0.5, "{last:?}");
        assert_reads(last, groove.ratio.value());
    }
    Ok(())
}

#[test]
fn stopping_holds_the_reading_and_so_does_a_restart() -> Result<()> {
    let groove = Groove::shuffle(120.0, 1.6);
    let mut plugin = plugin(RATE, 1, &[])?;
    play(&mut plugin, &groove, 6.0, 512)?;
    let live = plugin.reading()?;
    plugin.activate(RATE, 1)?;
    plugin.play(&mut [vec![0.0; 20 * RATE as usize]], 512, Clock::Free(groove.tempo))?;
    let held = plugin.reading()?;
    assert_eq!((held.status, held.readings), (Status::Held, live.readings));
    Ok(())
}
