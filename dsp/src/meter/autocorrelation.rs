//! The normalised autocorrelation of the onset envelope (the paper's equation 1).

use std::sync::Arc;

use realfft::{ComplexToReal, RealFftPlanner, RealToComplex, num_complex::Complex32};

use super::correlation::Correlation;

/// The 4000 values of a window, padded so that lags of up to 4.4 s do not wrap round.
const SIZE: usize = 5120;
const LAGS: usize = SIZE - 4000;
/// A steady tone leaves a faint, regular ripple in the envelope, which must not be normalised into a
/// pulse. The sum of squares of a single drum hit is many times this.
const LEAST_ENERGY: f32 = 1000.0;

pub(super) struct Autocorrelation {
    forward: Arc<dyn RealToComplex<f32>>,
    inverse: Arc<dyn ComplexToReal<f32>>,
    values: Vec<f32>,
    spectrum: Vec<Complex32>,
    scratch: Vec<Complex32>,
}

impl Autocorrelation {
    pub(super) fn new() -> Self {
        let mut planner = RealFftPlanner::new();
        let (forward, inverse) = (planner.plan_fft_forward(SIZE), planner.plan_fft_inverse(SIZE));
        let scratch_len = forward.get_scratch_len().max(inverse.get_scratch_len());
        Self {
            values: forward.make_input_vec(),
            spectrum: forward.make_output_vec(),
            scratch: vec![Complex32::ZERO; scratch_len],
            forward,
            inverse,
        }
    }

    /// The correlation at each lag in hops, 1 at lag 0. `None` for a flat envelope.
    pub(super) fn of(&mut self, envelope: impl Iterator<Item = f32>) -> Option<Correlation> {
        self.values.fill(0.0);
        self.values.iter_mut().zip(envelope).for_each(|(slot, value)| *slot = value);
        let Self { forward, inverse, values, spectrum, scratch } = self;
        forward.process_with_scratch(values, spectrum, scratch).ok()?;
        spectrum.iter_mut().for_each(|bin| *bin = bin.norm_sqr().into());
        inverse.process_with_scratch(spectrum, values, scratch).ok()?;
        let energy = values[0];
        let lags = values[..LAGS].iter().map(|value| value / energy);
        (energy > LEAST_ENERGY * SIZE as f32).then(|| Correlation(lags.collect()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::synth::noise;

    #[test]
    fn the_fft_gives_the_sum_of_the_definition() {
        let envelope = noise(1, 16.0, 250.0).iter().map(|value| 10.0 * value).collect::<Vec<_>>();
        let sum =
            |lag: usize| envelope.iter().zip(&envelope[lag..]).map(|(a, b)| a * b).sum::<f32>();
        let mut autocorrelation = Autocorrelation::new();
        let values = autocorrelation.of(envelope.iter().copied()).unwrap().0;
        for lag in [0, 1, 37, 750, 1100] {
            assert!((values[lag] - sum(lag) / sum(0)).abs() < 1e-4, "lag {lag}");
        }
    }
}
