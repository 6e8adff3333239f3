//! Remembers the recent clocks, because a hit is only recognised some time after it began.

use std::collections::VecDeque;

use crate::{Clock, Tempo};

/// Longer than anything takes to be heard.
const MEMORY_S: f64 = 0.2;
/// A hit this close before a bar line, in quarter notes, is an early downbeat. That matters in
/// bars such as 7/8, which do not end on a whole quarter.
const EARLY_DOWNBEAT: f64 = 0.125;

/// Where a moment lies in musical time.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    pub(super) time_s: f64,
    /// Quarter notes that have gone by. Unlike the song's position, it never stops or jumps.
    pub(super) count: f64,
    /// Without a tempo, the count stands still.
    pub(super) has_tempo: bool,
    /// Quarter notes since the bar line, if the clock was running.
    pub(super) in_bar: Option<f64>,
}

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
        let in_bar = entry.clock.position().map(|position| {
            let early_s = EARLY_DOWNBEAT * position.tempo.quarter_s();
            position.after(time_s - entry.since_s + early_s).quarters_in_bar() - EARLY_DOWNBEAT
        });
        Place {
            time_s,
            count: entry.count_at(time_s),
            has_tempo: entry.clock.tempo().is_some(),
            in_bar,
        }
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
