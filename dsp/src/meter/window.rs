//! The last 16 s of evidence.

use std::{collections::VecDeque, ops::Range};

use crate::{
    groove::{Place, Stroke, Strokes, WINDOW_S},
    onset::HOP_S,
};

/// Both are oldest first. The envelope has a value every hop, gaps included.
pub(super) struct Window {
    pub(super) strokes: Strokes,
    pub(super) envelope: VecDeque<(Place, f32)>,
}

impl Window {
    pub(super) fn new() -> Self {
        Self { strokes: Strokes::new(), envelope: VecDeque::new() }
    }

    /// Forgets what is too old at `now_s`.
    pub(super) fn trim(&mut self, now_s: f64) {
        self.strokes.keep(now_s - WINDOW_S..f64::INFINITY);
        self.envelope.drain(..self.envelope.len().saturating_sub((WINDOW_S / HOP_S) as usize));
    }

    /// The strokes that are no accident of noise, newest first.
    pub(super) fn clear_strokes(&self) -> impl Iterator<Item = &Stroke> {
        self.strokes.all().rev().filter(|stroke| stroke.is_sure())
    }

    pub(super) fn envelope_in(&self, span_s: &Range<f64>) -> impl Iterator<Item = &(Place, f32)> {
        let index = |time_s| self.envelope.partition_point(|(place, _)| place.time_s < time_s);
        self.envelope.range(index(span_s.start)..index(span_s.end.max(span_s.start)))
    }
}
