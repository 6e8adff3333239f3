//! Gives each moment of the window its phase in the beat: from the clock's grid if it ran, and
//! otherwise by following the player's own beats at about the clock's tempo.

use std::{f64::consts::TAU, ops::Range};

use num_complex::Complex;

use super::{evidence::Evidence, window::Window};
use crate::{
    groove::{Place, Stroke},
    onset::HOP_S,
};

/// The envelope is smooth enough for every third value to carry it.
const ENVELOPE_STRIDE: usize = 3;
/// Beats are searched for at this many steps to the quarter note.
const STEPS: usize = 48;
/// A beat may be this many steps longer or shorter than the tempo says.
const SLACK: usize = 6;
/// The cost of that, per squared step, in typical strokes. Tuned on the `gtzan` set.
const STIFFNESS: f32 = 0.3;
/// A stroke draws a beat from this many steps away, as a standard deviation.
const PULL: f64 = 1.44;

#[derive(Clone, Debug)]
pub(super) struct Alignment {
    /// The player's beats as [`Place::count`]s, two or more. `None` where the clock's grid serves.
    beats: Option<Vec<f64>>,
    /// The phase of the on-beats, which is taken off.
    pub(super) lag: f64,
}

impl Alignment {
    /// Follows the clock's grid, `lag` behind it.
    pub(super) fn to_grid(lag: f64) -> Self {
        Self { beats: None, lag }
    }

    /// Follows the strokes of the window, whose beats are about `quarters` of the clock long.
    pub(super) fn to_player(window: &Window, quarters: f64) -> Option<Self> {
        let count = |stroke: &Stroke| stroke.place.count + stroke.offset_quarters();
        let strength = |stroke: &Stroke| stroke.accent().sqrt() as f32;
        let first = count(window.strokes.all().next()?) - quarters / 2.0;
        let step = quarters / STEPS as f64;
        let len = ((count(window.strokes.all().next_back()?) - first) / step) as usize + STEPS / 2;
        let total: f32 = window.strokes.all().map(strength).sum();
        let gain = window.strokes.all().len() as f32 / total;
        let mut pull = vec![0.0_f32; len];
        for stroke in window.strokes.all() {
            let place = (count(stroke) - first) / step;
            let near = (place as usize).saturating_sub(3);
            for (index, pull) in pull.iter_mut().enumerate().skip(near).take(8) {
                let bell = (-0.5 * ((index as f64 - place) / PULL).powi(2)) as f32;
                *pull = pull.max(gain * strength(stroke) * bell.exp());
            }
        }
        let beats: Vec<f64> = best_chain(&pull).map(|index| first + index as f64 * step).collect();
        (beats.len() >= 2).then(|| Self { beats: Some(smoothed(&beats)), lag: 0.0 })
    }

    pub(super) fn follows_grid(&self) -> bool {
        self.beats.is_none()
    }

    /// How far phase 0 lies after the clock's beat, where the clock's grid serves.
    pub(super) fn clock_lag(&self) -> Option<f64> {
        self.follows_grid().then_some(self.lag)
    }

    /// How far phase 0 lies after the running clock's beat, if the player keeps to its tempo. Audio
    /// is more often late than early, so it is from a quarter of a beat before `expected` on.
    pub(super) fn behind_clock(&self, window: &Window, expected: f64) -> Option<f64> {
        /// The least length of the mean of the lags as unit vectors: a spread of 0.05 beats.
        const STEADY: f64 = 0.95;
        if self.follows_grid() {
            return Some(self.lag);
        }
        let lag = |stroke: &Stroke| Some(stroke.place.in_bar? - self.phase(&stroke.place)?);
        let lags = window.strokes.all().filter_map(lag);
        let (count, sum) = lags.fold((0.0, Complex::<f64>::ZERO), |(count, sum), lag| {
            (count + 1.0, sum + Complex::cis(TAU * lag))
        });
        let first = expected - 0.25;
        (sum.norm() > STEADY * count).then(|| first + (sum.arg() / TAU - first).rem_euclid(1.0))
    }

    /// The phase of `place`, in turns that may lie outside 0 to 1.
    pub(super) fn phase(&self, place: &Place) -> Option<f64> {
        self.phase_from(&mut 0, place)
    }

    /// As [`Self::phase`], searching on from `beat`, which it moves along.
    #[inline]
    fn phase_from(&self, beat: &mut usize, place: &Place) -> Option<f64> {
        let Some(beats) = &self.beats else { return Some(place.in_bar? - self.lag) };
        while *beat + 2 < beats.len() && beats[*beat + 1] <= place.count {
            *beat += 1;
        }
        Some((place.count - beats[*beat]) / (beats[*beat + 1] - beats[*beat]) - self.lag)
    }

    /// The part of the window in `span_s`, folded.
    pub(super) fn fold(&self, window: &Window, span_s: &Range<f64>) -> Evidence {
        let mut evidence = Evidence::new();
        self.add(window, span_s, &mut evidence);
        evidence
    }

    /// Adds the same to `evidence`.
    pub(super) fn add(&self, window: &Window, span_s: &Range<f64>, evidence: &mut Evidence) {
        let mut beat = 0;
        for stroke in window.strokes.within(span_s) {
            if let Some(phase) = self.phase_from(&mut beat, &stroke.place) {
                evidence.add_stroke(phase, stroke);
            }
        }
        let mut beat = 0;
        for (place, value) in window.envelope_in(span_s).step_by(ENVELOPE_STRIDE) {
            if let Some(phase) = self.phase_from(&mut beat, place).filter(|_| place.has_tempo) {
                evidence.add_envelope(phase, f64::from(*value), ENVELOPE_STRIDE as f64 * HOP_S);
            }
        }
        evidence.close();
    }
}

/// The steps, about a beat apart, with the most `pull` for the least unevenness, by dynamic
/// programming.
fn best_chain(pull: &[f32]) -> impl Iterator<Item = usize> {
    const BEFORE: usize = STEPS + SLACK;
    let cost: [f32; 2 * SLACK + 1] =
        std::array::from_fn(|index| STIFFNESS * (index as f32 - SLACK as f32).powi(2));
    // The best score of a chain that ends on each step, after zeros for the steps before the first.
    let mut scores = vec![0.0; BEFORE + pull.len()];
    // No step depends on one less than the shortest beat back, so so many can go side by side.
    for (chunk, pull) in pull.chunks(STEPS - SLACK).enumerate() {
        let start = chunk * (STEPS - SLACK);
        let (earlier, scores) = scores.split_at_mut(BEFORE + start);
        scores[..pull.len()].fill(f32::MIN);
        for (offset, cost) in cost.iter().enumerate() {
            for ((score, earlier), pull) in
                scores.iter_mut().zip(&earlier[start + offset..]).zip(pull)
            {
                *score = score.max(earlier - cost + pull);
            }
        }
    }
    let best = |range: Range<usize>, cost: &[f32]| {
        let net = |index: &usize| scores[*index] - cost.get(index - range.start).unwrap_or(&0.0);
        let best = range.clone().max_by(|a, b| net(a).total_cmp(&net(b)))?;
        best.checked_sub(BEFORE)
    };
    let last = best(scores.len() - STEPS..scores.len(), &[]);
    let chain: Vec<usize> =
        std::iter::successors(last, |&step| best(step..step + cost.len(), &cost)).collect();
    chain.into_iter().rev()
}

/// Evens out the rounding of `beats` to steps, which would otherwise pass for the player's spread.
fn smoothed(beats: &[f64]) -> Vec<f64> {
    let beat = |index: usize| {
        let reach = index.min(beats.len() - 1 - index).min(2);
        beats[index - reach..=index + reach].iter().sum::<f64>() / (2 * reach + 1) as f64
    };
    (0..beats.len()).map(beat).collect()
}
