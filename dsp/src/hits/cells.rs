//! From channels of audio to the recent cells of band power.

use std::ops::Range;

use super::filterbank::{BANDS, Bands, Filterbank};
use crate::mono;

/// The most cells that are made at a time.
pub(super) const MOST_NEW: usize = 80;
/// Holds those, the network's look-ahead, and the calm before a hit.
const RING: usize = 256;

/// Cells count from the last reset. Before it lies silence.
pub(crate) struct Cells {
    bank: Filterbank,
    /// The mono mix: the filterbank's overlap, and then `waiting` samples that are in no cell yet.
    mono: Vec<f32>,
    waiting: usize,
    ring: Vec<Bands>,
    end: i64,
}

impl Cells {
    pub(super) fn new(sample_rate: f64) -> Self {
        let bank = Filterbank::new(sample_rate, MOST_NEW);
        let mono = vec![0.0; bank.overlap() + MOST_NEW * bank.cell_len()];
        Self { bank, mono, waiting: 0, ring: vec![[0.0; BANDS]; RING], end: 0 }
    }

    pub(super) fn reset(&mut self) {
        self.bank.reset();
        self.mono.fill(0.0);
        self.ring.fill([0.0; BANDS]);
        (self.waiting, self.end) = (0, 0);
    }

    /// The samples in a cell.
    pub(crate) fn cell_len(&self) -> usize {
        self.bank.cell_len()
    }

    /// The first cell that has not been made.
    pub(crate) fn end(&self) -> i64 {
        self.end
    }

    /// Takes samples from the start of `span`, for at most [`MOST_NEW`] cells, and says how many.
    pub(super) fn push(&mut self, channels: &[impl AsRef<[f32]>], span: Range<usize>) -> usize {
        let overlap = self.bank.overlap();
        let room = &mut self.mono[overlap + self.waiting..];
        let taken = span.len().min(room.len());
        mono::mix(&mut room[..taken], channels, span.start);
        self.waiting += taken;

        let mut used = 0;
        while self.waiting - used >= self.cell_len() {
            let slot = self.end as usize % RING;
            let count = ((self.waiting - used) / self.cell_len()).min(RING - slot);
            self.bank.process(&self.mono[used..], &mut self.ring[slot..][..count]);
            self.end += count as i64;
            used += count * self.cell_len();
        }
        self.mono.copy_within(used..overlap + self.waiting, 0);
        self.waiting -= used;
        taken
    }

    /// The mean power of each band over some recent `cells`.
    #[inline(always)]
    pub(crate) fn mean(&self, cells: Range<i64>) -> Bands {
        let share = 1.0 / (cells.end - cells.start).max(1) as f32;
        let mut sum = [0.0; BANDS];
        for cell in cells {
            for (sum, power) in sum.iter_mut().zip(&self.ring[cell as usize % RING]) {
                *sum += power;
            }
        }
        sum.map(|sum| sum * share)
    }
}
