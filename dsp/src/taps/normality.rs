//! The Shapiro-Wilk test, by Royston's approximation (Applied Statistics 44, 1995, AS R94).

use std::f64::consts::{FRAC_1_SQRT_2, PI};

/// The approximation holds up to this many values. More are thinned evenly.
const MOST_VALUES: usize = 5000;
/// Below a nanosecond, differences between times are rounding errors.
const RESOLUTION_S: f64 = 1e-9;

/// Whether timing errors look normal, as the standard errors assume.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Normality {
    /// Shapiro and Wilk's statistic: 1 for a perfectly normal sample.
    pub w: f64,
    /// How often a normal sample would have so low a `w`.
    pub p_value: f64,
}

impl Normality {
    /// Whether the test passes at the customary 5 % level.
    pub fn is_plausible(self) -> bool {
        self.p_value >= 0.05
    }

    /// `None` for fewer than three values, or if they are all alike.
    pub(super) fn test(values: Vec<f64>) -> Option<Self> {
        let stride = values.len().div_ceil(MOST_VALUES).max(1);
        let mut values: Vec<f64> = values.into_iter().step_by(stride).collect();
        values.sort_by(f64::total_cmp);
        let n = values.len();
        if n < 3 || values[n - 1] - values[0] < RESOLUTION_S {
            return None;
        }
        let mean = super::mean(values.iter().copied());
        let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
        let ranges = (0..n / 2).map(|rank| values[n - 1 - rank] - values[rank]);
        let slope: f64 = weights(n).into_iter().zip(ranges).map(|(a, range)| a * range).sum();
        let w = (slope * slope / squares).min(1.0);
        Some(Self { w, p_value: p_value(w, n) })
    }
}

/// The weights of the upper half of `n` ordered values, from the largest inward.
fn weights(n: usize) -> Vec<f64> {
    const CORRECTIONS: [[f64; 6]; 2] = [
        [0.0, 0.221157, -0.147981, -2.071190, 4.434685, -2.706056],
        [0.0, 0.042981, -0.293762, -1.752461, 5.682633, -3.582633],
    ];
    if n == 3 {
        return vec![FRAC_1_SQRT_2];
    }
    // Blom's scores stand in for the expected order statistics.
    let score = |rank: usize| upper_quantile((rank as f64 + 0.625) / (n as f64 + 0.25));
    let mut weights: Vec<f64> = (0..n / 2).map(score).collect();
    let squares = |half: &[f64]| 2.0 * half.iter().map(|a| a * a).sum::<f64>();
    let norm = squares(&weights).sqrt();
    let (outer, inner) = weights.split_at_mut(if n > 5 { 2 } else { 1 });
    for (weight, correction) in outer.iter_mut().zip(&CORRECTIONS) {
        *weight = *weight / norm + polynomial(correction, 1.0 / (n as f64).sqrt());
    }
    let scale = ((1.0 - squares(outer)) / squares(inner)).sqrt();
    inner.iter_mut().for_each(|weight| *weight *= scale);
    weights
}

fn p_value(w: f64, n: usize) -> f64 {
    let (size, log_rest) = (n as f64, (1.0 - w).ln());
    let (transformed, mean, log_sigma) = match n {
        3 => return (6.0 / PI * (w.sqrt().asin() - PI / 3.0)).max(0.0),
        4..=11 => (
            -(polynomial(&[-2.273, 0.459], size) - log_rest).max(0.0).ln(),
            polynomial(&[0.5440, -0.39978, 0.025054, -6.714e-4], size),
            polynomial(&[1.3822, -0.77857, 0.062767, -0.0020322], size),
        ),
        _ => (
            log_rest,
            polynomial(&[-1.5861, -0.31082, -0.083751, 0.0038915], size.ln()),
            polynomial(&[-0.4803, -0.082676, 0.0030302], size.ln()),
        ),
    };
    upper_tail((transformed - mean) / log_sigma.exp())
}

/// Coefficients from the constant upward.
fn polynomial(coefficients: &[f64], x: f64) -> f64 {
    coefficients.iter().rev().fold(0.0, |sum, coefficient| sum * x + coefficient)
}

/// The chance that a standard normal value exceeds `z`.
fn upper_tail(z: f64) -> f64 {
    0.5 * libm::erfc(z * FRAC_1_SQRT_2)
}

/// The inverse of [`upper_tail`] for a `chance` of at most a half, by bisection.
fn upper_quantile(chance: f64) -> f64 {
    let (mut low, mut high) = (0.0, 8.0);
    while high - low > 1e-10 {
        let middle = f64::midpoint(low, high);
        if upper_tail(middle) > chance { low = middle } else { high = middle }
    }
    low
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_statistic_and_its_p_value_agree_with_scipy() {
        // From scipy.stats.shapiro, for sizes on both sides of each change of formula.
        for (n, w, p_value) in [
            (3, 0.980231, 7.30576e-01),
            (4, 0.863718, 2.73744e-01),
            (5, 0.845751, 1.81456e-01),
            (6, 0.898665, 3.66101e-01),
            (11, 0.919562, 3.15013e-01),
            (12, 0.907710, 1.99386e-01),
            (50, 0.955027, 5.50752e-02),
            (400, 0.977019, 5.67888e-06),
            (5000, 0.979665, 3.51678e-26),
        ] {
            let value = |i: u32| [1.0, 2.0, 3.0, 5.0].map(|k| (k * f64::from(i * i)).sin());
            let got = Normality::test((1..=n).map(|i| value(i).iter().sum()).collect()).unwrap();
            assert!((got.w - w).abs() < 2e-6, "{n}: {got:?}");
            assert!((got.p_value / p_value - 1.0).abs() < 1e-3, "{n}: {got:?}");
        }
    }
}
