//! The start of a sound on the tape.

use crate::hits::Hit;

/// The timing error of a hit that is barely heard. That of a sure one is next to none.
const DOUBT_S: f64 = 0.006;

#[derive(Clone, Copy, Debug)]
pub(super) struct Onset {
    pub(super) frame: i64,
    /// The sound's peak, as a linear gain.
    pub(super) peak: f32,
    /// How far off `frame` is likely to be.
    pub(super) doubt_s: f64,
    /// Whether it is only an attack, whose hits are yet to be heard.
    pub(super) is_early: bool,
    /// Whether a drum plays in it.
    pub(super) has_drum: bool,
}

impl Onset {
    pub(super) fn new(hit: &Hit, frame: i64, is_early: bool) -> Self {
        let doubt_s = DOUBT_S * f64::from(1.0 - hit.confidence);
        Self { frame, peak: hit.peak(), doubt_s, is_early, has_drum: hit.drum.is_some() }
    }

    /// A place where nothing was heard.
    pub(super) fn unheard(frame: i64) -> Self {
        Self { frame, peak: 0.0, doubt_s: 0.0, is_early: false, has_drum: false }
    }

    pub(super) fn is_heard(&self) -> bool {
        self.peak > 0.0
    }

    /// Whether it is likelier than not.
    pub(super) fn is_sure(&self) -> bool {
        self.doubt_s < DOUBT_S / 2.0
    }

    /// The start of this sound and of a `hit` that is struck with it.
    pub(super) fn with(self, hit: Self) -> Self {
        let first = if self.is_early || hit.frame < self.frame { hit } else { self };
        Self { peak: self.peak.max(hit.peak), has_drum: self.has_drum || hit.has_drum, ..first }
    }
}
