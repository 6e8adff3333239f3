//! How closely a player's timing repeats: two takes over the same bars are two passes of taps.

use super::take::TICKS_PER_QUARTER;
use super::{Take, Takes};
use crate::taps::Passes;

/// Takes further apart in tempo than this share are different exercises.
const TEMPO_TOLERANCE: f64 = 0.02;
/// Two bars of eighths. Fewer leave the figure uncertain by more than a fifth.
pub(super) const FEWEST_HITS: usize = 16;

/// The part of a player's timing that differs between two takes: their noise, without their feel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Repeatability {
    /// The number of the take that was compared with.
    pub other: u32,
    /// The standard deviation of a hit around where the player means it.
    pub sigma_ms: f64,
    /// How uncertain that is.
    pub standard_error_ms: f64,
    /// The hits that both takes have.
    pub matched: usize,
    /// The hits in the shared bars that only one take has.
    pub dropped: usize,
}

impl Takes {
    /// Compares `take` with the nearest one in the list that covers the same bars at its tempo.
    pub fn repeatability(&self, take: &Take) -> Option<Repeatability> {
        let mut others: Vec<&Take> =
            self.as_slice().iter().filter(|other| other.number != take.number).collect();
        others.sort_by_key(|other| other.number.abs_diff(take.number));
        others.into_iter().find_map(|other| compare(take, other))
    }
}

fn compare(take: &Take, other: &Take) -> Option<Repeatability> {
    if (take.tempo.bpm() / other.tempo.bpm() - 1.0).abs() > TEMPO_TOLERANCE {
        return None;
    }
    // The margin lets in the partners of the first and last shared hits.
    let margin = TICKS_PER_QUARTER / 8.0;
    let first = f64::from(*take.hit_ticks.first()?.max(other.hit_ticks.first()?)) - margin;
    let last = f64::from(*take.hit_ticks.last()?.min(other.hit_ticks.last()?)) + margin;
    let tick_s = take.tempo.quarter_s() / TICKS_PER_QUARTER;
    let [ours, theirs]: [Vec<f64>; 2] = [take, other].map(|take| {
        let ticks = take.hit_ticks.iter().map(|&tick| f64::from(tick));
        ticks.filter(|tick| (first..=last).contains(tick)).map(|tick| tick * tick_s).collect()
    });
    if ours.len().min(theirs.len()) < FEWEST_HITS {
        return None;
    }

    // Among hits, one that is far from its partner is another note.
    let passes = Passes::without_lapses(&[&ours, &theirs]).ok()?;
    let (matched, dropped) = (passes.beats(), passes.dropped().iter().sum());
    // If as many hits lack a partner as have one, the two takes are different parts.
    (matched >= FEWEST_HITS && dropped < matched).then(|| Repeatability {
        other: other.number,
        sigma_ms: passes.spread().sigma_ms,
        standard_error_ms: passes.spread().standard_error_ms,
        matched,
        dropped,
    })
}
