//! Finds hits as they come in, within a few milliseconds.
//!
//! A hit is a rise of some bands above anything that they held just before, so a ride stroke shows
//! above its wash and a ghost note under an open hi-hat. It is then timed by looking back for the
//! likeliest moment of change.

use std::array;

use super::{
    Reach,
    bands::{self, BANDS, Bands, FilterBank},
    tape::Tape,
};

/// Hits are timed to a cell.
const CELL_S: f64 = 1.0 / 3000.0;
const CELLS_PER_HOP: usize = 4;
/// A rise is measured against the hops from `RISE_HOPS` to `MEMORY_HOPS` ago. That spans a period
/// of the lowest bass note, whose pulses are thus not hits.
const RISE_HOPS: usize = 7;
const MEMORY_HOPS: usize = 32;
/// How far back the start of a hit is looked for.
const SEARCH_CELLS: usize = 16 * CELLS_PER_HOP;
/// Strokes closer than 20 ms are one hit.
const REST_HOPS: u32 = 15;

/// Summed rises, in natural logarithms of power, that may be a hit and that surely are one.
const FAINT_RISE: f32 = 0.5;
const CLEAR_RISE: f32 = 2.0;

/// Bands more than 60 dB under the whole, or under -100 dBFS, are not heard.
const MASKED: f32 = 1e-6;
const SILENT: f32 = 1e-10;
/// Louder samples are clipped, so that their powers stay finite.
const LOUDEST: f32 = 1e6;

/// The start of a sound.
#[derive(Clone, Copy, Debug)]
pub(super) struct Onset {
    pub(super) frame: i64,
    /// The amplitude that it adds, summed over the bands.
    pub(super) level: f32,
    /// Whether it is surely a hit. A faint one counts only where a hit is expected.
    pub(super) clear: bool,
}

#[derive(Clone, Copy)]
enum Phase {
    Waiting,
    /// Something began to rise above `before`, `hops` ago.
    Rising {
        hops: u32,
        before: Bands,
        mean: Bands,
        peak: Bands,
    },
    Resting {
        hops: u32,
    },
}

pub(super) struct Detector {
    bank: FilterBank,
    /// Frames that are averaged into one sample, which keeps high sample rates cheap.
    stride: usize,
    cell_len: usize,
    /// The share of a new hop in each band's smoothed power.
    smoothing: Bands,
    /// Independent samples of each band in a cell.
    freedom: Bands,
    mono: Vec<f32>,
    scratch: Vec<f32>,
    /// Rings of band power: of the last cells, and smoothed at the last hops.
    cells: [Bands; SEARCH_CELLS],
    powers: [Bands; MEMORY_HOPS],
    hops: usize,
    phase: Phase,
}

impl Detector {
    pub(super) fn new(sample_rate: f64) -> Self {
        let stride = ((sample_rate / 44_100.0) as usize).max(1);
        let rate = sample_rate / stride as f64;
        let cell_len = ((CELL_S * rate).round() as usize).max(1);
        let cell_s = cell_len as f64 / rate;
        let hop_frames = CELLS_PER_HOP * cell_len * stride;
        Self {
            bank: FilterBank::new(rate),
            stride,
            cell_len,
            smoothing: array::from_fn(|band| {
                let time_s = (1.0 / bands::width_hz(band)).clamp(0.002, 0.005);
                1.0 - (-(CELLS_PER_HOP as f64) * cell_s / time_s).exp() as f32
            }),
            freedom: array::from_fn(|band| (bands::width_hz(band) * cell_s) as f32),
            mono: vec![0.0; hop_frames],
            scratch: vec![0.0; hop_frames],
            cells: [[0.0; BANDS]; SEARCH_CELLS],
            powers: [[0.0; BANDS]; MEMORY_HOPS],
            hops: 0,
            phase: Phase::Waiting,
        }
    }

    pub(super) fn reset(&mut self) {
        self.bank.reset();
        self.cells.fill([0.0; BANDS]);
        self.powers.fill([0.0; BANDS]);
        self.hops = 0;
        self.phase = Phase::Waiting;
    }

    pub(super) fn hop_frames(&self) -> usize {
        self.mono.len()
    }

    /// Takes in the last `frames` of the tape, at most a hop, without judging them.
    pub(super) fn hear(&mut self, tape: &Tape, frames: usize) {
        let (mono, scratch) = (&mut self.mono[..frames], &mut self.scratch[..frames]);
        mono.fill(0.0);
        for channel in 0..tape.channels() {
            // Unequal, so that a pair in opposite polarity does not cancel.
            let weight = if channel % 2 == 0 { 0.6 } else { 0.4 };
            tape.read(channel, tape.end() - frames as i64, scratch);
            for (sum, sample) in mono.iter_mut().zip(&*scratch) {
                *sum += weight * sample.clamp(-LOUDEST, LOUDEST);
            }
        }
        let len = frames / self.stride;
        if self.stride > 1 {
            for index in 0..len {
                let sum: f32 = mono[index * self.stride..][..self.stride].iter().sum();
                mono[index] = sum / self.stride as f32;
            }
        }
        let cells = &mut self.cells[self.hops * CELLS_PER_HOP % SEARCH_CELLS..][..CELLS_PER_HOP];
        self.bank.measure(&mono[..len], self.cell_len, cells);
    }

    /// Takes in the last hop of the tape.
    pub(super) fn step(&mut self, tape: &Tape, reach: Reach) -> Option<Onset> {
        self.hear(tape, self.hop_frames());
        let power = self.smooth();
        let patience_hops = match reach {
            Reach::Full => 7,
            Reach::Live => 1,
        };
        match self.phase {
            Phase::Resting { hops: 0 } | Phase::Waiting => {
                let before = self.ceiling();
                self.phase = if self.rise(&power, &before) > FAINT_RISE {
                    Phase::Rising { hops: 1, before, mean: self.mean(), peak: power }
                } else {
                    Phase::Waiting
                };
            }
            Phase::Resting { hops } => self.phase = Phase::Resting { hops: hops - 1 },
            Phase::Rising { hops, before, mean, peak } => {
                let peak: Bands = array::from_fn(|band| peak[band].max(power[band]));
                if hops < patience_hops {
                    self.phase = Phase::Rising { hops: hops + 1, before, mean, peak };
                    return None;
                }
                let clear = self.rise(&peak, &before) > CLEAR_RISE;
                self.phase = Phase::Resting { hops: if clear { REST_HOPS - hops } else { 0 } };
                let age = self.age_cells(&mean, &before, &peak) * self.cell_len * self.stride;
                let added = (0..BANDS).map(|band| (peak[band] - mean[band]).max(0.0).sqrt());
                return Some(Onset { frame: tape.end() - age as i64, level: added.sum(), clear });
            }
        }
        None
    }

    /// Closes the hop, and gives its smoothed power.
    fn smooth(&mut self) -> Bands {
        let cells = &self.cells[self.hops * CELLS_PER_HOP % SEARCH_CELLS..][..CELLS_PER_HOP];
        let mut power = self.powers[self.hops % MEMORY_HOPS];
        for band in 0..BANDS {
            let new = cells.iter().map(|cell| cell[band]).sum::<f32>() / CELLS_PER_HOP as f32;
            let smoothed = power[band] + self.smoothing[band] * (new - power[band]);
            power[band] = if smoothed < SILENT * MASKED { 0.0 } else { smoothed };
        }
        self.hops = (self.hops + 1) % MEMORY_HOPS;
        self.powers[self.hops] = power;
        power
    }

    fn power_ago(&self, hops: usize) -> &Bands {
        &self.powers[(self.hops + MEMORY_HOPS - hops) % MEMORY_HOPS]
    }

    /// The most that each band held before the present rise could have begun.
    fn ceiling(&self) -> Bands {
        let mut most = [0.0; BANDS];
        for hops in RISE_HOPS..MEMORY_HOPS {
            for (most, &power) in most.iter_mut().zip(self.power_ago(hops)) {
                *most = if power > *most { power } else { *most };
            }
        }
        let floor = SILENT + MASKED * self.power_ago(0).iter().sum::<f32>();
        most.map(|most| most + floor)
    }

    /// The mean power of each band just before the present rise.
    fn mean(&self) -> Bands {
        let hops = RISE_HOPS..2 * RISE_HOPS;
        array::from_fn(|band| {
            hops.clone().map(|hops| self.power_ago(hops)[band]).sum::<f32>() / RISE_HOPS as f32
        })
    }

    fn rise(&self, power: &Bands, before: &Bands) -> f32 {
        /// Noise alone seldom tops its recent peak by more than this factor.
        const CHANCE: f32 = 1.6;

        let ratios: Bands = array::from_fn(|band| power[band] / (CHANCE * before[band]));
        ratios.into_iter().filter(|&ratio| ratio > 1.0).map(f32::ln).sum()
    }

    /// How many cells ago the power went from `mean` to `peak`, by Page's cumulative sum of the
    /// log-likelihood ratio.
    fn age_cells(&self, mean: &Bands, before: &Bands, peak: &Bands) -> usize {
        /// A larger step is timed as if it were this one, lest the least rustle pass for its start.
        const LARGEST_STEP: f32 = 300.0;

        let (mut slope, mut offset) = ([0.0; BANDS], 0.0);
        for band in (0..BANDS).filter(|&band| peak[band] > before[band]) {
            let (low, high) = (mean[band].max(peak[band] / LARGEST_STEP), peak[band]);
            slope[band] = self.freedom[band] * (1.0 / low - 1.0 / high);
            offset += self.freedom[band] * (high / low).ln();
        }
        let (mut sum, mut best) = (0.0, (f64::MIN, 0));
        for age in 1..=SEARCH_CELLS {
            let cell = &self.cells[(self.hops * CELLS_PER_HOP + SEARCH_CELLS - age) % SEARCH_CELLS];
            sum += f64::from(cell.iter().zip(&slope).map(|(a, b)| a * b).sum::<f32>() - offset);
            if sum > best.0 {
                best = (sum, age);
            }
        }
        best.1
    }
}
