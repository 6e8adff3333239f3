//! The periods at which a salience curve repeats, and how surely it repeats at all.

use std::{ops::RangeInclusive, sync::Arc};

use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

use super::{
    rise::FRAME_S,
    series::{between, mean},
};

/// The longest curve that can be searched, in frames.
const LONGEST: usize = 2500;
/// Leaves room for lags of four slow beats without wrapping round.
const SIZE: usize = 3200;
/// The ratio of neighbouring periods in the search.
const STEP: f32 = 1.004;

/// The multiples of a period that speak for it, each with its weight.
pub(super) type Teeth = [(f32, f32); 4];

/// A period at which the curve repeats better than at its neighbours.
#[derive(Clone, Copy, Debug)]
pub(super) struct Peak {
    /// In frames.
    pub(super) period: f32,
    /// The mean autocovariance at its multiples, times the root of the curve's length in seconds.
    /// What chance alone gives therefore does not depend on the length.
    pub(super) clarity: f32,
}

/// Takes autocovariances.
pub(super) struct Periodicity {
    forward: Arc<dyn RealToComplex<f32>>,
    inverse: Arc<dyn ComplexToReal<f32>>,
}

impl Periodicity {
    pub(super) fn new() -> Self {
        let mut planner = RealFftPlanner::new();
        Self { forward: planner.plan_fft_forward(SIZE), inverse: planner.plan_fft_inverse(SIZE) }
    }

    pub(super) fn of(&self, curve: &[f32]) -> Option<Covariance> {
        Some(Covariance { values: self.autocovariance(curve)?, frames: curve.len() })
    }

    fn autocovariance(&self, curve: &[f32]) -> Option<Vec<f32>> {
        debug_assert!(curve.len() <= LONGEST);
        let mut values = curve.to_vec();
        values.resize(SIZE, 0.0);
        let mut spectrum = self.forward.make_output_vec();
        self.forward.process(&mut values, &mut spectrum).ok()?;
        let scale = ((SIZE * curve.len().max(1)) as f32).recip();
        spectrum.iter_mut().for_each(|bin| *bin = (scale * bin.norm_sqr()).into());
        self.inverse.process(&mut spectrum, &mut values).ok()?;
        values.truncate(SIZE - LONGEST);
        Some(values)
    }
}

/// The autocovariance of a curve.
pub(super) struct Covariance {
    values: Vec<f32>,
    /// The curve's length.
    frames: usize,
}

impl Covariance {
    /// Its value at a lag in frames, or 0 past the longest.
    pub(super) fn at(&self, lag: f32) -> f32 {
        between(&self.values, lag).unwrap_or(0.0)
    }

    /// The peaks of a comb over it within `range_bpm`, the clearest first.
    pub(super) fn peaks(&self, range_bpm: RangeInclusive<f32>, teeth: Teeth) -> Vec<Peak> {
        let root_seconds = (self.frames as f32 * FRAME_S as f32).sqrt();
        let period_of = |bpm: f32| 60.0 / (bpm * FRAME_S as f32);
        let comb = |period: f32| {
            let tooth = |(beats, weight)| weight * self.at(beats * period);
            Peak { period, clarity: root_seconds * mean(teeth.map(tooth)) }
        };
        let longest = period_of(*range_bpm.start()).min(self.frames as f32 / 2.0);
        let combs: Vec<Peak> =
            std::iter::successors(Some(period_of(*range_bpm.end())), |period| Some(period * STEP))
                .take_while(|&period| period <= longest)
                .map(comb)
                .collect();
        let mut peaks: Vec<Peak> = (combs.array_windows())
            .filter(|[a, b, c]| b.clarity > a.clarity.max(0.0) && b.clarity >= c.clarity)
            .map(|[_, peak, _]| *peak)
            .collect();
        peaks.sort_by(|a, b| b.clarity.total_cmp(&a.clarity));
        peaks
    }
}
