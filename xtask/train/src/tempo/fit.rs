//! Raises the chance of each section's right ways, by Adam over standardised cues.

use fastrand::Rng;
use swingscope_dsp::{
    beats::training::{CUES, TempoModel, UNITS},
    synth::normal,
};

use super::Section;

const PASSES: usize = 60;
const BATCH: usize = 64;
const RATE: f32 = 0.01;
/// The L2 penalty, against the sum of all the sections' losses.
const PENALTY: f32 = 10.0;
/// How much a section of each kind counts.
const SAY: [f32; 3] = [1.0, 0.8, 0.5];

/// A section's standardised cues, and whether each way is right.
struct Example {
    say: f32,
    ways: Vec<([f32; CUES], bool)>,
}

/// The weights of a [`TempoModel`] for `sections`.
pub(super) fn weights(sections: &[&Section]) -> Vec<f32> {
    let (centres, spreads) = scales(sections);
    let example = |section: &&Section| {
        let standard =
            |cues: [f32; CUES]| std::array::from_fn(|at| (cues[at] - centres[at]) / spreads[at]);
        // Where no way has the beats, the tempo is still worth learning.
        let has_beats = section.ways.iter().any(|way| way.has_beats);
        let ways = section
            .ways
            .iter()
            .map(|way| (standard(way.cues), way.has_beats || !has_beats && way.has_tempo));
        Some(Example { say: SAY[section.kind], ways: ways.collect() })
            .filter(|it| it.ways.iter().any(|way| way.1))
    };
    let mut examples: Vec<Example> = sections.iter().filter_map(example).collect();

    let mut rng = Rng::with_seed(2007);
    let mut weights: Vec<f32> =
        (0..TempoModel::LEN).map(|_| 0.1 * normal(&mut rng) as f32).collect();
    let mut moments = vec![(0.0, 0.0); TempoModel::LEN];
    let (penalty, mut steps) = (PENALTY / examples.len() as f32, 0);
    for pass in 0..PASSES {
        rng.shuffle(&mut examples);
        let rate = RATE * (1.0 - pass as f32 / PASSES as f32);
        for batch in examples.chunks(BATCH) {
            steps += 1;
            let slopes = slopes(&TempoModel::from_weights(weights.iter().copied()), batch);
            for ((weight, (mean, square)), slope) in
                weights.iter_mut().zip(&mut moments).zip(flat(&slopes))
            {
                let slope = slope / BATCH as f32 + penalty * *weight;
                *mean += 0.1 * (slope - *mean);
                *square += 0.01 * (slope * slope - *square);
                *weight -= rate * *mean / ((*square / (1.0 - 0.99_f32.powi(steps))).sqrt() + 1e-8);
            }
        }
    }

    // The model takes the cues as they are.
    let mut model = TempoModel::from_weights(weights.into_iter());
    for cue in 0..CUES {
        model.direct[cue] /= spreads[cue];
        for (weight, bias) in model.hidden[cue].iter_mut().zip(&mut model.biases) {
            *weight /= spreads[cue];
            *bias -= *weight * centres[cue];
        }
    }
    flat(&model).collect()
}

/// Each cue's mean and standard deviation.
fn scales(sections: &[&Section]) -> ([f32; CUES], [f32; CUES]) {
    let all = || sections.iter().flat_map(|section| &section.ways).map(|way| &way.cues);
    let count = all().count() as f64;
    let mean = |value: &dyn Fn(&[f32; CUES]) -> f32| {
        (all().map(|it| f64::from(value(it))).sum::<f64>() / count) as f32
    };
    let centres: [f32; CUES] = std::array::from_fn(|cue| mean(&|it| it[cue]));
    (
        centres,
        std::array::from_fn(|cue| mean(&|it| (it[cue] - centres[cue]).powi(2)).sqrt().max(1e-6)),
    )
}

/// The slope of the loss of `batch` against each weight.
fn slopes(model: &TempoModel, batch: &[Example]) -> TempoModel {
    let mut slopes = TempoModel::from_weights(std::iter::empty());
    for Example { say, ways } in batch {
        let scores: Vec<f64> = ways.iter().map(|(cues, _)| model.score(cues).into()).collect();
        let best = scores.iter().copied().fold(f64::MIN, f64::max);
        let odds: Vec<f64> = scores.iter().map(|score| (score - best).exp()).collect();
        let all: f64 = odds.iter().sum();
        let right: f64 = odds.iter().zip(ways).filter(|(_, way)| way.1).map(|(odds, _)| odds).sum();
        for ((cues, is_right), odds) in ways.iter().zip(odds) {
            let error = say * (odds / all - if *is_right { odds / right } else { 0.0 }) as f32;
            if error.abs() < 1e-4 {
                continue;
            }
            let units = model.units(cues);
            let inner: [f32; UNITS] = std::array::from_fn(|unit| {
                error * model.outputs[unit] * (1.0 - units[unit] * units[unit]).max(0.0).powf(1.5)
            });
            add(&mut slopes.direct, cues, error);
            add(&mut slopes.outputs, &units, error);
            add(&mut slopes.biases, &inner, 1.0);
            slopes.hidden.iter_mut().zip(cues).for_each(|(row, &cue)| add(row, &inner, cue));
        }
    }
    slopes
}

fn add(sums: &mut [f32], values: &[f32], gain: f32) {
    sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += gain * value);
}

fn flat(model: &TempoModel) -> impl Iterator<Item = f32> {
    [&model.direct[..], model.hidden.as_flattened(), &model.biases, &model.outputs]
        .into_iter()
        .flatten()
        .copied()
}
