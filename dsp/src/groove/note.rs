//! What a chart is drawn from: strokes that were heard, or notes that were written down.

use super::{Mark, Stroke};
use crate::{
    Clock, Position, Tempo, TimeSignature,
    hits::{Drum, Hit},
};

/// A stroke along a running clock, in few enough bytes to keep for hours.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Note {
    /// Its phase counts from the line of its bar.
    pub(crate) mark: Mark,
    pub(super) bar: i32,
    pub(crate) meter: TimeSignature,
    /// The whole stroke, and then each [`Drum`].
    parts: [Part; 1 + Drum::ALL.len()],
}

/// One drum's share in a stroke, or the whole of it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Part {
    /// How long after the stroke it falls.
    pub(super) late_quarters: f32,
    pub(super) peak: f32,
    /// 0 for a drum that is silent.
    pub(super) weight: f32,
}

impl Note {
    /// `None` unless the clock was running.
    pub(crate) fn of(stroke: &Stroke) -> Option<Self> {
        let (mark, (bar, meter)) = (Mark::new(stroke.place.in_bar?, stroke), stroke.bar?);
        let mut parts = [Part::default(); _];
        let drums = stroke.drums().map(|(drum, chord)| (1 + drum as usize, chord));
        for (index, chord) in drums.chain([(0, &stroke.whole)]) {
            parts[index] = Part {
                late_quarters: (chord.offset_s() / mark.quarter_s - stroke.offset_quarters())
                    as f32,
                peak: chord.peak,
                weight: chord.weight() as f32,
            };
        }
        Some(Self { mark, bar, meter, parts })
    }

    /// The strokes of `written` notes, which are in order.
    pub(super) fn of_written(written: &[Written], tempo: Tempo, meter: TimeSignature) -> Vec<Self> {
        let mut strokes: Vec<Stroke> = Vec::new();
        for &Written { quarters, drum, velocity } in written {
            let (time_s, level_db) = (quarters * tempo.quarter_s(), 40.0 * velocity.log10());
            let hit = Hit { time_s, drum, level_db, confidence: 1.0 };
            let position = Position { signature: meter, ..Position::new(tempo, quarters) };
            match strokes.last_mut().filter(|stroke| stroke.takes(time_s)) {
                Some(stroke) => stroke.add(&hit),
                None => strokes.extend(Stroke::new(&hit, quarters, Clock::Running(position))),
            }
        }
        strokes.iter().filter_map(Self::of).collect()
    }

    /// The part of one `drum`, or with `None` the whole.
    pub(super) fn part(&self, drum: Option<Drum>) -> Part {
        self.parts[drum.map_or(0, |drum| 1 + drum as usize)]
    }

    /// The quarter notes of playing since an `earlier` note. A rest counts for a bar at most.
    pub(crate) fn since(&self, earlier: &Self) -> f64 {
        (self.mark.count - earlier.mark.count).min(self.meter.bar_quarters())
    }
}

/// A note of a score or a MIDI file.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Written {
    /// Its place after the first bar line.
    pub quarters: f64,
    /// The drum, if it is known to be one.
    pub drum: Option<Drum>,
    /// Its MIDI velocity over 127.
    pub velocity: f32,
}

impl Written {
    /// A note at a finite place. Its velocity is kept within those that sound.
    pub fn new(quarters: f64, drum: Option<Drum>, velocity: f32) -> Self {
        Self { quarters, drum, velocity: velocity.clamp(1.0 / 127.0, 1.0) }
    }
}
