//! The two Re-swing modes.

use anyhow::Result;
use swingscope_dsp::{Clock, synth::Groove};
use swingscope_tests::{attacks::shift, host::Transport};

use crate::{RATE, assert_reads, play, plugin};

const MODES: [&str; 2] = ["Re-swing", "Re-swing live"];
/// Each mode and material that has a sound of its own.
const PLAYERS: [(&str, &str); 3] =
    [("Re-swing", "Drums"), ("Re-swing live", "Drums"), ("Re-swing", "Tonal")];

#[test]
fn hits_land_in_their_places_across_a_loop_point_whether_measured_or_locked() -> Result<()> {
    // The loop is three beats of a bar of four, so that the position jumps. The audio is 140 ms late.
    let groove = Groove { lag_ms: 140.0, ..Groove::shuffle(120.0, 1.0) };
    let (lap, input) = ((1.5 * RATE) as usize, groove.render(6.0, RATE));
    for ((mode, material), from) in
        PLAYERS.into_iter().flat_map(|it| [(it, "Measured"), (it, "Locked")])
    {
        let settings = [
            ("Mode", mode),
            ("Material", material),
            ("From", from),
            ("Grid", "1/8"),
            ("Offset", "140 ms"),
            ("Target", "60%"),
        ];
        let (mut plugin, mut output) = (plugin(RATE, 1, &settings)?, input.clone());
        for (index, block) in output.chunks_mut(441).enumerate() {
            let clock = groove.clock((441 * index % lap) as f64 / RATE);
            plugin.process(&mut [block], Transport::of(clock))?;
        }
        let output = &output[plugin.latency_frames()..];
        for eighth in 2..20 {
            let frame = ((0.14 + 0.25 * f64::from(eighth)) * RATE) as usize;
            let error = shift(&input, output, frame) - 2205 * (eighth as isize % 2);
            let slack = if from == "Locked" { 0 } else { 44 };
            assert!(error.abs() <= slack, "{settings:?}: eighth {eighth} is {error} frames off");
        }
    }
    Ok(())
}

#[test]
fn a_second_instance_reads_the_target_after_the_first() -> Result<()> {
    let groove = Groove::shuffle(110.0, 1.0);
    for (mode, material) in PLAYERS {
        let mut effect =
            plugin(RATE, 1, &[("Mode", mode), ("Material", material), ("Target", "62%")])?;
        let output = play(&mut effect, &groove, 8.0, 256)?;
        let mut meter = plugin(RATE, 1, &[])?;
        meter.play(&mut [output[effect.latency_frames()..].to_vec()], 256, groove.clock(0.0))?;
        assert_reads(meter.reading()?, 62.0 / 38.0);
    }
    Ok(())
}

#[test]
fn the_output_is_the_same_at_any_block_size_and_however_far_behind_the_worker_is() -> Result<()> {
    let groove = Groove { jitter_ms: 4.0, ..Groove::funk(133.0, 1.2) };
    for (mode, material) in PLAYERS {
        let settings = [("Mode", mode), ("Material", material), ("Target", "1.8")];
        let paced = play(&mut plugin(RATE, 1, &settings)?, &groove, 4.0, 8192)?;
        // Blocks this small overrun the ring.
        let (mut plugin, mut rushed) = (plugin(RATE, 1, &settings)?, groove.render(4.0, RATE));
        for (index, block) in rushed.chunks_mut(3).enumerate() {
            plugin.process(&mut [block], Transport::of(groove.clock(3.0 * index as f64 / RATE)))?;
        }
        assert!(paced == rushed, "{mode}, {material}");
        // An off-beat goes from 54.5 % to 64.3 % of its pair.
        let pair = RATE * 30.0 / 133.0;
        let input = groove.render(4.0, RATE);
        let off_beat = groove.notes(4.0).into_iter().find(|note| note.time_s * RATE > 8.3 * pair);
        let frame = (off_beat.expect("a note").time_s * RATE) as usize;
        let moved = shift(&input, &paced[plugin.latency_frames()..], frame) as f64 / pair;
        assert!((moved - 0.097).abs() < 0.02, "{mode}, {material}: {moved}");
    }
    Ok(())
}

#[test]
fn with_nothing_to_do_the_output_is_the_input_delayed_by_the_reported_latency() -> Result<()> {
    let groove = Groove::shuffle(120.0, 1.0);
    let running = groove.clock(0.0);
    let cases = [
        (("Amount", "0"), running, 22_050.0),
        (("Bypass", "On"), running, 48_000.0),
        (("Amount", "100"), Clock::Free(groove.tempo), 192_000.0),
        (("Tempo Source", "Detect"), running, RATE),
    ];
    for ((mode, limit_s), (setting, clock, rate)) in
        MODES.into_iter().zip([0.3, 0.01]).flat_map(|mode| cases.map(|case| (mode, case)))
    {
        let mut plugin = plugin(rate, 2, &[("Mode", mode), setting])?;
        let input = groove.render(2.0, rate);
        let mut audio = [input.clone(), input.clone()];
        plugin.play(&mut audio, 480, clock)?;
        let latency = plugin.latency_frames();
        assert!(latency > 0 && latency as f64 <= limit_s * rate, "{mode}: {latency}");
        assert!(audio[1][latency..] == input[..input.len() - latency], "{mode}, {setting:?}");
    }
    Ok(())
}

#[test]
fn only_a_change_of_mode_asks_the_host_for_a_restart() -> Result<()> {
    let groove = Groove::shuffle(120.0, 1.0);
    let mut plugin = plugin(RATE, 1, &[])?;
    for (name, text, restarts) in
        [("Mode", "Re-swing", true), ("Target", "3", false), ("Bypass", "On", false)]
    {
        plugin.set(name, text)?;
        play(&mut plugin, &groove, 0.1, 512)?;
        assert_eq!(plugin.wants_restart(), restarts, "{name}");
    }
    Ok(())
}
