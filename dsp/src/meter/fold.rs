//! Evidence laid over one quarter note. Its size is fixed, whether it holds a bar or a whole day.

use super::{cycle::Cycle, window::Stroke};
use crate::Tempo;

/// Bins for timing: half a millisecond at 125 BPM.
const FINE_BINS: usize = 960;
/// Bins for finding the pattern. Halves, thirds and quarters fall on bins.
pub(super) const COARSE_BINS: usize = 96;

#[derive(Clone, Debug)]
pub(super) struct Fold {
    /// The strokes' weights, finely.
    pub(super) timing: Cycle,
    /// The strokes' weights.
    pub(super) notes: Cycle,
    /// The strokes' accents.
    pub(super) accents: Cycle,
    /// The sum of the onset envelope's values, and how many there were.
    pub(super) envelope: [Cycle; 2],
    envelope_energy: f64,
    envelope_values: f64,
    /// The time that the envelope's values stand for.
    heard_s: f64,
    strokes: f64,
    /// The sum over the strokes of the quarter note's length.
    quarters_s: f64,
    /// How many of these folds make a quarter note.
    per_quarter: f64,
}

impl Fold {
    pub(super) fn new() -> Self {
        let coarse = || Cycle::new(COARSE_BINS);
        Self {
            timing: Cycle::new(FINE_BINS),
            notes: coarse(),
            accents: coarse(),
            envelope: [coarse(), coarse()],
            envelope_energy: 0.0,
            envelope_values: 0.0,
            heard_s: 0.0,
            strokes: 0.0,
            quarters_s: 0.0,
            per_quarter: 1.0,
        }
    }

    pub(super) fn add_stroke(&mut self, phase: f64, stroke: &Stroke) {
        self.timing.add(phase, stroke.weight().into());
        self.notes.add(phase, stroke.weight().into());
        self.accents.add(phase, stroke.accent().into());
        self.strokes += 1.0;
        self.quarters_s += stroke.tempo.quarter_s();
    }

    /// Adds a value of the onset envelope that stands for `length_s` of it.
    #[inline]
    pub(super) fn add_envelope(&mut self, phase: f64, value: f64, length_s: f64) {
        let [sums, counts] = &mut self.envelope;
        let bins = sums.neighbours(phase);
        sums.add_at(bins, value);
        counts.add_at(bins, 1.0);
        self.envelope_energy += value * value;
        self.envelope_values += 1.0;
        self.heard_s += length_s;
    }

    /// The same evidence laid over an eighth note.
    pub(super) fn halved(&self) -> Self {
        Self {
            timing: self.timing.halved(),
            notes: self.notes.halved(),
            accents: self.accents.halved(),
            envelope: self.envelope.each_ref().map(Cycle::halved),
            per_quarter: 2.0 * self.per_quarter,
            ..*self
        }
    }

    /// The mean tempo of the strokes. `None` if there are none.
    pub(super) fn tempo(&self) -> Option<Tempo> {
        (self.strokes > 0.0).then(|| Tempo::nearest(self.quarters_s / self.strokes))
    }

    /// The mean length of one turn of the fold.
    pub(super) fn turn_s(&self) -> f64 {
        self.quarters_s / self.strokes / self.per_quarter
    }

    /// The mean weight of a stroke.
    pub(super) fn stroke_weight(&self) -> f64 {
        self.notes.bins().iter().sum::<f64>() / self.strokes
    }

    /// The standard error of the folded envelope, were it unrelated to the beat.
    pub(super) fn envelope_error(&self) -> f64 {
        (self.envelope_energy / self.envelope_values / self.turns()).sqrt()
    }

    /// How many turns were laid over each other.
    pub(super) fn turns(&self) -> f64 {
        self.heard_s / self.turn_s()
    }
}
