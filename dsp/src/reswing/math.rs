//! Curves and sums that several stages use.

use std::{
    f64::consts::PI,
    iter::Sum,
    ops::{Add, Mul},
};

/// A smooth rise from 0 to 1, `done` frames into `length`. A rise and its complement sum to one.
pub(super) fn fade_in(done: i64, length: i64) -> f32 {
    let part = ((done as f32 + 0.5) / length.max(1) as f32).clamp(0.0, 1.0);
    part * part * (3.0 - 2.0 * part)
}

/// What keeps the power of two unrelated sounds that are mixed by `rise` and its complement.
pub(super) fn equal_power_gain(rise: f32) -> f32 {
    1.0 / (rise * rise + (1.0 - rise) * (1.0 - rise)).sqrt()
}

/// A low-pass kernel under a Hann window that reaches zero at `reach`. Its gain is arbitrary.
pub(super) fn windowed_sinc(offset: f64, cycles_per_sample: f64, reach: f64) -> f64 {
    let angle = 2.0 * PI * cycles_per_sample * offset;
    let sinc = if angle == 0.0 { 1.0 } else { angle.sin() / angle };
    sinc * (1.0 + (PI * offset / reach).cos())
}

/// The sum of products, in an order that vectorises.
#[inline(always)] // Into callers that are compiled for wider vectors.
pub(super) fn dot<T>(a: &[T], b: &[T]) -> T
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
