//! Finds the notes of each step, near where the swing would put it.

use super::{Shape, swing::surroundings};
use crate::math::weighted_median;

/// The steps of some bars, as they would lie with nothing but swing.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ruler {
    pub(crate) shape: Shape,
    /// Where the off-beats lie in their pairs.
    pub(crate) share: f64,
    pub(crate) quarter_s: f64,
}

impl Ruler {
    /// How long after its straight place the swing puts a step.
    pub(crate) fn swing_quarters(&self, step: usize) -> f64 {
        let delay = (self.share - 0.5) * self.shape.grid().pair_quarters();
        if self.shape.is_off_beat(step) { delay } else { 0.0 }
    }

    /// Gives the offset from a `step` of any note that belongs to it, from the note's bar and its
    /// quarter notes since that bar's line.
    pub(super) fn offsets(&self, step: usize) -> impl Fn(i32, f64) -> Option<f64> {
        let Self { shape, share, quarter_s } = *self;
        let (pair, swing) = (shape.grid().pair_quarters(), self.swing_quarters(step));
        let [on, off] = surroundings([0.0, share], pair * quarter_s, shape.grid());
        let near = if shape.is_off_beat(step) { off.start - share..off.end - share } else { on };
        let (due, length) = (shape.straight_quarters(step) + swing, shape.quarters());
        move |bar, in_bar| {
            let line =
                f64::from(bar.rem_euclid(shape.bars().into())) * shape.meter().bar_quarters();
            let away = line + in_bar - due;
            let away = away - length * (away / length).round();
            near.contains(&(away / pair)).then_some(swing + away)
        }
    }

    /// The typical offset of a `step`, if enough of the `notes` play it. Each is a bar, a place in
    /// it and a weight.
    pub(super) fn measure(
        &self,
        step: usize,
        notes: impl Iterator<Item = (i32, f64, f64)>,
    ) -> Option<f64> {
        /// With fewer, a note would be measured mostly against itself.
        const FEWEST: f64 = 2.5;
        let (offset, mut found, mut count) = (self.offsets(step), [(0.0, 0.0); 32], 0);
        let members =
            notes.filter_map(|(bar, in_bar, weight)| Some((offset(bar, in_bar)?, weight)));
        for (slot, member) in found.iter_mut().zip(members) {
            (*slot, count) = (member, count + 1);
        }
        let weight: f64 = found.iter().map(|(_, weight)| weight).sum();
        weighted_median(&mut found[..count]).filter(|_| weight >= FEWEST)
    }
}
