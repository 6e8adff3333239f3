//! Strokes laid over one quarter note. Its size is fixed, whether it holds a bar or a whole day.

use super::{
    Stroke,
    cycle::{Coarse, Fine},
};
use crate::{Grid, Tempo};

/// All that a fold takes of a stroke, which is little enough to keep for hours.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mark {
    pub(crate) time_s: f64,
    /// Quarter notes that have gone by, as in its [`Place`](super::Place).
    pub(super) count: f64,
    pub(super) phase: f64,
    pub(super) quarter_s: f64,
    pub(super) weight: f32,
    pub(super) say: f32,
    accent: f32,
    clarity: f32,
}

impl Mark {
    /// A stroke whose place has this `phase`.
    pub(crate) fn new(phase: f64, stroke: &Stroke) -> Self {
        Self {
            time_s: stroke.place.time_s,
            count: stroke.place.count,
            phase: phase + stroke.offset_quarters(),
            quarter_s: stroke.tempo.quarter_s(),
            weight: stroke.weight() as f32,
            say: stroke.say() as f32,
            accent: stroke.accent() as f32,
            clarity: stroke.clarity() as f32,
        }
    }

    /// Places it against a clock that is `seconds` later.
    pub(crate) fn delay_clock(&mut self, seconds: f64) {
        self.phase -= seconds / self.quarter_s;
    }
}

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

    pub(crate) fn add(&mut self, mark: &Mark) {
        self.timing.add(mark.phase, mark.weight.into());
        self.notes.add(mark.phase, mark.say.into());
        self.weights += f64::from(mark.weight);
        self.accents.add(mark.phase, mark.accent.into());
        self.strokes += 1.0;
        self.quarters_s += mark.quarter_s;
        self.clarity += f64::from(mark.clarity);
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

    /// The strokes' say over one pair of `grid`, blurred by a fiftieth of it.
    pub(crate) fn notes_over(&self, grid: Grid) -> Coarse {
        self.notes.over_pair(grid).blurred(0.02)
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

impl<'a> FromIterator<&'a Mark> for Fold {
    fn from_iter<I: IntoIterator<Item = &'a Mark>>(marks: I) -> Self {
        let mut fold = Self::new();
        marks.into_iter().for_each(|mark| fold.add(mark));
        fold
    }
}
