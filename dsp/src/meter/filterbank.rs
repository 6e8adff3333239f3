//! The power in eight bands, filtered at the full sample rate and averaged over short cells.

use std::{
    array,
    f64::consts::{FRAC_1_SQRT_2, TAU},
};

use multiversion::{multiversion, target::target_cfg_f};
use rustfft::num_complex::Complex64;

use crate::math::mul_add;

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
    sides: [Side; 2],
    frames: u64,
    cells: u64,
}

/// The feedback coefficients of one section, for one and for two samples ago.
type Poles = [Bands; 2];

#[derive(Clone, Copy, Default)]
struct Side {
    /// The last two inputs, newest first.
    input: [f32; 2],
    /// The last two outputs of each section, newest first.
    output: [[Bands; 2]; 2],
    energy: Bands,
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
            frames: 0,
            cells: 0,
        }
    }

    /// Gives `sink` each cell that the input completes: the mean power of left plus right.
    pub(super) fn process(&mut self, left: &[f32], right: &[f32], mut sink: impl FnMut(Bands)) {
        let sample_rate = self.sample_rate;
        let first_frame = |cell: u64| (cell * sample_rate).div_ceil(CELL_RATE);
        let mut done = 0;
        while done < left.len() {
            let end = first_frame(self.cells + 1);
            let len = ((end - self.frames) as usize).min(left.len() - done);
            filter(&self.poles, &mut self.sides, &left[done..][..len], &right[done..][..len]);
            done += len;
            self.frames += len as u64;
            if self.frames == end {
                let scale = 1.0 / (end - first_frame(self.cells)) as f32;
                let [left, right] =
                    self.sides.each_mut().map(|side| std::mem::take(&mut side.energy));
                sink(array::from_fn(|band| (left[band] + right[band]) * self.gain[band] * scale));
                self.cells += 1;
            }
        }
    }
}

#[multiversion(targets("x86_64+avx2+fma"))]
fn filter(poles: &[Poles; 2], sides: &mut [Side; 2], left: &[f32], right: &[f32]) {
    const FUSED: bool = target_cfg_f!(any(target_feature = "fma", target_arch = "aarch64"));
    // Copies stay in registers.
    let [mut left_side, mut right_side] = *sides;
    for (&left, &right) in left.iter().zip(right) {
        left_side.step::<FUSED>(poles, left);
        right_side.step::<FUSED>(poles, right);
    }
    *sides = [left_side, right_side];
}

impl Side {
    #[inline(always)]
    fn step<const FUSED: bool>(&mut self, poles: &[Poles; 2], sample: f32) {
        // The high-passes all share their two zeros.
        let [last, before] = self.input;
        let mut signal = [(sample - last) - (last - before) + BIAS; BANDS];
        self.input = [sample, last];
        for ([one, two], output) in poles.iter().zip(&mut self.output) {
            let [last, before] = *output;
            signal = mul_add::<FUSED, BANDS>(two, &before, &signal);
            signal = mul_add::<FUSED, BANDS>(one, &last, &signal);
            *output = [signal, last];
        }
        self.energy = mul_add::<FUSED, BANDS>(&signal, &signal, &self.energy);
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
            Filterbank::new(rate).process(&tone, &tone, |cell| {
                mean = array::from_fn(|band| mean[band] + cell[band] / CELL_RATE as f32);
            });
            assert!((mean[band] - 0.25).abs() < 0.04, "{mean:?} at {rate} Hz");
            assert!(mean[3] < 0.25 / 20.0, "{mean:?} at {rate} Hz");
        }
    }
}
