//! Weighs the cues of a way to tap along. `cargo xtask train tempo` fits it.

use super::cues::CUES;

/// The units between the cues and the score.
pub const UNITS: usize = 16;

/// A linear score, and one layer that lets a cue mean something else on a drum bus than in a mix.
/// Its file holds the fields in this order, as little-endian floats.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TempoModel {
    /// Each cue's weight in the score.
    pub direct: [f32; CUES],
    /// Each cue's weight in each unit.
    pub hidden: [[f32; UNITS]; CUES],
    /// What each unit starts from.
    pub biases: [f32; UNITS],
    /// Each unit's weight in the score.
    pub outputs: [f32; UNITS],
}

impl TempoModel {
    /// The number of weights.
    pub const LEN: usize = CUES + (CUES + 2) * UNITS;

    pub(super) fn embedded() -> Self {
        let bytes: &[u8; 4 * Self::LEN] = include_bytes!("model.bin");
        Self::from_weights(bytes.as_chunks().0.iter().copied().map(f32::from_le_bytes))
    }

    /// The model of [`LEN`](Self::LEN) weights.
    pub fn from_weights(mut weights: impl Iterator<Item = f32>) -> Self {
        let mut next = || weights.next().unwrap_or(0.0);
        Self {
            direct: std::array::from_fn(|_| next()),
            hidden: std::array::from_fn(|_| std::array::from_fn(|_| next())),
            biases: std::array::from_fn(|_| next()),
            outputs: std::array::from_fn(|_| next()),
        }
    }

    /// What each unit makes of `cues`.
    pub fn units(&self, cues: &[f32; CUES]) -> [f32; UNITS] {
        let sums = cues.iter().zip(&self.hidden).fold(self.biases, |sums, (cue, weights)| {
            std::array::from_fn(|unit| sums[unit] + cue * weights[unit])
        });
        // A soft step from -1 to 1.
        sums.map(|sum| sum / (1.0 + sum * sum).sqrt())
    }

    /// The log odds for a way to tap, up to a constant.
    pub fn score(&self, cues: &[f32; CUES]) -> f32 {
        crate::math::dot(&self.direct, cues) + crate::math::dot(&self.outputs, &self.units(cues))
    }
}
