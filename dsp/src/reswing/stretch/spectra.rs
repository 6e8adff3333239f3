//! Goes between windows of the tape and their spectra.

use std::{f64::consts::TAU, sync::Arc};

use num_complex::Complex32;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

use crate::reswing::tape::Tape;

/// About the length of a window: it parts the partials of a bass note, and is shorter than a note.
const WINDOW_S: f64 = 0.046;
/// The windows that overlap at any frame.
const OVERLAP: usize = 4;

pub(super) struct Spectra {
    forward: Arc<dyn RealToComplex<f32>>,
    inverse: Arc<dyn ComplexToReal<f32>>,
    /// A Hann window, for both ways.
    window: Vec<f32>,
    samples: Vec<f32>,
    scratch: Vec<Complex32>,
}

impl Spectra {
    /// What the squares of the overlapping windows sum to.
    pub(super) const GAIN: f32 = 0.375 * OVERLAP as f32;

    pub(super) fn new(sample_rate: f64) -> Self {
        // A small multiple of a power of two transforms quickly.
        let wanted = (WINDOW_S * sample_rate) as usize;
        let len = wanted.next_multiple_of((wanted.next_power_of_two() / 16).max(OVERLAP));
        let mut planner = RealFftPlanner::new();
        let (forward, inverse) = (planner.plan_fft_forward(len), planner.plan_fft_inverse(len));
        let hann = |frame: usize| (0.5 - 0.5 * (TAU * frame as f64 / len as f64).cos()) as f32;
        Self {
            window: (0..len).map(hann).collect(),
            samples: vec![0.0; len],
            scratch: vec![
                Complex32::ZERO;
                forward.get_scratch_len().max(inverse.get_scratch_len())
            ],
            forward,
            inverse,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.window.len()
    }

    /// The frames from one window to the next.
    pub(super) fn hop(&self) -> i64 {
        (self.len() / OVERLAP) as i64
    }

    /// A value for each bin.
    pub(super) fn bins<T: Clone>(&self, value: T) -> Vec<T> {
        vec![value; self.len() / 2 + 1]
    }

    /// Fills `spectrum` with that of the window from frame `start` on.
    pub(super) fn read(
        &mut self,
        tape: &Tape,
        channel: usize,
        start: i64,
        spectrum: &mut [Complex32],
    ) {
        /// +80 dBFS. Anything larger is a fault, and its square could overflow.
        const LARGEST: f32 = 1e4;
        tape.read(channel, start, &mut self.samples);
        for (sample, gain) in self.samples.iter_mut().zip(&self.window) {
            *sample = gain * sample.clamp(-LARGEST, LARGEST);
        }
        // It fails only for buffers of another length.
        _ = self.forward.process_with_scratch(&mut self.samples, spectrum, &mut self.scratch);
    }

    /// The samples of `spectrum`, [`len`](Self::len) times too loud, and the window to give them.
    pub(super) fn sound(&mut self, spectrum: &mut [Complex32]) -> (&[f32], &[f32]) {
        // It also objects to imaginary parts at the two ends, which it has then left out.
        _ = self.inverse.process_with_scratch(spectrum, &mut self.samples, &mut self.scratch);
        (&self.samples, &self.window)
    }
}
