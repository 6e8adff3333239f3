//! Brings any sample rate down to 8 kHz through a polyphase windowed-sinc filter.

use std::f64::consts::{PI, TAU};

use fearless_simd::{Level, dispatch, f32x4, f32x16, prelude::*};
use rustfft::num_complex::Complex32;

use super::RATE_HZ;

/// The kernel's length. Under this Kaiser window it is flat to 2.7 kHz and 70 dB down from 4.4 kHz.
const KERNEL_S: f64 = 20.3 / RATE_HZ;
const KAISER_BETA: f64 = 6.9;
const CUTOFF_HZ: f64 = 3520.0;
/// Enough to be exact at every common rate; 22.05 kHz needs them all.
const PHASES: u64 = 160;
const LANES: usize = 16;

/// A stereo decimator. Output `n` lies at exactly `n / 8000` s of the input.
pub(crate) struct Decimator {
    kernel: Kernel,
    /// The input from the first sample that the next output needs.
    pending: [Vec<f32>; 2],
    /// How far past a whole input sample the next output lies, in 8000ths of a sample.
    fraction: u64,
    output: Vec<Complex32>,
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
        for side in &mut self.pending {
            side.clear();
            side.resize(self.kernel.taps / 2, 0.0);
        }
        self.fraction = 0;
    }

    /// The outputs that are now complete, with left as the real part and right as the imaginary.
    pub(crate) fn process(&mut self, left: &[f32], right: &[f32]) -> &[Complex32] {
        self.pending[0].extend_from_slice(left);
        self.pending[1].extend_from_slice(right);

        self.output.clear();
        let Self { level, kernel, pending, fraction, output } = self;
        let used = dispatch!(*level, simd => filter(simd, kernel, pending, fraction, output));
        for side in &mut self.pending {
            side.drain(..used);
        }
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
    [left, right]: &[Vec<f32>; 2],
    fraction: &mut u64,
    output: &mut Vec<Complex32>,
) -> usize {
    const OUTPUT_RATE: u64 = RATE_HZ as u64;
    let mut start = 0;
    while start + kernel.taps <= left.len() {
        let phase = (*fraction * PHASES / OUTPUT_RATE) as usize;
        let row = &kernel.rows[phase * kernel.taps / LANES..][..kernel.taps / LANES];
        let (left, right) =
            (left[start..].as_chunks::<LANES>().0, right[start..].as_chunks::<LANES>().0);
        let mut sums = [f32x16::splat(simd, 0.0); 2];
        for ((Taps(taps), left), right) in row.iter().zip(left).zip(right) {
            let taps = f32x16::from_slice(simd, taps);
            sums[0] = taps.mul_add(f32x16::from_slice(simd, left), sums[0]);
            sums[1] = taps.mul_add(f32x16::from_slice(simd, right), sums[1]);
        }
        let [left, right, ..] = totals([sums[0], sums[1], sums[0], sums[1]]);
        output.push(Complex32::new(left, right));
        *fraction += kernel.sample_rate;
        start += (*fraction / OUTPUT_RATE) as usize;
        *fraction %= OUTPUT_RATE;
    }
    start
}

/// The sum of the lanes of each of four vectors.
#[inline(always)]
pub(super) fn totals<S: Simd>([a, b, c, d]: [f32x16<S>; 4]) -> [f32; 4] {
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::synth::sine;

    const RATES: [f64; 6] = [22_050.0, 44_100.0, 48_000.0, 88_200.0, 96_000.0, 192_000.0];

    fn decimated(hz: f64, rate: f64) -> Vec<f32> {
        let tone = sine(hz, 0.1, rate);
        Decimator::new(rate).process(&tone, &tone).iter().map(|frame| frame.re).collect()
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
