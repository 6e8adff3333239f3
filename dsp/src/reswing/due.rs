//! Notes that no detector could hear: a soft stroke under a loud one, or a slurred change of
//! pitch. Where one is due, the time map gets a cue as if it had been heard.

use super::{Material, frames, levels::Levels, onset::Onset, warp::InPair};
use crate::hits::Detector;

/// A wash hides a stroke from this share of a typical hit's peak. Set on the `reswing` set, where an
/// open hi-hat lies above it and a ride cymbal below.
const MASKING: f32 = 0.04;
/// The cue comes this many of the off-beats' standard deviations early, to fall before the note,
/// but within these times.
const EARLY_SPREADS: f64 = 2.5;
const EARLY_S: (f64, f64) = (0.006, 0.02);

/// The next note of the grid that may have to move.
#[derive(Clone, Copy)]
pub(super) struct Due {
    pub(super) frame: i64,
    early: i64,
    /// From then on, the detector has had its say on it.
    pub(super) heard_by: i64,
    material: Material,
}

impl Due {
    /// The first one after `frame`, which lies at `place`. Slices find their own way back to the
    /// on-beats, so for drums it is an `off_beat`.
    pub(super) fn after(
        (frame, place): (i64, InPair),
        (off_beat, spread_s): (f64, f64),
        material: Material,
        sample_rate: f64,
    ) -> Self {
        let until = |share: f64| (share - place.share).rem_euclid(1.0);
        let (shares, early_s) = match material {
            Material::Drums => (until(off_beat), EARLY_SPREADS * spread_s),
            Material::Tonal => (until(off_beat).min(until(0.0)), EARLY_S.1),
        };
        let frame = frame + frames(shares * place.pair_s, sample_rate);
        Self {
            frame,
            early: frames(early_s.clamp(EARLY_S.0, EARLY_S.1), sample_rate),
            heard_by: frame + frames(Detector::DELAY_S + EARLY_S.1, sample_rate),
            material,
        }
    }

    /// The first fast note of a pair, where one has been heard half a pair later at `frame`.
    pub(super) fn before(frame: i64, pair_s: f64, sample_rate: f64) -> Self {
        Self {
            frame: frame - frames(pair_s / 2.0, sample_rate),
            early: frames(EARLY_S.0, sample_rate),
            heard_by: frame,
            material: Material::Drums,
        }
    }

    /// Where it begins, if it may have been played unheard. A slur always may.
    pub(super) fn unheard(self, levels: &Levels, typical_peak: f32) -> Option<Onset> {
        let wash = levels.wash(self.frame - self.early..self.frame + self.early);
        (self.material == Material::Tonal || wash > MASKING * typical_peak)
            .then_some(Onset::unheard(self.frame - self.early))
    }
}
