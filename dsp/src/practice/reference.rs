//! The swing that a student aims for, and where it came from.

use serde::{Deserialize, Serialize};

use crate::meter::Reading;
use crate::{Grid, GridChoice, Ratio};

/// The swing to aim for.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Reference {
    /// A bare number.
    Typed(Ratio),
    /// Taken from the live meter.
    Captured(Reading),
    /// Measured in a recording.
    File {
        /// The file's name, without its folder.
        name: String,
        /// The swing of the whole recording.
        reading: Reading,
        /// The first downbeat, if the bars were found.
        bar_one_s: Option<f64>,
    },
}

impl Reference {
    /// The ratio to aim for, at any tempo.
    pub fn ratio(&self) -> Ratio {
        match self {
            Self::Typed(ratio) => *ratio,
            Self::Captured(reading) | Self::File { reading, .. } => reading.ratio,
        }
    }

    /// The grid to click on: the user's choice, else the one that was played, else eighths.
    pub fn grid(&self, choice: GridChoice) -> Grid {
        match (choice, self) {
            (GridChoice::Fixed(grid), _) => grid,
            (_, Self::Captured(reading) | Self::File { reading, .. }) => reading.grid,
            (_, Self::Typed(_)) => Grid::Eighth,
        }
    }
}
