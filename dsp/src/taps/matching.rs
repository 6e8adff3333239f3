//! Decides which tap belongs to which beat, which the paper does by eye.

use super::{FEWEST_BEATS, Lapses, MatchError};
use crate::math::median;

/// The offset is sought among the distances between this many first taps of each list.
const OPENING_TAPS: usize = 8;
/// A normal distribution's standard deviation, in median absolute deviations.
const SIGMAS_PER_MAD: f64 = 1.4826;
/// Further from its beat than this, a tap is a lapse. A normal error gets there
/// less than once in a million taps.
const LAPSE_SIGMAS: f64 = 5.0;
/// Nearer than this it is never a lapse, however tight the rest are.
const NO_LAPSE_S: f64 = 0.025;
/// Unrelated taps lie a median of a quarter step from the nearest beat. Loose tapping, with a
/// spread of 50 ms at 120 BPM, reaches a tenth.
const UNRELATED_STEPS: f64 = 0.19;

/// How well two lists agree at one offset.
#[derive(Clone, Copy)]
struct Fit {
    offset_s: f64,
    /// The median distance to the nearest partner.
    distance_s: f64,
    /// How many times lie where the lists overlap.
    count: usize,
}

/// How much later `taps_s` run than `beats_s`, and each tap's beat. Both lists are sorted.
pub(super) fn assign(
    taps_s: &[f64],
    beats_s: &[f64],
    lapses: Lapses,
) -> Result<(f64, Vec<Option<usize>>), MatchError> {
    if taps_s.len().min(beats_s.len()) < FEWEST_BEATS {
        return Err(MatchError::TooFew);
    }
    // Someone may tap every other beat. Each of the sparser times then still has a partner.
    let (taps_step_s, beats_step_s) = (step_s(taps_s), step_s(beats_s));
    let step_s = taps_step_s.min(beats_step_s);
    let fit = if taps_step_s >= beats_step_s {
        best_fit(taps_s, beats_s, step_s)
    } else {
        best_fit(beats_s, taps_s, step_s).map(|fit| Fit { offset_s: -fit.offset_s, ..fit })
    };
    let Fit { offset_s, distance_s, .. } = fit.ok_or(MatchError::TooFew)?;
    if distance_s > UNRELATED_STEPS * step_s {
        return Err(MatchError::Unrelated);
    }

    let lapse_s = (LAPSE_SIGMAS * SIGMAS_PER_MAD * distance_s).max(NO_LAPSE_S);
    let reach_s = if lapses == Lapses::Dropped { lapse_s.min(step_s / 2.0) } else { step_s / 2.0 };
    let home = |(tap, time_s): (usize, &f64)| {
        let beat = nearest(beats_s, time_s - offset_s);
        let is_mutual = nearest(taps_s, beats_s[beat] + offset_s) == tap;
        (is_mutual && (time_s - offset_s - beats_s[beat]).abs() <= reach_s).then_some(beat)
    };
    let homes: Vec<Option<usize>> = taps_s.iter().enumerate().map(home).collect();
    if homes.iter().flatten().count() < FEWEST_BEATS {
        return Err(MatchError::TooFew);
    }
    Ok((offset_s, homes))
}

/// At a steady tempo, offsets that differ by whole beats fit alike. The one nearest zero stands
/// unless another is better by more than chance.
fn best_fit(sparse_s: &[f64], dense_s: &[f64], step_s: f64) -> Option<Fit> {
    let plain = fit(sparse_s, dense_s, 0.0, step_s);
    let starts_s = (sparse_s.iter().take(OPENING_TAPS))
        .flat_map(|a| dense_s.iter().take(OPENING_TAPS).map(move |b| a - b));
    // The logarithm of a ratio of two median distances has a standard error of 1.65 / sqrt(count).
    // Four of those allow for taking the best of many.
    let handicapped = |fit: &Fit| fit.distance_s * (6.6 / (fit.count as f64).sqrt()).exp();
    let rival = (starts_s.filter_map(|start_s| fit(sparse_s, dense_s, start_s, step_s)))
        .filter(|rival| plain.is_none_or(|plain| 2 * rival.count > plain.count))
        .min_by(|a, b| handicapped(a).total_cmp(&handicapped(b)));
    // Times on a coarse grid can agree exactly at any whole beat; a millisecond breaks the tie.
    match (plain, rival) {
        (Some(plain), Some(rival)) if handicapped(&rival) + 1e-3 >= plain.distance_s => Some(plain),
        _ => rival.or(plain),
    }
}

/// Moves from `offset_s` to the nearest offset at which the median deviation is zero.
fn fit(sparse_s: &[f64], dense_s: &[f64], mut offset_s: f64, step_s: f64) -> Option<Fit> {
    const ROUNDS: usize = 4;
    let overlap_s = dense_s[0] - step_s / 2.0..=dense_s[dense_s.len() - 1] + step_s / 2.0;
    let deviations_s = |offset_s: f64| -> Vec<f64> {
        let times_s = sparse_s.iter().map(|time_s| time_s - offset_s);
        let shared_s = times_s.filter(|time_s| overlap_s.contains(time_s));
        shared_s.map(|time_s| time_s - dense_s[nearest(dense_s, time_s)]).collect()
    };
    for _ in 0..ROUNDS {
        offset_s += median(&mut deviations_s(offset_s))?;
    }
    let mut distances_s: Vec<f64> = deviations_s(offset_s).into_iter().map(f64::abs).collect();
    let count = distances_s.len();
    (count >= FEWEST_BEATS).then_some(Fit {
        offset_s,
        distance_s: median(&mut distances_s)?,
        count,
    })
}

/// The typical time from one tap to the next. It is weighted by length, so that flams, double
/// taps and the short notes of a shuffle do not set it.
fn step_s(times_s: &[f64]) -> f64 {
    let mut steps_s: Vec<f64> = times_s.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let longest_s = 3.5 * median(&mut steps_s).unwrap_or(0.0);
    steps_s.retain(|&step_s| step_s <= longest_s);
    steps_s.sort_by(f64::total_cmp);
    let mut left_s = steps_s.iter().sum::<f64>() / 2.0;
    let passes_half = |step_s: &f64| {
        left_s -= step_s;
        left_s <= 0.0
    };
    steps_s.into_iter().find(passes_half).unwrap_or(0.0)
}

/// The index of the time nearest to `time_s`, in a sorted list that is not empty.
fn nearest(times_s: &[f64], time_s: f64) -> usize {
    let after = times_s.partition_point(|&other_s| other_s < time_s).min(times_s.len() - 1);
    let before = after.saturating_sub(1);
    if time_s - times_s[before] <= times_s[after] - time_s { before } else { after }
}
