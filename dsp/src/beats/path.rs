//! The dynamic programming of Ellis (2007): the marks that fall on the highest points of a curve
//! while keeping close to a period.

use super::series::argmax;

/// Intervals stay within this ratio of the period.
const SLACK: f32 = 1.25;
const LANES: usize = 8;
/// The cost of uneven beats; see [`Path::best`].
pub(super) const TIGHTNESS: f32 = 300.0;

/// The best marks.
pub(super) struct Path {
    /// Indices into the curve, in rising order.
    pub(super) marks: Vec<usize>,
}

impl Path {
    /// The path over `curve`. An interval costs `tightness` times its squared log ratio to the
    /// period that holds at its end. Periods are at least two places long.
    pub(super) fn best(curve: &[f32], period_at: impl Fn(usize) -> f32, tightness: f32) -> Self {
        let mut steps = Steps::new(period_at(0), tightness);
        let mut scores = Vec::with_capacity(curve.len());
        for (index, value) in curve.iter().enumerate() {
            steps.retune(period_at(index));
            scores.push(value + steps.best_score(&scores));
        }

        let last_period = scores.len().saturating_sub(steps.period as usize + 1);
        let (offset, _) = argmax(scores[last_period..].iter().copied());
        let last = (!scores.is_empty()).then_some(last_period + offset);
        let mut marks: Vec<usize> = std::iter::successors(last, |&mark| {
            steps.retune(period_at(mark));
            steps.best_origin(&scores[..mark])
        })
        .collect();
        marks.reverse();
        Self { marks }
    }

    /// The mean cost to each of some `beats` of straying from `period`.
    pub(super) fn unevenness(beats: &[usize], period: f32) -> f32 {
        let cost = |&[a, b]: &[usize; 2]| TIGHTNESS * ((b - a) as f32 / period).ln().powi(2);
        beats.array_windows().map(cost).sum::<f32>() / beats.len() as f32
    }
}

/// The intervals that may lead to a mark.
struct Steps {
    period: f32,
    tightness: f32,
    /// The cost of each interval from the longest down, infinite where it only fills the lanes.
    costs: Vec<f32>,
    shortest: usize,
}

impl Steps {
    fn new(period: f32, tightness: f32) -> Self {
        let (shortest, longest) = ((period / SLACK) as usize, (period * SLACK).ceil() as usize);
        let count = (longest + 1 - shortest).next_multiple_of(LANES);
        let cost = |interval: usize| {
            let cost = tightness * (interval as f32 / period).ln().powi(2);
            if interval <= longest { cost } else { f32::INFINITY }
        };
        let costs = (shortest..shortest + count).rev().map(cost).collect();
        Self { period, tightness, costs, shortest }
    }

    fn retune(&mut self, period: f32) {
        if period != self.period {
            *self = Self::new(period, self.tightness);
        }
    }

    /// The score of the best path up to, but without, a mark just after `scores`.
    fn best_score(&self, scores: &[f32]) -> f32 {
        let Some(first) = (scores.len() + 1).checked_sub(self.shortest + self.costs.len()) else {
            return self.best_step(scores).map_or(0.0, |(_, score)| score);
        };
        // Nearly all of the time goes here, so the maximum is kept in a form that vectorises.
        let mut best = [f32::NEG_INFINITY; LANES];
        let (scores, costs) =
            (scores[first..].as_chunks::<LANES>(), self.costs.as_chunks::<LANES>());
        for (scores, costs) in scores.0.iter().zip(costs.0) {
            for lane in 0..LANES {
                let score = scores[lane] - costs[lane];
                best[lane] = if score > best[lane] { score } else { best[lane] };
            }
        }
        best.into_iter().fold(f32::NEG_INFINITY, |a, b| if a > b { a } else { b })
    }

    /// The mark before one just after `scores`, unless the path begins there.
    fn best_origin(&self, scores: &[f32]) -> Option<usize> {
        self.best_step(scores).map(|(origin, _)| origin)
    }

    fn best_step(&self, scores: &[f32]) -> Option<(usize, f32)> {
        let latest = scores.len().checked_sub(self.shortest)?;
        let reachable = scores[..=latest].iter().rev().zip(self.costs.iter().rev());
        let (back, score) = argmax(reachable.map(|(score, cost)| score - cost));
        let may_begin = (scores.len() as f32) < self.period;
        (score > 0.0 || !may_begin).then_some((latest - back, score))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_path_takes_uneven_peaks_bridges_a_gap_and_passes_a_stray_one() {
        let mut curve = [0.0; 130];
        for (index, height) in [(5, 3.0), (25, 3.0), (46, 3.0), (57, 5.0), (86, 3.0), (105, 3.0)] {
            curve[index] = height;
        }
        curve[125] = 3.0;
        assert_eq!(Path::best(&curve, |_| 20.0, 100.0).marks, [5, 25, 46, 66, 86, 105, 125]);
    }
}
