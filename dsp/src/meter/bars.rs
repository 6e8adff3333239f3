//! The notes of the last bars that were played along a running clock, for a chart of their groove.

use std::collections::VecDeque;

use super::pattern::Pattern;
use crate::{
    Grid, GridChoice,
    groove::{Chart, Note, Stroke},
};

/// A chart is of so many turns of its groove.
const TURNS: f64 = 8.0;
/// Enough for that many turns of four busy bars.
const MOST_NOTES: usize = 1024;

#[derive(Default)]
pub(super) struct Bars {
    notes: VecDeque<Note>,
    /// The grid and the lag of the last window that kept to a running clock.
    found: Option<(Grid, f64)>,
}

impl Bars {
    pub(super) fn add(&mut self, stroke: &Stroke) {
        self.notes.extend(Note::of(stroke));
        self.notes.drain(..self.notes.len().saturating_sub(MOST_NOTES));
    }

    pub(super) fn follow(&mut self, pattern: Option<&Pattern>) {
        self.found = pattern.and_then(|it| Some((it.pairs.grid, it.lag_s?))).or(self.found);
    }

    /// The chart of the last turns of a groove of `bars`.
    pub(super) fn chart(&self, choice: GridChoice, bars: u8) -> Option<Chart> {
        let (mut later, (grid, lag_s)) = self.notes.back().zip(self.found)?;
        let choice = if choice == GridChoice::Auto { GridChoice::Fixed(grid) } else { choice };
        let mut left = TURNS * f64::from(bars) * later.meter.bar_quarters() - 0.1;
        let meter = later.meter;
        let is_recent = |note: &&Note| note.meter == meter;
        let mut notes = Vec::new();
        for note in self.notes.iter().rev().take_while(is_recent) {
            left -= later.since(note);
            if left < 0.0 {
                break;
            }
            notes.push(*note);
            later = note;
        }
        notes.reverse();
        Chart::of_heard(&notes, lag_s, choice, bars)
    }
}
