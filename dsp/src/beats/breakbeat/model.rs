//! What `cargo xtask train` learns from drum breaks.
//!
//! It is trained on the Groove MIDI Dataset (Gillick et al. 2019, Google, CC BY 4.0), played on
//! Sonic Pi's samples (CC0).

use super::segments::{PATTERN, SHINGLE};
use crate::math::dot;

/// The principal components that are kept (section 2.1).
const COMPONENTS: usize = 10;

/// The paper's regression, and the template. Its file holds the fields in this order, as
/// little-endian floats.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(not(feature = "train"), expect(unreachable_pub))]
pub struct Model {
    /// T: the weights of a logistic regression from an eighth's pattern to its being a downbeat.
    pub template: [f32; PATTERN],
    /// The mean shingle.
    pub mean: [f32; SHINGLE],
    /// The principal components of the shingles.
    pub components: [[f32; SHINGLE]; COMPONENTS],
    /// The radial basis function is exp(-`gamma` × distance²).
    pub gamma: f32,
    /// The position that the regression gives far from all support vectors.
    pub offset: f32,
    /// Each support vector's weight and components.
    pub support: Vec<(f32, [f32; COMPONENTS])>,
}

#[cfg_attr(not(feature = "train"), expect(unreachable_pub))]
impl Model {
    /// The number of principal components.
    #[cfg(feature = "train")]
    pub const COMPONENTS: usize = COMPONENTS;

    pub(super) fn embedded() -> Self {
        Self::from_bytes(include_bytes!("model.bin"))
    }

    fn from_bytes(bytes: &[u8]) -> Self {
        fn take<const N: usize>(floats: &mut impl Iterator<Item = f32>) -> [f32; N] {
            std::array::from_fn(|_| floats.next().unwrap_or(0.0))
        }
        let floats = &mut bytes.as_chunks().0.iter().copied().map(f32::from_le_bytes);
        let (template, mean) = (take(floats), take(floats));
        let components = std::array::from_fn(|_| take(floats));
        let [gamma, offset] = take(floats);
        let support = std::iter::from_fn(|| Some((floats.next()?, take(floats)))).collect();
        Self { template, mean, components, gamma, offset, support }
    }

    /// The contents of its file.
    #[cfg(any(test, feature = "train"))]
    pub fn to_bytes(&self) -> Vec<u8> {
        let head = [
            &self.template,
            &self.mean[..],
            self.components.as_flattened(),
            &[self.gamma, self.offset],
        ];
        let support =
            self.support.iter().flat_map(|(weight, vector)| [weight].into_iter().chain(vector));
        head.into_iter().flatten().chain(support).flat_map(|float| float.to_le_bytes()).collect()
    }

    /// The position in the bar, in beats from 0, of the eighth that `shingle` ends with.
    pub fn position(&self, shingle: &[f32; SHINGLE]) -> f32 {
        let centred: [f32; SHINGLE] =
            std::array::from_fn(|index| shingle[index] - self.mean[index]);
        let reduced = self.components.each_ref().map(|component| dot(component, &centred));
        let pull = |(weight, vector): &(f32, [f32; COMPONENTS])| {
            let distance: f32 = vector.iter().zip(reduced).map(|(a, b)| (a - b) * (a - b)).sum();
            weight * (-self.gamma * distance).exp()
        };
        self.offset + self.support.iter().map(pull).sum::<f32>()
    }

    /// The log odds, up to a constant, that `pattern` lies around a downbeat.
    pub(super) fn template(&self, pattern: &[f32; PATTERN]) -> f32 {
        dot(&self.template, pattern)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_embedded_file_is_a_whole_model() {
        let model = Model::embedded();
        assert!(model.gamma > 0.0 && model.support.len() > 100);
        assert!(model.to_bytes() == include_bytes!("model.bin"));
    }
}
