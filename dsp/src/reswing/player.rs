//! What turns the time map into sound.

use std::ops::Range;

use super::{Reach, levels::Levels, plan::Plan, tape::Tape};

/// All that a player has to play from.
pub(super) struct Score<'a> {
    pub(super) tape: &'a Tape,
    pub(super) levels: &'a Levels,
    /// The player takes each cue off it in turn.
    pub(super) plan: &'a mut Plan,
    /// Whether another player waits to take over.
    pub(super) is_ending: bool,
}

pub(super) trait Player {
    /// Begins afresh, with the output as the input is.
    fn reset(&mut self, reach: Reach);

    /// Writes the output from frame `now` on to the `part` of each channel, which is at most a hop.
    fn play(&mut self, score: Score, now: i64, channels: &mut [Vec<f32>], part: Range<usize>);

    /// Whether the output from `now` on is the input, until the next cue.
    fn is_at_rest(&self, now: i64) -> bool;
}
