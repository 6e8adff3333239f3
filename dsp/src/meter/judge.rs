//! Makes a reading of a measured swing: whether it is to be believed, and what it is called.
//!
//! Thresholds were set on the `grooves` and `gtzan` sets together.

use super::{Feel, Reading, evidence::Evidence};
use crate::{Grid, Ratio, Tempo, groove::Swing, hits::Drum};

/// Off-beats that lie less than this many of their own deviations from halfway sound straight.
const LEAST_DISTINCTNESS: f64 = 0.9;
/// The displacement that is taken to be audible.
pub(super) const AUDIBLE_S: f64 = 0.006;
/// How far the envelope, whose window is 32 ms long, times one sound from another.
const ENVELOPE_ERROR_S: f64 = 0.002;

/// The significance that a part of a window needs, once the whole has shown its off-beats.
pub(super) const VOUCHED: f64 = 0.5;

/// The reading of the whole kit's `swing` in `evidence`, or of one `drum`'s part in it, if that has
/// the `least` significance.
pub(super) fn judge(
    evidence: &Evidence,
    (swing, grid): (Swing, Grid),
    drum: Option<Drum>,
    least: f64,
) -> Option<Reading> {
    let (swing, share) = match drum {
        None => (swing, blend(evidence, &swing, grid)),
        Some(drum) => {
            let part = swing.of_part(&evidence.drum(drum).over_pair(grid), grid)?;
            (part, part.share())
        }
    };
    let (margin, audible) = (swing.margin(), AUDIBLE_S / swing.pair_s);
    let from_straight = (share - 0.5).abs();
    let distinctness = from_straight / (swing.off.spread + 0.01);
    // On a drum bus every hit is heard, so a loose player's light swing is still swing.
    let is_plain = distinctness > LEAST_DISTINCTNESS
        || (evidence.murkiness() == 0.0 && margin.is_some_and(|it| from_straight > it + audible));
    let feel = if are_triplets(&swing, share) {
        Feel::Triplets
    } else if !is_plain || from_straight < audible {
        Feel::Straight
    } else if share > 0.5 {
        Feel::Swing
    } else {
        Feel::Pushed
    };
    // Beyond 4:1 it is a flam. Or it is far from straight, yet too scattered for another name.
    let is_nameless =
        !(0.2..0.8).contains(&share) || feel == Feel::Straight && from_straight > 0.08;
    let reading = reading(share, Some(swing), feel, grid, evidence.fold.tempo()?);
    (swing.significance >= least && !is_nameless).then_some(reading)
}

pub(super) fn are_triplets(swing: &Swing, share: f64) -> bool {
    (0.62..0.71).contains(&share) && swing.middles > 0.6
}

/// The reading of off-beats at `share`, which is as sure as their `swing`, if they were timed.
pub(super) fn reading(
    share: f64,
    swing: Option<Swing>,
    feel: Feel,
    grid: Grid,
    tempo: Tempo,
) -> Reading {
    let margin = swing.and_then(|swing| swing.margin());
    let bounds = |margin| (Ratio::from_share(share - margin), Ratio::from_share(share + margin));
    Reading {
        ratio: Ratio::from_share(share),
        interval: margin.map(bounds),
        spread_ms: margin.and(swing).map(|swing| 1000.0 * swing.off.spread * swing.pair_s),
        feel,
        grid,
        tempo,
    }
}

/// The off-beats' share of the pair. On a drum bus the strokes alone decide. In a dense mix they are
/// faint and scatter, and the envelope's peaks get a say.
pub(super) fn blend(evidence: &Evidence, swing: &Swing, grid: Grid) -> f64 {
    const AGREEMENT_S: f64 = 0.03;
    const MOST_SAY: f64 = 0.75;

    let envelope = evidence.fold.backdrop.over_pair(grid);
    let by_envelope = envelope.summit(swing.off.centre) - envelope.summit(swing.on.centre);
    let (apart, murkiness) = (by_envelope - swing.share(), evidence.murkiness());
    if apart.abs() * swing.pair_s > AGREEMENT_S * murkiness {
        return swing.share();
    }
    let say = swing.variance() / (swing.variance() + (ENVELOPE_ERROR_S / swing.pair_s).powi(2));
    swing.share() + say.min(MOST_SAY) * murkiness * apart
}
