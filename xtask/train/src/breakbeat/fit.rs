//! Fits the model with linfa.

use anyhow::{Result, ensure};
use linfa::prelude::*;
use linfa_logistic::LogisticRegression;
use linfa_reduction::Pca;
use linfa_svm::Svm;
use ndarray::{Array1, Array2, ArrayView1, Axis, Slice};
use swingscope_dsp::beats::training::{Example, Model};

/// The examples that the regression sees. Nearly all become support vectors, so this sets the size
/// of the model.
const REGRESSION_EXAMPLES: usize = 1500;
/// The regression's cost of an error, and the error in beats that is free.
const COST: f64 = 1.0;
const TOLERANCE: f64 = 0.3;
/// The template's L2 penalty, heavy since real breaks are unlike any of the examples.
const PENALTY: f64 = 300.0;

/// The model for shuffled `examples`, each with its number in the bar, in eighths from 0.
pub(crate) fn model(examples: &[(Example, usize)]) -> Result<Model> {
    let shingles = matrix(examples, |example| &example.shingle);
    let pca = Pca::params(Model::COMPONENTS).fit(&DatasetBase::from(shingles.view()))?;

    let few = &examples[..examples.len().min(REGRESSION_EXAMPLES)];
    let reduced: Array2<f64> = pca.predict(&shingles.slice_axis(Axis(0), Slice::from(..few.len())));
    let positions: Array1<f64> = few.iter().map(|&(_, eighth)| eighth as f64 / 2.0).collect();
    // The usual width for a kernel: the total variance.
    let width = reduced.var_axis(Axis(0), 0.0).sum();
    let regression = Svm::<f64, f64>::params()
        .c_svr(COST, Some(TOLERANCE))
        .gaussian_kernel(width)
        .fit(&Dataset::new(reduced.clone(), positions))?;
    let support =
        regression.alpha.iter().zip(reduced.rows()).filter(|(weight, _)| weight.abs() > 1e-9);

    let model = Model {
        template: floats(template(examples)?.view()),
        mean: floats(pca.mean().view()),
        components: std::array::from_fn(|component| floats(pca.components().row(component))),
        gamma: width.recip() as f32,
        offset: -regression.rho as f32,
        support: support.map(|(&weight, vector)| (weight as f32, floats(vector))).collect(),
    };
    let expected: Array1<f64> = regression.predict(&reduced);
    for ((example, _), expected) in few.iter().zip(expected) {
        let position = f64::from(model.position(&example.shingle));
        ensure!(
            (position - expected).abs() < 1e-3,
            "the model gives {position}, and linfa {expected}"
        );
    }
    Ok(model)
}

/// The weights that tell a downbeat's pattern from the others.
fn template(examples: &[(Example, usize)]) -> Result<Array1<f64>> {
    let downbeats: Array1<bool> = examples.iter().map(|&(_, eighth)| eighth == 0).collect();
    let dataset = Dataset::new(matrix(examples, |example| &example.pattern), downbeats);
    let fitted = LogisticRegression::default().alpha(PENALTY).fit(&dataset)?;
    Ok(fitted.params() * if fitted.labels().pos.class { 1.0 } else { -1.0 })
}

fn matrix<const N: usize>(
    examples: &[(Example, usize)],
    row: fn(&Example) -> &[f32; N],
) -> Array2<f64> {
    Array2::from_shape_fn((examples.len(), N), |(index, column)| {
        row(&examples[index].0)[column].into()
    })
}

fn floats<const N: usize>(values: ArrayView1<f64>) -> [f32; N] {
    std::array::from_fn(|index| values[index] as f32)
}
