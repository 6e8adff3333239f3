//! Decides how far each hit moves, as late as the latency allows.

use std::collections::VecDeque;

use super::{Reach, Settings, detect::Onset, frames, groove::Groove, splice::Cut};
use crate::Position;

pub(super) const LONGEST_DELAY_S: f64 = 0.6;

#[derive(Clone, Copy)]
struct Hit {
    onset: Onset,
    position: Option<Position>,
    settings: Settings,
}

pub(super) struct Planner {
    sample_rate: f64,
    waiting: VecDeque<Hit>,
    last: Cut,
    home: i64,
}

impl Planner {
    pub(super) fn new(sample_rate: f64) -> Self {
        Self { sample_rate, waiting: VecDeque::with_capacity(64), last: Cut::START, home: 0 }
    }

    pub(super) fn reset(&mut self) {
        self.waiting.clear();
        self.last = Cut::START;
    }

    pub(super) fn add(&mut self, onset: Onset, position: Option<Position>, settings: Settings) {
        if self.waiting.len() < 64 && onset.clear {
            self.waiting.push_back(Hit { onset, position, settings });
        }
    }

    pub(super) fn next(&mut self, groove: &mut Groove, played: i64, reach: Reach) -> Option<Cut> {
        let ms = |ms: f64| frames(ms / 1000.0, self.sample_rate);
        let due = |cut: Cut| cut.source + cut.shift.min(self.last.shift) < played + ms(12.0);
        let near = self
            .waiting
            .front()
            .filter(|hit| self.last.shift == 0 || hit.onset.frame < self.home + ms(40.0));
        let Some(&hit) = near else {
            let cut = Cut { source: self.home, shift: 0 };
            if self.last.shift == 0 || !due(cut) {
                return None;
            }
            self.last = cut;
            return Some(cut);
        };
        let feel = groove.feel(hit.settings.grid);
        let mut shift = 0;
        let mut home = 0;
        let share = hit.settings.from.map(|from| from.share()).or(feel.share);
        if let Some((position, share)) = hit.position.zip(share).filter(|_| !hit.settings.bypass) {
            let pair = feel.grid.pair_s(position.tempo) * self.sample_rate;
            let place = ((position.quarters_in_bar() - feel.lag_quarters)
                / feel.grid.pair_quarters())
            .rem_euclid(1.0);
            let full = hit.settings.amount * (hit.settings.target.share() - share);
            let near = (ms(30.0) as f64 / pair).min(0.08);
            let moved = if place < near || place > 1.0 - near {
                0.0
            } else if (place - share).abs() < near {
                full + hit.settings.tighten * (share - place)
            } else {
                full * (place / share).min((1.0 - place) / (1.0 - share))
            };
            let earliest = if reach == Reach::Live { 0 } else { -ms(260.0) };
            shift = ((moved * pair).round() as i64).clamp(earliest, ms(1000.0 * LONGEST_DELAY_S));
            home = hit.onset.frame + ((1.0 - place) * pair) as i64 - ms(10.0);
        }
        let cut = Cut { source: hit.onset.frame, shift };
        if !due(cut) {
            return None;
        }
        self.waiting.pop_front();
        self.home = home;
        let changes = cut.shift != self.last.shift;
        self.last = cut;
        changes.then_some(cut)
    }
}
