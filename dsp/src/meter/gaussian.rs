//! Fits a Gaussian to a peak by the Levenberg-Marquardt method (the paper's section 2.3.2).

use std::ops::Range;

use crate::onset::HOP_S;

const MAX_STEPS: usize = 40;
/// The fit ends when a step lowers the squared error by less than this share.
const TOLERANCE: f64 = 1e-5;

/// A bell curve fitted to a peak of the autocorrelation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Gaussian {
    /// The level that it stands on.
    pub floor: f64,
    /// Its height above the floor.
    pub amplitude: f64,
    /// The lag of its top.
    pub mean_s: f64,
    /// Its standard deviation.
    pub sigma_s: f64,
}

impl Gaussian {
    /// The curve's value at `lag_s`, floor included.
    pub fn at(&self, lag_s: f64) -> f64 {
        self.floor + self.amplitude * (-0.5 * ((lag_s - self.mean_s) / self.sigma_s).powi(2)).exp()
    }

    /// The least-squares fit to `correlation` over `lags_s`.
    ///
    /// The paper does not say how to begin. The curve stands on the interval's minimum, and starts
    /// at its centre with a quarter of its width.
    pub(super) fn fit(correlation: &[f32], lags_s: Range<f64>) -> Option<Self> {
        let first = (lags_s.start / HOP_S).ceil() as usize;
        let values = correlation.get(first..=(lags_s.end / HOP_S) as usize)?;
        let points =
            || (first..).map(|lag| lag as f64 * HOP_S).zip(values.iter().map(|&y| y.into()));
        let floor = points().map(|(_, y)| y).reduce(f64::min)?;
        let mut curve = Self {
            floor,
            amplitude: points().map(|(_, y)| y).fold(floor, f64::max) - floor,
            mean_s: lags_s.start.midpoint(lags_s.end),
            sigma_s: (lags_s.end - lags_s.start) / 4.0,
        };
        let mut system = curve.linearised(points());
        let mut damping = 1e-2;
        for _ in 0..MAX_STEPS {
            let [amplitude, mean_s, sigma_s] = system.step(damping)?;
            let trial = Self {
                floor,
                amplitude: curve.amplitude + amplitude,
                mean_s: curve.mean_s + mean_s,
                sigma_s: (curve.sigma_s + sigma_s).abs(),
            };
            let next = trial.linearised(points());
            if next.error < system.error {
                let settled = system.error - next.error < TOLERANCE * system.error;
                (curve, system, damping) = (trial, next, damping / 5.0);
                if settled {
                    break;
                }
            } else {
                damping *= 5.0;
            }
        }
        Some(curve)
    }

    fn linearised(&self, points: impl Iterator<Item = (f64, f64)>) -> NormalEquations {
        let mut system = NormalEquations::default();
        for (lag_s, value) in points {
            let z = (lag_s - self.mean_s) / self.sigma_s;
            let bell = (-0.5 * z * z).exp();
            let residual = value - self.floor - self.amplitude * bell;
            let by_mean = self.amplitude * bell * z / self.sigma_s;
            let slopes = [bell, by_mean, by_mean * z];
            for row in 0..3 {
                system.gradient[row] += slopes[row] * residual;
                for column in 0..3 {
                    system.curvature[row][column] += slopes[row] * slopes[column];
                }
            }
            system.error += residual * residual;
        }
        system
    }
}

/// JᵀJ, Jᵀr and rᵀr for the amplitude, mean and sigma.
#[derive(Default)]
struct NormalEquations {
    curvature: [[f64; 3]; 3],
    gradient: [f64; 3],
    error: f64,
}

impl NormalEquations {
    /// The damped step, by Cramer's rule. `None` where there is no peak to give it a direction.
    fn step(&self, damping: f64) -> Option<[f64; 3]> {
        let determinant = |[a, b, c]: [[f64; 3]; 3]| {
            a[0] * (b[1] * c[2] - b[2] * c[1]) - a[1] * (b[0] * c[2] - b[2] * c[0])
                + a[2] * (b[0] * c[1] - b[1] * c[0])
        };
        let mut matrix = self.curvature;
        (0..3).for_each(|index| matrix[index][index] *= 1.0 + damping);
        let step = [0, 1, 2].map(|index| {
            let mut replaced = matrix;
            replaced[index] = self.gradient;
            determinant(replaced) / determinant(matrix)
        });
        step.iter().all(|change| change.is_finite()).then_some(step)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_peak_between_two_lags_is_found_to_a_hundredth_of_a_millisecond() {
        let truth = Gaussian { floor: -0.1, amplitude: 0.5, mean_s: 0.1613, sigma_s: 0.011 };
        let values: Vec<f32> = (0..100).map(|lag| truth.at(lag as f64 * HOP_S) as f32).collect();
        let fit = Gaussian::fit(&values, 0.125..0.25).unwrap();
        assert!((fit.mean_s - truth.mean_s).abs() < 1e-5, "{fit:?}");
        assert!((fit.sigma_s - truth.sigma_s).abs() < 1e-5, "{fit:?}");
    }

    #[test]
    fn a_flat_interval_has_no_fit() {
        assert_eq!(Gaussian::fit(&[0.2; 100], 0.125..0.25), None);
    }
}
