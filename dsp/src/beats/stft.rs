//! A short-time Fourier transform of the decimated audio.

use std::{f32::consts::TAU, sync::Arc};

use rustfft::{Fft, FftPlanner, num_complex::Complex32};

/// Hann-windowed spectra. Frame `n` is centred on `n` hops.
pub(super) struct Stft {
    fft: Arc<dyn Fft<f32>>,
    window: Vec<f32>,
    hop: usize,
    /// The input from the start of the next window.
    pending: Vec<f32>,
    spectrum: Vec<Complex32>,
    scratch: Vec<Complex32>,
}

impl Stft {
    pub(super) fn new(size: usize, hop: usize) -> Self {
        let fft = FftPlanner::new().plan_fft_forward(size);
        let hann = |index| (1.0 - (TAU * index as f32 / size as f32).cos()) / size as f32;
        Self {
            window: (0..size).map(hann).collect(),
            hop,
            pending: vec![0.0; size / 2],
            spectrum: vec![Complex32::ZERO; size],
            scratch: vec![Complex32::ZERO; fft.get_inplace_scratch_len()],
            fft,
        }
    }

    /// Gives `sink` each spectrum that `input` completes.
    pub(super) fn process(&mut self, input: &[f32], mut sink: impl FnMut(&[Complex32])) {
        self.pending.extend_from_slice(input);
        let mut used = 0;
        while let Some(samples) = self.pending[used..].get(..self.window.len()) {
            for ((bin, sample), gain) in self.spectrum.iter_mut().zip(samples).zip(&self.window) {
                *bin = (sample * gain).into();
            }
            self.fft.process_with_scratch(&mut self.spectrum, &mut self.scratch);
            sink(&self.spectrum);
            used += self.hop;
        }
        self.pending.drain(..used);
    }
}
