//! The shape of the network, and the weights that `cargo xtask train hits` has fitted to it.

use super::features::FEATURES;

/// Kick, snare, tom, cymbal, and any sound at all.
pub const SOUNDS: usize = 5;
/// How many frames of a sound the network hears before it names it: about 37 ms.
pub const LOOK_AHEAD: usize = 7;
/// The length of the last layer's row: three numbers for each sound, and one for an attack.
pub const OUTPUTS: usize = 3 * SOUNDS + 1;
/// The length of every other layer's.
pub(super) const CHANNELS: usize = 48;

/// The shape of a layer.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Layer {
    /// How many frames ago each of the rows that it reads was made.
    pub delays: &'static [usize],
    /// The length of those rows.
    pub inputs: usize,
    /// The length of the row that it makes.
    pub outputs: usize,
}

impl Layer {
    const fn middle(delays: &'static [usize]) -> Self {
        Self { delays, inputs: CHANNELS, outputs: CHANNELS }
    }

    /// How many numbers go into each of its sums, beside the bias.
    pub const fn terms(self) -> usize {
        self.delays.len() * self.inputs
    }
}

/// Together they see the last 22 frames.
pub const LAYERS: [Layer; 6] = [
    Layer { delays: &[0], inputs: FEATURES, outputs: CHANNELS },
    Layer::middle(&[0, 1, 2]),
    Layer::middle(&[0, 3]),
    Layer::middle(&[0, 6]),
    Layer::middle(&[0, 4]),
    Layer { delays: &[0, 3, 6], inputs: CHANNELS, outputs: OUTPUTS },
];

/// The bits of a weight that lie after the binary point.
pub const WEIGHT_BITS: u32 = 12;
/// For each layer, a row of biases and then a row for each term, as little-endian `i16`.
const STORED: &[u8] = include_bytes!("weights.bin");

/// The stored numbers, as the network reads them. Aligned so that no load straddles two cache lines.
#[repr(C, align(64))]
pub(super) struct Weights {
    /// The layers' rows without their biases, each two of them interleaved.
    pub(super) pairs: [i16; STORED.len() / 2],
    pub(super) biases: [[i32; CHANNELS]; LAYERS.len()],
}

pub(super) static WEIGHTS: Weights = {
    let mut weights = Weights { pairs: [0; _], biases: [[0; _]; _] };
    let (mut stored, mut layer, mut start) = (STORED.as_chunks().0, 0, 0);
    while layer < LAYERS.len() {
        let (width, terms) = (LAYERS[layer].outputs, LAYERS[layer].terms());
        let mut index = 0;
        while index < (1 + terms) * width {
            let (weight, column) = (i16::from_le_bytes(stored[index]), index % width);
            match (index / width).checked_sub(1) {
                None => weights.biases[layer][column] = weight as i32,
                Some(term) => {
                    weights.pairs[start + 2 * (term / 2 * width + column) + term % 2] = weight
                }
            }
            index += 1;
        }
        (stored, layer, start) = (stored.split_at(index).1, layer + 1, start + terms * width);
    }
    assert!(stored.is_empty(), "the weights were trained for other layers");
    weights
};
