//! The power in 32 bands, cell by cell. A cell is about half a millisecond.

use std::{array, f64::consts::TAU};

use fearless_simd::{Level, dispatch, f32x16, prelude::*};

use crate::math::totals;

pub(crate) const BANDS: usize = 32;
/// One value for each band, low to high.
pub(crate) type Bands = [f32; BANDS];

/// Close to the ear's own bands. The top octave is split finely, because a cymbal's wash dies there
/// first and leaves the next stroke in the clear.
pub(crate) const EDGES_HZ: [f64; BANDS + 1] = [
    30.0, 60.0, 95.0, 130.0, 170.0, 210.0, 260.0, 335.0, 420.0, 525.0, 650.0, 800.0, 980.0, 1200.0,
    1450.0, 1750.0, 2100.0, 2500.0, 2950.0, 3450.0, 4050.0, 4750.0, 5550.0, 6450.0, 7450.0, 8550.0,
    9750.0, 11000.0, 12400.0, 14000.0, 15800.0, 17800.0, 20000.0,
];
/// A narrower band would take more than 10 ms to ring up.
const NARROWEST_HZ: f64 = 60.0;
/// The lower half of the bands is filtered at no less than this rate, and at little more.
const LOW_RATE_HZ: f64 = 10_000.0;
/// Between 24 samples at 48 kHz and 24 at 44.1 kHz.
const CELL_S: f64 = 0.000_52;
/// Keeps the filters out of denormals in silence.
const BIAS: f32 = 1e-12;

/// The bands that are filtered side by side: two AVX registers.
const HALF: usize = BANDS / 2;

pub(super) struct Filterbank {
    cell_len: usize,
    /// Samples to each one that the low bands get.
    decimation: usize,
    /// Three running means in series, after as many zeros as fill whole vectors.
    kernel: Vec<[f32; 16]>,
    decimated: Vec<f32>,
    low: Resonators,
    high: Resonators,
    level: Level,
}

impl Filterbank {
    /// A bank that takes up to `most_cells` at a time.
    pub(super) fn new(sample_rate: f64, most_cells: usize) -> Self {
        let decimation = ((sample_rate / LOW_RATE_HZ) as usize).max(1);
        let low_rate = sample_rate / decimation as f64;
        let low_cell_len = ((CELL_S * low_rate).round() as usize).max(1);
        Self {
            cell_len: low_cell_len * decimation,
            decimation,
            kernel: kernel(decimation),
            decimated: vec![0.0; (low_cell_len * most_cells).next_multiple_of(4)],
            low: Resonators::new(0, low_rate, low_cell_len * most_cells),
            high: Resonators::new(HALF, sample_rate, low_cell_len * decimation * most_cells),
            level: Level::new(),
        }
    }

    pub(super) fn reset(&mut self) {
        self.low.reset();
        self.high.reset();
    }

    /// The samples in a cell.
    pub(super) fn cell_len(&self) -> usize {
        self.cell_len
    }

    /// How many samples from before its cells [`process`](Self::process) needs again.
    pub(super) fn overlap(&self) -> usize {
        self.kernel.as_flattened().len() - self.decimation
    }

    /// Fills `cells` with the mean powers of `samples`, which begin with the overlap.
    pub(super) fn process(&mut self, samples: &[f32], cells: &mut [Bands]) {
        let (overlap, low_cell_len) = (self.overlap(), self.cell_len / self.decimation);
        let decimated = &mut self.decimated[..(cells.len() * low_cell_len).next_multiple_of(4)];
        dispatch!(self.level, simd => {
            // Up to 59 kHz the kernel is one vector, and knowing that does away with its loop.
            match &self.kernel[..] {
                [one] => decimate(simd, array::from_ref(one), self.decimation, samples, decimated),
                kernel => decimate(simd, kernel, self.decimation, samples, decimated),
            }
            self.low.ring(simd, decimated, low_cell_len, cells);
            self.high.ring(simd, &samples[overlap..], self.cell_len, cells);
        });
    }
}

fn kernel(decimation: usize) -> Vec<[f32; 16]> {
    let mut taps = vec![0.0; (3 * decimation).next_multiple_of(16)];
    let newest = taps.len() - 1;
    for index in 0..decimation.pow(3) {
        let delay =
            index % decimation + index / decimation % decimation + index / decimation.pow(2);
        taps[newest - delay] += 1.0 / decimation.pow(3) as f32;
    }
    taps.as_chunks().0.to_vec()
}

/// Four outputs at a time. Those past the end of the input are of no use.
#[inline(always)]
fn decimate<S: Simd>(simd: S, kernel: &[[f32; 16]], step: usize, input: &[f32], out: &mut [f32]) {
    let last = input.len() - kernel.as_flattened().len();
    for (four, out) in out.as_chunks_mut::<4>().0.iter_mut().enumerate() {
        let mut sums = [f32x16::splat(simd, 0.0); 4];
        for (index, sum) in sums.iter_mut().enumerate() {
            let samples = input[(step * (4 * four + index)).min(last)..].as_chunks::<16>().0;
            let samples = &samples[..kernel.len()];
            for (taps, samples) in kernel.iter().zip(samples) {
                *sum =
                    f32x16::from_slice(simd, taps).mul_add(f32x16::from_slice(simd, samples), *sum);
            }
        }
        *out = totals(sums);
    }
}

/// Half of the bands, each as two equal band-passes in series (Bristow-Johnson's Audio EQ
/// Cookbook). Bands above the Nyquist frequency stay silent.
struct Resonators {
    first_band: usize,
    /// For one and for two samples ago.
    feedback: [[f32; HALF]; 2],
    /// Brings each band's power to 1 for a unit input at its centre.
    gain: [f32; HALF],
    /// The last four inputs, oldest first, and room for what the zeros make of the next ones.
    inputs: [f32; 4],
    bends: Vec<f32>,
    /// The last two outputs of each pair of poles, newest first.
    outputs: [[f32; HALF]; 4],
}

impl Resonators {
    fn new(first_band: usize, sample_rate: f64, most_samples: usize) -> Self {
        let design: [[f64; 3]; HALF] = array::from_fn(|band| {
            let (low_hz, high_hz) = (EDGES_HZ[first_band + band], EDGES_HZ[first_band + band + 1]);
            let centre_hz = (low_hz * high_hz).sqrt();
            if centre_hz > 0.47 * sample_rate {
                return [0.0; 3];
            }
            let alpha = (0.5 * TAU * (high_hz - low_hz).max(NARROWEST_HZ) / sample_rate).tan();
            let cosine = (TAU * centre_hz / sample_rate).cos();
            [2.0 * cosine, alpha - 1.0, alpha].map(|term| term / (1.0 + alpha))
        });
        Self {
            first_band,
            feedback: [0, 1].map(|delay| design.map(|terms| terms[delay] as f32)),
            gain: design.map(|[.., gain]| gain.powi(4) as f32),
            inputs: [0.0; 4],
            bends: vec![0.0; most_samples],
            outputs: [[0.0; HALF]; 4],
        }
    }

    fn reset(&mut self) {
        (self.inputs, self.outputs) = ([0.0; 4], [[0.0; HALF]; 4]);
    }

    #[inline(always)]
    fn ring<S: Simd>(&mut self, simd: S, samples: &[f32], cell_len: usize, cells: &mut [Bands]) {
        self.bend(&samples[..cells.len() * cell_len]);
        let load = |values: &[f32; HALF]| f32x16::from_slice(simd, values);
        let (one, two) = (load(&self.feedback[0]), load(&self.feedback[1]));
        let [a, b, c, d] = &self.outputs;
        let (mut y1, mut y2, mut z1, mut z2) = (load(a), load(b), load(c), load(d));
        for (bends, cell) in self.bends.chunks_exact(cell_len).zip(cells) {
            let mut energy = f32x16::splat(simd, 0.0);
            for &bend in bends {
                let y = one.mul_add(y1, two.mul_add(y2, f32x16::splat(simd, bend)));
                let z = one.mul_add(z1, two.mul_add(z2, y));
                energy = z.mul_add(z, energy);
                (y2, y1, z2, z1) = (y1, y, z1, z);
            }
            let power: [f32; HALF] = (energy * load(&self.gain) * (1.0 / cell_len as f32)).into();
            cell[self.first_band..][..HALF].copy_from_slice(&power);
        }
        self.outputs = [y1.into(), y2.into(), z1.into(), z2.into()];
    }

    /// Takes `samples` through the zeros of both band-passes, which are the same in every band.
    #[inline(always)]
    fn bend(&mut self, samples: &[f32]) {
        let bend = |older: f32, old: f32, now: f32| (now - old) - (old - older) + BIAS;
        for (out, &now) in self.bends.iter_mut().zip(samples).take(4) {
            let [older, second, old, last] = self.inputs;
            (*out, self.inputs) = (bend(older, old, now), [second, old, last, now]);
        }
        let (Some(rest), Some(&last)) = (self.bends.get_mut(4..), samples.last_chunk()) else {
            return;
        };
        let threes = samples.iter().zip(&samples[2..]).zip(&samples[4..]);
        rest.iter_mut().zip(threes).for_each(|(out, ((&a, &b), &c))| *out = bend(a, b, c));
        self.inputs = last;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::synth::sine;

    #[test]
    fn a_tone_has_its_power_in_its_own_band_at_every_rate() {
        for (rate, band) in [22_050.0, 48e3, 384e3].into_iter().flat_map(|r| [(r, 1), (r, 22)]) {
            let tone = sine((EDGES_HZ[band] * EDGES_HZ[band + 1]).sqrt(), 1.2, rate);
            let mut cells = vec![[0.0; BANDS]; 2000];
            Filterbank::new(rate, cells.len()).process(&tone, &mut cells);
            let mean = |band: usize| cells.iter().map(|cell| cell[band]).sum::<f32>() / 2000.0;
            assert!((mean(band) - 0.125).abs() < 0.01, "{} at {rate} Hz", mean(band));
            assert!(mean(10) < 0.125e-3, "{} at {rate} Hz", mean(10));
        }
    }
}
