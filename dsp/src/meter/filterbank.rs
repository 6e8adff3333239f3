//! The power in eight bands, filtered at the full sample rate and averaged over short cells.

use std::{
    array,
    f64::consts::{FRAC_1_SQRT_2, TAU},
};

use fearless_simd::{Level, dispatch, f32x8, prelude::*};
use rustfft::num_complex::Complex64;

pub(super) const BANDS: usize = 8;
/// Cells a second. Cell `n` starts at `n / CELL_RATE` s at every sample rate.
pub(super) const CELL_RATE: u64 = 2000;
/// From the kick to the top of the cymbals, about an octave a band.
const EDGES_HZ: [f64; BANDS + 1] = [45.0, 130.0, 320.0, 750.0, 1600.0, 3e3, 5e3, 8e3, 16e3];
/// Keeps the filters out of denormals in silence.
const BIAS: f32 = 1e-15;

/// One value for each band, low to high: the width of an AVX register.
pub(super) type Bands = [f32; BANDS];

/// Each band is a two-pole high-pass into a two-pole low-pass.
pub(super) struct Filterbank {
    sample_rate: u64,
    poles: [Poles; 2],
    /// Brings each band's power to 1 for a unit input at its centre.
    gain: Bands,
    sides: [Side<Bands>; 2],
    /// Of the unfinished cell.
    energy: Bands,
    frames: u64,
    cells: u64,
    output: Vec<Bands>,
    level: Level,
}

/// The feedback coefficients of one section, for one and for two samples ago.
type Poles = [Bands; 2];

/// The filters' state for one channel, in memory or in registers.
#[derive(Clone, Copy, Default)]
struct Side<T> {
    /// The last input, and its change from the one before.
    input: [f32; 2],
    /// The last two outputs of each section, newest first.
    output: [[T; 2]; 2],
}

impl Filterbank {
    pub(super) fn new(sample_rate: f64) -> Self {
        let turn = |hz: f64| TAU * (hz / sample_rate).min(0.45);
        // Butterworth poles, by the matched z-transform.
        let feedback = |edge: usize| {
            let turn = turn(EDGES_HZ[edge]) * FRAC_1_SQRT_2;
            [2.0 * (-turn).exp() * turn.cos(), -(-2.0 * turn).exp()]
        };
        let gain = |band: usize| {
            let delay = Complex64::cis(-turn((EDGES_HZ[band] * EDGES_HZ[band + 1]).sqrt()));
            let section = |[one, two]: [f64; 2]| 1.0 - delay * (one + delay * two);
            let loss =
                section(feedback(band)) * section(feedback(band + 1)) / (1.0 - delay).powi(2);
            loss.norm_sqr() as f32
        };
        let poles = |section: usize| {
            [0, 1].map(|delay| array::from_fn(|band| feedback(band + section)[delay] as f32))
        };
        Self {
            sample_rate: (sample_rate.round() as u64).max(CELL_RATE),
            poles: [0, 1].map(poles),
            gain: array::from_fn(gain),
            sides: Default::default(),
            energy: [0.0; BANDS],
            frames: 0,
            cells: 0,
            output: Vec::new(),
            level: Level::new(),
        }
    }

    /// The cells that the input completes: the mean power of left plus right.
    pub(super) fn process(&mut self, left: &[f32], right: &[f32]) -> &[Bands] {
        self.output.clear();
        dispatch!(self.level, simd => self.filter(simd, left, right));
        &self.output
    }

    #[inline(always)]
    fn filter<S: Simd>(&mut self, simd: S, left: &[f32], right: &[f32]) {
        let poles = [load(simd, self.poles[0]), load(simd, self.poles[1])];
        let [mut left_side, mut right_side] = [self.sides[0].load(simd), self.sides[1].load(simd)];
        let [mut energy, gain] = load(simd, [self.energy, self.gain]);
        let first_frame = |cell: u64| (cell * self.sample_rate).div_ceil(CELL_RATE);
        let mut done = 0;
        while done < left.len() {
            let end = first_frame(self.cells + 1);
            let part = done..left.len().min(done + (end - self.frames) as usize);
            for (&left, &right) in left[part.clone()].iter().zip(&right[part.clone()]) {
                let (left, right) =
                    (left_side.step(simd, &poles, left), right_side.step(simd, &poles, right));
                energy += left.mul_add(left, right * right);
            }
            self.frames += part.len() as u64;
            done = part.end;
            if self.frames == end {
                self.output.push((energy * gain / (end - first_frame(self.cells)) as f32).into());
                energy = f32x8::splat(simd, 0.0);
                self.cells += 1;
            }
        }
        (self.sides, self.energy) = ([left_side.store(), right_side.store()], energy.into());
    }
}

#[inline(always)]
fn load<S: Simd>(simd: S, [first, second]: [Bands; 2]) -> [f32x8<S>; 2] {
    [first.simd_into(simd), second.simd_into(simd)]
}

impl Side<Bands> {
    #[inline(always)]
    fn load<S: Simd>(self, simd: S) -> Side<f32x8<S>> {
        Side { input: self.input, output: [load(simd, self.output[0]), load(simd, self.output[1])] }
    }
}

impl<S: Simd> Side<f32x8<S>> {
    #[inline(always)]
    fn store(self) -> Side<Bands> {
        let [[a, b], [c, d]] = self.output;
        Side { input: self.input, output: [[a.into(), b.into()], [c.into(), d.into()]] }
    }

    #[inline(always)]
    fn step(&mut self, simd: S, poles: &[[f32x8<S>; 2]; 2], sample: f32) -> f32x8<S> {
        // The high-passes all share their two zeros.
        let [last, last_change] = self.input;
        self.input = [sample, sample - last];
        let mut signal = f32x8::splat(simd, sample - last - last_change + BIAS);
        for ([one, two], output) in poles.iter().zip(&mut self.output) {
            let [last, before] = *output;
            signal = one.mul_add(last, two.mul_add(before, signal));
            *output = [signal, last];
        }
        signal
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::synth::sine;

    #[test]
    fn a_tone_has_its_power_in_its_own_band_at_every_rate() {
        for (rate, band) in [22_050.0, 48e3, 384e3].into_iter().flat_map(|r| [(r, 0), (r, 6)]) {
            let tone = sine((EDGES_HZ[band] * EDGES_HZ[band + 1]).sqrt(), 1.0, rate);
            let mut mean = [0.0; BANDS];
            for cell in Filterbank::new(rate).process(&tone, &tone) {
                mean = array::from_fn(|band| mean[band] + cell[band] / CELL_RATE as f32);
            }
            assert!((mean[band] - 0.25).abs() < 0.04, "{mean:?} at {rate} Hz");
            assert!(mean[3] < 0.25 / 20.0, "{mean:?} at {rate} Hz");
        }
    }
}
