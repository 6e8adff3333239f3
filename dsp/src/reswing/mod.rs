//! Changes the swing of audio by moving its hits, with their attacks copied untouched.
//!
//! [`Reswing`] is the real-time engine, and [`Render`] runs it over a whole recording.
//!
//! | Question | Modules |
//! | --- | --- |
//! | When are the hits? | `tape`, [`crate::hits`], `onset`, `masked` |
//! | What is being played? | `transport`, `crate::groove`, `triplet` |
//! | Where does each hit go? | `warp`, `plan`, `cut` |
//! | How does it sound? | `levels`, `splice`, `slice`, `tail`, `lows`, `predict` |
//!
//! Every decision is taken at a fixed hop from the start of the transport, and never at the edge of
//! a block. That is why the output is the same at any block size.

mod cut;
mod engine;
mod levels;
mod lows;
mod masked;
mod math;
mod onset;
mod plan;
mod predict;
mod render;
mod slice;
mod splice;
mod tail;
mod tape;
#[cfg(test)]
mod tests;
mod transport;
mod triplet;
mod warp;

pub use engine::Reswing;
pub use render::Render;

use crate::{Grid, GridChoice, Ratio};

/// How far the engine looks ahead, which is its latency.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Reach {
    /// 300 ms: notes move either way.
    #[default]
    Full,
    /// 10 ms: notes only move later.
    Live,
}

impl Reach {
    /// The latency at `sample_rate`.
    pub fn latency_frames(self, sample_rate: f64) -> usize {
        let latency_ms = match self {
            Self::Full => 300.0,
            Self::Live => 10.0,
        };
        (sample_rate * latency_ms / 1000.0) as usize
    }
}

/// The user's controls. They apply to the hits that come in with them, and may change at any time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    /// The note value whose off-beats move.
    pub grid: GridChoice,
    /// The swing to arrive at.
    pub target: Ratio,
    /// How far to go from the played swing to the target, from 0 to 1.
    pub amount: f64,
    /// How much of each off-beat's own deviation is removed, from 0 to 1.
    pub tighten: f64,
    /// The played swing, if it is known. Otherwise it is measured.
    pub from: Option<Ratio>,
    /// Moves nothing, but keeps the latency and goes on measuring.
    pub bypass: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            grid: GridChoice::Auto,
            target: Ratio::TRIPLET,
            amount: 1.0,
            tighten: 0.0,
            from: None,
            bypass: false,
        }
    }
}

/// What the engine is doing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum State {
    /// The clock gives no beat positions, so the audio is only delayed.
    #[default]
    NoGrid,
    /// There is a grid, but no off-beat has been played on it yet.
    Listening,
    /// Off-beats are being taken to the target.
    Active,
    /// Bypass is on.
    Bypassed,
}

/// What a display needs to know of the engine.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Report {
    /// What it is doing.
    pub state: State,
    /// The grid that it works on, once there are off-beats.
    pub grid: Option<Grid>,
    /// The swing that comes in.
    pub input: Option<Ratio>,
    /// The swing that goes out.
    pub output: Option<Ratio>,
    /// Whether the off-beats would have to move further, or earlier, than the [`Reach`] allows.
    pub out_of_reach: bool,
}

/// The whole number of frames nearest to `seconds`.
fn frames(seconds: f64, sample_rate: f64) -> i64 {
    (seconds * sample_rate).round() as i64
}
