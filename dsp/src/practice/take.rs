//! Finished takes, and the list that is saved with a project.

use serde::de::IgnoredAny;
use serde::{Deserialize, Deserializer, Serialize};

use super::{Goal, Verdict};
use crate::{Grid, Ratio, Tempo};

/// Hits kept of each take: sixteen bars of sixteenths, which fix a spread to within 5 %.
pub(super) const MAX_HITS: usize = 256;
/// Fine enough that rounding stays under 0.1 ms at 40 BPM.
pub(super) const TICKS_PER_QUARTER: f64 = 9600.0;

/// One stretch of playing, summed up.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Take {
    /// Its number in the list, from 1; 0 until it joins one.
    pub number: u32,
    /// From the first hit to the last.
    pub duration_s: f64,
    /// The median tempo.
    pub tempo: Tempo,
    /// The grid that was played most.
    pub grid: Grid,
    /// The median swing.
    pub ratio: Ratio,
    /// Steadiness: the standard deviation of the off-beats within two bars.
    pub spread_ms: Option<f64>,
    /// How much later the off-beats fell at the end than at the start. A short take has none.
    pub drift_ms: Option<f64>,
    /// What was aimed for, if anything.
    pub goal: Option<Goal>,
    /// The share of the time spent in the pocket of that goal, from 0 to 1.
    pub in_zone: Option<f64>,
    /// The song positions of its first hits, rising, at 9600 to the quarter note. Empty unless the
    /// transport was running.
    pub hit_ticks: Vec<i32>,
}

impl Take {
    /// The whole take against its goal.
    pub fn verdict(&self) -> Option<Verdict> {
        Some(self.goal?.judge_at(self.ratio, self.tempo, self.grid))
    }
}

/// The latest takes, oldest first, with rising numbers.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Takes(Vec<Take>);

impl Takes {
    /// The plugin may sit on a bus all day, and the list is saved with the project.
    pub const MAX: usize = 50;

    /// Numbers `take` and adds it. A full list drops its oldest.
    pub fn push(&mut self, mut take: Take) {
        number_after(self.0.last(), &mut take);
        if self.0.len() == Self::MAX {
            self.0.remove(0);
        }
        self.0.push(take);
    }

    /// Deletes the take with this number.
    pub fn remove(&mut self, number: u32) {
        self.0.retain(|take| take.number != number);
    }

    /// Deletes them all.
    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// The takes, oldest first.
    pub fn as_slice(&self) -> &[Take] {
        &self.0
    }
}

/// Makes `take` fit to follow the `last` of a list. A saved take keeps its number, unless that is out
/// of order or leaves no room to count on.
pub(super) fn number_after(last: Option<&Take>, take: &mut Take) {
    let next = last.map_or(1, |last| last.number + 1);
    if !(next..u32::MAX / 2).contains(&take.number) {
        take.number = next;
    }
    take.hit_ticks.truncate(MAX_HITS);
}

/// A damaged take is left out, and the others are kept.
impl<'de> Deserialize<'de> for Takes {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        #[serde(untagged)]
        enum Saved {
            Sound(Take),
            Damaged(IgnoredAny),
        }

        let mut takes = Self::default();
        for saved in Vec::deserialize(deserializer)? {
            if let Saved::Sound(take) = saved {
                takes.push(take);
            }
        }
        Ok(takes)
    }
}
