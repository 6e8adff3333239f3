//! Counts the hits of a recording, less those that the rest of it shows to be noises.

use super::{Drum, Hit};

/// A drum's ghost notes are no softer than this against its loudest hit. The detector adapts to any
/// level, so before the playing starts it can take a room's rumble for a kick drum.
const RANGE_DB: usize = 42;
/// The levels that are told apart, in whole decibels.
const QUIETEST_DB: f32 = -160.0;
const LEVELS: usize = 200;

/// How often each drum was struck at each level. Its size is fixed.
#[derive(Clone, Debug)]
pub struct Tally([[u32; LEVELS]; Drum::ALL.len()]);

impl Default for Tally {
    fn default() -> Self {
        Self([[0; _]; _])
    }
}

impl Tally {
    /// Counts a hit, if it is a drum's.
    pub fn add(&mut self, hit: &Hit) {
        if let Some(drum) = hit.drum.filter(|_| hit.confidence >= Hit::LEAST_CONFIDENCE) {
            self.0[drum as usize][level(hit)] += 1;
        }
    }

    /// Whether a hit is a drum's, and loud enough beside the others to have been played.
    pub fn is_played(&self, hit: &Hit) -> bool {
        hit.drum.is_some_and(|drum| level(hit) >= self.softest(drum))
    }

    /// How many such hits a drum has.
    pub fn count(&self, drum: Drum) -> u64 {
        self.0[drum as usize][self.softest(drum)..].iter().map(|&count| u64::from(count)).sum()
    }

    fn softest(&self, drum: Drum) -> usize {
        let loudest = self.0[drum as usize].iter().rposition(|&count| count > 0);
        loudest.unwrap_or(0).saturating_sub(RANGE_DB)
    }
}

fn level(hit: &Hit) -> usize {
    ((hit.level_db - QUIETEST_DB) as usize).min(LEVELS - 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_thump_counts_until_the_same_drum_is_struck_far_harder() {
        let hit = |drum, level_db| Hit { time_s: 0.0, drum: Some(drum), level_db, confidence: 1.0 };
        let mut tally = Tally::default();
        for (drum, level_db, kicks) in [
            (Drum::Kick, -65.0, 1),
            (Drum::Snare, -5.0, 1),
            (Drum::Kick, -40.0, 2),
            (Drum::Kick, -9.0, 2),
        ] {
            tally.add(&hit(drum, level_db));
            assert_eq!(tally.count(Drum::Kick), kicks);
        }
        assert!(
            !tally.is_played(&hit(Drum::Kick, -65.0)) && tally.is_played(&hit(Drum::Kick, -40.0))
        );
    }
}
