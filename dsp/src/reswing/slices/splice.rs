//! Joins each slice to the next with a short crossfade that is over before the attack begins.

use std::{f64::consts::TAU, ops::Range};

use super::{
    math::{equal_power_gain, fade_in},
    slice::{Slice, Tools},
};
use crate::reswing::{Reach, levels::Levels, tape::Tape};

/// Gains that sum to one leave a bass that both slices share as it is. Above it they are unrelated
/// and would dip by 3 dB, which is made up.
struct Crossfade {
    /// The coefficient of a one-pole low-pass, and each channel's state.
    smoothing: f32,
    lows: Vec<f32>,
    /// 0 where both slices are the same stretch of tape, and otherwise 1.
    make_up: f32,
}

impl Crossfade {
    const SHARED_HZ: f64 = 600.0;

    fn new(sample_rate: f64, channels: usize) -> Self {
        let smoothing = 1.0 - (-TAU * Self::SHARED_HZ / sample_rate).exp() as f32;
        Self { smoothing, lows: vec![0.0; channels], make_up: 0.0 }
    }

    /// Mixes `old` into `new`, from `done` frames into a fade of `length`.
    fn mix(&mut self, channel: usize, done: i64, length: i64, old: &[f32], new: &mut [f32]) {
        let low = &mut self.lows[channel];
        for ((old, new), done) in old.iter().zip(new).zip(done..) {
            let rise = fade_in(done, length);
            let mixed = old + rise * (*new - old);
            *low = if done == 0 { mixed } else { *low + self.smoothing * (mixed - *low) };
            *new = mixed + self.make_up * (equal_power_gain(rise) - 1.0) * (mixed - *low);
        }
    }
}

pub(super) struct Splicer {
    tools: Tools,

    old: Slice,
    new: Slice,
    /// The frames of the output in which `new` takes over from `old`.
    fade: Range<i64>,
    crossfade: Crossfade,
    scratch: Vec<f32>,
}

impl Splicer {
    pub(super) fn new(sample_rate: f64, channels: usize, hop_frames: usize) -> Self {
        Self {
            tools: Tools::new(sample_rate, hop_frames),

            old: Slice::new(sample_rate, channels),
            new: Slice::new(sample_rate, channels),
            fade: i64::MIN..i64::MIN,
            crossfade: Crossfade::new(sample_rate, channels),
            scratch: vec![0.0; hop_frames],
        }
    }

    pub(super) fn reset(&mut self, reach: Reach) {
        self.tools.reach = reach;
        self.new.start(&self.tools, 0, 0, 0);
        self.fade = i64::MIN..i64::MIN;
    }

    /// How long before the output reaches a hit it should be announced with [`stop`](Self::stop).
    pub(super) fn notice_frames(&self) -> i64 {
        self.tools.margin_frames() + self.scratch.len() as i64
    }

    pub(super) fn is_fading(&self, now: i64) -> bool {
        now < self.fade.end
    }

    /// Whether the newest slice plays alone, and is not shifted.
    pub(super) fn is_in_place(&self, now: i64) -> bool {
        !self.is_fading(now) && self.new.shift() == 0
    }

    /// Ends the newest slice with the frames `decay` of the tape. The hit after them adds nothing to
    /// the lowest `untouched_bands`. The output has been played up to `now`.
    pub(super) fn stop(
        &mut self,
        levels: &Levels,
        decay: Range<i64>,
        untouched_bands: usize,
        now: i64,
    ) {
        self.new.stop(&self.tools, levels, decay, untouched_bands, now);
    }

    /// Says that the hit after the stop adds nothing to the lowest `bands`, so that the input can
    /// fill them until that hit is played.
    pub(super) fn let_through(&mut self, bands: usize, now: i64) {
        self.new.let_through(&self.tools, bands, now);
    }

    /// Goes over to the tape `shift` frames late, in the frames `fade` of the output. The last fade
    /// must have been played, and this one must not.
    pub(super) fn start(&mut self, fade: Range<i64>, shift: i64, unshifted_bands: usize) {
        std::mem::swap(&mut self.old, &mut self.new);
        self.new.start(&self.tools, fade.start - shift, shift, unshifted_bands);
        self.crossfade.make_up = if shift == self.old.shift() { 0.0 } else { 1.0 };
        self.fade = fade;
    }

    /// Writes the output from `frame` on to the `part` of each channel, which is at most a hop.
    pub(super) fn play(
        &mut self,
        tape: &Tape,
        frame: i64,
        channels: &mut [Vec<f32>],
        part: Range<usize>,
    ) {
        let len = part.len() as i64;
        let before = |edge: i64| edge.saturating_sub(frame).clamp(0, len) as usize;
        let (new_from, old_until) = (before(self.fade.start), before(self.fade.end));
        let (has_old, has_new) = (old_until > 0, new_from < part.len());
        if has_old {
            self.old.prepare(&mut self.tools, tape, frame..frame + old_until as i64);
        }
        if has_new {
            self.new.prepare(&mut self.tools, tape, frame + new_from as i64..frame + len);
        }
        for (channel, out) in channels.iter_mut().enumerate() {
            let out = &mut out[part.clone()];
            let mut altered = has_old;
            if has_new {
                let from = frame + new_from as i64;
                altered |=
                    self.new.play(&mut self.tools, tape, channel, from, &mut out[new_from..]);
            }
            if has_old {
                let old = &mut self.scratch[..old_until];
                self.old.play(&mut self.tools, tape, channel, frame, old);
                out[..new_from].copy_from_slice(&old[..new_from]);
                let done = frame + new_from as i64 - self.fade.start;
                let (old, new) = (&old[new_from..], &mut out[new_from..old_until]);
                self.crossfade.mix(channel, done, self.fade.end - self.fade.start, old, new);
            }
            if altered {
                // Sums of absurdly large samples can overflow.
                for sample in out {
                    *sample = if sample.is_finite() { *sample } else { 0.0 };
                }
            }
        }
    }
}
