//! Joins the hits that sound as one note, and keeps the latest of those.

use std::{
    collections::{VecDeque, vec_deque},
    ops::Range,
};

use crate::{
    Clock, Position, Tempo, TimeSignature,
    hits::{Drum, Hit},
};

/// Hits closer than this are heard as one stroke, which lasts at most twice as long.
pub(crate) const TOGETHER_S: f64 = 0.03;
/// More than 16 s can hold.
const MOST_STROKES: usize = 544;
/// How much any other hit marks the beat, beside a kick or a snare of the same level.
const OTHERS_ACCENT: f64 = 0.7;
/// A hit this close before a bar line, in quarter notes, is an early downbeat. That matters in
/// bars such as 7/8, which do not end on a whole quarter.
const EARLY_DOWNBEAT: f64 = 0.125;

/// Where a moment lies in musical time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place {
    pub(crate) time_s: f64,
    /// Quarter notes that have gone by. Unlike the song's position, it never stops or jumps.
    pub(crate) count: f64,
    /// Without a tempo, the count stands still.
    pub(crate) has_tempo: bool,
    /// Quarter notes since the bar line, if the clock was running.
    pub(crate) in_bar: Option<f64>,
}

impl Place {
    /// The moment `time_s`, at which `clock` holds.
    pub(crate) fn new(time_s: f64, count: f64, clock: Clock) -> Self {
        let in_bar = clock.position().map(|it| ahead(it).quarters_in_bar() - EARLY_DOWNBEAT);
        Self { time_s, count, has_tempo: clock.tempo().is_some(), in_bar }
    }
}

/// The position that decides which bar a hit at `position` belongs to.
fn ahead(position: Position) -> Position {
    Position { quarters: position.quarters + EARLY_DOWNBEAT, ..position }
}

/// Some hits, summed by weight.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Chord {
    weights: f64,
    /// Of their times after the stroke's place.
    weighted_s: f64,
    /// That of the likeliest one.
    pub(crate) confidence: f32,
    /// The peak of the loudest, as a linear gain.
    pub(crate) peak: f32,
}

impl Chord {
    fn add(&mut self, offset_s: f64, hit: &Hit) {
        // Beside a clear hit, a faint one is more often its echo than another limb.
        let weight = if hit.confidence >= Hit::LEAST_CONFIDENCE { 1.0 } else { 0.05 };
        self.weights += weight;
        self.weighted_s += weight * offset_s;
        self.confidence = self.confidence.max(hit.confidence);
        self.peak = self.peak.max(hit.peak());
    }

    /// The mean time of the hits, after the stroke's place.
    pub(crate) fn offset_s(&self) -> f64 {
        self.weighted_s / self.weights
    }

    /// How much it counts as a note. One that is likelier than not counts as 1, however soft it is.
    pub(crate) fn weight(&self) -> f64 {
        (2.0 * f64::from(self.confidence)).min(1.0).powi(2)
    }
}

/// One note of the groove: the hits of all the limbs that play it. Its time is their mean.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stroke {
    /// That of the hit that was heard first.
    pub(crate) place: Place,
    pub(crate) tempo: Tempo,
    /// Its place in the song, if the clock was running.
    pub(crate) quarters: Option<f64>,
    /// The number and the meter of the bar that its place is in, likewise.
    pub(super) bar: Option<(i32, TimeSignature)>,
    pub(crate) whole: Chord,
    /// By [`Drum`].
    drums: [Chord; Drum::ALL.len()],
    accent: f64,
    /// The times of its first and its last hit.
    span_s: (f64, f64),
}

impl Stroke {
    /// The stroke that begins with a hit, unless the `clock` that holds there has no tempo.
    pub(super) fn new(hit: &Hit, count: f64, clock: Clock) -> Option<Self> {
        let mut stroke = Self {
            place: Place::new(hit.time_s, count, clock),
            tempo: clock.tempo()?,
            quarters: clock.position().map(|position| position.quarters),
            bar: clock.position().map(|position| (ahead(position).bar(), position.signature)),
            whole: Chord::default(),
            drums: Default::default(),
            accent: 0.0,
            span_s: (hit.time_s, hit.time_s),
        };
        stroke.add(hit);
        Some(stroke)
    }

    pub(super) fn add(&mut self, hit: &Hit) {
        let offset_s = hit.time_s - self.place.time_s;
        self.whole.add(offset_s, hit);
        if let Some(drum) = hit.drum {
            self.drums[drum as usize].add(offset_s, hit);
        }
        let marks_the_beat = match hit.drum {
            Some(Drum::Kick | Drum::Snare) => 1.0,
            _ => OTHERS_ACCENT,
        };
        self.accent += marks_the_beat * f64::from(hit.confidence * hit.peak().cbrt());
        self.span_s = (self.span_s.0.min(hit.time_s), self.span_s.1.max(hit.time_s));
    }

    pub(super) fn takes(&self, time_s: f64) -> bool {
        let (first_s, last_s) = self.span_s;
        (first_s - TOGETHER_S..last_s + TOGETHER_S).contains(&time_s)
            && last_s.max(time_s) - first_s.min(time_s) < 2.0 * TOGETHER_S
    }

    /// How far its time lies after its place.
    pub(crate) fn offset_quarters(&self) -> f64 {
        self.whole.offset_s() / self.tempo.quarter_s()
    }

    /// How much it counts as a note, up to 1.
    pub(crate) fn weight(&self) -> f64 {
        self.whole.weight()
    }

    /// Whether it is likelier than not.
    pub(crate) fn is_sure(&self) -> bool {
        self.whole.confidence > 0.5
    }

    /// How much it counts as an accent. It grows with the level as loudness does.
    pub(crate) fn accent(&self) -> f64 {
        self.accent
    }

    /// How much it says about the pattern. What is no drum may be a pedal's squeak, and counts half.
    pub(crate) fn say(&self) -> f64 {
        f64::from(self.whole.confidence) * if self.drums().next().is_some() { 1.0 } else { 0.5 }
    }

    /// How surely a drum was heard in it, up to 1.
    pub(crate) fn clarity(&self) -> f64 {
        self.drums.iter().map(|chord| f64::from(chord.confidence)).fold(0.0, f64::max)
    }

    /// The drums that play it.
    pub(crate) fn drums(&self) -> impl Iterator<Item = (Drum, &Chord)> {
        let drums = Drum::ALL.iter().copied().zip(&self.drums);
        drums.filter(|(_, chord)| chord.confidence >= Hit::LEAST_CONFIDENCE)
    }
}

/// Strokes, oldest first. Only [`new`](Self::new) allocates.
pub(crate) struct Strokes(VecDeque<Stroke>);

impl Strokes {
    pub(crate) fn new() -> Self {
        Self(VecDeque::with_capacity(MOST_STROKES))
    }

    /// Adds a hit that came while `clock` held, unless that has no tempo.
    pub(crate) fn hear(&mut self, hit: &Hit, count: f64, clock: Clock) {
        if let Some(stroke) = self.0.iter_mut().rev().take(4).find(|it| it.takes(hit.time_s)) {
            return stroke.add(hit);
        }
        let Some(stroke) = Stroke::new(hit, count, clock) else { return };
        if self.0.len() == MOST_STROKES {
            self.0.pop_front();
        }
        self.0.insert(self.index(hit.time_s), stroke);
    }

    /// Forgets the strokes outside `span_s`.
    pub(crate) fn keep(&mut self, span_s: Range<f64>) {
        self.0.truncate(self.index(span_s.end));
        self.0.drain(..self.index(span_s.start));
    }

    /// Makes every stroke `seconds` later, in time but not in the bar.
    pub(super) fn postpone(&mut self, seconds: f64) {
        for Stroke { place, span_s, .. } in &mut self.0 {
            place.time_s += seconds;
            *span_s = (span_s.0 + seconds, span_s.1 + seconds);
        }
    }

    /// Places every stroke against a clock that is `seconds` later.
    pub(super) fn delay_clock(&mut self, seconds: f64) {
        for Stroke { place, tempo, .. } in &mut self.0 {
            place.in_bar = place.in_bar.map(|quarters| quarters - seconds / tempo.quarter_s());
        }
    }

    pub(crate) fn all(&self) -> vec_deque::Iter<'_, Stroke> {
        self.0.iter()
    }

    pub(crate) fn within(&self, span_s: &Range<f64>) -> vec_deque::Iter<'_, Stroke> {
        self.0.range(self.index(span_s.start)..self.index(span_s.end.max(span_s.start)))
    }

    fn index(&self, time_s: f64) -> usize {
        self.0.partition_point(|stroke| stroke.place.time_s < time_s)
    }
}
