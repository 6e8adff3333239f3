//! A histogram round a circle. Places on it are phases, in turns, and may lie outside 0 to 1.

use std::ops::Range;

/// Bin `n` of `len` is centred on phase `n / len`.
#[derive(Clone, Debug)]
pub(super) struct Cycle(Vec<f64>);

/// Where the weight in a stretch of a [`Cycle`] lies.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cluster {
    pub(super) weight: f64,
    /// The mean of the middle 30 % of the weight: as robust as the median, and steadier.
    pub(super) centre: f64,
    /// The standard deviation of a normal distribution with the same quartiles.
    pub(super) spread: f64,
}

impl Cycle {
    pub(super) fn new(bins: usize) -> Self {
        Self(vec![0.0; bins])
    }

    pub(super) fn bins(&self) -> &[f64] {
        &self.0
    }

    /// Shares `weight` between the two nearest bins, so that no precision is lost to their width.
    #[inline]
    pub(super) fn add(&mut self, phase: f64, weight: f64) {
        self.add_at(self.neighbours(phase), weight);
    }

    #[inline]
    pub(super) fn add_at(&mut self, (low, high, share): (usize, usize, f64), weight: f64) {
        self.0[low] += weight * (1.0 - share);
        self.0[high] += weight * share;
    }

    pub(super) fn at(&self, phase: f64) -> f64 {
        let (low, high, share) = self.neighbours(phase);
        self.0[low] * (1.0 - share) + self.0[high] * share
    }

    /// The bins either side of `phase`, and how far it lies toward the second.
    #[inline]
    pub(super) fn neighbours(&self, phase: f64) -> (usize, usize, f64) {
        // Truncation is far cheaper than `floor` on a baseline x86-64.
        let turn = phase - (phase as i64 - i64::from(phase < 0.0)) as f64;
        let len = self.0.len() as i32;
        let place = turn * f64::from(len);
        let low = (place as i32).min(len - 1);
        let high = if low + 1 < len { low + 1 } else { 0 };
        (low as usize, high as usize, place - f64::from(low))
    }

    /// The bins from `first` on, round and round.
    pub(super) fn from(&self, first: isize) -> impl Iterator<Item = f64> + Clone {
        let first = first.rem_euclid(self.0.len() as isize) as usize;
        self.0[first..].iter().chain(self.0.iter().cycle()).copied()
    }

    /// Combines two cycles of one size, bin by bin.
    pub(super) fn zip(&self, other: &Self, combine: impl Fn(f64, f64) -> f64) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(&a, &b)| combine(a, b)).collect())
    }

    /// The second half laid over the first.
    pub(super) fn halved(&self) -> Self {
        let (first, second) = self.0.split_at(self.0.len() / 2);
        Self(first.iter().zip(second).map(|(a, b)| a + b).collect())
    }

    /// Smoothed by a Gaussian of `sigma` turns that peaks at 1.
    pub(super) fn blurred(&self, sigma: f64) -> Self {
        let len = self.0.len();
        let sigma = sigma * len as f64;
        let reach = ((3.0 * sigma) as usize + 1).min(len / 2);
        let padded: Vec<f64> = self.from(-(reach as isize)).take(len + 2 * reach).collect();
        let mut blurred = vec![0.0; len];
        for (shift, bins) in padded.windows(len).enumerate() {
            let gain = (-0.5 * ((shift as f64 - reach as f64) / sigma).powi(2)).exp();
            blurred.iter_mut().zip(bins).for_each(|(sum, bin)| *sum += gain * bin);
        }
        Self(blurred)
    }

    /// The value that `share` of the bins lie below.
    pub(super) fn level(&self, share: f64) -> f64 {
        let rank = (share * (self.0.len() - 1) as f64) as usize;
        *self.0.clone().select_nth_unstable_by(rank, f64::total_cmp).1
    }

    /// The weight within `reach` of `phase`.
    pub(super) fn near(&self, phase: f64, reach: f64) -> f64 {
        self.stretch(phase - reach..phase + reach).1.sum()
    }

    fn stretch(&self, phases: Range<f64>) -> (isize, impl Iterator<Item = f64> + Clone) {
        let [first, end] = [phases.start, phases.end].map(|p| (p * self.0.len() as f64).ceil());
        (first as isize, self.from(first as isize).take((end - first) as usize))
    }

    pub(super) fn cluster(&self, phases: Range<f64>) -> Option<Cluster> {
        const QUANTILES: [f64; 7] = [0.25, 0.38, 0.44, 0.5, 0.56, 0.62, 0.75];
        const NORMAL_QUARTILE_RANGE: f64 = 1.349;

        let (first, bins) = self.stretch(phases);
        let weight: f64 = bins.clone().sum();
        let mut places = [0.0; QUANTILES.len()];
        let (mut found, mut below) = (0, 0.0);
        for (index, bin) in (first..).zip(bins) {
            while found < places.len() && below + bin > QUANTILES[found] * weight {
                let share = (QUANTILES[found] * weight - below) / bin;
                places[found] = (index as f64 - 0.5 + share) / self.0.len() as f64;
                found += 1;
            }
            below += bin;
        }
        let [lower, middle @ .., upper] = places;
        (found == places.len()).then(|| Cluster {
            weight,
            centre: middle.iter().sum::<f64>() / middle.len() as f64,
            spread: (upper - lower) / NORMAL_QUARTILE_RANGE,
        })
    }

    /// The top of the hill that `phase` lies on.
    pub(super) fn summit(&self, phase: f64) -> f64 {
        let len = self.0.len() as isize;
        let bin = |index: isize| self.0[index.rem_euclid(len) as usize];
        let mut top = (phase * len as f64).round() as isize;
        let uphill = if bin(top + 1) > bin(top - 1) { 1 } else { -1 };
        while bin(top + uphill) > bin(top) {
            top += uphill;
        }
        let around = [top - 1, top, top + 1].map(|index| bin(index) as f32);
        ((top - 1) as f64 + crate::math::peak_position(&around)) / len as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cluster_across_the_wrap_ignores_an_outlier() {
        let mut cycle = Cycle::new(960);
        for phase in [0.97, -0.02, 3.99, 0.0, 0.15] {
            cycle.add(phase, 1.0);
        }
        let cluster = cycle.cluster(-0.2..0.2).unwrap();
        assert!((cluster.weight - 5.0).abs() < 1e-9);
        assert!((cluster.centre + 0.01).abs() < 5e-4, "{cluster:?}");
        assert!(cycle.cluster(0.4..0.6).is_none());
    }

    #[test]
    fn a_summit_is_found_between_bins() {
        let mut cycle = Cycle::new(96);
        cycle.add(0.612, 1.0);
        assert!((cycle.blurred(0.03).summit(0.55) - 0.612).abs() < 2e-4);
    }
}
