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
    /// Its value at any lag, or 0 past the longest.
    pub(super) fn at(&self, lag_s: f64) -> f64 {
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

    /// Whether a pulse near `period_s` is still there after two, three and four of its beats.
    pub(super) fn goes_on(&self, period_s: f64) -> bool {
        self.pulse(period_s).is_some_and(|(beat_s, _)| {
            [2.0, 3.0, 4.0].map(|beats| self.at(beats * beat_s)).iter().sum::<f64>()
                > 3.0 * LEAST_PULSE
        })
    }
}
