//! The player for drums: it cuts the tape before each hit, and copies the slice to its place.
//!
//! `cut` says where, and `splice` joins one `slice` to the next. Where a gap opens, `tail` continues
//! the highs of the decay, and `lows` and `predict` the rest.

mod cut;
mod lows;
mod math;
mod predict;
mod slice;
mod splice;
mod tail;

use std::ops::Range;

use super::{
    Reach,
    player::{Player, Score},
};
use cut::Cutter;
use splice::Splicer;

pub(super) struct Slices {
    sample_rate: f64,
    cutter: Cutter,
    splicer: Splicer,
}

impl Slices {
    pub(super) fn new(sample_rate: f64, channels: usize, hop_frames: usize) -> Self {
        Self {
            sample_rate,
            cutter: Cutter::new(sample_rate, Reach::Full),
            splicer: Splicer::new(sample_rate, channels, hop_frames),
        }
    }
}

impl Player for Slices {
    fn reset(&mut self, reach: Reach) {
        self.cutter = Cutter::new(self.sample_rate, reach);
        self.splicer.reset(reach);
    }

    fn play(&mut self, score: Score, now: i64, channels: &mut [Vec<f32>], part: Range<usize>) {
        self.cutter.step(score.plan, &mut self.splicer, score.levels, now);
        self.splicer.play(score.tape, now, channels, part);
    }

    fn is_at_rest(&self, now: i64) -> bool {
        self.cutter.is_waiting() && self.splicer.is_in_place(now)
    }
}
