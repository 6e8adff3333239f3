//! Finds the pattern in a fold: where the player's on-beats are, the grid, and the off-beats.
//!
//! Constants were tuned on the `grooves` and `gtzan` sets together.

use super::{
    cycle::Cycle,
    fold::{COARSE_BINS, Fold},
};
use crate::Grid;

/// Strokes and the envelope are blurred by about a good drummer's spread.
const BLUR_S: f64 = 0.012;
/// At slow tempi the blur is at least this share of a turn.
const LEAST_BLUR: f64 = 0.015;
/// How much the envelope counts beside the strokes. It hears soft onsets that make no stroke.
const ENVELOPE_SAY: f64 = 2.0;
/// The standard deviation expected of a player's distance from the clock, latency included.
const LAG_SIGMA_S: f64 = 0.1;
/// The likelihood that the audio was not played to the clock at all.
const OFF_GRID: f64 = 0.25;
/// How much an accent on the on-beat counts beside the notes between.
const ACCENT_SAY: f64 = 1.5;
/// Standard errors by which the on-beats must stand out of the envelope to make a pulse.
const PULSE_Z: f64 = 4.0;

/// The stray strokes to allow for even where there is no clutter.
const STRAYS: f64 = 0.6;
/// Off-beats rarer than this, per on-beat, are ornaments. A jazz ride's soft ones weigh about 0.2.
pub(super) const LEAST_OFF_BEATS: f64 = 0.07;

/// How far from phase 0 the on-beats may be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Lag {
    /// Phase 0 is the beat, and the player is near it.
    Small,
    /// Phase 0 means nothing.
    Any,
}

/// A fold, smoothed.
pub(super) struct Profile<'a> {
    pub(super) fold: &'a Fold,
    /// The mean of the onset envelope at each phase.
    pub(super) envelope: Cycle,
    /// Strokes per turn of phase that belong to no pattern.
    clutter: f64,
    /// Strokes and envelope together.
    density: Cycle,
    accents: Cycle,
}

impl<'a> Profile<'a> {
    /// `None` for a fold without strokes.
    pub(super) fn of(fold: &'a Fold) -> Option<Self> {
        fold.tempo()?;
        let blur = BLUR_S / fold.turn_s();
        let [sums, counts] = fold.envelope.each_ref().map(|cycle| cycle.blurred(blur));
        let envelope = sums.zip(&counts, |sum, count| sum / count.max(1e-9));

        let blur = blur.max(LEAST_BLUR);
        let (notes, accents) = (fold.notes.blurred(blur), fold.accents.blurred(blur));
        let (low, high) = (envelope.level(0.0), envelope.level(1.0));
        let envelope_gain = ENVELOPE_SAY * notes.level(1.0) / (high - low).max(1e-9);
        let accent_gain = notes.bins().iter().sum::<f64>() / accents.bins().iter().sum::<f64>();
        // The share of the turn that even a busy groove leaves empty.
        let empty = if fold.notes.bins().len() == COARSE_BINS { 0.3 } else { 0.15 };
        Some(Self {
            fold,
            clutter: notes.level(empty) / (blur * std::f64::consts::TAU.sqrt()),
            density: notes.zip(&envelope, |notes, level| notes + envelope_gain * (level - low)),
            accents: accents.zip(&envelope, |accents, level| {
                accent_gain * accents + envelope_gain * (level - low)
            }),
            envelope,
        })
    }

    /// The phase of the on-beats in a fold over a quarter note. `None` if there is no pulse, or
    /// none as near as `lag` asks.
    ///
    /// The nearest notes to the beat need not be the on-beats: a late player's hard-swung
    /// sixteenths are nearer. So each phase is judged by the best groove that could start on it.
    pub(super) fn on_beat(&self, lag: Lag) -> Option<f64> {
        const TURN: usize = COARSE_BINS;
        const FIRST: isize = -(TURN as isize) / 2;
        let density: Vec<f64> = self.density.from(FIRST).take(2 * TURN).collect();
        let score = |(bin, accent): (usize, f64)| {
            let (first, second) = density[bin..][..TURN].split_at(TURN / 2);
            let pushed = largest(first[TURN / 4..TURN / 2 - 2].iter().copied());
            let eighths = largest(density[bin + TURN / 2 - 2..bin + TURN * 4 / 5].iter().copied());
            let sixteenths = first.iter().zip(second).map(|(a, b)| a + b);
            let sixteenths =
                second[0] + largest(sixteenths.take(TURN * 2 / 5 + 1).skip(TURN / 4 - 3));
            let groove = (0.5 * pushed).max(eighths).max(0.7 * sixteenths);
            let on_beat = bin as f64 / TURN as f64 - 0.5;
            let distance = if lag == Lag::Small { on_beat * self.fold.turn_s() } else { 0.0 };
            let likelihood = (-0.5 * (distance / LAG_SIGMA_S).powi(2)).exp().max(OFF_GRID);
            (on_beat, (ACCENT_SAY * accent + groove) * likelihood)
        };
        let accents = self.accents.from(FIRST).take(TURN).enumerate();
        let (on_beat, _) = accents.map(score).max_by(|a, b| a.1.total_cmp(&b.1))?;

        let is_near = lag == Lag::Any || on_beat.abs() <= 0.25;
        (is_near && self.has_pulse(on_beat, lag)).then_some(on_beat)
    }

    /// Whether the on-beats are more than chance: they stand out of the envelope or, which shows
    /// sooner, most of the clock's beats are struck and some other phase hardly ever is.
    fn has_pulse(&self, on_beat: f64, lag: Lag) -> bool {
        let prominence = self.envelope.at(on_beat) - self.envelope.level(0.15);
        let are_struck = || {
            let near =
                |phase, reach| self.fold.timing.near(phase, reach) / self.fold.stroke_weight();
            let fewest =
                (0..32).map(|step| near(f64::from(step) / 32.0, 0.03)).fold(f64::MAX, f64::min);
            let by_chance = fewest * 0.07 / 0.03;
            near(on_beat, 0.07)
                > (0.65 * self.fold.turns()).max(by_chance + 3.0 * (by_chance + 1.0).sqrt())
        };
        prominence > PULSE_Z * self.fold.envelope_error() || (lag == Lag::Small && are_struck())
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
        let near = |phase: f64, reach| self.fold.timing.near(on_beat + phase, reach);
        let halves = self.halves(on_beat);
        let between = (near(0.29, 0.1) + near(0.8, 0.11)) / 2.0 / near(0.0, 0.08);
        let demand = match present {
            None => 1.0,
            Some(Grid::Eighth) => 1.3,
            Some(Grid::Sixteenth) => 0.6,
        };
        if halves > 0.3 * demand && between > 0.2 * demand { Grid::Sixteenth } else { Grid::Eighth }
    }

    /// The strokes halfway between the beats, for each stroke on them.
    pub(super) fn halves(&self, on_beat: f64) -> f64 {
        self.fold.timing.near(on_beat + 0.5, 0.06) / self.fold.timing.near(on_beat, 0.08)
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
            // A ripple of the envelope must not outvote a soft but real note.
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
