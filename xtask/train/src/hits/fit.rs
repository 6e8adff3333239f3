//! Gradient descent: Adam (Kingma and Ba 2015) with decoupled weight decay.

use fastrand::Rng;
use ndarray::{Array2, Zip};
use rayon::prelude::*;
use swingscope_dsp::hits::training::{FEATURES, OUTPUTS};

use super::{
    lesson::{self, Aim, Lesson},
    model::{self, Model},
};

/// Frames of one lesson that are taught together, their context included.
const EXCERPT: usize = 200;
/// A step is so many shares, which are worked side by side, of so many excerpts each.
const SHARES: usize = 4;
const SHARE_EXCERPTS: usize = 4;
const PEAK_RATE: f32 = 0.003;
const WARM_UP_STEPS: f32 = 300.0;
const WEIGHT_DECAY: f32 = 0.02;
const MOMENTUM: (f32, f32) = (0.9, 0.995);

type Excerpt<'a> = (&'a Lesson, usize);

/// The result does not depend on the number of threads.
pub(super) fn fit(lessons: &[Lesson], passes: usize, rng: &mut Rng) -> Model {
    let starts = |lesson: &Lesson| (0..=lesson.len() - EXCERPT).step_by(EXCERPT - model::context());
    let mut excerpts: Vec<Excerpt> = lessons
        .iter()
        .flat_map(|lesson| starts(lesson).map(move |first| (lesson, first)))
        .collect();
    let steps_in_pass = excerpts.len().div_ceil(SHARES * SHARE_EXCERPTS);
    let (mut model, mut moments) = (Model::random(rng), [Model::zeros(), Model::zeros()]);
    for pass in 0..passes {
        rng.shuffle(&mut excerpts);
        let mut total = 0.0;
        for (step, batch) in (pass * steps_in_pass..).zip(excerpts.chunks(SHARES * SHARE_EXCERPTS))
        {
            let shares: Vec<_> =
                batch.par_chunks(SHARE_EXCERPTS).map(|share| gradient(&model, share)).collect();
            let mut sum = Model::zeros();
            for (loss, share) in shares {
                total += f64::from(loss);
                sum.0.iter_mut().zip(&share.0).for_each(|(sum, share)| *sum += share);
            }
            let left = 1.0 - step as f32 / (passes * steps_in_pass) as f32;
            let rate = PEAK_RATE * left * (step as f32 / WARM_UP_STEPS).powi(2).min(1.0);
            descend(&mut model, &mut moments, &sum, rate);
        }
        let loss = total / (excerpts.len() * (EXCERPT - model::context())) as f64;
        eprintln!("Pass {} of {passes}: the loss is {loss:.4}", pass + 1);
    }
    model
}

/// The loss of some excerpts, laid end to end, and its gradient.
fn gradient(model: &Model, excerpts: &[Excerpt]) -> (f32, Model) {
    let mut features = vec![[0.0; FEATURES]; excerpts.len() * EXCERPT];
    let mut aims = vec![[Aim::default(); OUTPUTS]; features.len()];
    let parts = features.chunks_mut(EXCERPT).zip(aims.chunks_mut(EXCERPT));
    for (&(lesson, first), (features, aims)) in excerpts.iter().zip(parts) {
        lesson.read(first, features, aims);
        aims[..model::context()].fill([Aim::default(); OUTPUTS]);
    }
    let pass = model.forwards(features.into());
    let mut total = 0.0;
    let slopes = Array2::from_shape_fn(pass.outputs().dim(), |(frame, output)| {
        let (loss, slope) =
            lesson::loss(output, pass.outputs()[[frame, output]], aims[frame][output]);
        total += loss;
        slope
    });
    (total, model.backwards(&pass, slopes))
}

fn descend(model: &mut Model, [means, squares]: &mut [Model; 2], gradient: &Model, rate: f32) {
    for layer in 0..model.0.len() {
        let weights = Zip::from(&mut model.0[layer]).and(&gradient.0[layer]);
        weights.and(&mut means.0[layer]).and(&mut squares.0[layer]).for_each(
            |weight, &slope, mean, square| {
                // The small terms keep the moments of an idle weight out of denormals.
                *mean += (1.0 - MOMENTUM.0) * (slope + 1e-20 - *mean);
                *square += (1.0 - MOMENTUM.1) * (slope * slope + 1e-12 - *square);
                *weight -= rate * (*mean / square.sqrt() + WEIGHT_DECAY * *weight);
            },
        );
    }
}
