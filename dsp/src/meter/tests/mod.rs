//! The meter as a whole, on synthesized drums.

mod drums;
mod grooves;
mod signals;
mod time;

use super::*;
use crate::synth::{Groove, Note, Voice};

const RATE: f64 = 22_050.0;

fn listen(audio: &[f32], clock: Clock) -> Meter {
    let mut meter = Meter::new(RATE, Method::Best);
    meter.process(&[audio], clock);
    meter
}

/// The window's reading of `groove` along a running clock.
fn read(groove: &Groove, seconds: f64) -> Option<Reading> {
    listen(&groove.render(seconds, RATE), groove.clock(0.0)).snapshot().readings.window
}

/// How far `reading` puts the off-beat from where `groove` has it.
#[track_caller]
fn error_ms(reading: Option<Reading>, groove: &Groove) -> f64 {
    let reading = reading.unwrap_or_else(|| panic!("no reading of {groove:?}"));
    let delay_ms = |ratio: crate::Ratio| ratio.delay_ms(groove.tempo, groove.grid);
    delay_ms(reading.ratio) - delay_ms(groove.ratio)
}

#[track_caller]
fn assert_reads(reading: Option<Reading>, groove: &Groove, tolerance_ms: f64) {
    let is_right = error_ms(reading, groove).abs() <= tolerance_ms
        && reading.is_some_and(|reading| reading.grid == groove.grid);
    assert!(is_right, "{reading:?} for {groove:?}");
}

/// Hi-hats at these `phases` of every quarter note, over a kick on the beat.
fn pattern(phases: &[f64], quarter_s: f64, seconds: f64) -> Vec<Note> {
    let beat = |beat: usize| {
        let note = move |phase: f64, voice| Note {
            time_s: (beat as f64 + phase) * quarter_s,
            voice,
            gain: 0.8,
        };
        phases.iter().map(move |&phase| note(phase, Voice::Hat)).chain([note(0.0, Voice::Kick)])
    };
    (0..(seconds / quarter_s).round() as usize).flat_map(beat).collect()
}
