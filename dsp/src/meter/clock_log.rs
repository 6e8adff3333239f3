//! Remembers the recent clocks, because a hit is only recognised some time after it began.

use std::collections::VecDeque;

use crate::{Clock, Tempo, groove::Place};

/// Longer than anything takes to be heard.
const MEMORY_S: f64 = 0.2;

#[derive(Clone, Copy, Default)]
struct Entry {
    since_s: f64,
    count: f64,
    clock: Clock,
}

#[derive(Default)]
pub(super) struct ClockLog {
    latest: Entry,
    /// The entries before it, oldest first.
    earlier: VecDeque<Entry>,
}

impl ClockLog {
    /// Takes note that `clock` holds from `time_s`.
    pub(super) fn record(&mut self, time_s: f64, clock: Clock) {
        let entry = Entry { since_s: time_s, count: self.latest.count_at(time_s), clock };
        let last = std::mem::replace(&mut self.latest, entry);
        if last.since_s < time_s {
            self.earlier.push_back(last);
        }
        while self.earlier.get(1).is_some_and(|next| next.since_s < time_s - MEMORY_S) {
            self.earlier.pop_front();
        }
    }

    /// The tempo of the latest clock.
    pub(super) fn tempo(&self) -> Option<Tempo> {
        self.latest.clock.tempo()
    }

    pub(super) fn clock_at(&self, time_s: f64) -> Clock {
        let entry = self.entry_at(time_s);
        entry.clock.after(time_s - entry.since_s)
    }

    pub(super) fn place_at(&self, time_s: f64) -> Place {
        let entry = self.entry_at(time_s);
        Place::new(time_s, entry.count_at(time_s), entry.clock.after(time_s - entry.since_s))
    }

    fn entry_at(&self, time_s: f64) -> &Entry {
        if time_s >= self.latest.since_s {
            return &self.latest;
        }
        let later = self.earlier.partition_point(|entry| entry.since_s <= time_s);
        self.earlier.get(later.saturating_sub(1)).unwrap_or(&self.latest)
    }
}

impl Entry {
    fn count_at(&self, time_s: f64) -> f64 {
        let quarters = |tempo: Tempo| (time_s - self.since_s) / tempo.quarter_s();
        self.count + self.clock.tempo().map_or(0.0, quarters)
    }
}
