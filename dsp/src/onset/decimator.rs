//! Brings any sample rate down to 8 kHz through a polyphase windowed-sinc filter.

use std::f64::consts::{PI, TAU};

use fearless_simd::{Level, dispatch, f32x16, prelude::*};

use super::RATE_HZ;
use crate::math::totals;

/// The kernel's length. Under this Kaiser window it is flat to 2.7 kHz and 70 dB down from 4.4 kHz.
const KERNEL_S: f64 = 20.3 / RATE_HZ;
const KAISER_BETA: f64 = 6.9;
const CUTOFF_HZ: f64 = 3520.0;
/// Enough to be exact at every common rate; 22.05 kHz needs them all.
const PHASES: u64 = 160;
const LANES: usize = 16;

/// Output `n` lies at exactly `n / 8000` s of the input.
pub(crate) struct Decimator {
    kernel: Kernel,
    /// The input from the first sample that the next output needs.
    pending: Vec<f32>,
    /// How far past a whole input sample the next output lies, in 8000ths of a sample.
    fraction: u64,
    output: Vec<f32>,
    level: Level,
}

struct Kernel {
    sample_rate: u64,
    /// A multiple of [`LANES`].
    taps: usize,
    /// One row of taps for each phase.
    rows: Vec<Taps>,
}

/// One cache line, so that no load straddles two.
#[repr(align(64))]
struct Taps([f32; LANES]);

impl Decimator {
    pub(crate) fn new(sample_rate: f64) -> Self {
        let mut decimator = Self {
            kernel: Kernel::new(sample_rate),
            pending: Default::default(),
            fraction: 0,
            output: Vec::new(),
            level: Level::new(),
        };
        decimator.reset();
        decimator
    }

    pub(crate) fn reset(&mut self) {
        self.pending.clear();
        self.pending.resize(self.kernel.taps / 2, 0.0);
        self.fraction = 0;
    }

    /// The outputs that are now complete.
    pub(crate) fn process(&mut self, input: &[f32]) -> &[f32] {
        self.pending.extend_from_slice(input);
        self.output.clear();
        let Self { level, kernel, pending, fraction, output } = self;
        let used = dispatch!(*level, simd => filter(simd, kernel, pending, fraction, output));
        self.pending.drain(..used);
        &self.output
    }
}

impl Kernel {
    fn new(sample_rate: f64) -> Self {
        let taps = ((KERNEL_S * sample_rate) as usize).max(1).next_multiple_of(LANES);
        let cutoff = (CUTOFF_HZ / sample_rate).min(0.5);
        let peak = bessel_i0(KAISER_BETA);
        let tap = |phase: u64, tap: usize| {
            let x = tap as f64 - (taps / 2) as f64 - phase as f64 / PHASES as f64;
            let sinc = if x == 0.0 { 2.0 * cutoff } else { (TAU * cutoff * x).sin() / (PI * x) };
            let edge = 2.0 * x / (KERNEL_S * sample_rate);
            if edge.abs() > 1.0 {
                return 0.0;
            }
            (sinc * bessel_i0(KAISER_BETA * (1.0 - edge * edge).sqrt()) / peak) as f32
        };
        let rows = (0..PHASES).flat_map(|phase| {
            let group =
                move |first: usize| Taps(std::array::from_fn(|lane| tap(phase, first + lane)));
            (0..taps).step_by(LANES).map(group)
        });
        Self { sample_rate: (sample_rate.round() as u64).max(1), taps, rows: rows.collect() }
    }
}

/// The modified Bessel function of order 0, by its power series.
fn bessel_i0(x: f64) -> f64 {
    (1..18).rev().fold(1.0, |sum, k| 1.0 + sum * (x / f64::from(2 * k)).powi(2))
}

/// Appends every output that `input` completes, and returns how many inputs are done with.
#[inline(always)]
fn filter<S: Simd>(
    simd: S,
    kernel: &Kernel,
    input: &[f32],
    fraction: &mut u64,
    output: &mut Vec<f32>,
) -> usize {
    const OUTPUT_RATE: u64 = RATE_HZ as u64;
    let (vectors, step) = (kernel.taps / LANES, kernel.sample_rate);
    // The outputs lie at `fraction + n * step`, and the last one must have all of its taps.
    let end = (input.len() + 1).saturating_sub(kernel.taps) as u64 * OUTPUT_RATE;
    let count = end.saturating_sub(*fraction).div_ceil(step);
    // Four at a time, which hides the wait for each sum. Those past the end are thrown away.
    for first in (0..count).step_by(4) {
        let mut operands: [(&[Taps], &[[f32; LANES]]); 4] = [(&[], &[]); 4];
        for (index, operands) in (first..).zip(&mut operands) {
            let place = *fraction + index.min(count - 1) * step;
            let phase = (place % OUTPUT_RATE * PHASES / OUTPUT_RATE) as usize;
            let samples = input[(place / OUTPUT_RATE) as usize..].as_chunks().0;
            *operands = (&kernel.rows[phase * vectors..][..vectors], &samples[..vectors]);
        }
        let mut sums = [f32x16::splat(simd, 0.0); 4];
        for vector in 0..vectors {
            for (sum, (taps, samples)) in sums.iter_mut().zip(operands) {
                let taps = f32x16::from_slice(simd, &taps[vector].0);
                *sum = taps.mul_add(f32x16::from_slice(simd, &samples[vector]), *sum);
            }
        }
        output.extend_from_slice(&totals(sums));
    }
    output.truncate(count as usize);
    let place = *fraction + count * step;
    *fraction = place % OUTPUT_RATE;
    (place / OUTPUT_RATE) as usize
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::synth::sine;

    const RATES: [f64; 6] = [22_050.0, 44_100.0, 48_000.0, 88_200.0, 96_000.0, 192_000.0];

    fn decimated(hz: f64, rate: f64) -> Vec<f32> {
        let tone = sine(hz, 0.1, rate);
        Decimator::new(rate).process(&tone).to_vec()
    }

    #[test]
    fn a_tone_in_the_pass_band_keeps_its_level_and_time() {
        for rate in RATES {
            let pairs = decimated(2500.0, rate).into_iter().zip(sine(2500.0, 0.1, RATE_HZ));
            let error = pairs.skip(50).map(|(got, want)| (got - want).abs()).fold(0.0, f32::max);
            assert!(error < 1e-3, "{error} at {rate} Hz");
        }
    }

    #[test]
    fn a_tone_that_would_alias_is_70_db_down() {
        for (rate, hz) in RATES.into_iter().flat_map(|rate| [(rate, 4400.0), (rate, 9000.0)]) {
            let peak = decimated(hz, rate)[50..].iter().map(|x| x.abs()).fold(0.0, f32::max);
            assert!(20.0 * (peak / 0.5).log10() < -70.0, "{hz} Hz at {rate} Hz");
        }
    }
}
