//! Makes the summed rise of the mel bands zero-mean and smooth.

use std::f64::consts::TAU;

use super::HOP_S;
use crate::math::dot;

const HIGH_PASS_HZ: f64 = 0.4;
/// Ellis's Gaussian is "about 20 ms wide", taken here as its width at half height.
const SIGMA_S: f64 = 0.020 / 2.355;
const TAPS: usize = 2 * Envelope::DELAY_HOPS + 1;

/// The last stage of the onset envelope: one value in, one out.
pub(crate) struct Envelope {
    gaussian: [f32; TAPS],
    /// High-passed values, newest last.
    recent: [f32; TAPS],
    /// The low-passed input, which the high-pass takes away.
    mean: f32,
}

impl Envelope {
    /// How far the output lags the input.
    pub(crate) const DELAY_HOPS: usize = 6;

    pub(crate) fn new() -> Self {
        let bell: [f64; TAPS] = std::array::from_fn(|tap| {
            (-0.5 * ((tap as f64 - Self::DELAY_HOPS as f64) * HOP_S / SIGMA_S).powi(2)).exp()
        });
        let sum: f64 = bell.iter().sum();
        Self { gaussian: bell.map(|tap| (tap / sum) as f32), recent: [0.0; TAPS], mean: 0.0 }
    }

    pub(crate) fn reset(&mut self) {
        *self = Self::new();
    }

    pub(crate) fn process(&mut self, rise_db: f32) -> f32 {
        self.mean += (TAU * HIGH_PASS_HZ * HOP_S) as f32 * (rise_db - self.mean);
        if self.mean < 1e-6 {
            // In silence it would decay into denormals.
            self.mean = 0.0;
        }
        self.recent.copy_within(1.., 0);
        self.recent[TAPS - 1] = rise_db - self.mean;
        dot(&self.recent, &self.gaussian)
    }
}
