//! How sure a found tempo is, and what else it might be.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::Tempo;

/// Tempi within this log ratio are the same one.
pub(super) const SAME_TEMPO: f32 = 0.04;
/// A rival is named from this chance.
const LEAST_CHANCE: f32 = 0.03;

/// A tempo that was found in the audio.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Guess {
    /// The likeliest tempo.
    pub tempo: Tempo,
    /// The chance that it is the one that a listener would count, from 0 to 1.
    pub confidence: f32,
    rivals: [Option<(Tempo, f32)>; 3],
}

impl Guess {
    /// A tempo is in doubt below this confidence.
    pub const SURE: f32 = 0.8;

    /// A tempo that is stated, and so has no rival.
    pub fn certain(tempo: Tempo) -> Self {
        Self { tempo, confidence: 1.0, rivals: [None; 3] }
    }

    /// The guess of `tempo`, where `votes` are for other tempi as log ratios to it, with their weights.
    pub(super) fn new(tempo: Tempo, mut votes: Vec<(f32, f32)>) -> Self {
        let total = votes.iter().map(|(_, weight)| weight).sum::<f32>().max(f32::MIN_POSITIVE);
        votes.sort_by(|a, b| b.1.total_cmp(&a.1));
        let mut groups = vec![(0.0_f32, 0.0)];
        for (ratio, weight) in votes {
            match groups.iter_mut().find(|(other, _)| (ratio - other).abs() < SAME_TEMPO) {
                Some((_, chance)) => *chance += weight / total,
                None => groups.push((ratio, weight / total)),
            }
        }
        groups[1..].sort_by(|a, b| b.1.total_cmp(&a.1));
        let rival = |index: usize| {
            let &(ratio, chance) = groups.get(index + 1).filter(|it| it.1 >= LEAST_CHANCE)?;
            Some((Tempo::nearest(tempo.quarter_s() / f64::from(ratio).exp()), chance))
        };
        Self { tempo, confidence: groups[0].1.min(1.0), rivals: std::array::from_fn(rival) }
    }

    /// The other tempi that it might be, each with its chance, the likeliest first.
    pub fn rivals(&self) -> impl Iterator<Item = (Tempo, f32)> {
        self.rivals.into_iter().flatten()
    }

    /// Whether the user should be told of the rivals.
    pub fn is_doubtful(&self) -> bool {
        self.confidence < Self::SURE && self.rivals().next().is_some()
    }

    /// The rivals' beats per minute, as in "125 or 62".
    pub fn rivals_text(&self) -> String {
        let texts: Vec<_> = self.rivals().map(|(tempo, _)| format!("{:.0}", tempo.bpm())).collect();
        texts.join(" or ")
    }
}

impl fmt::Display for Guess {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} is {:.0} % sure", self.tempo, 100.0 * self.confidence)?;
        self.rivals().next().map_or(Ok(()), |_| write!(f, ", and may be {}", self.rivals_text()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn near_votes_are_pooled_and_faint_rivals_are_not_named() {
        let (double, third) = (2_f32.ln(), (2.0_f32 / 3.0).ln());
        let votes = vec![
            (0.01, 3.0),
            (double, 2.0),
            (-0.02, 2.0),
            (double + 0.02, 1.8),
            (third, 1.0),
            (-double, 0.2),
        ];
        let guess = Guess::new(Tempo::new(90.0).unwrap(), votes);
        assert!(guess.is_doubtful());
        assert_eq!(guess.to_string(), "90.0 BPM is 50 % sure, and may be 180 or 60");
    }
}
