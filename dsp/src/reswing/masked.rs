//! Off-beats that no detector could hear, such as a ghost note under an open hi-hat.
//!
//! Where one is due and a wash would hide it, the tape is cut as if it had been played.

use super::{
    frames,
    levels::Levels,
    onset::Onset,
    warp::{InPair, Warp},
};
use crate::{groove::Groove, hits::Detector};

/// A wash hides a stroke from this share of a typical hit's peak. Set on the `reswing` set, where an
/// open hi-hat lies above it and a ride cymbal below.
const MASKING: f32 = 0.04;
/// The cut comes this many of the off-beats' standard deviations early, to fall before the note,
/// but within these times.
const EARLY_SPREADS: f64 = 2.5;
const EARLY_S: (f64, f64) = (0.006, 0.02);

/// The next off-beat.
#[derive(Clone, Copy)]
pub(super) struct Due {
    pub(super) frame: i64,
    early: i64,
    /// From then on, the detector has had its say on it.
    pub(super) heard_by: i64,
}

impl Due {
    /// The first off-beat after `frame`, which lies at `place`.
    pub(super) fn after(
        frame: i64,
        place: InPair,
        warp: Warp,
        groove: &Groove,
        sample_rate: f64,
    ) -> Self {
        let spread_s = groove.swing.map_or(0.0, |swing| swing.off.spread * swing.pair_s);
        let early_s = (EARLY_SPREADS * spread_s).clamp(EARLY_S.0, EARLY_S.1);
        let frame =
            frame + frames((warp.from - place.share).rem_euclid(1.0) * place.pair_s, sample_rate);
        let heard_by = frame + frames(Detector::DELAY_S + 2.0 * EARLY_S.1, sample_rate);
        Self { frame, early: frames(early_s, sample_rate), heard_by }
    }

    /// Where to cut, if it may have been played unheard.
    pub(super) fn masked(self, levels: &Levels, typical_peak: f32) -> Option<Onset> {
        let wash = levels.wash(self.frame - self.early..self.frame + self.early);
        (wash > MASKING * typical_peak).then_some(Onset::unheard(self.frame - self.early))
    }
}
