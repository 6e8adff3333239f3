//! Continues the highs of a decay past its end.
//!
//! The end of the decay is played backwards, then forwards again if need be. Each part of the
//! spectrum is held to the level that it ended at, and then falls as it was falling, so the sound
//! neither swells nor leaves a hole.

use std::{array, f64::consts::PI, ops::Range};

use super::math::{equal_power_gain, fade_in};
use crate::reswing::{
    frames,
    levels::{HIGH_BANDS, LOW_BANDS, Levels, NEGLIGIBLE, SPLITS_HZ},
};

/// The sound is faded in parts, each by the band that measures it.
const PARTS: usize = HIGH_BANDS;

/// The crossfade at each turn.
const TURN_S: f64 = 0.003;
/// The share of the decay that is played again.
const REPLAYED: f64 = 0.75;
/// Decays slow down as their fastest partials die (tuned on two acoustic kits).
const SLOWING: f32 = 0.5;
/// The level of what is played again is measured at so many places.
const KNOTS: usize = 6;

pub(super) struct Tail {
    turn_frames: i64,
    /// The coefficients of a one-pole low-pass at each split, and each channel's states.
    splits: [f32; PARTS - 1],
    states: Vec<[f32; PARTS - 1]>,
    /// The first frame past the decay.
    end: i64,
    /// The frames from one turn to the next, and those in which two passes overlap.
    pass: i64,
    overlap: i64,
    /// How fast each part falls, in nepers a frame.
    decay: [f32; PARTS],
    /// The gains that bring each part down to its last level, from the end back.
    levelling: [[f32; PARTS]; KNOTS],
}

impl Tail {
    pub(super) fn new(sample_rate: f64, channels: usize) -> Self {
        let splits = std::array::from_fn(|split| SPLITS_HZ[LOW_BANDS + split]).map(|hz| {
            let warped = (PI * (hz / sample_rate).min(0.45)).tan();
            (warped / (1.0 + warped)) as f32
        });
        let states = vec![[0.0; PARTS - 1]; channels];
        Self {
            turn_frames: frames(TURN_S, sample_rate),
            splits,
            states,
            end: 0,
            pass: 1,
            overlap: 0,
            decay: [0.0; PARTS],
            levelling: [[1.0; PARTS]; KNOTS],
        }
    }

    /// Prepares to continue the frames `decay`, of which the last `unplayed` are still to come.
    pub(super) fn start(&mut self, levels: &Levels, decay: Range<i64>, unplayed: i64) {
        let length = ((decay.end - decay.start) as f64 * REPLAYED) as i64;
        self.end = decay.end;
        self.overlap = self.turn_frames.min(unplayed).min(length / 2).max(0);
        self.pass = (length - self.overlap).max(1);
        // A steep decay may have ended on a sound that is held.
        let late = levels.decay(decay.start.midpoint(decay.end)..decay.end);
        let whole = levels.decay(decay.clone());
        self.decay = array::from_fn(|part| SLOWING * whole[part].min(2.0 * late[part]));
        let step = (self.pass + self.overlap) / (KNOTS as i64 - 1);
        let at = |knot: usize| {
            let middle = decay.end - knot as i64 * step;
            levels.highs((middle - step).max(decay.start)..(middle + step).min(decay.end))
        };
        let last = at(0);
        self.levelling = array::from_fn(|knot| {
            let level = at(knot);
            array::from_fn(|part| (last[part] / level[part]).min(1.0))
        });
        self.states.fill([0.0; PARTS - 1]);
    }

    /// The first frame past the decay.
    pub(super) fn end(&self) -> i64 {
        self.end
    }

    /// The first frame that the tail has a part in.
    pub(super) fn first_frame(&self) -> i64 {
        self.end - self.overlap
    }

    /// Writes the highs from `frame` on, which is not before the [first](Self::first_frame).
    /// `read` gives the highs of the decay.
    pub(super) fn play(
        &mut self,
        channel: usize,
        frame: i64,
        mut out: &mut [f32],
        scratch: &mut [f32],
        mut read: impl FnMut(i64, &mut [f32]),
    ) {
        let mut time = frame - self.first_frame();
        while !out.is_empty() {
            let (turn, along) = (time / self.pass, time % self.pass);
            let left = if along < self.overlap { self.overlap } else { self.pass } - along;
            let (part, rest) = out.split_at_mut(out.len().min(left as usize));
            self.read_pass(turn, along, part, &mut read);
            if along < self.overlap {
                let earlier = &mut scratch[..part.len()];
                self.read_pass(turn - 1, self.pass + along, earlier, &mut read);
                for ((new, old), along) in part.iter_mut().zip(earlier).zip(along..) {
                    let rise = fade_in(along, self.overlap);
                    *new = equal_power_gain(rise) * (*old + rise * (*new - *old));
                }
            }
            self.turn_down(channel, turn, along, part);
            time += part.len() as i64;
            out = rest;
        }
    }

    /// Even passes run backwards from the end, and odd ones up to it. Pass -1 is the decay itself.
    fn read_pass(
        &self,
        turn: i64,
        along: i64,
        out: &mut [f32],
        read: &mut impl FnMut(i64, &mut [f32]),
    ) {
        if turn % 2 == 0 {
            read(self.end - along - out.len() as i64, out);
            out.reverse();
        } else {
            read(self.end - self.pass - self.overlap + along, out);
        }
    }

    /// The gain of each part, `along` frames into a pass.
    fn gains(&self, turn: i64, along: i64) -> [f32; PARTS] {
        let length = self.pass + self.overlap;
        let age = if turn % 2 == 0 { along } else { length - along };
        let knots = (age * (KNOTS as i64 - 1)) as f32 / length as f32;
        let knot = (knots as usize).min(KNOTS - 2);
        let (newer, older) = (self.levelling[knot], self.levelling[knot + 1]);
        let time = (turn * self.pass + along) as f32;
        array::from_fn(|part| {
            let level = newer[part] + (knots - knot as f32) * (older[part] - newer[part]);
            (level * (-self.decay[part] * time).exp()).max(NEGLIGIBLE)
        })
    }

    fn turn_down(&mut self, channel: usize, turn: i64, along: i64, samples: &mut [f32]) {
        let mut gains = self.gains(turn, along);
        let last = self.gains(turn, along + samples.len() as i64);
        let steps: [f32; PARTS] =
            array::from_fn(|part| (last[part] - gains[part]) / samples.len() as f32);
        let mut states = self.states[channel];
        for sample in samples {
            let mut sum = gains[PARTS - 1] * *sample;
            for split in 0..PARTS - 1 {
                let change = self.splits[split] * (*sample - states[split]);
                sum += (gains[split] - gains[split + 1]) * (states[split] + change);
                states[split] += 2.0 * change;
            }
            *sample = sum;
            gains = array::from_fn(|part| gains[part] + steps[part]);
        }
        self.states[channel] =
            states.map(|state| if state.abs() > NEGLIGIBLE { state } else { 0.0 });
    }
}
