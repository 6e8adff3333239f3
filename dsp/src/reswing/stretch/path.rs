//! The way from one note's shift to the next one's.

use std::ops::Range;

/// The speed at which the end of a note is played to make it longer.
const CRAWL: f64 = 0.3;

/// A note that has to be longer ends slowly. One that has to be shorter is cut, and the overlap of
/// the windows makes a crossfade of that.
#[derive(Clone, Copy, Debug)]
pub(super) struct Path {
    /// The frames of the tape that are stretched.
    start: i64,
    end: i64,
    /// The shifts before and after.
    from: i64,
    pub(super) shift: i64,
}

impl Path {
    /// The path that takes the `body` of a note on the tape from one of these `shifts` to the other.
    pub(super) fn new(body: Range<i64>, shifts: Range<i64>) -> Self {
        let stretched = ((shifts.end - shifts.start).max(0) as f64 * CRAWL / (1.0 - CRAWL)) as i64;
        let start = (body.end - stretched).max(body.start).min(body.end);
        Self { start, end: body.end, from: shifts.start, shift: shifts.end }
    }

    /// Whether it has any effect by `frame` of the output.
    pub(super) fn has_begun(self, frame: i64) -> bool {
        frame >= self.start + self.from.min(self.shift)
    }

    pub(super) fn is_over(self, frame: i64) -> bool {
        frame >= self.end + self.shift
    }

    /// The nearest path that skips none of the next note, where the output up to `frame` is made.
    pub(super) fn in_time_for(self, frame: i64) -> Self {
        Self { shift: self.shift.max(self.from.min(frame - self.end)), ..self }
    }

    /// The shift at `frame` of the output.
    pub(super) fn shift_at(self, frame: i64) -> i64 {
        let (first, last) = (self.start + self.from, self.end + self.shift);
        let done = ((frame - first) as f64 / (last - first).max(1) as f64).clamp(0.0, 1.0);
        self.from + (done * (self.shift - self.from) as f64) as i64
    }
}
