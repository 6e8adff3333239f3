//! Gives each note that is played its gain, which is never more than 1 and so cannot clip.

use std::{collections::VecDeque, f32::consts::PI, ops::Range};

use super::{Material, frames};

/// The gain is at its new value this long before an attack.
const GUARD_S: f64 = 0.001;
/// More notes than a player takes off the plan before the first of them sounds.
const MOST_WAITING: usize = 32;

pub(super) struct Accents {
    sample_rate: f64,
    /// The notes to come: the frame of the output at which each lands, and its gain.
    waiting: VecDeque<(i64, f32)>,
    /// The gain glides from one value to the other over these frames.
    glide: Range<i64>,
    gains: [f32; 2],
}

impl Accents {
    pub(super) fn new(sample_rate: f64) -> Self {
        let waiting = VecDeque::with_capacity(MOST_WAITING);
        Self { sample_rate, waiting, glide: i64::MIN..i64::MIN, gains: [1.0; 2] }
    }

    pub(super) fn reset(&mut self) {
        self.waiting.clear();
        (self.glide, self.gains) = (i64::MIN..i64::MIN, [1.0; 2]);
    }

    /// Has the output at `gain` from `frame` on, or as soon after as it can get there smoothly.
    pub(super) fn add(&mut self, frame: i64, gain: f32) {
        let last = self.waiting.back().map_or(self.gains[1], |&(_, gain)| gain);
        if gain != last && self.waiting.len() < MOST_WAITING {
            self.waiting.push_back((frame, gain));
        }
    }

    /// Applies the gain to the `part` of each channel, which is the output from frame `now` on.
    pub(super) fn apply(
        &mut self,
        material: Material,
        now: i64,
        channels: &mut [Vec<f32>],
        part: Range<usize>,
    ) {
        if self.waiting.is_empty() && self.gains[1] == 1.0 && now >= self.glide.end {
            return;
        }
        // A held sound shows a glide that the next attack would hide.
        let glide_s = if material == Material::Tonal { 0.02 } else { 0.006 };
        let [length, guard] = [glide_s, GUARD_S].map(|it| frames(it, self.sample_rate));
        for (frame, index) in (now..).zip(part) {
            let is_due =
                |note: &mut (i64, f32)| frame >= self.glide.end.max(note.0 - guard - length);
            if let Some((lands, gain)) = self.waiting.pop_front_if(is_due) {
                self.glide = frame..(lands - guard).max(frame + length / 2 + 1);
                self.gains = [self.gains[1], gain];
            }
            let gain = self.gain_at(frame);
            channels.iter_mut().for_each(|channel| channel[index] *= gain);
        }
    }

    fn gain_at(&self, frame: i64) -> f32 {
        let [from, to] = self.gains;
        if frame >= self.glide.end {
            return to;
        }
        let done = (frame - self.glide.start) as f32 / (self.glide.end - self.glide.start) as f32;
        from + (to - from) * (0.5 - 0.5 * (PI * done).cos())
    }
}
