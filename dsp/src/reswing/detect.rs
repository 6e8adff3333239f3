//! Finds hits as they come in, within a few milliseconds.
//!
//! A hit is a rise of some bands above anything that they held just before, so a ride stroke shows
//! above its wash and a ghost note under an open hi-hat. It is then timed by looking back for the
//! likeliest moment of change.

use std::array;

use super::{
    Reach,
    bands::{self, BANDS, Bands, FilterBank},
    frames,
    levels::Levels,
    tape::Tape,
};

/// Hits are timed to a cell.
const CELL_S: f64 = 1.0 / 3000.0;
const CELLS_PER_HOP: usize = 4;
/// A rise is measured against the hops from `RISE_HOPS` to `MEMORY_HOPS` ago, in which a drum's
/// rumble has shown its peaks. The upper bands look half as far back, so as to hear a fast roll. That
/// still spans a period of the lowest bass note, whose pulses are thus not hits.
const RISE_HOPS: usize = 7;
const MEMORY_HOPS: usize = 48;
/// How far back the start of a hit is looked for. One count of hops serves both rings.
const SEARCH_CELLS: usize = MEMORY_HOPS / 4 * CELLS_PER_HOP;
/// Strokes closer than 20 ms are one hit.
const REST_HOPS: usize = 15;

/// Summed rises, in natural logarithms of power, that may be a hit and that surely are one.
const FAINT_RISE: f32 = 0.5;
const CLEAR_RISE: f32 = 1.8;
/// The timing error of a hit is about this over its rise (measured on four kits).
const DOUBT_S: f64 = 0.02;

/// Louder samples are clipped, so that their powers stay finite.
const LOUDEST: f32 = 1e6;

/// The start of a sound.
#[derive(Clone, Copy, Debug)]
pub(super) struct Onset {
    pub(super) frame: i64,
    /// The amplitude that it adds, summed over the bands.
    pub(super) level: f32,
    /// How far off `frame` is likely to be.
    pub(super) doubt_s: f64,
}

#[derive(Clone, Copy)]
enum Phase {
    Waiting,
    /// Something began to rise above `before`, `hops` ago.
    Rising {
        hops: usize,
        before: Bands,
        mean: Bands,
        peak: Bands,
    },
    Resting {
        hops: usize,
    },
}

pub(super) struct Detector {
    sample_rate: f64,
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
    levels: Levels,
}

impl Detector {
    pub(super) fn new(sample_rate: f64) -> Self {
        let stride = ((sample_rate / 44_100.0) as usize).max(1);
        let rate = sample_rate / stride as f64;
        let cell_len = ((CELL_S * rate).round() as usize).max(1);
        let cell_s = cell_len as f64 / rate;
        let hop_frames = CELLS_PER_HOP * cell_len * stride;
        Self {
            sample_rate,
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
            levels: Levels::new(hop_frames, sample_rate),
        }
    }

    pub(super) fn reset(&mut self) {
        self.bank.reset();
        self.cells.fill([0.0; BANDS]);
        self.powers.fill([0.0; BANDS]);
        self.hops = 0;
        self.phase = Phase::Waiting;
        self.levels.reset();
    }

    pub(super) fn levels(&self) -> &Levels {
        &self.levels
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
        let power = self.close_hop(tape.end());
        match self.phase {
            Phase::Resting { hops: 0 } | Phase::Waiting => {
                let before = self.ceiling();
                self.phase = if rise(&power, &before) > FAINT_RISE {
                    Phase::Rising { hops: 1, before, mean: self.mean(), peak: power }
                } else {
                    Phase::Waiting
                };
            }
            Phase::Resting { hops } => self.phase = Phase::Resting { hops: hops - 1 },
            Phase::Rising { hops, before, mean, peak } => {
                let peak: Bands = array::from_fn(|band| peak[band].max(power[band]));
                // The whole rise gives better timing, where there is time to wait for it.
                let ripe = hops == RISE_HOPS;
                let risen = rise(&peak, &before);
                if (ripe || reach == Reach::Live) && risen > CLEAR_RISE {
                    self.phase = Phase::Resting { hops: REST_HOPS - hops };
                    let age = self.age_cells(&mean, &before, &peak) * self.cell_len * self.stride;
                    let added = (0..BANDS).map(|band| (peak[band] - mean[band]).max(0.0).sqrt());
                    let doubt_s = if ripe { DOUBT_S / f64::from(risen) } else { 0.0 };
                    // A masked hit is noticed late.
                    let frame = tape.end()
                        - age as i64
                        - frames((0.25 * doubt_s).min(0.001), self.sample_rate);
                    return Some(Onset { frame, level: added.sum(), doubt_s });
                }
                self.phase = if ripe {
                    Phase::Waiting
                } else {
                    Phase::Rising { hops: hops + 1, before, mean, peak }
                };
            }
        }
        None
    }

    /// Records the hop that ends at frame `end`, and gives its smoothed power.
    fn close_hop(&mut self, end: i64) -> Bands {
        let cells = &self.cells[self.hops * CELLS_PER_HOP % SEARCH_CELLS..][..CELLS_PER_HOP];
        let new = bands::mean(cells);
        self.levels.push(new, end);
        let mut power = self.powers[self.hops];
        for band in 0..BANDS {
            let smoothed = power[band] + self.smoothing[band] * (new[band] - power[band]);
            power[band] = if smoothed < bands::NEGLIGIBLE { 0.0 } else { smoothed };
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
        let mut recall = |hops: usize, bands: usize| {
            for (most, &power) in most[..bands].iter_mut().zip(self.power_ago(hops)) {
                *most = if power > *most { power } else { *most };
            }
        };
        (RISE_HOPS..MEMORY_HOPS / 2).for_each(|hops| recall(hops, BANDS));
        (MEMORY_HOPS / 2..MEMORY_HOPS).for_each(|hops| recall(hops, BANDS / 2));
        let floor = bands::floor(self.power_ago(0));
        most.map(|most| most + floor)
    }

    /// The mean power of each band just before the present rise.
    fn mean(&self) -> Bands {
        bands::mean((RISE_HOPS..2 * RISE_HOPS).map(|hops| self.power_ago(hops)))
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
        // The filters answer about a cell late.
        best.1 + 1
    }
}

/// How far `power` stands above `before`, summed over the bands.
fn rise(power: &Bands, before: &Bands) -> f32 {
    /// Noise alone seldom tops its recent peak by more than this factor.
    const CHANCE: f32 = 1.6;

    let ratios: Bands = array::from_fn(|band| power[band] / (CHANCE * before[band]));
    ratios.into_iter().filter(|&ratio| ratio > 1.0).map(f32::ln).sum()
}
