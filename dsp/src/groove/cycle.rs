//! A histogram round a circle. Places on it are phases, in turns, and may lie outside 0 to 1.

use std::ops::Range;

use crate::Grid;

/// For timing: half a millisecond a bin at 125 BPM.
pub(crate) type Fine = Cycle<960>;
/// For finding the pattern. Halves, thirds and quarters fall on bins.
pub(crate) type Coarse = Cycle<COARSE_BINS>;
pub(super) const COARSE_BINS: usize = 96;

/// Bin `n` of `len` is centred on phase `n / len`. `len` is `N` over a quarter note.
#[derive(Clone, Debug)]
pub(crate) struct Cycle<const N: usize> {
    values: [f64; N],
    len: usize,
}

/// Where the weight in a stretch of a [`Cycle`] lies.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cluster {
    pub(crate) weight: f64,
    pub(crate) centre: f64,
    /// The standard deviation of a normal distribution with the same quartiles.
    pub(crate) spread: f64,
}

impl Cluster {
    /// How far either side of its median the true one lies, 95 times in 100, if each note weighs 1.
    pub(crate) fn margin_of_median(&self) -> f64 {
        // Student's t, widened because quartiles tell less of the spread than a variance does.
        let errors = 1.96 + 10.0 / self.weight;
        errors * self.spread * (std::f64::consts::FRAC_PI_2 / self.weight).sqrt()
    }
}

impl<const N: usize> Default for Cycle<N> {
    fn default() -> Self {
        Self { values: [0.0; N], len: N }
    }
}

impl<const N: usize> Cycle<N> {
    pub(crate) fn bins(&self) -> &[f64] {
        &self.values[..self.len]
    }

    pub(crate) fn total(&self) -> f64 {
        sum(self.bins())
    }

    /// Shares `weight` between the two nearest bins, so that no precision is lost to their width.
    #[inline]
    pub(crate) fn add(&mut self, phase: f64, weight: f64) {
        self.add_at(self.neighbours(phase), weight);
    }

    #[inline]
    pub(crate) fn add_at(&mut self, (low, high, share): (usize, usize, f64), weight: f64) {
        self.values[low] += weight * (1.0 - share);
        self.values[high] += weight * share;
    }

    pub(crate) fn at(&self, phase: f64) -> f64 {
        let (low, high, share) = self.neighbours(phase);
        self.values[low] * (1.0 - share) + self.values[high] * share
    }

    /// The bins either side of `phase`, and how far it lies toward the second.
    #[inline]
    pub(crate) fn neighbours(&self, phase: f64) -> (usize, usize, f64) {
        // Truncation is far cheaper than `floor` on a baseline x86-64.
        let turn = phase - (phase as i64 - i64::from(phase < 0.0)) as f64;
        let len = self.len as i32;
        let place = turn * f64::from(len);
        let low = (place as i32).min(len - 1);
        let high = if low + 1 < len { low + 1 } else { 0 };
        (low as usize, high as usize, place - f64::from(low))
    }

    /// The bins from `first` on, round and round.
    pub(crate) fn from(&self, first: isize) -> impl Iterator<Item = f64> + Clone {
        let first = first.rem_euclid(self.len as isize) as usize;
        self.bins()[first..].iter().chain(self.bins().iter().cycle()).copied()
    }

    /// Combines two cycles of one size, bin by bin.
    pub(crate) fn zip(&self, other: &Self, combine: impl Fn(f64, f64) -> f64) -> Self {
        let mut zipped = self.clone();
        for (value, &other) in zipped.values.iter_mut().zip(other.bins()) {
            *value = combine(*value, other);
        }
        zipped
    }

    /// A cycle over a quarter note, laid over one pair of `grid`.
    pub(crate) fn over_pair(&self, grid: Grid) -> Self {
        let mut pair = self.clone();
        if grid == Grid::Sixteenth {
            pair.len /= 2;
            let second = &self.bins()[pair.len..];
            pair.values.iter_mut().zip(second).for_each(|(first, second)| *first += second);
        }
        pair
    }

    /// Smoothed by a Gaussian of `sigma` turns that peaks at 1.
    pub(crate) fn blurred(&self, sigma: f64) -> Self {
        let len = self.len;
        let sigma = sigma * len as f64;
        let reach = ((3.0 * sigma) as usize + 1).min(len / 2);
        let mut twice = [self.values; 2];
        twice.as_flattened_mut().copy_within(..len, len);
        let turned = |shift: usize| &twice.as_flattened()[shift..][..len];
        let mut blurred = self.clone();
        for shift in 1..=reach {
            let gain = (-0.5 * (shift as f64 / sigma).powi(2)).exp();
            let sides = turned(shift).iter().zip(turned(len - shift));
            blurred.values.iter_mut().zip(sides).for_each(|(sum, (a, b))| *sum += gain * (a + b));
        }
        blurred
    }

    /// The value that `share` of the bins lie below.
    pub(crate) fn level(&self, share: f64) -> f64 {
        let rank = (share * (self.len - 1) as f64) as usize;
        let mut values = self.values;
        *values[..self.len].select_nth_unstable_by(rank, f64::total_cmp).1
    }

    /// The weight within `reach` of `phase`.
    pub(crate) fn near(&self, phase: f64, reach: f64) -> f64 {
        self.stretch(phase - reach..phase + reach).1.into_iter().map(sum).sum()
    }

    /// The first bin of `phases`, which span less than a turn, and their bins before and after the
    /// wrap.
    fn stretch(&self, phases: Range<f64>) -> (isize, [&[f64]; 2]) {
        let [first, end] = [phases.start, phases.end].map(|p| (p * self.len as f64).ceil());
        let count = ((end - first) as usize).min(self.len);
        let (wrapped, rest) = self.bins().split_at(first.rem_euclid(self.len as f64) as usize);
        let before = count.min(rest.len());
        (first as isize, [&rest[..before], &wrapped[..count - before]])
    }

    /// The cluster in `phases`, whose centre is the mean of the `middle` share of its weight.
    pub(crate) fn cluster(&self, phases: Range<f64>, middle: f64) -> Option<Cluster> {
        let (first, bins) = self.stretch(phases);
        let weight: f64 = bins.into_iter().map(sum).sum();
        let mut cluster = Cluster { weight, centre: 0.0, spread: 0.0 };
        // The stretch of quantiles that each bin holds, and the place of a quantile within it.
        let mut below = 0.0;
        for (index, bin) in (first..).zip(bins.into_iter().flatten()).filter(|(_, bin)| **bin > 0.0)
        {
            let held = below..below + bin / weight;
            let place = |quantile: f64| {
                (index as f64 - 0.5 + (quantile - held.start) * weight / bin) / self.len as f64
            };
            let (low, high) =
                (held.start.max(0.5 - middle / 2.0), held.end.min(0.5 + middle / 2.0));
            if high > low {
                cluster.centre += place(low.midpoint(high)) * (high - low) / middle;
            }
            for (quartile, sign) in [(0.25, -1.0), (0.75, 1.0)] {
                if held.contains(&quartile) {
                    cluster.spread += sign * place(quartile) / crate::math::NORMAL_QUARTILE_RANGE;
                }
            }
            below = held.end;
        }
        (weight > 0.0).then_some(cluster)
    }

    /// The top of the hill that `phase` lies on.
    pub(crate) fn summit(&self, phase: f64) -> f64 {
        let len = self.len as isize;
        let bin = |index: isize| self.values[index.rem_euclid(len) as usize];
        let mut top = (phase * len as f64).round() as isize;
        let uphill = if bin(top + 1) > bin(top - 1) { 1 } else { -1 };
        while bin(top + uphill) > bin(top) {
            top += uphill;
        }
        let around = [top - 1, top, top + 1].map(|index| bin(index) as f32);
        ((top - 1) as f64 + crate::math::peak_position(&around)) / len as f64
    }
}

/// Adds in four columns, which vectorises.
fn sum(values: &[f64]) -> f64 {
    let (rows, rest) = values.as_chunks::<4>();
    let add = |sums: [f64; 4], row: &[f64; 4]| std::array::from_fn(|at| sums[at] + row[at]);
    rows.iter().fold([0.0; 4], add).iter().chain(rest).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cluster_across_the_wrap_ignores_an_outlier() {
        let mut cycle = Fine::default();
        for phase in [0.97, -0.02, 3.99, 0.0, 0.15] {
            cycle.add(phase, 1.0);
        }
        let cluster = cycle.cluster(-0.2..0.2, 0.3).unwrap();
        assert!((cluster.weight - 5.0).abs() < 1e-9);
        assert!((cluster.centre + 0.01).abs() < 5e-4, "{cluster:?}");
        assert!(cycle.cluster(0.4..0.6, 0.3).is_none());
    }

    #[test]
    fn a_summit_is_found_between_bins() {
        let mut cycle = Coarse::default();
        cycle.add(0.612, 1.0);
        assert!((cycle.blurred(0.03).summit(0.55) - 0.612).abs() < 2e-4);
    }
}
