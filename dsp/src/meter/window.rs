//! The last 16 s of evidence.

use std::{collections::VecDeque, ops::Range};

use super::{WINDOW_S, clock_log::Place};
use crate::{Tempo, onset::HOP_S};

/// An attack, placed in musical time.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stroke {
    pub(super) place: Place,
    pub(super) salience: f32,
    pub(super) loudness: f32,
    pub(super) tempo: Tempo,
    /// Its place in the song, if the clock was running.
    pub(super) quarters: Option<f64>,
}

impl Stroke {
    /// A stroke this clear counts in full, however much louder another is. A fainter one, which may
    /// be no stroke at all, counts in proportion. Tuned on the `grooves` set.
    const CLEAR_SALIENCE: f32 = 12.0;

    /// How much it counts as a note, up to 1.
    pub(super) fn weight(&self) -> f32 {
        (self.salience / Self::CLEAR_SALIENCE).min(1.0)
    }

    /// How much it draws a beat toward it.
    pub(super) fn pull(&self) -> f32 {
        self.salience.sqrt()
    }

    /// How much it counts as an accent.
    pub(super) fn accent(&self) -> f32 {
        self.loudness.sqrt()
    }
}

/// Both queues are oldest first. The envelope has a value every hop, gaps included.
#[derive(Default)]
pub(super) struct Window {
    pub(super) strokes: VecDeque<Stroke>,
    pub(super) envelope: VecDeque<(Place, f32)>,
}

impl Window {
    /// Forgets what is too old at `now_s`.
    pub(super) fn trim(&mut self, now_s: f64) {
        let old = self.strokes.partition_point(|stroke| stroke.place.time_s < now_s - WINDOW_S);
        self.strokes.drain(..old);
        self.envelope.drain(..self.envelope.len().saturating_sub((WINDOW_S / HOP_S) as usize));
    }

    /// The strokes that are no accident of noise, newest first.
    pub(super) fn clear_strokes(&self) -> impl Iterator<Item = &Stroke> {
        self.strokes.iter().rev().filter(|stroke| stroke.weight() > 0.3)
    }

    pub(super) fn strokes_in(&self, span_s: &Range<f64>) -> impl Iterator<Item = &Stroke> {
        let index = |time_s| self.strokes.partition_point(|stroke| stroke.place.time_s < time_s);
        self.strokes.range(index(span_s.start)..index(span_s.end.max(span_s.start)))
    }

    pub(super) fn envelope_in(&self, span_s: &Range<f64>) -> impl Iterator<Item = &(Place, f32)> {
        let index = |time_s| self.envelope.partition_point(|(place, _)| place.time_s < time_s);
        self.envelope.range(index(span_s.start)..index(span_s.end.max(span_s.start)))
    }
}
