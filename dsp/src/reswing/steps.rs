//! Where a note belongs in a groove, from its place in the bar.

use super::{Controls, cue::Way, onset::Onset, played::Played, warp::InPair};
use crate::{
    Position,
    groove::{Groove, Ruler, Running, Shape, between},
};

/// The groove to arrive at and, for a recording, the one to start from.
#[derive(Default)]
pub(super) struct Steps {
    pub(super) aim: Option<Groove>,
    /// With the share of the pair that its off-beats have on the whole.
    pub(super) surveyed: Option<(Groove, f64)>,
}

impl Steps {
    /// The way of a note with this `onset` and `position`. `None` until there is a groove.
    pub(super) fn way(
        &self,
        (onset, position): (Onset, Position),
        (played, controls): (&Played, &Controls),
        running: &Running,
    ) -> Option<Way> {
        let (aim, meter, grid) = (self.aim.as_ref()?, position.signature, played.grid);
        let (bar, share) =
            (played.own(position).bar(), played.share.unwrap_or(0.5).clamp(0.1, 0.9));
        let place = InPair::anywhere(position, played);
        let steps = place.written(share);
        let (is_on_a_step, quarters) = (steps.fract() == 0.0, steps * grid.step_quarters());

        let quarter_s = position.tempo.quarter_s();
        let one_bar = Ruler { shape: Shape::new(grid, meter, 1)?, share, quarter_s };
        let source = Source { one_bar, bars: aim.bars_in(meter), played, controls, running };
        let from =
            between(grid, meter, (bar, quarters), |bar, step| self.offset(&source, bar, step));
        let strayed = place.pairs() * grid.pair_quarters() - (quarters + from);
        let [amount, tighten] = controls.amount_and_tighten();
        let shift = amount * (aim.offset_at(meter, bar, quarters) - from)
            - if is_on_a_step { tighten * strayed } else { 0.0 };
        let stays = controls.go_by_place() && place.may_be_triplet(share);

        // A rattle between the steps, or a note that may not be there, must not duck what rings.
        let is_a_note = onset.is_heard() && (is_on_a_step || onset.is_sure());
        let has_accent = is_a_note || controls.accents() == 0.0;
        Some(Way {
            shift_s: if stays { 0.0 } else { shift * quarter_s },
            free_s: ((steps / 2.0).floor() + 1.0 - place.pairs()) * place.pair_s,
            gain: has_accent.then(|| aim.gain_at(meter, bar, quarters).powf(controls.accents())),
        })
    }

    /// Where a `step` of a `bar` is played: as measured if it can be, and otherwise by the swing.
    fn offset(&self, source: &Source, bar: i32, step: usize) -> f64 {
        let Source { one_bar, bars, played, controls, running } = *source;
        let (grid, meter) = (one_bar.shape.grid(), one_bar.shape.meter());
        let by_swing = one_bar.swing_quarters(step);
        if let Some((groove, share)) = &self.surveyed {
            // A note of the section before still has its own swing.
            let usual = Ruler { share: *share, ..one_bar }.swing_quarters(step);
            let own = groove.offset_at(meter, bar, step as f64 * grid.step_quarters()) - usual;
            return by_swing + if groove.shape().grid() == grid { own } else { 0.0 };
        }
        let over = |bars: u8| {
            let ruler = Ruler { shape: Shape::new(grid, meter, bars)?, ..one_bar };
            let first = bar.rem_euclid(bars.into()) as usize * ruler.shape.steps_in_bar();
            running.offset(&ruler, first + step, played.lag_quarters)
        };
        let measured = || (bars > 1).then(|| over(bars)).flatten().or_else(|| over(1));
        controls.settings.from.is_none().then(measured).flatten().unwrap_or(by_swing)
    }
}

/// What is known of how the steps are played.
#[derive(Clone, Copy)]
struct Source<'a> {
    one_bar: Ruler,
    /// How many bars the groove to arrive at lasts.
    bars: u8,
    played: &'a Played,
    controls: &'a Controls,
    running: &'a Running,
}
