//! Measures the off-beats of a fold against its on-beats, and says how sure that is.
//!
//! Thresholds were tuned on the `grooves` and `gtzan` sets together.

use super::{
    Feel, Reading,
    cycle::Cluster,
    profile::{LEAST_OFF_BEATS, Profile},
};
use crate::{Grid, Ratio};

/// Notes within this of a cluster's centre belong to it.
const REACH_S: f64 = 0.08;
/// Notes within this of its centre show that it is a cluster and not clutter.
const CORE_S: f64 = 0.03;

/// Off-beats that lie less than this many of their own deviations from halfway sound straight.
const LEAST_DISTINCTNESS: f64 = 0.9;
/// The mean weight of strokes on a drum bus.
const CRISP_WEIGHT: f64 = 0.9;
/// The displacement that listeners notice.
const AUDIBLE_S: f64 = 0.006;
/// How far the timing of one drum's attack differs from another's, as a standard deviation.
const ATTACK_ERROR_S: f64 = 0.000_2;
/// The same for the envelope, whose window is 32 ms long.
const ENVELOPE_ERROR_S: f64 = 0.002;

/// How much evidence a reading needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Proof {
    /// The fold has to show by itself that there are off-beats.
    Full,
    /// The fold is a short part of one that has shown it.
    Vouched,
}

/// The on-beats and off-beats of a fold over one pair.
#[derive(Clone, Copy)]
pub(super) struct Estimate {
    pub(super) reading: Reading,
    /// The off-beats' distance from straight, in standard deviations of their own spread.
    pub(super) distinctness: f64,
    /// Whether the strokes are as clear as a drum bus's.
    pub(super) is_crisp: bool,
}

/// Measures a `profile` of a quarter note whose on-beats lie near phase `on_beat`.
pub(super) fn estimate(
    profile: &Profile,
    on_beat: f64,
    grid: Grid,
    proof: Proof,
) -> Option<Estimate> {
    match grid {
        Grid::Eighth => of_pair(profile, on_beat, grid, proof),
        Grid::Sixteenth => {
            of_pair(&Profile::of(&profile.fold.halved())?, 2.0 * on_beat, grid, proof)
        }
    }
}

fn of_pair(profile: &Profile, on_beat: f64, grid: Grid, proof: Proof) -> Option<Estimate> {
    let pair_s = profile.fold.turn_s();
    let [on, off] = clusters(profile, on_beat, on_beat + profile.off_beat(on_beat, grid)?, grid)?;

    let stroke = profile.fold.stroke_weight();
    let core = (CORE_S / pair_s).min(0.08 / grid.pair_quarters());
    let notes_at = |phase| profile.notes_at(phase, core).0;
    let ((on_beats, chance), off_beats) = (profile.notes_at(on.centre, core), notes_at(off.centre));
    let least = if proof == Proof::Full { 2.5 } else { 0.5 } * chance;
    if on_beats < least || off_beats < least.max(LEAST_OFF_BEATS * on_beats) {
        return None;
    }

    // The middle of a sample is 15 % less certain than its mean.
    let counts = [on, off].map(|cluster| cluster.weight / stroke);
    let variance = 1.3 * (on.spread.powi(2) / counts[0] + off.spread.powi(2) / counts[1]);
    let share = blend(profile, [on, off], variance);
    // Student's t for 95 %, widened because quartiles tell less of the spread than a variance does.
    let reach = (1.96 + 5.0 / (counts[0] + counts[1]))
        * (variance + (ATTACK_ERROR_S / pair_s).powi(2)).sqrt();
    let has_spread = counts[1] > 2.5;

    let distinctness = (share - 0.5).abs() / (off.spread + 0.01);
    let is_crisp = stroke > CRISP_WEIGHT;
    // On a drum bus every hit is heard, so a loose player's light swing is still swing.
    let is_plain = distinctness > LEAST_DISTINCTNESS
        || (is_crisp && (share - 0.5).abs() > reach + AUDIBLE_S / pair_s);
    let middle_notes = notes_at(on.centre + share / 2.0);
    let feel = if (0.62..0.71).contains(&share) && middle_notes > 0.6 * on_beats.max(off_beats) {
        Feel::Triplets
    } else if !is_plain || (share - 0.5).abs() * pair_s < AUDIBLE_S {
        Feel::Straight
    } else if share > 0.5 {
        Feel::Swing
    } else {
        Feel::Pushed
    };
    // Beyond 4:1 it is a flam. Or it is far from straight, yet too scattered for another name.
    if !(0.2..0.8).contains(&share) || feel == Feel::Straight && (share - 0.5).abs() > 0.08 {
        return None;
    }
    let bounds = (Ratio::from_share(share - reach), Ratio::from_share(share + reach));
    let reading = Reading {
        ratio: Ratio::from_share(share),
        interval: has_spread.then_some(bounds),
        spread_ms: has_spread.then_some(1000.0 * off.spread * pair_s),
        feel,
        grid,
        tempo: profile.fold.tempo()?,
    };
    Some(Estimate { reading, distinctness, is_crisp })
}

/// Homes in on the on-beats and the off-beats, keeping each clear of the other and, on the 1/8
/// grid, of the sixteenths between.
fn clusters(profile: &Profile, on_beat: f64, off_beat: f64, grid: Grid) -> Option<[Cluster; 2]> {
    let reach = (REACH_S / profile.fold.turn_s()).min(0.25);
    let off_reach = if grid == Grid::Eighth { reach.min(0.125) } else { reach };
    let step = |on: f64, off: f64| {
        let (long, short) = ((off - on) / 2.0, (1.0 - (off - on)) / 2.0);
        let timing = &profile.fold.timing;
        Some([
            timing.cluster(on - reach.min(short)..on + reach.min(long))?,
            timing.cluster(off - off_reach.min(long)..off + off_reach.min(short))?,
        ])
    };
    let [on, off] = step(on_beat, off_beat)?;
    step(on.centre, off.centre)
}

/// The off-beats' share of the pair. The strokes decide where they are crisp. In a dense mix they
/// are faint and scatter, with this `variance`, and the envelope's peaks get a say.
fn blend(profile: &Profile, [on, off]: [Cluster; 2], variance: f64) -> f64 {
    const AGREEMENT_S: f64 = 0.03;
    const MOST_SAY: f64 = 0.6;

    let pair_s = profile.fold.turn_s();
    let by_strokes = off.centre - on.centre;
    let by_envelope = profile.envelope.summit(off.centre) - profile.envelope.summit(on.centre);
    let murkiness = ((CRISP_WEIGHT - profile.fold.stroke_weight()) / 0.15).clamp(0.0, 1.0);
    if (by_envelope - by_strokes).abs() * pair_s > AGREEMENT_S * murkiness {
        return by_strokes;
    }
    let say = variance / (variance + (ENVELOPE_ERROR_S / pair_s).powi(2));
    by_strokes + say.min(MOST_SAY) * murkiness * (by_envelope - by_strokes)
}
