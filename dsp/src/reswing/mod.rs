//! Changes the swing of audio by moving its notes, with their attacks intact.
//!
//! [`Reswing`] is the real-time engine. For a recording, a [`Survey`] listens to all of it first,
//! and a [`Render`] then runs the engine over it.
//!
//! | Question | Modules |
//! | --- | --- |
//! | When are the notes? | `tape`, `levels`, [`crate::hits`], `onset`, `due` |
//! | What is being played? | `transport`, `played`, `triplet` |
//! | Where does each note go? | `warp` for a swing or `steps` for a groove, and the `plan`, which is the time map |
//! | How does it sound? | A `player` of that map: `slices` for drums, or `stretch`. Then `accents` |
//!
//! Every decision is taken at a fixed hop from the start of the transport, and never at the edge of
//! a block. That is why the output is the same at any block size.

mod accents;
mod controls;
mod cue;
mod due;
mod engine;
mod levels;
mod onset;
mod plan;
mod played;
mod player;
mod render;
mod slices;
mod steps;
mod stretch;
mod survey;
mod tape;
#[cfg(test)]
mod tests;
mod transport;
mod triplet;
mod warp;

pub use controls::{Aim, Controls, Material, Settings};
pub use engine::Reswing;
pub use render::Render;
pub use survey::{Section, Survey};

use crate::{Grid, Ratio};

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
