//! Plays the tape as the cuts say.

use super::{frames, tape::Tape};

/// From `source` on, the tape is played `shift` frames late.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cut {
    pub(super) source: i64,
    pub(super) shift: i64,
}

impl Cut {
    pub(super) const START: Self = Self { source: i64::MIN / 4, shift: 0 };
}

pub(super) struct Splicer {
    guard: i64,
    fade: i64,
    cuts: Vec<Cut>,
}

impl Splicer {
    pub(super) fn new(sample_rate: f64) -> Self {
        let mut cuts = Vec::with_capacity(64);
        cuts.push(Cut::START);
        Self { guard: frames(0.001, sample_rate), fade: frames(0.004, sample_rate).max(1), cuts }
    }

    pub(super) fn reset(&mut self) {
        self.cuts.clear();
        self.cuts.push(Cut::START);
    }

    pub(super) fn add(&mut self, cut: Cut) {
        if self.cuts.len() < 64 {
            self.cuts.push(Cut { source: cut.source - self.guard, ..cut });
        }
    }

    pub(super) fn advance(&mut self, played: i64) {
        while self.cuts.get(1).is_some_and(|next| next.source + next.shift <= played) {
            self.cuts.remove(0);
        }
    }

    pub(super) fn play(&self, tape: &Tape, channel: usize, start: i64, out: &mut [f32]) {
        let read = |frame: i64| {
            let mut sample = [0.0];
            tape.read(
                channel,
                frame.clamp(tape.end() - 2 * self.guard * 500, tape.end() - 1),
                &mut sample,
            );
            sample[0]
        };
        let mut index = 0;
        for (frame, out) in (start..).zip(out) {
            while self.cuts.get(index + 1).is_some_and(|next| next.source + next.shift <= frame) {
                index += 1;
            }
            let source = frame - self.cuts[index].shift;
            let Some(next) = self.cuts.get(index + 1) else {
                *out = read(source);
                continue;
            };
            *out = read(source.min(2 * next.source - source));
            let left = next.source + next.shift - frame;
            if left < self.fade {
                let old = left as f32 / self.fade as f32;
                *out = old * *out + (1.0 - old) * read(frame - next.shift);
            }
        }
    }
}
