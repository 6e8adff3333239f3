//! Runs a small causal convolutional network.
//!
//! The first layer reads a frame's features. Each middle layer adds what it finds to what it was
//! given. The last makes the [`Outputs`]. The sums are of whole numbers, so they are the same on any
//! processor and for any number of frames at a time.

use fearless_simd::{Level, dispatch, i16x32, i32x16, prelude::*};

use super::{
    features::{FEATURES, Features},
    filterbank::BANDS,
    weights::{CHANNELS, LAYERS, Layer, OUTPUTS, SOUNDS, WEIGHT_BITS, WEIGHTS},
};

/// The most frames that are run at a time, which shares the cost of fetching the weights.
pub(super) const BATCH: usize = 8;
/// Holds a batch and the longest delay.
const RING: usize = 16;
/// The layers whose rows are kept: all but the last.
const HIDDEN: usize = LAYERS.len() - 1;
/// The bits after the binary point in the rows.
const ROW_BITS: u32 = 8;

/// What the network says as a frame ends. All but `attack` are about the frame [`LOOK_AHEAD`] before.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Outputs {
    /// The log-odds that each sound began there.
    pub(super) odds: [f32; SOUNDS],
    /// When it began, in frames after the middle of that one.
    pub(super) offsets: [f32; SOUNDS],
    /// Its peak, in tens of dB above the recent peak of the features.
    pub(super) levels: [f32; SOUNDS],
    /// The log-odds that any sound has begun just now.
    pub(super) attack: f32,
}

impl Outputs {
    /// Names the parts of the last layer's row.
    pub(super) fn from_row(row: &[f32; OUTPUTS]) -> Self {
        let parts = row.as_chunks::<SOUNDS>().0;
        Self { odds: parts[0], offsets: parts[1], levels: parts[2], attack: row[3 * SOUNDS] }
    }
}

pub(super) struct Network {
    /// The recent rows of each hidden layer. Frame `n` is at `n % RING`.
    rows: Box<[[[i16; CHANNELS]; RING]; HIDDEN]>,
    /// What silence leaves in them.
    silent: [[i16; CHANNELS]; HIDDEN],
    frames: usize,
    level: Level,
}

impl Network {
    /// A network that has only ever heard silence.
    pub(super) fn new() -> Self {
        let rows = Box::new([[[0; _]; _]; _]);
        let mut network = Self { rows, silent: [[0; _]; _], frames: 0, level: Level::new() };
        let silence = [Features::new().of(&[0.0; BANDS]); BATCH];
        (0..4).for_each(|_| network.run(&silence, &mut [[0.0; OUTPUTS]; BATCH]));
        network.silent = network.rows.map(|rows| rows[RING - 1]);
        network.reset();
        network
    }

    pub(super) fn reset(&mut self) {
        self.rows.iter_mut().zip(self.silent).for_each(|(rows, silent)| rows.fill(silent));
        self.frames = 0;
    }

    /// Runs up to [`BATCH`] frames, and fills as many `outputs`.
    pub(super) fn run(&mut self, features: &[[f32; FEATURES]], outputs: &mut [[f32; OUTPUTS]]) {
        dispatch!(self.level, simd => self.run_layers(simd, features, outputs));
        self.frames = (self.frames + features.len()) % RING;
    }

    #[inline(always)]
    fn run_layers<S: Simd>(
        &mut self,
        simd: S,
        features: &[[f32; FEATURES]],
        outputs: &mut [[f32; OUTPUTS]],
    ) {
        let mut inputs = [[0; FEATURES]; BATCH];
        for (input, &feature) in inputs.as_flattened_mut().iter_mut().zip(features.as_flattened()) {
            *input = fixed(feature);
        }
        let slot = |frame: usize, delay: usize| (self.frames + RING + frame - delay) % RING;
        let (mut weights, mut sums) = (&WEIGHTS.pairs[..], [[0; CHANNELS]; BATCH]);
        let sums = &mut sums[..features.len()];
        for (index, (layer, biases)) in LAYERS.iter().zip(&WEIGHTS.biases).enumerate() {
            let own;
            (own, weights) = weights.split_at(layer.terms() * layer.outputs);
            let (given, made) = self.rows.split_at_mut(index);
            let row = |frame, delay| given.last().map(|rows| &rows[slot(frame, delay)]);
            let input = |frame: usize, delay| row(frame, delay).map_or(&inputs[frame][..], |r| r);
            // As many columns at a time as there are, and as there are registers for.
            if layer.outputs == CHANNELS && S::i32s::LEN >= 16 {
                convolve::<S, 3>(simd, layer, own, input, sums);
            } else {
                convolve::<S, 1>(simd, layer, own, input, sums);
            }
            for (frame, sums) in sums.iter().enumerate() {
                let total = |column: usize| sums[column].wrapping_add(biases[column] << ROW_BITS);
                if let Some(made) = made.first_mut() {
                    let given = row(frame, 0).unwrap_or(&[0; CHANNELS]);
                    for (column, made) in made[slot(frame, 0)].iter_mut().enumerate() {
                        let found = ((total(column) >> (WEIGHT_BITS - 1)) + 1).max(0) >> 1;
                        *made = (i32::from(given[column]) + found).min(i16::MAX.into()) as i16;
                    }
                } else {
                    for (column, output) in outputs[frame].iter_mut().enumerate() {
                        *output = total(column) as f32 / (1 << (WEIGHT_BITS + ROW_BITS)) as f32;
                    }
                }
            }
        }
    }
}

/// The nearest number that a row can hold, in a form that vectorises.
#[inline(always)]
fn fixed(feature: f32) -> i16 {
    /// Adding this leaves a rounded whole number in the low bits of a float.
    const ROUNDER: f32 = (3 << 22) as f32;
    (feature * (1 << ROW_BITS) as f32 + ROUNDER).to_bits() as i16
}

/// Fills each frame's row of `sums` from the rows that `input` gives for a frame and a delay.
#[inline(always)]
fn convolve<'a, S: Simd, const VECTORS: usize>(
    simd: S,
    layer: &Layer,
    weights: &[i16],
    input: impl Fn(usize, usize) -> &'a [i16],
    sums: &mut [[i32; CHANNELS]],
) {
    let (fours, rest) = sums.as_chunks_mut::<4>();
    for (four, sums) in fours.iter_mut().enumerate() {
        tile::<S, VECTORS, 4>(simd, layer, weights, 4 * four, &input, sums);
    }
    for (frame, sums) in (4 * fours.len()..).zip(rest) {
        tile::<S, VECTORS, 1>(simd, layer, weights, frame, &input, std::array::from_mut(sums));
    }
}

/// The same for `FRAMES` frames from `first`, `VECTORS` times 16 columns at a time.
#[inline(always)]
#[expect(clippy::needless_range_loop, reason = "fixed counts let the sums live in registers")]
fn tile<'a, S: Simd, const VECTORS: usize, const FRAMES: usize>(
    simd: S,
    layer: &Layer,
    weights: &[i16],
    first: usize,
    input: &impl Fn(usize, usize) -> &'a [i16],
    sums: &mut [[i32; CHANNELS]; FRAMES],
) {
    let (weights, pairs) = (weights.as_chunks::<32>().0.as_chunks::<VECTORS>().0, layer.inputs / 2);
    let parts = layer.outputs / 16 / VECTORS;
    for part in 0..parts {
        let mut tile = [[i32x16::splat(simd, 0); VECTORS]; FRAMES];
        for (tap, &delay) in layer.delays.iter().enumerate() {
            let mut rows: [&[[i16; 2]]; FRAMES] = [&[]; FRAMES];
            for frame in 0..FRAMES {
                rows[frame] = &input(first + frame, delay).as_chunks().0[..pairs];
            }
            for pair in 0..pairs {
                let weights = &weights[(tap * pairs + pair) * parts + part];
                for frame in 0..FRAMES {
                    let [low, high] = rows[frame][pair].map(|value| i32::from(value as u16));
                    let values: i16x32<S> = i32x16::splat(simd, low | high << 16).bitcast();
                    for vector in 0..VECTORS {
                        let weights = i16x32::from_slice(simd, &weights[vector]);
                        tile[frame][vector] += weights.pairwise_dot_product(values);
                    }
                }
            }
        }
        for frame in 0..FRAMES {
            for vector in 0..VECTORS {
                sums[frame].as_chunks_mut().0[part * VECTORS + vector] = tile[frame][vector].into();
            }
        }
    }
}
