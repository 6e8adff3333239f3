//! The one detector: audio in, timed hits with their drum out.
//!
//! A sample's way to a [`Hit`], by file:
//!
//! 1. `cells` mixes the channels, and its `filterbank` measures 32 bands every half millisecond.
//! 2. Ten cells make a frame, whose `features` go through the `network` and its `weights`.
//! 3. `detector` takes the peaks of what that says, and `timing` places each within its frame.
//!
//! A `tally` counts the hits of a whole recording.

mod cells;
mod detector;
#[cfg_attr(not(feature = "train"), allow(unreachable_pub))]
mod features;
mod filterbank;
mod network;
mod tally;
#[cfg(test)]
mod tests;
mod timing;
#[cfg(feature = "train")]
pub mod training;
#[cfg_attr(not(feature = "train"), allow(unreachable_pub))]
mod weights;

use std::fmt;

use serde::{Deserialize, Serialize};

pub use detector::Detector;
pub(crate) use filterbank::{Bands, EDGES_HZ};
pub use tally::Tally;

/// The cells in one of the network's frames, which thus lasts about 5 ms.
const FRAME_CELLS: i64 = 10;

/// What was struck.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Drum {
    /// The bass drum.
    Kick,
    /// The snare drum, with sticks, rods or brushes, or on its rim.
    Snare,
    /// Any tom.
    Tom,
    /// Any cymbal, hi-hats included.
    Cymbal,
}

impl Drum {
    /// Every drum, from the lowest.
    pub const ALL: &[Self] = &[Self::Kick, Self::Snare, Self::Tom, Self::Cymbal];

    /// Its name in the command's output.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Kick => "kick",
            Self::Snare => "snare",
            Self::Tom => "tom",
            Self::Cymbal => "cymbal",
        }
    }
}

impl fmt::Display for Drum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// The start of one sound. Two drums that are struck together are two hits.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hit {
    /// When it began, in seconds of audio since the detector's last reset.
    pub time_s: f64,
    /// What was struck, or `None` for a sound that is none of those: a pitched note, or a click.
    pub drum: Option<Drum>,
    /// An estimate of its own peak in dBFS, apart from what sounds with it.
    pub level_db: f32,
    /// How likely it is to be real, up to 1.
    pub confidence: f32,
}

impl Hit {
    /// The least confidence of a hit that is reported. A little under half of the best F-measure
    /// gives that measure (Lipton, Elkan and Naryanaswamy 2014).
    pub(crate) const LEAST_CONFIDENCE: f32 = 0.33;

    /// Its level as a linear gain.
    pub(crate) fn peak(&self) -> f32 {
        10_f32.powf(self.level_db / 20.0)
    }
}
