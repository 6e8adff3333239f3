//! What the meter reports.

use serde::{Deserialize, Serialize};

use super::Gaussian;
use crate::{Grid, Ratio, Tempo};

/// The swing of one stretch of playing.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Reading {
    /// The typical off-beat against the player's own on-beats.
    pub ratio: Ratio,
    /// The bounds that hold the true ratio 95 times in 100. The paper's method has none.
    pub interval: Option<(Ratio, Ratio)>,
    /// The standard deviation of the off-beats, where single hits were timed.
    pub spread_ms: Option<f64>,
    /// What a musician would call it.
    pub feel: Feel,
    /// The note value that was measured.
    pub grid: Grid,
    /// The tempo that it was played at.
    pub tempo: Tempo,
}

impl Reading {
    /// Whether the beat is divided long-short. Triplets count, as they do in the paper.
    pub fn swings(&self) -> bool {
        matches!(self.feel, Feel::Swing | Feel::Triplets)
    }
}

/// The name of a reading.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Feel {
    /// The off-beats come early: short-long.
    Pushed,
    /// The off-beats fall halfway.
    Straight,
    /// The off-beats come late: long-short.
    Swing,
    /// Three even notes, the middle one played.
    Triplets,
}

/// Readings on the three time scales. Each is `None` where its off-beats cannot be measured.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Readings {
    /// The last two bars.
    pub recent: Option<Reading>,
    /// The last 16 s: the meter's main number.
    pub window: Option<Reading>,
    /// Everything since the reset.
    pub take: Option<Reading>,
}

/// Whether the readings are live and, if not, why.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    /// The input is silent, and there is no reading to hold.
    #[default]
    NoSignal,
    /// There is sound, but no tempo to measure it against.
    NoTempo,
    /// There is sound, but not yet enough of a groove in it.
    Listening,
    /// There is a pulse, but nothing between its beats.
    NoOffBeats,
    /// The readings follow the input.
    Live,
    /// The playing has stopped; the readings are the last ones taken.
    Held,
}

/// One note of the groove, placed in musical time. Hits within 30 ms of each other are one stroke.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PlacedStroke {
    /// The mean time of its hits, in seconds of audio given to the meter.
    pub time_s: f64,
    /// Its place in the song in quarter notes, if the clock was running.
    pub quarters: Option<f64>,
    /// Its place in the quarter note, from 0 to 1, against the player's own on-beats. `None` until
    /// those are found.
    pub phase: Option<f64>,
    /// How surely it was heard, from 0 to 1.
    pub strength: f32,
}

/// The readings at the end of one second of audio.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame {
    /// The end of the window, in seconds of audio given to the meter.
    pub end_s: f64,
    /// What was measured. Held readings are not repeated here.
    pub readings: Readings,
}

/// Something that the meter has just found.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Event {
    /// A stroke was timed.
    Hit(PlacedStroke),
    /// Another second has passed.
    Frame(Frame),
}

/// The autocorrelation of the window, for those who want to see why.
#[derive(Clone, Debug, PartialEq)]
pub struct Correlogram {
    /// The lag between two values.
    pub step_s: f64,
    /// From lag 0, where it is 1, to a little past one pair.
    pub values: Vec<f32>,
    /// The length of a pair. A straight note peaks at half of it.
    pub pair_s: f64,
    /// The fit to the short note's peak.
    pub short: Option<Gaussian>,
    /// The fit to the long note's peak.
    pub long: Option<Gaussian>,
}

/// All that a display needs, taken at one moment.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Snapshot {
    /// Seconds of audio given to the meter, gaps included.
    pub time_s: f64,
    /// Whether the readings are live.
    pub status: Status,
    /// The clock's tempo.
    pub tempo: Option<Tempo>,
    /// The live or held readings.
    pub readings: Readings,
    /// The strokes of the last 16 s, oldest first.
    pub hits: Vec<PlacedStroke>,
    /// The frames of the last two minutes, oldest first.
    pub history: Vec<Frame>,
    /// The autocorrelation behind the window's reading.
    pub correlogram: Option<Correlogram>,
    /// How often audio was lost on its way here since the reset.
    pub gaps: u32,
}
