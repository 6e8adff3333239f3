//! Measures the off-beats of a pair against its on-beats, and says how sure that is.

use std::ops::Range;

use super::{
    cycle::{Cluster, Fine},
    fold::Fold,
    profile::{LEAST_OFF_BEATS, Profile},
};
use crate::Grid;

/// Notes within both of these of a cluster's centre belong to it.
const REACH_S: f64 = 0.08;
const REACH_QUARTERS: f64 = 0.11;
/// Notes within this of its centre show that it is a cluster and not clutter.
const CORE_S: f64 = 0.03;
/// A cluster's centre is the mean of this much of its middle, which is about as robust as the median.
pub(super) const MIDDLE: f64 = 0.25;
/// Between these spreads, a cluster goes from tight to loose. Tight notes scatter normally, so their
/// plain mean is the better centre.
const SPREAD_S: (f64, f64) = (0.005, 0.009);
/// The middle of a sample has this much more variance than its mean.
const MIDDLE_VARIANCE: f64 = 1.3;
/// How far the timing of one drum's attack differs from another's, as a standard deviation.
const ATTACK_ERROR_S: f64 = 0.000_5;

/// The on-beats and the off-beats of one pair. Phases and errors are in pairs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Swing {
    pub(crate) on: Cluster,
    pub(crate) off: Cluster,
    pub(crate) pair_s: f64,
    /// The weight of one stroke.
    stroke: f64,
    /// The standard errors by which the rarer of the two stands above the notes that belong to no
    /// pattern. It is 0 where the off-beats are too few to be more than ornaments.
    pub(crate) significance: f64,
    /// The notes halfway to the off-beat, for each on the commoner of the two.
    pub(crate) middles: f64,
}

impl Swing {
    /// The significance of off-beats that are surely there.
    pub(crate) const CLEAR: f64 = 2.5;

    /// Measures a `fold` over a quarter note, whose on-beats lie near phase `on_beat`.
    pub(crate) fn of(fold: &Fold, on_beat: f64, grid: Grid) -> Option<Self> {
        let halved = (grid != Grid::Eighth).then(|| fold.over_pair(grid));
        let (pair, on_beat) = (halved.as_ref().unwrap_or(fold), on_beat / grid.pair_quarters());
        let (profile, pair_s) = (Profile::of(pair)?, pair.turn_s());
        let off_beat = on_beat + profile.off_beat(on_beat, grid)?;
        let [on, off] = clusters(&pair.timing, [on_beat, off_beat], pair_s, grid);
        let (on, off) = on.zip(off)?;

        let core = (CORE_S / pair_s).min(0.08 / grid.pair_quarters());
        let notes_at = |phase| profile.notes_at(phase, core).0;
        let ((on_beats, chance), off_beats) =
            (profile.notes_at(on.centre, core), notes_at(off.centre));
        let is_ornament = off_beats < LEAST_OFF_BEATS * on_beats;
        Some(Self {
            on,
            off,
            pair_s,
            stroke: pair.stroke_weight(),
            significance: if is_ornament { 0.0 } else { on_beats.min(off_beats) / chance },
            middles: notes_at(on.centre.midpoint(off.centre)) / on_beats.max(off_beats),
        })
    }

    /// The swing of a part of the strokes, such as one drum's, whose `timing` is over one pair.
    pub(crate) fn of_part(&self, timing: &Fine, grid: Grid) -> Option<Self> {
        let [on, off] = clusters(timing, [self.on.centre, self.off.centre], self.pair_s, grid);
        let (on, off) = on.zip(off)?;
        let middles = timing.near(on.centre.midpoint(off.centre), CORE_S / self.pair_s);
        let (fewer, more) = (on.weight.min(off.weight), on.weight.max(off.weight));
        // Fills and mistaken hits are a part's only clutter, and fall where the whole plays.
        let significance = if fewer < LEAST_OFF_BEATS * more { 0.0 } else { fewer };
        Some(Self { on, off, stroke: 1.0, significance, middles: middles / more, ..*self })
    }

    /// Where the off-beats lie between the on-beats.
    pub(crate) fn share(&self) -> f64 {
        self.off.centre - self.on.centre
    }

    /// How many on-beats and off-beats were heard.
    pub(crate) fn counts(&self) -> [f64; 2] {
        [self.on.weight / self.stroke, self.off.weight / self.stroke]
    }

    /// The variance that the playing's own scatter leaves in the share.
    pub(crate) fn variance(&self) -> f64 {
        let variance = |cluster: Cluster| {
            let excess = (MIDDLE_VARIANCE - 1.0) * (1.0 - tightness(cluster, self.pair_s));
            (1.0 + excess) * cluster.spread.powi(2) * self.stroke / cluster.weight
        };
        variance(self.on) + variance(self.off)
    }

    /// How far either side of the share the true one lies, 95 times in 100. `None` until there are
    /// off-beats enough to show a spread.
    pub(crate) fn margin(&self) -> Option<f64> {
        let [on_beats, off_beats] = self.counts();
        // Student's t, widened because quartiles tell less of the spread than a variance does.
        let errors = 1.96 + 5.0 / (on_beats + off_beats);
        let variance = self.variance() + (ATTACK_ERROR_S / self.pair_s).powi(2);
        (off_beats > 2.5).then(|| errors * variance.sqrt())
    }
}

/// Homes in on the on-beats and the off-beats from `phases`.
fn clusters(timing: &Fine, phases: [f64; 2], pair_s: f64, grid: Grid) -> [Option<Cluster>; 2] {
    let step = |phases| surroundings(phases, pair_s, grid).map(|near| timing.cluster(near, MIDDLE));
    let first = step(phases);
    let phases = [0, 1].map(|index| first[index].map_or(phases[index], |cluster| cluster.centre));
    step(phases).map(|cluster| Some(steadied(timing, cluster?, pair_s)))
}

/// The on-beats near the first of these `phases`, with their median as the centre.
pub(crate) fn median_on_beat(
    timing: &Fine,
    phases: [f64; 2],
    pair_s: f64,
    grid: Grid,
) -> Option<Cluster> {
    let [near, _] = surroundings(phases, pair_s, grid);
    timing.cluster(near, 0.04)
}

/// Where the notes of an on-beat and an off-beat lie: clear of each other and, on the 1/8 grid, of
/// the sixteenths between.
pub(super) fn surroundings([on, off]: [f64; 2], pair_s: f64, grid: Grid) -> [Range<f64>; 2] {
    let reach = (REACH_S / pair_s).min(REACH_QUARTERS / grid.pair_quarters());
    let (long, short) = (reach.min((off - on) / 2.0), reach.min((1.0 - (off - on)) / 2.0));
    [on - short..on + long, off - long..off + short]
}

/// From 1 for a tight cluster to 0 for a loose one.
fn tightness(cluster: Cluster, pair_s: f64) -> f64 {
    ((SPREAD_S.1 - cluster.spread * pair_s) / (SPREAD_S.1 - SPREAD_S.0)).clamp(0.0, 1.0)
}

/// Takes a tight cluster's centre to the mean of its notes, less the strays.
fn steadied(timing: &Fine, cluster: Cluster, pair_s: f64) -> Cluster {
    let Cluster { centre, spread, .. } = cluster;
    if tightness(cluster, pair_s) == 0.0 {
        return cluster;
    }
    let reach = 3.0 * spread + 0.002 / pair_s;
    let mean = timing.cluster(centre - reach..centre + reach, 1.0).map_or(centre, |all| all.centre);
    Cluster { centre: centre + tightness(cluster, pair_s) * (mean - centre), ..cluster }
}
