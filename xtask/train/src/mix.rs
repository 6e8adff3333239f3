//! Fits the weights of the signs of swing in a dense mix, by logistic regression.

use std::{fs, path::Path};

use anyhow::{Context, Result};
use rayon::prelude::*;
use swingscope_dsp::{
    Clock, Grid, GridChoice, Timeline,
    meter::{
        Analysis, Method,
        training::{SIGNS, signs},
    },
};

use crate::labelled::{self, Recording};

const WEIGHTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../dsp/src/meter/mix/weights.rs");
const CLOCKS: [&str; 2] = ["the tempo", "the beats"];
const FOLDS: usize = 10;
/// The L2 penalty on weights of standardised signs, against a mean loss.
const PENALTY: f64 = 0.004;
const STEPS: usize = 400;

/// One full window of a recording, by one of the [`CLOCKS`].
struct Window<'a> {
    recording: &'a Recording,
    clock: usize,
    /// `None` where the meter finds nothing to weigh, which counts as no swing.
    signs: Option<[f64; SIGNS]>,
}

struct Weights {
    bias: f64,
    signs: [f64; SIGNS],
}

pub(crate) fn train(folder: &Path) -> Result<()> {
    let recordings = labelled::read(folder)?;
    let windows = recordings.par_iter().map(windows).collect::<Result<Vec<_>>>()?;
    let windows: Vec<Window> = windows.into_iter().flatten().collect();

    let folds = labelled::folds(recordings.iter().map(|it| it.artist.as_str()), FOLDS);
    let fold = |window: &Window| folds[window.recording.artist.as_str()];
    let without = |left_out| fit(windows.iter().filter(|it| fold(it) != left_out), &recordings);
    let fitted: Vec<Weights> = (0..FOLDS).into_par_iter().map(without).collect();
    println!(
        "| Given | Mean recall | Swing | Straight | Jazz |\n| --- | ---: | ---: | ---: | ---: |"
    );
    for (clock, name) in CLOCKS.iter().enumerate() {
        let recall = |swings: bool, genre: &str| {
            let is_wanted = |it: &&Window| {
                let name = it.recording.path.file_name().unwrap_or_default().to_string_lossy();
                it.clock == clock && it.recording.swings == swings && name.starts_with(genre)
            };
            let is_right = |it: &&Window| fitted[fold(it)].swings(it) == swings;
            let wanted = windows.iter().filter(is_wanted);
            100.0 * wanted.clone().filter(is_right).count() as f64 / wanted.count() as f64
        };
        let [swing, straight, jazz] = [recall(true, ""), recall(false, ""), recall(true, "jazz")];
        println!(
            "| {name} | {:.1} | {swing:.1} | {straight:.1} | {jazz:.1} |",
            swing.midpoint(straight)
        );
    }

    let Weights { bias, signs } = fit(windows.iter(), &recordings);
    let signs = signs.map(|weight| format!("{weight:.2}")).join(", ");
    let source = format!(
        "//! Written by `cargo xtask train mix`.\n\n\
         /// The log odds for swing where every sign is 0, and what each sign adds to them.\n\
         pub(super) const BIAS: f64 = {bias:.2};\n\
         pub(super) const WEIGHTS: [f64; super::SIGNS] = [{signs}];\n"
    );
    fs::write(WEIGHTS, source).with_context(|| format!("cannot write {WEIGHTS}"))
}

fn windows(recording: &Recording) -> Result<Vec<Window<'_>>> {
    let (rate, channels) = recording.audio()?;
    let beats = recording
        .beats()?
        .with_context(|| format!("{} has no .beats file", recording.path.display()))?;
    let timelines =
        [Timeline::steady(Clock::Free(recording.tempo), 0.0), Timeline::through(&beats)];
    let (second, mut windows) = (rate as usize, Vec::new());
    for (clock, timeline) in timelines.into_iter().enumerate() {
        let mut analysis =
            Analysis::new(rate, timeline, Method::Best, GridChoice::Fixed(Grid::Eighth));
        for done in 0..channels[0].len() / second {
            analysis.push(
                &channels.iter().map(|it| &it[done * second..][..second]).collect::<Vec<_>>(),
            );
            windows.extend((done >= 15).then(|| Window {
                recording,
                clock,
                signs: signs(&analysis),
            }));
        }
    }
    Ok(windows)
}

/// Swing and straight weigh the same in all, and an artist's say grows as the root of their clips.
fn fit<'a>(windows: impl Iterator<Item = &'a Window<'a>>, recordings: &[Recording]) -> Weights {
    let say =
        |artist| (recordings.iter().filter(|it| it.artist == artist).count() as f64).powf(-0.5);
    let example =
        |it: &'a Window| Some((it.signs?, it.recording.swings, say(it.recording.artist.as_str())));
    let mut examples: Vec<_> = windows.filter_map(example).collect();
    for class in [false, true] {
        let total: f64 = examples.iter().filter(|it| it.1 == class).map(|it| it.2).sum();
        examples.iter_mut().filter(|it| it.1 == class).for_each(|it| it.2 /= 2.0 * total);
    }
    let mean = |value: &dyn Fn(&[f64; SIGNS]) -> f64| -> f64 {
        examples.iter().map(|(signs, _, weight)| weight * value(signs)).sum()
    };
    let centres: [f64; SIGNS] = std::array::from_fn(|sign| mean(&|it| it[sign]));
    let variances: [f64; SIGNS] =
        std::array::from_fn(|sign| mean(&|it| (it[sign] - centres[sign]).powi(2)));

    // Gradient descent, with each sign centred and scaled.
    let mut weights = Weights { bias: 0.0, signs: [0.0; SIGNS] };
    for _ in 0..STEPS {
        let mut slopes = (0.0, [0.0; SIGNS]);
        for (signs, swings, weight) in &examples {
            let error = weight * (1.0 / (1.0 + (-weights.odds(signs)).exp()) - f64::from(*swings));
            slopes.0 += error;
            slopes.1 = std::array::from_fn(|at| slopes.1[at] + error * (signs[at] - centres[at]));
        }
        weights.bias -= 2.0 * slopes.0;
        for (sign, weight) in weights.signs.iter_mut().enumerate() {
            let step = 2.0 * (slopes.1[sign] / variances[sign] + PENALTY * *weight);
            *weight -= step;
            weights.bias += step * centres[sign];
        }
    }
    weights
}

impl Weights {
    fn odds(&self, signs: &[f64; SIGNS]) -> f64 {
        self.bias + signs.iter().zip(self.signs).map(|(sign, weight)| sign * weight).sum::<f64>()
    }

    fn swings(&self, window: &Window) -> bool {
        window.signs.is_some_and(|signs| self.odds(&signs) > 0.0)
    }
}
