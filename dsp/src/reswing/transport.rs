//! A steady grid from a host's unsteady one.
//!
//! Hosts round the position that they give with each block, so following it would make the output
//! depend on the block size. The grid runs on from one anchor until the host really departs from it.

use super::frames;
use crate::{Clock, Position};

/// Hosts that count in ticks are off by up to 1/960 of a quarter note, at the anchor and again now.
const SAME_PLACE_QUARTERS: f64 = 1.0 / 400.0;
/// Ten times the error of a tempo that has been through an `f32`.
const SAME_TEMPO: f64 = 1e-6;
/// Further than a change of tempo within one block takes the position.
const JUMP_QUARTERS: f64 = 0.05;
/// A hit that seems to begin this little before a jump is the first one after it.
const AT_THE_JUMP_S: f64 = 0.004;

/// After so many bars, every groove of up to eight is back at its start.
const ROUND: i32 = 840;

/// What the transport did at the start of a block.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Motion {
    /// It ran on, perhaps at another tempo, or went on standing.
    Steady,
    Started,
    /// It stopped, or went to another place in the bar.
    Jumped,
}

pub(super) struct Transport {
    sample_rate: f64,
    /// A frame and the position there, while the clock runs.
    anchor: Option<(i64, Position)>,
    /// The frame of the last jump and the anchor until then, since a hit is only recognised some
    /// time after it began.
    before: (i64, Option<(i64, Position)>),
}

impl Transport {
    pub(super) fn new(sample_rate: f64) -> Self {
        Self { sample_rate, anchor: None, before: (i64::MIN, None) }
    }

    pub(super) fn reset(&mut self) {
        *self = Self::new(self.sample_rate);
    }

    /// Takes note of the clock that holds at `frame`.
    pub(super) fn follow(&mut self, frame: i64, clock: Clock) -> Motion {
        let given = clock.position().filter(|given| given.quarters_in_bar().is_finite());
        let motion = match (self.at(frame), given) {
            (None, None) => Motion::Steady,
            (None, Some(_)) => Motion::Started,
            (Some(_), None) => Motion::Jumped,
            (Some(own), Some(given)) if agree(own, given) => {
                self.count_bars(frame, own, given);
                return Motion::Steady;
            }
            (Some(own), Some(given)) if quarters_apart(own, given) > JUMP_QUARTERS => {
                Motion::Jumped
            }
            (Some(_), Some(_)) => Motion::Steady,
        };
        if motion == Motion::Jumped {
            self.before = (frame, self.anchor);
        }
        self.anchor = given.map(|given| (frame, in_round(given)));
        motion
    }

    /// Follows a jump by whole bars, which leaves the grid as it is but not the place in a groove.
    fn count_bars(&mut self, frame: i64, own: Position, given: Position) {
        let bar_quarters = own.signature.bar_quarters();
        let bars = ((in_round(given).quarters - own.quarters) / bar_quarters).round();
        if let Some((since, position)) = self.anchor.filter(|_| bars % f64::from(ROUND) != 0.0) {
            self.before = (frame, self.anchor);
            let quarters = position.quarters + bars * bar_quarters;
            self.anchor = Some((since, Position { quarters, ..position }));
        }
    }

    /// The position of a hit that began at `frame`, on the grid that it was played to.
    pub(super) fn of_hit(&self, frame: i64) -> Option<Position> {
        let (jump, anchor) = self.before;
        let is_before = frame + frames(AT_THE_JUMP_S, self.sample_rate) < jump;
        self.along(if is_before { anchor } else { self.anchor }, frame)
    }

    /// The position at `frame`, on the grid as it now stands.
    pub(super) fn at(&self, frame: i64) -> Option<Position> {
        self.along(self.anchor, frame)
    }

    fn along(&self, anchor: Option<(i64, Position)>, frame: i64) -> Option<Position> {
        let (since, position) = anchor?;
        Some(position.after((frame - since) as f64 / self.sample_rate))
    }
}

/// The same place in its [`ROUND`] of bars. Small numbers keep their precision.
fn in_round(position: Position) -> Position {
    let line = f64::from(position.bar().rem_euclid(ROUND)) * position.signature.bar_quarters();
    Position { quarters: line + position.quarters_in_bar(), bar_start_quarters: 0.0, ..position }
}

fn agree(own: Position, given: Position) -> bool {
    given.signature == own.signature
        && (given.tempo.bpm() / own.tempo.bpm() - 1.0).abs() < SAME_TEMPO
        && quarters_apart(own, given) < SAME_PLACE_QUARTERS
}

/// The distance between two places in the bar, across the bar line if that is shorter.
fn quarters_apart(own: Position, given: Position) -> f64 {
    let apart = (given.quarters_in_bar() - own.quarters_in_bar()).abs();
    apart.min((own.signature.bar_quarters() - apart).abs())
}
