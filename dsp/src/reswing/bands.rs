//! The detector's ear: a bank of band-pass filters that run side by side in vector registers.

use std::{array, f64::consts::TAU};

use multiversion::multiversion;

pub(super) const BANDS: usize = 16;

/// One number for each band.
pub(super) type Bands = [f32; BANDS];

/// Close to the mel scale. The top octave is split finely, because a cymbal's wash dies there first
/// and leaves the next stroke in the clear.
const EDGES_HZ: [f64; BANDS + 1] = [
    35.0, 130.0, 260.0, 420.0, 650.0, 950.0, 1400.0, 2000.0, 2900.0, 4200.0, 6000.0, 8300.0,
    11000.0, 13500.0, 16000.0, 18500.0, 21000.0,
];

/// Filter states below this are cleared before they become denormal.
pub(super) const NEGLIGIBLE: f32 = 1e-15;

pub(super) fn width_hz(band: usize) -> f64 {
    EDGES_HZ[band + 1] - EDGES_HZ[band]
}

/// The power under which a band is not heard: 70 dB below the whole, or -100 dBFS.
pub(super) fn floor(power: &Bands) -> f32 {
    1e-10 + 1e-7 * power.iter().sum::<f32>()
}

/// The mean of each band, or zero if there are no `powers`.
pub(super) fn mean<'a>(powers: impl IntoIterator<Item = &'a Bands>) -> Bands {
    let (mut sum, mut count) = ([0.0; BANDS], 0);
    for power in powers {
        for band in 0..BANDS {
            sum[band] += power[band];
        }
        count += 1;
    }
    let share = 1.0 / count.max(1) as f32;
    sum.map(|sum| sum * share)
}

/// Two equal resonators in series for each band. Bands above the Nyquist frequency stay silent.
#[derive(Clone, Copy)]
pub(super) struct FilterBank {
    gain: Bands,
    feedback: [Bands; 2],
    /// The last two inputs, and the last two outputs of each resonator.
    inputs: [f32; 2],
    outputs: [[Bands; 2]; 2],
}

impl FilterBank {
    pub(super) fn new(sample_rate: f64) -> Self {
        // The band-pass of Bristow-Johnson's Audio EQ Cookbook.
        let design: [[f64; 3]; BANDS] = array::from_fn(|band| {
            let centre_hz = (EDGES_HZ[band] * EDGES_HZ[band + 1]).sqrt();
            if centre_hz > 0.47 * sample_rate {
                return [0.0; 3];
            }
            let alpha = (0.5 * TAU * width_hz(band) / sample_rate).tan();
            let cosine = (TAU * centre_hz / sample_rate).cos();
            [alpha, 2.0 * cosine, alpha - 1.0].map(|term| term / (1.0 + alpha))
        });
        let term = |index: usize| design.map(|terms| terms[index] as f32);
        Self {
            gain: term(0),
            feedback: [term(1), term(2)],
            inputs: [0.0; 2],
            outputs: Default::default(),
        }
    }

    pub(super) fn reset(&mut self) {
        self.inputs = [0.0; 2];
        self.outputs = Default::default();
    }

    /// Filters `samples`, and gives the mean power of each `cell_len` of them to `cells`.
    pub(super) fn measure(&mut self, samples: &[f32], cell_len: usize, cells: &mut [Bands]) {
        measure(self, samples, cell_len, cells);
    }
}

// No fused multiply-add, so that every processor gives the same bits.
#[multiversion(targets("x86_64+avx2"))]
fn measure(bank: &mut FilterBank, samples: &[f32], cell_len: usize, cells: &mut [Bands]) {
    /// As many bands at a time as keep their states in registers.
    const LANES: usize = 8;

    let mut inputs = bank.inputs;
    for first in (0..BANDS).step_by(LANES) {
        let part = |bands: &Bands| -> [f32; LANES] { array::from_fn(|lane| bands[first + lane]) };
        let (gain, a1, a2) = (part(&bank.gain), part(&bank.feedback[0]), part(&bank.feedback[1]));
        let [mut y1, mut y2] = [part(&bank.outputs[0][0]), part(&bank.outputs[0][1])];
        let [mut z1, mut z2] = [part(&bank.outputs[1][0]), part(&bank.outputs[1][1])];
        inputs = bank.inputs;
        for (samples, cell) in samples.chunks(cell_len).zip(&mut *cells) {
            let mut energy = [0.0; LANES];
            for &sample in samples {
                let change = sample - inputs[1];
                inputs = [sample, inputs[0]];
                let (mut y, mut z) = ([0.0; LANES], [0.0; LANES]);
                for i in 0..LANES {
                    y[i] = gain[i] * change + a2[i] * y2[i] + a1[i] * y1[i];
                    z[i] = gain[i] * (y[i] - y2[i]) + a2[i] * z2[i] + a1[i] * z1[i];
                    energy[i] += z[i] * z[i];
                }
                (y2, y1, z2, z1) = (y1, y, z1, z);
            }
            for i in 0..LANES {
                cell[first + i] = energy[i] / cell_len as f32;
            }
        }
        for (kept, state) in bank.outputs.as_flattened_mut().iter_mut().zip([y1, y2, z1, z2]) {
            for i in 0..LANES {
                kept[first + i] = if state[i].abs() < NEGLIGIBLE { 0.0 } else { state[i] };
            }
        }
    }
    bank.inputs = inputs;
}
