//! Curves and sums that several stages use.

use std::f64::consts::PI;

pub(super) use crate::math::dot;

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
