//! A record that a reference is taken from, as far as a student needs to see it.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::{Beat, Tempo, beats::Guess};

/// The columns of an outline.
const COLUMNS: usize = 500;
/// A quarter of an hour of them. More are too dense to tell apart.
const MOST_BEATS: usize = 2000;

/// What part of a record to measure, and at what tempo. The default is all of it, at the tempo that
/// is found.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Passage {
    /// Its start and its end.
    pub span_s: Option<Range<f64>>,
    /// The tempo that the student counts.
    pub tempo: Option<Tempo>,
}

/// The picture of a record.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Record {
    /// Its length.
    pub duration_s: f64,
    /// What was measured.
    pub passage: Passage,
    /// The tempo that was found in it, unless one was given.
    pub guess: Option<Guess>,
    /// Whether it gave a reading.
    pub has_swing: bool,
    /// The peaks of all of it and of the passage, column by column, where the highest is 255.
    pub outlines: [Vec<u8>; 2],
    /// The time of each beat of the passage in milliseconds, and whether it begins a bar.
    pub beats: Vec<(u32, bool)>,
}

impl Record {
    /// The picture of a record with these evenly spaced `peaks`, and `beats` within the `passage`.
    pub fn new(peaks: &[f32], duration_s: f64, passage: Passage, beats: &[Beat]) -> Self {
        let mut record = Self { duration_s, passage, ..Self::default() };
        let Range { start, end } = record.span_s();
        let index = |time_s: f64| (time_s / duration_s * peaks.len() as f64) as usize;
        record.outlines =
            [outline(peaks), outline(peaks.get(index(start)..index(end)).unwrap_or_default())];
        let beat =
            |beat: &Beat| ((1e3 * (start + beat.time_s)).round() as u32, beat.number == Some(1));
        record.beats = beats.iter().take(MOST_BEATS).map(beat).collect();
        record
    }

    /// The tempo that the passage was measured at, if it has one.
    pub fn tempo(&self) -> Option<Tempo> {
        self.passage.tempo.or(self.guess.map(|guess| guess.tempo))
    }

    /// The start and the end of the passage, within the record.
    pub fn span_s(&self) -> Range<f64> {
        let Range { start, end } = self.passage.span_s.clone().unwrap_or(0.0..self.duration_s);
        start.min(self.duration_s).max(0.0)..end.min(self.duration_s).max(0.0)
    }
}

fn outline(peaks: &[f32]) -> Vec<u8> {
    let highest = |peaks: &[f32]| peaks.iter().copied().fold(f32::MIN_POSITIVE, f32::max);
    let (columns, top) = (COLUMNS.min(peaks.len()), highest(peaks));
    let edge = |column: usize| column * peaks.len() / columns;
    (0..columns).map(|it| (255.0 * highest(&peaks[edge(it)..edge(it + 1)]) / top) as u8).collect()
}
