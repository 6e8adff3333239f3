//! Recognises triplet fills, which are left as they were played.

use std::ops::Range;

use super::{frames, onset::Onset, warp::InPair};

/// The middle note is at least this loud against the last. A softer one is a shuffle's ghost note.
const MIDDLE_LEVEL: f32 = 0.4;

/// Three even notes in one pair or one quarter note.
pub(super) struct Triplet {
    /// The frames of that pair or quarter note.
    pub(super) span: Range<i64>,
    /// The frame of the middle note.
    pub(super) middle: i64,
}

pub(super) struct Triplets {
    sample_rate: f64,
    /// The last two hits, newest first. In a sextuplet, one lies between the thirds.
    recent: [Option<(Onset, InPair)>; 2],
    /// The mean peak of the last few hits.
    pub(super) typical_peak: f32,
}

impl Triplets {
    pub(super) fn new(sample_rate: f64) -> Self {
        Self { sample_rate, recent: [None; 2], typical_peak: 0.0 }
    }

    pub(super) fn reset(&mut self) {
        *self = Self::new(self.sample_rate);
    }

    /// Gives the triplet that this hit completes.
    pub(super) fn hear(&mut self, onset: Onset, place: InPair) -> Option<Triplet> {
        let [newer, older] = self.recent;
        self.recent = [Some((onset, place)), newer];
        self.typical_peak += 0.2 * (onset.peak - self.typical_peak);
        let triplet = |(middle, from): (Onset, InPair), to: InPair| {
            let length = frames(to.pair_s, self.sample_rate);
            let start = onset.frame - frames(to.share * to.pair_s, self.sample_rate);
            let is_even = from.is_on_third(1.0) && to.is_on_third(2.0) && middle.frame > start;
            (is_even && middle.peak >= MIDDLE_LEVEL * onset.peak)
                .then_some(Triplet { span: start..start + length, middle: middle.frame })
        };
        let in_beat = newer.map(|(middle, from)| (middle, from.in_beat()));
        (newer.into_iter().chain(older).find_map(|middle| triplet(middle, place)))
            .or_else(|| triplet(in_beat?, place.in_beat()))
    }

    /// Whether a hit looks like the middle of a triplet before the last note has been heard.
    pub(super) fn may_be_middle(&self, onset: Onset, place: InPair, off_beat: f64) -> bool {
        (place.is_on_third(1.0) || place.in_beat().is_on_third(1.0))
            && place.toward(off_beat) < 1.0
            && onset.peak >= MIDDLE_LEVEL * self.typical_peak
    }
}
