//! What the commands' JSON has in common. docs/command.md describes every field.

use serde::Serialize;
use swingscope_dsp::{
    beats::Guess,
    meter::{Feel, Reading},
};

/// A reading. Where there is none, `swing` is false and the rest null.
#[derive(Serialize)]
pub(crate) struct ReadingJson {
    grid: Option<u8>,
    swing: bool,
    ratio: Option<f64>,
    percent: Option<f64>,
    feel: Option<Feel>,
    interval: Option<[f64; 2]>,
    spread_ms: Option<f64>,
}

impl From<Option<Reading>> for ReadingJson {
    fn from(reading: Option<Reading>) -> Self {
        let interval = reading.and_then(|reading| reading.interval);
        Self {
            grid: reading.map(|reading| reading.grid.division()),
            swing: reading.is_some_and(|reading| reading.swings()),
            ratio: reading.map(|reading| round(reading.ratio.value(), 4)),
            percent: reading.map(|reading| round(reading.ratio.percent(), 2)),
            feel: reading.map(|reading| reading.feel),
            interval: interval.map(|(low, high)| [low, high].map(|ratio| round(ratio.value(), 4))),
            spread_ms: reading.and_then(|reading| reading.spread_ms).map(|ms| round(ms, 2)),
        }
    }
}

/// How sure a found tempo is. For one that was given, the confidence is null.
#[derive(Serialize)]
pub(crate) struct GuessJson {
    bpm_confidence: Option<f64>,
    bpm_rivals: Vec<RivalJson>,
}

#[derive(Serialize)]
struct RivalJson {
    bpm: f64,
    confidence: f64,
}

impl From<Option<Guess>> for GuessJson {
    fn from(guess: Option<Guess>) -> Self {
        let rivals = guess.iter().flat_map(Guess::rivals).map(|(tempo, chance)| RivalJson {
            bpm: round(tempo.bpm(), 1),
            confidence: round(chance.into(), 2),
        });
        let bpm_confidence = guess.map(|guess| round(guess.confidence.into(), 2));
        Self { bpm_confidence, bpm_rivals: rivals.collect() }
    }
}

/// Drops the digits that no measurement supports, and the sign of zero.
pub(crate) fn round(value: f64, places: i32) -> f64 {
    let scale = 10f64.powi(places);
    (value * scale).round() / scale + 0.0
}

/// One line of JSON, with its line end.
pub(crate) fn line(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("structs of numbers and text serialise") + "\n"
}
