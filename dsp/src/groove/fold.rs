//! Strokes laid over one quarter note. Its size is fixed, whether it holds a bar or a whole day.

use super::{
    Stroke,
    cycle::{Coarse, Fine},
};
use crate::{Grid, Tempo};

#[derive(Clone, Debug)]
pub(crate) struct Fold {
    /// The strokes' weights, finely.
    pub(crate) timing: Fine,
    /// The strokes' say in the pattern.
    pub(super) notes: Coarse,
    /// The strokes' accents.
    pub(super) accents: Coarse,
    /// Any other sign of where notes begin, on any scale. Only a dense mix needs one.
    pub(crate) backdrop: Coarse,
    strokes: f64,
    /// Sums over the strokes.
    quarters_s: f64,
    weights: f64,
    clarity: f64,
    /// The length of a turn in quarter notes.
    turn_quarters: f64,
}

impl Fold {
    pub(crate) fn new() -> Self {
        Self {
            timing: Fine::default(),
            notes: Coarse::default(),
            accents: Coarse::default(),
            backdrop: Coarse::default(),
            strokes: 0.0,
            quarters_s: 0.0,
            weights: 0.0,
            clarity: 0.0,
            turn_quarters: 1.0,
        }
    }

    /// Adds a stroke whose [`Place`](super::Place) has this `phase`.
    pub(crate) fn add(&mut self, phase: f64, stroke: &Stroke) {
        let phase = phase + stroke.offset_quarters();
        self.timing.add(phase, stroke.weight());
        self.notes.add(phase, stroke.say());
        self.weights += stroke.weight();
        self.accents.add(phase, stroke.accent());
        self.strokes += 1.0;
        self.quarters_s += stroke.tempo.quarter_s();
        self.clarity += stroke.clarity();
    }

    /// The same strokes laid over one pair of `grid`.
    pub(crate) fn over_pair(&self, grid: Grid) -> Self {
        Self {
            timing: self.timing.over_pair(grid),
            notes: self.notes.over_pair(grid),
            accents: self.accents.over_pair(grid),
            backdrop: self.backdrop.over_pair(grid),
            turn_quarters: grid.pair_quarters(),
            ..*self
        }
    }

    /// The mean tempo of the strokes. `None` if there are none.
    pub(crate) fn tempo(&self) -> Option<Tempo> {
        (self.strokes > 0.0).then(|| Tempo::nearest(self.quarters_s / self.strokes))
    }

    /// The mean length of one turn of the fold.
    pub(crate) fn turn_s(&self) -> f64 {
        self.turn_quarters * self.quarters_s / self.strokes
    }

    /// The strokes halfway between the beats, for each stroke on them.
    pub(crate) fn halves(&self, on_beat: f64) -> f64 {
        self.notes.near(on_beat + 0.5, 0.06) / self.notes.near(on_beat, 0.08)
    }

    /// The mean weight of a stroke.
    pub(crate) fn stroke_weight(&self) -> f64 {
        self.weights / self.strokes
    }

    /// The mean [`clarity`](Stroke::clarity) of a stroke.
    pub(crate) fn clarity(&self) -> f64 {
        self.clarity / self.strokes
    }
}
