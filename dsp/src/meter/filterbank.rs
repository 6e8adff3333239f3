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
    /// The feedback coefficients.
    poles: Sections<Bands>,
    /// Brings each band's power to 1 for a unit input at its centre.
    gain: Bands,
    zeros: [Zeros; 2],
    /// The sections' past outputs, left and right.
    history: [Sections<Bands>; 2],
    /// Of the unfinished cell.
    energy: Bands,
    frames: u64,
    cells: u64,
    output: Vec<Bands>,
    level: Level,
}

/// For the high-pass and the low-pass, a value for one and for two samples ago.
type Sections<T> = [[T; 2]; 2];

/// The two zeros that all the high-passes share: the second difference of one channel.
#[derive(Default)]
struct Zeros {
    /// The last two inputs, oldest first.
    last: [f32; 2],
    output: Vec<f32>,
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
            zeros: Default::default(),
            history: Default::default(),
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
        dispatch!(self.level, simd => {
            self.zeros[0].process(left);
            self.zeros[1].process(right);
            self.filter(simd, left.len());
        });
        &self.output
    }

    #[inline(always)]
    fn filter<S: Simd>(&mut self, simd: S, len: usize) {
        let poles = load(simd, self.poles);
        let mut history = [load(simd, self.history[0]), load(simd, self.history[1])];
        let (mut energy, gain): (f32x8<S>, f32x8<S>) =
            (self.energy.simd_into(simd), self.gain.simd_into(simd));
        let first_frame = |cell: u64| (cell * self.sample_rate).div_ceil(CELL_RATE);
        let mut done = 0;
        while done < len {
            let end = first_frame(self.cells + 1);
            let part = done..len.min(done + (end - self.frames) as usize);
            let (left, right) =
                (&self.zeros[0].output[part.clone()], &self.zeros[1].output[part.clone()]);
            for (&left, &right) in left.iter().zip(right) {
                let left = step(&poles, &mut history[0], f32x8::splat(simd, left));
                let right = step(&poles, &mut history[1], f32x8::splat(simd, right));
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
        (self.history, self.energy) = ([store(history[0]), store(history[1])], energy.into());
    }
}

/// Takes `signal` through the poles of both sections.
#[inline(always)]
fn step<S: Simd>(
    poles: &Sections<f32x8<S>>,
    history: &mut Sections<f32x8<S>>,
    mut signal: f32x8<S>,
) -> f32x8<S> {
    for ([one, two], history) in poles.iter().zip(history) {
        let [last, before] = *history;
        signal = one.mul_add(last, two.mul_add(before, signal));
        *history = [signal, last];
    }
    signal
}

#[inline(always)]
fn load<S: Simd>(simd: S, [[a, b], [c, d]]: Sections<Bands>) -> Sections<f32x8<S>> {
    [[a.simd_into(simd), b.simd_into(simd)], [c.simd_into(simd), d.simd_into(simd)]]
}

#[inline(always)]
fn store<S: Simd>([[a, b], [c, d]]: Sections<f32x8<S>>) -> Sections<Bands> {
    [[a.into(), b.into()], [c.into(), d.into()]]
}

impl Zeros {
    #[inline(always)]
    fn process(&mut self, samples: &[f32]) {
        let change = |before: f32, last: f32, now: f32| (now - last) - (last - before) + BIAS;
        self.output.resize(samples.len(), 0.0);
        for (output, &now) in self.output.iter_mut().zip(samples).take(2) {
            *output = change(self.last[0], self.last[1], now);
            self.last = [self.last[1], now];
        }
        let [_, _, rest @ ..] = &mut self.output[..] else { return };
        let threes = samples.iter().zip(&samples[1..]).zip(&samples[2..]);
        for (output, ((&before, &last), &now)) in rest.iter_mut().zip(threes) {
            *output = change(before, last, now);
        }
        self.last = [samples[samples.len() - 2], samples[samples.len() - 1]];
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
