//! Too much swing, too little, or in the pocket.

use serde::{Deserialize, Serialize};

use crate::meter::Reading;
use crate::{Grid, Ratio, Tempo};

/// A swing to play, and how near is near enough.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Goal {
    /// The reference's ratio.
    pub ratio: Ratio,
    /// How far the off-beat may fall from it, either way.
    pub tolerance_ms: f64,
}

impl Goal {
    /// The smallest displacement that is taken to be audible.
    pub const DEFAULT_TOLERANCE_MS: f64 = 6.0;

    /// Compares `played` with the goal.
    ///
    /// Only the ratio is taken from the reference. Milliseconds are those of the player's own tempo
    /// and grid, so a record can be practised slowly, or its eighths as sixteenths.
    pub fn judge(self, played: &Reading) -> Verdict {
        self.judge_at(played.ratio, played.tempo, played.grid)
    }

    pub(super) fn judge_at(self, played: Ratio, tempo: Tempo, grid: Grid) -> Verdict {
        let excess_ms = played.delay_ms(tempo, grid) - self.ratio.delay_ms(tempo, grid);
        let zone = if excess_ms.abs() <= self.tolerance_ms {
            Zone::InThePocket
        } else if excess_ms < 0.0 {
            Zone::TooLittle
        } else {
            Zone::TooMuch
        };
        Verdict { zone, excess_ms }
    }
}

/// How some playing stands against a [`Goal`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Verdict {
    /// Which side of the tolerance it is on.
    pub zone: Zone,
    /// How much later than the goal's the off-beats fall. Negative is less swing.
    pub excess_ms: f64,
}

/// The three parts of the tuner's dial.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Zone {
    /// Less swing than the goal.
    TooLittle,
    /// Within the tolerance.
    InThePocket,
    /// More swing than the goal.
    TooMuch,
}

#[cfg(test)]
mod tests {
    use super::*;

    fn judge(share: f64, bpm: f64, grid: Grid) -> (Zone, f64) {
        let goal = Goal { ratio: Ratio::from_share(0.6), tolerance_ms: 6.0 };
        let verdict = goal.judge_at(Ratio::from_share(share), Tempo::new(bpm).unwrap(), grid);
        (verdict.zone, verdict.excess_ms.round())
    }

    #[test]
    fn the_verdict_says_which_way_and_how_far() {
        assert_eq!(judge(0.56, 120.0, Grid::Eighth), (Zone::TooLittle, -20.0));
        assert_eq!(judge(0.61, 120.0, Grid::Eighth), (Zone::InThePocket, 5.0));
        assert_eq!(judge(0.62, 120.0, Grid::Eighth), (Zone::TooMuch, 10.0));
    }

    #[test]
    fn milliseconds_are_those_of_the_players_tempo_and_grid() {
        assert_eq!(judge(0.60, 60.0, Grid::Eighth), (Zone::InThePocket, 0.0));
        assert_eq!(judge(0.62, 60.0, Grid::Eighth), (Zone::TooMuch, 20.0));
        assert_eq!(judge(0.62, 120.0, Grid::Sixteenth), (Zone::InThePocket, 5.0));
    }
}
