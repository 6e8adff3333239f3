//! A clock that is steered towards a grid, and keeps turning when there is none.

use std::ops::RangeInclusive;

use super::grid::Line;
use crate::{Clock, Position, Tempo};

/// The time over which it makes up for being early or late.
const CATCH_UP_S: f64 = 2.5;
/// Further than this many beats from the grid, it is lost and not merely late.
const LOST_BEATS: f64 = 0.15;
/// The doubts in a row after which it runs free, and those after which it is set anew.
const UNSURE: u8 = 2;
const PATIENCE: u8 = 3;
/// What halving and doubling may reach: the range of the plugin's Tempo parameter.
const RESCALED_BPM: RangeInclusive<f64> = 30.0..=320.0;

#[derive(Clone, Copy)]
pub(super) struct Flywheel {
    /// It read `beats` at `since_s`, and runs at `beats_per_s`.
    since_s: f64,
    beats: f64,
    beats_per_s: f64,
    /// The period of the last grid, which it falls back on.
    period_s: f64,
    /// The quarter notes that the user counts for each beat: a power of two.
    scale: f64,
    /// The updates in a row that did not confirm the place of the beat.
    doubts: u8,
}

impl Flywheel {
    pub(super) fn new(grid: Line, now_s: f64) -> Self {
        Self {
            since_s: now_s,
            beats: (now_s - grid.first_s) / grid.period_s,
            beats_per_s: grid.period_s.recip(),
            period_s: grid.period_s,
            scale: 1.0,
            doubts: 0,
        }
    }

    /// The period that is followed, whatever the user counts.
    pub(super) fn period_s(&self) -> f64 {
        self.period_s
    }

    pub(super) fn is_rescaled(&self) -> bool {
        self.scale != 1.0
    }

    pub(super) fn clock(&self, now_s: f64) -> Clock {
        let tempo = Tempo::nearest((self.scale * self.beats_per_s).recip());
        if self.doubts < UNSURE {
            Clock::Running(Position::new(tempo, self.scale * self.beats_at(now_s)))
        } else {
            Clock::Free(tempo)
        }
    }

    /// Steers towards `grid`, or moves there after long enough in doubt.
    pub(super) fn follow(&mut self, grid: Option<Line>, now_s: f64) {
        (self.beats, self.since_s) = (self.beats_at(now_s), now_s);
        let behind = grid.map(|grid| {
            let behind = (now_s - grid.first_s) / grid.period_s - self.beats;
            (behind - behind.round(), grid.period_s)
        });
        match behind {
            Some((behind, period_s)) if self.doubts >= PATIENCE => {
                *self = Self {
                    beats: self.beats + behind,
                    beats_per_s: period_s.recip(),
                    period_s,
                    doubts: 0,
                    ..*self
                };
            }
            Some((behind, period_s)) if behind.abs() < LOST_BEATS => {
                let beats_per_s = period_s.recip() + behind / CATCH_UP_S;
                *self = Self { beats_per_s, period_s, doubts: 0, ..*self };
            }
            _ => {
                self.beats_per_s = self.period_s.recip();
                self.doubts = self.doubts.saturating_add(1);
            }
        }
    }

    pub(super) fn double(&mut self) {
        self.rescale(2.0);
    }

    /// Keeps the odd or the even counts: those whose times since `start_s` have more `merit`.
    pub(super) fn halve(&mut self, start_s: f64, merit: impl Fn(&[f64]) -> f32) {
        let count_beats = self.scale.recip();
        if !self.rescale(0.5) || self.scale >= 1.0 {
            return;
        }
        let last = (self.beats * self.scale).floor() / self.scale;
        let [even, odd] = [last, last - count_beats].map(|latest| {
            let beats = (0..).map(|back| latest - f64::from(back) / self.scale);
            let times_s = beats.map(|beat| self.since_s + (beat - self.beats) * self.period_s);
            merit(&times_s.take_while(|&time_s| time_s > start_s).collect::<Vec<_>>())
        });
        if odd > even {
            self.beats += count_beats;
        }
    }

    fn rescale(&mut self, factor: f64) -> bool {
        let in_range = RESCALED_BPM.contains(&(60.0 * factor * self.scale / self.period_s));
        if in_range {
            self.scale *= factor;
        }
        in_range
    }

    fn beats_at(&self, time_s: f64) -> f64 {
        self.beats + (time_s - self.since_s) * self.beats_per_s
    }
}
