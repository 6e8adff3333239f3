//! What the autocorrelation of the window says about a pulse at a known tempo.

use crate::{math::peak_position, onset::HOP_S};

/// The player may be this far off the tempo that the meter was given.
const TEMPO_TOLERANCE: f64 = 0.08;

/// What noise gives by chance in a full window.
const LEAST_PULSE: f64 = 0.05;

/// The autocorrelation at each lag in hops.
#[derive(Clone, Debug)]
pub(super) struct Correlation(pub(super) Vec<f32>);

impl Correlation {
    fn at(&self, lag_s: f64) -> f64 {
        let lag = lag_s / HOP_S;
        let Some(&[low, high]) = self.0.get(lag as usize..lag as usize + 2) else { return 0.0 };
        f64::from(low) + f64::from(high - low) * lag.fract()
    }

    /// The lag near `period_s` at which the envelope repeats best, and how well it does so. `None` if
    /// it does not repeat there.
    pub(super) fn pulse(&self, period_s: f64) -> Option<(f64, f64)> {
        const STEPS: usize = 32;
        let lag_s =
            |step: f64| period_s * (1.0 + TEMPO_TOLERANCE * (2.0 * step / STEPS as f64 - 1.0));
        let values: [f32; STEPS + 1] =
            std::array::from_fn(|step| self.at(lag_s(step as f64)) as f32);
        let lag_s = lag_s(peak_position(&values));
        Some((lag_s, self.at(lag_s))).filter(|&(_, strength)| strength > LEAST_PULSE)
    }

    /// How much higher the peaks of a pair divided at `share` are than that of a straight pair.
    pub(super) fn contrast(&self, pair_s: f64, share: f64) -> f64 {
        self.at(share * pair_s).midpoint(self.at((1.0 - share) * pair_s)) - self.at(pair_s / 2.0)
    }
}
