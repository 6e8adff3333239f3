//! Finds where a note is let go. Time is made up before that, so that detached notes stay detached.

use std::ops::Range;

use crate::reswing::{frames, levels::Levels};

/// The level is compared over this long, which evens out the ripple of a bass note.
const SPAN_S: f64 = 0.025;
/// A note is let go where its level falls by this much more than it did just before.
const KNEE_DB: f32 = 3.0;
/// How far before the next note to look, and in what steps.
const LONGEST_S: f64 = 0.12;
const STEP_S: f64 = 0.005;

/// Where in the frames `note` it is let go, if it is.
pub(super) fn find(levels: &Levels, note: Range<i64>, sample_rate: f64) -> Option<i64> {
    let span = frames(SPAN_S, sample_rate);
    let first = note.start.max(note.end - frames(LONGEST_S, sample_rate));
    let knee_db = |frame: i64| {
        let [earlier, before, after] = [-2, -1, 0]
            .map(|spans| frame + spans * span..(frame + (spans + 1) * span).min(note.end));
        levels.fall_db(before.clone(), after) - levels.fall_db(earlier, before).max(0.0)
    };
    let places = (first..note.end - span / 2).rev().step_by(frames(STEP_S, sample_rate) as usize);
    let (knee_db, frame) = places.map(|at| (knee_db(at), at)).max_by(|a, b| a.0.total_cmp(&b.0))?;
    (knee_db > KNEE_DB).then_some(frame)
}
