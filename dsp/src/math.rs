//! Small numerical tools that several stages share.

use std::{
    iter::Sum,
    ops::{Add, Mul},
};

use fearless_simd::{f32x4, f32x16, prelude::*};

/// The distance between the quartiles of a normal distribution, in standard deviations.
pub(crate) const NORMAL_QUARTILE_RANGE: f64 = 1.349;

/// The sum of the lanes of each of four vectors.
#[inline(always)]
pub(crate) fn totals<S: Simd>([a, b, c, d]: [f32x16<S>; 4]) -> [f32; 4] {
    #[inline(always)]
    fn quarter<S: Simd>(lanes: f32x16<S>) -> f32x4<S> {
        let (low, high) = lanes.split();
        let (low, high) = (low + high).split();
        low + high
    }
    #[inline(always)]
    fn pairs<S: Simd>(a: f32x4<S>, b: f32x4<S>) -> f32x4<S> {
        a.unzip_low(b) + a.unzip_high(b)
    }
    pairs(pairs(quarter(a), quarter(b)), pairs(quarter(c), quarter(d))).into()
}

/// 10·log10 of `power`, within 0.001 dB, in a form that vectorises. Zero gives -382 dB.
#[inline(always)]
pub(crate) fn decibels(power: f32) -> f32 {
    const DB_PER_OCTAVE: f32 = 10.0 * std::f32::consts::LOG10_2;
    const DB_PER_NEPER: f32 = 20.0 * std::f32::consts::LOG10_E;
    let bits = power.to_bits();
    let exponent = ((bits >> 23) as i32 - 127) as f32;
    let mantissa = f32::from_bits(bits & 0x007f_ffff | 0x3f80_0000);
    // ln m = 2·artanh z, by the first three terms of its series.
    let z = (mantissa - 1.0) / (mantissa + 1.0);
    let squared = z * z;
    DB_PER_OCTAVE * exponent + DB_PER_NEPER * z * (1.0 + squared * (1.0 / 3.0 + squared * 0.2))
}

/// 2 to the power of an `exponent` within ±126, to seven digits, in a form that vectorises.
#[inline(always)]
pub(crate) fn exp2(exponent: f32) -> f32 {
    /// Adding this leaves a rounded whole number in the low bits of a float.
    const ROUNDER: f32 = (3 << 22) as f32;
    let whole = exponent + ROUNDER;
    let x = (exponent - (whole - ROUNDER)) * std::f32::consts::LN_2;
    let series =
        [6.0, 5.0, 4.0, 3.0, 2.0, 1.0].iter().fold(1.0, |sum, n| 1.0 + sum * x * (1.0 / n));
    f32::from_bits(series.to_bits().wrapping_add(whole.to_bits() << 23))
}

/// The sum of products, in an order that vectorises.
#[inline(always)] // Into callers that are compiled for wider vectors.
pub(crate) fn dot<T>(a: &[T], b: &[T]) -> T
where
    T: Copy + Default + Add<Output = T> + Mul<Output = T> + Sum,
{
    const LANES: usize = 8;

    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
    let mut sums = [T::default(); LANES];
    for (a, b) in a.iter().zip(b) {
        for lane in 0..LANES {
            sums[lane] = sums[lane] + a[lane] * b[lane];
        }
    }
    sums.into_iter().sum::<T>() + a_rest.iter().zip(b_rest).map(|(&a, &b)| a * b).sum()
}

/// The index of the largest of `values`, refined by a parabola through its neighbours.
pub(crate) fn peak_position(values: &[f32]) -> f64 {
    let top = (0..values.len()).max_by(|&a, &b| values[a].total_cmp(&values[b])).unwrap_or(0);
    let offset = match values.get(top.wrapping_sub(1)..top + 2) {
        Some(&[before, at, after]) if before + after < 2.0 * at => {
            0.5 * (before - after) / (before - 2.0 * at + after)
        }
        _ => 0.0,
    };
    top as f64 + f64::from(offset)
}

/// The median, or `None` of nothing. It reorders `values`, and does not allocate.
pub(crate) fn median(values: &mut [f64]) -> Option<f64> {
    let count = values.len();
    if count == 0 {
        return None;
    }
    let (lower, &mut upper, _) = values.select_nth_unstable_by(count / 2, f64::total_cmp);
    let below = if count % 2 == 1 { upper } else { lower.iter().copied().fold(f64::MIN, f64::max) };
    Some(0.5 * (below + upper))
}

/// The median of values that each come with a weight. It sorts them, and does not allocate.
pub(crate) fn weighted_median(values: &mut [(f64, f64)]) -> Option<f64> {
    values.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    weighted_quantile(values, 0.5)
}

/// The value below which `share` of the weight of some `sorted` values lies.
pub(crate) fn weighted_quantile(sorted: &[(f64, f64)], share: f64) -> Option<f64> {
    let wanted = share * sorted.iter().map(|(_, weight)| weight).sum::<f64>();
    let (mut below, mut last) = (0.0, None);
    for &(value, weight) in sorted {
        let middle = below + weight / 2.0;
        if middle >= wanted {
            let (from, at) = last.unwrap_or((value, middle - 1.0));
            return Some(from + (value - from) * (wanted - at) / (middle - at));
        }
        (below, last) = (below + weight, Some((value, middle)));
    }
    last.map(|(value, _)| value)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_weighted_median_is_the_plain_one_for_equal_weights_and_ignores_what_has_none() {
        assert_eq!(weighted_median(&mut [(9.0, 1.0), (1.0, 1.0), (2.0, 1.0)]), Some(2.0));
        assert_eq!(weighted_median(&mut [(3.0, 0.5), (1.0, 0.5)]), Some(2.0));
        assert_eq!(weighted_median(&mut [(5.0, 1.0), (80.0, 0.0)]), Some(5.0));
        assert_eq!(weighted_median(&mut []), None);
    }

    #[test]
    fn fast_powers_of_two_are_within_a_millionth() {
        for exponent in (-2000..2000).map(|step| step as f32 / 37.0) {
            assert!((exp2(exponent) / exponent.exp2() - 1.0).abs() < 1e-6, "{exponent}");
        }
    }

    #[test]
    fn fast_decibels_are_within_a_thousandth() {
        for step in -2000..800 {
            let level_db = step as f32 / 10.0;
            assert!((decibels(10f32.powf(level_db / 10.0)) - level_db).abs() < 1e-3, "{level_db}");
        }
    }
}
