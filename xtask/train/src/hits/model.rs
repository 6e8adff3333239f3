//! The detector's network as matrices, forwards and backwards. A row is a frame.

use fastrand::Rng;
use ndarray::{Array2, ArrayView2, Axis, Zip, linalg::general_mat_mul, s};
use swingscope_dsp::{
    hits::training::{LAYERS, Layer, OUTPUTS, SOUNDS, WEIGHT_BITS},
    synth::normal,
};

const WEIGHT_STEP: f32 = 1.0 / (1 << WEIGHT_BITS) as f32;

/// The frames that an output depends on, before its own.
pub(super) fn context() -> usize {
    LAYERS.iter().filter_map(|layer| layer.delays.iter().max()).sum()
}

/// The weights, or a number for each: for every layer a row of biases, and a row for each input at
/// each delay.
#[derive(Clone)]
pub(super) struct Model(pub(super) Vec<Array2<f32>>);

/// What going forwards leaves for going back.
pub(super) struct Pass {
    /// What each layer was given.
    given: Vec<Array2<f32>>,
    /// Each layer's sums. The last layer's are the outputs.
    sums: Vec<Array2<f32>>,
}

impl Pass {
    pub(super) fn outputs(&self) -> &Array2<f32> {
        &self.sums[LAYERS.len() - 1]
    }
}

impl Model {
    pub(super) fn zeros() -> Self {
        let zeros = |layer: Layer| Array2::zeros((1 + layer.terms(), layer.outputs));
        Self(LAYERS.map(zeros).into())
    }

    /// Random weights that begin by saying that hits are rare.
    pub(super) fn random(rng: &mut Rng) -> Self {
        let mut model = Self::zeros();
        for weights in &mut model.0 {
            let scale = (0.5 / weights.nrows() as f64).sqrt();
            weights.slice_mut(s![1.., ..]).mapv_inplace(|_| (scale * normal(rng)) as f32);
        }
        let last = &mut model.0[LAYERS.len() - 1];
        *last *= 0.2;
        (0..SOUNDS).chain([OUTPUTS - 1]).for_each(|output| last[[0, output]] = -3.5);
        model
    }

    pub(super) fn to_bytes(&self) -> Vec<u8> {
        let steps = self.0.iter().flatten().map(|weight| (weight / WEIGHT_STEP).round() as i16);
        steps.flat_map(i16::to_le_bytes).collect()
    }

    pub(super) fn forwards(&self, features: Array2<f32>) -> Pass {
        let frames = features.nrows();
        let mut pass = Pass { given: vec![features], sums: Vec::new() };
        for (index, (layer, weights)) in LAYERS.iter().zip(&self.0).enumerate() {
            let given = &pass.given[index];
            let mut sums = Array2::zeros((frames, layer.outputs));
            sums += &weights.row(0);
            for (tap, &delay) in layer.delays.iter().enumerate() {
                let (early, late) = (s![..frames - delay, ..], s![delay.., ..]);
                let weights = weights.slice(tap_rows(layer, tap));
                add_product(given.slice(early), weights, sums.slice_mut(late));
            }
            if index + 1 < LAYERS.len() {
                let found = sums.mapv(|sum: f32| if sum > 0.0 { sum } else { 0.0 });
                pass.given.push(if index == 0 { found } else { found + given });
            }
            pass.sums.push(sums);
        }
        pass
    }

    /// The slope of the loss along each weight, from its `slopes` along the outputs.
    pub(super) fn backwards(&self, pass: &Pass, mut slopes: Array2<f32>) -> Self {
        let (frames, mut gradient) = (slopes.nrows(), Self::zeros());
        for (index, layer) in LAYERS.iter().enumerate().rev() {
            let given = &pass.given[index];
            let mut back = Array2::zeros((frames, if index > 0 { layer.inputs } else { 0 }));
            if index + 1 < LAYERS.len() {
                if index > 0 {
                    back.assign(&slopes);
                }
                let gate =
                    |slope: &mut f32, &sum: &f32| *slope = if sum > 0.0 { *slope } else { 0.0 };
                Zip::from(&mut slopes).and(&pass.sums[index]).for_each(gate);
            }
            gradient.0[index].row_mut(0).assign(&slopes.sum_axis(Axis(0)));
            for (tap, &delay) in layer.delays.iter().enumerate() {
                let (early, slopes) = (s![..frames - delay, ..], slopes.slice(s![delay.., ..]));
                let rows = tap_rows(layer, tap);
                add_product(given.slice(early).t(), slopes, gradient.0[index].slice_mut(rows));
                if index > 0 {
                    add_product(slopes, self.0[index].slice(rows).t(), back.slice_mut(early));
                }
            }
            slopes = back;
        }
        gradient
    }
}

type Rows = ndarray::SliceInfo<[ndarray::SliceInfoElem; 2], ndarray::Ix2, ndarray::Ix2>;

fn tap_rows(layer: &Layer, tap: usize) -> Rows {
    s![1 + tap * layer.inputs..1 + (tap + 1) * layer.inputs, ..]
}

fn add_product(a: ArrayView2<f32>, b: ArrayView2<f32>, mut sum: ndarray::ArrayViewMut2<f32>) {
    general_mat_mul(1.0, &a, &b, 1.0, &mut sum);
}

#[cfg(test)]
mod tests {
    use swingscope_dsp::{hits::training, synth::Groove};

    use super::*;

    fn features() -> Vec<[f32; training::FEATURES]> {
        training::frames(&Groove::funk(110.0, 1.3).render(0.6, 44_100.0), 44_100.0).features
    }

    #[test]
    fn the_detector_computes_what_was_trained() {
        let stored = std::fs::read(super::super::WEIGHTS).unwrap();
        let mut model = Model::zeros();
        for (weight, bytes) in model.0.iter_mut().flatten().zip(stored.as_chunks().0) {
            *weight = f32::from(i16::from_le_bytes(*bytes)) * WEIGHT_STEP;
        }
        assert_eq!(model.to_bytes(), stored);
        let apart = model.forwards(features().into()).outputs()
            - Array2::from(training::infer(&features()));
        assert!(apart.slice(s![context().., ..]).iter().all(|apart| apart.abs() < 0.05));
    }

    #[test]
    fn the_gradient_is_the_slope_of_the_loss() {
        let model = Model::random(&mut Rng::with_seed(1));
        let total = |model: &Model| {
            model.forwards(features().into()).outputs().iter().map(|&x| f64::from(x)).sum::<f64>()
        };
        let pass = model.forwards(features().into());
        let gradient = model.backwards(&pass, Array2::ones(pass.outputs().dim()));
        for layer in 0..LAYERS.len() {
            let length = gradient.0[layer].iter().map(|slope| slope * slope).sum::<f32>().sqrt();
            let mut moved = model.clone();
            moved.0[layer].scaled_add(0.002 / length, &gradient.0[layer]);
            let slope = (total(&moved) - total(&model)) / 0.002;
            assert!((slope / f64::from(length) - 1.0).abs() < 0.05, "{slope} for {length}");
        }
    }
}
