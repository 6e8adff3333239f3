//! Finds the pattern in a fold: where the player's on-beats are, the grid, and the off-beats.
//!
//! The constants are round numbers, set on the `bus`, `grooves`, `acoustic` and `gtzan` sets together.

use super::{
    cycle::{COARSE_BINS, Coarse},
    fold::Fold,
};
use crate::Grid;

/// Strokes and the envelope are blurred by about a good drummer's spread.
pub(crate) const BLUR_S: f64 = 0.012;
/// At slow tempi the blur is at least this share of a turn.
const LEAST_BLUR: f64 = 0.015;
/// How much the backdrop counts beside the strokes. It hears soft onsets that make no stroke.
const BACKDROP_SAY: f64 = 2.0;
/// The standard deviation expected of a player's distance from the clock, latency included.
const LAG_SIGMA_S: f64 = 0.1;
/// The likelihood that the audio was not played to the clock at all.
const OFF_GRID: f64 = 0.25;
/// How much likelier on-beats are to stay within so many quarter notes of where they were.
const HABIT: f64 = 1.5;
const SAME_LAG: f64 = 0.06;
/// How much an accent on the on-beat counts beside the notes between.
const ACCENT_SAY: f64 = 1.5;

/// Sixteenths are played from so many strokes halfway between the beats, and between those and
/// the beats, for each on a beat.
const SIXTEENTHS: (f64, f64) = (0.3, 0.27);
/// The stray strokes to allow for even where there is no clutter.
const STRAYS: f64 = 0.6;
/// Off-beats rarer than this, per on-beat, are ornaments. A jazz ride's soft ones weigh about 0.2.
pub(super) const LEAST_OFF_BEATS: f64 = 0.07;

/// How far from phase 0 the on-beats may be.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Lag {
    /// Phase 0 is the beat, and the player is within a sixteenth of it. Where they are known to
    /// have been at some phase, it takes more to place them elsewhere.
    Bounded(Option<f64>),
    /// Phase 0 is the clock's beat, which the player may not be following at all.
    Likely,
    /// Phase 0 means nothing.
    Any,
}

/// A fold, smoothed.
pub(crate) struct Profile<'a> {
    pub(crate) fold: &'a Fold,
    /// Strokes per turn of phase that belong to no pattern.
    clutter: f64,
    /// The strokes and their accents, each on the fold's backdrop.
    density: Coarse,
    accents: Coarse,
}

impl<'a> Profile<'a> {
    /// `None` for a fold without strokes.
    pub(crate) fn of(fold: &'a Fold) -> Option<Self> {
        fold.tempo()?;
        let blur = (BLUR_S / fold.turn_s()).max(LEAST_BLUR);
        let (notes, accents) = (fold.notes.blurred(blur), fold.accents.blurred(blur));
        let (low, high) = (fold.backdrop.level(0.0), fold.backdrop.level(1.0));
        let gain = BACKDROP_SAY * notes.level(1.0) / (high - low).max(1e-9);
        let accent_gain = notes.total() / accents.total();
        // The share of the turn that even a busy groove leaves empty.
        let empty = if notes.bins().len() == COARSE_BINS { 0.3 } else { 0.15 };
        Some(Self {
            fold,
            clutter: notes.level(empty) * fold.timing.total()
                / fold.notes.total()
                / (blur * std::f64::consts::TAU.sqrt()),
            density: notes.zip(&fold.backdrop, |notes, level| notes + gain * (level - low)),
            accents: accents
                .zip(&fold.backdrop, |accents, level| accent_gain * accents + gain * (level - low)),
        })
    }

    /// The phase of the on-beats in a fold over a quarter note.
    ///
    /// The nearest notes to the beat need not be the on-beats: a late player's hard-swung
    /// sixteenths are nearer. So each phase is judged by the best groove that could start on it.
    pub(crate) fn on_beat(&self, lag: Lag) -> f64 {
        const TURN: usize = COARSE_BINS;
        const FIRST: isize = -(TURN as isize) / 2;
        let mut density = [0.0; 2 * TURN];
        density.iter_mut().zip(self.density.from(FIRST)).for_each(|(slot, value)| *slot = value);
        let score = |(bin, accent): (usize, f64)| {
            let (first, second) = density[bin..][..TURN].split_at(TURN / 2);
            let pushed = largest(first[TURN / 4..TURN / 2 - 2].iter().copied());
            let eighths = largest(density[bin + TURN / 2 - 2..bin + TURN * 4 / 5].iter().copied());
            let sixteenths = first.iter().zip(second).map(|(a, b)| a + b);
            let sixteenths =
                second[0] + largest(sixteenths.take(TURN * 2 / 5 + 1).skip(TURN / 4 - 3));
            let groove = (0.5 * pushed).max(eighths).max(0.7 * sixteenths);
            let on_beat = bin as f64 / TURN as f64 - 0.5;
            let distance = if lag == Lag::Any { 0.0 } else { on_beat * self.fold.turn_s() };
            let likelihood = (-0.5 * (distance / LAG_SIGMA_S).powi(2)).exp().max(OFF_GRID);
            let stays = matches!(lag, Lag::Bounded(Some(was)) if (on_beat - was).abs() < SAME_LAG);
            (on_beat, (ACCENT_SAY * accent + groove) * likelihood * if stays { HABIT } else { 1.0 })
        };
        let accents = self.accents.from(FIRST).take(TURN).enumerate();
        let is_allowed = |(bin, _): &(usize, f64)| {
            !matches!(lag, Lag::Bounded(_)) || bin.abs_diff(TURN / 2) <= TURN / 4
        };
        let best = accents.filter(is_allowed).map(score).max_by(|a, b| a.1.total_cmp(&b.1));
        best.map_or(0.0, |(on_beat, _)| on_beat)
    }

    /// How many strokes beyond the clutter lie within `reach` of `phase`, and how far chance alone
    /// would move that number.
    pub(super) fn notes_at(&self, phase: f64, reach: f64) -> (f64, f64) {
        let stroke = self.fold.stroke_weight();
        let clutter = self.clutter * 2.0 * reach / stroke;
        (self.fold.timing.near(phase, reach) / stroke - clutter, (clutter + STRAYS).sqrt())
    }

    /// The grid that is played, in a fold over a quarter note. It takes more to leave the `present`
    /// one than to stay, so that a fill does not make it flicker.
    pub(super) fn grid(&self, on_beat: f64, present: Option<Grid>) -> Grid {
        let near = |phase: f64, reach| self.fold.notes.near(on_beat + phase, reach);
        let halves = self.fold.halves(on_beat);
        let between = (near(0.29, 0.1) + near(0.8, 0.11)) / 2.0 / near(0.0, 0.08);
        let demand = match present {
            None => 1.0,
            Some(Grid::Eighth) => 1.3,
            Some(Grid::Sixteenth) => 0.6,
        };
        if halves > SIXTEENTHS.0 * demand && between > SIXTEENTHS.1 * demand {
            Grid::Sixteenth
        } else {
            Grid::Eighth
        }
    }

    /// The likeliest share of the turn for the off-beats to lie at, to the nearest bin.
    pub(super) fn off_beat(&self, on_beat: f64, grid: Grid) -> Option<f64> {
        let bins = self.density.bins().len();
        let step = 1.0 / bins as f64;
        let density = |share: f64| self.density.at(on_beat + share);
        let notes = |share: f64| self.fold.timing.near(on_beat + share, 0.06);
        (bins / 4 - 1..=bins * 13 / 16)
            .map(|bin| bin as f64 * step)
            .filter(|&share| density(share) >= density(share - step).max(density(share + step)))
            // A ripple of the backdrop must not outvote a soft but real note.
            .filter(|&share| notes(share) > LEAST_OFF_BEATS * notes(0.0))
            .map(|share| (share, density(share) * plausibility(share, grid)))
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .map(|(share, _)| share)
    }
}

fn largest(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(0.0, |largest, value| if value > largest { value } else { largest })
}

/// How readily notes at `share` are taken for off-beats. Notes near a quarter or three quarters of
/// the pair more often belong to a finer grid, so they count only if there are few others.
fn plausibility(share: f64, grid: Grid) -> f64 {
    let hard = if grid == Grid::Eighth { 0.4 } else { 0.8 };
    let curve =
        [(0.2, 0.1), (0.375, 0.25), (0.46, 1.0), (0.69, 1.0), (0.75, hard), (0.82, hard / 2.0)];
    let piece = curve.windows(2).find(|piece| share <= piece[1].0).unwrap_or(&curve[4..]);
    let ((from, low), (to, high)) = (piece[0], piece[1]);
    low + (high - low) * (share - from) / (to - from)
}
