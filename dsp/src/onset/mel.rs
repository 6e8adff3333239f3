//! The mel spectrogram in dB, and its rise from frame to frame.

use std::{f32::consts::TAU, sync::Arc};

use fearless_simd::{Level, dispatch, f32x16, prelude::*};
use rustfft::{Fft, FftPlanner, num_complex::Complex32};

use super::{BANDS, HOP_S, RATE_HZ, decimator::totals};
use crate::math::decibels;

/// 32 ms.
const WINDOW: usize = 256;
const HOP: usize = (HOP_S * RATE_HZ) as usize;
const BINS: usize = WINDOW / 2;
/// The widest band spans 14 bins.
const BAND_BINS: usize = 16;
/// Levels count down to this far below the recent peak. Ellis takes the peak of the whole file.
const RANGE_DB: f32 = 80.0;
/// The recent peak falls by 1 dB a second.
const PEAK_FALL_DB: f32 = HOP_S as f32;
const SILENCE_DB: f32 = -200.0;

/// One frame of the spectrogram. Frame `n` is centred on `n` hops.
#[derive(Clone, Copy)]
pub(crate) struct MelFrame {
    /// Each band's level, low to high.
    pub(crate) level_db: [f32; BANDS],
    /// How far each band rose since the last frame; never negative.
    pub(crate) rise_db: [f32; BANDS],
    /// The highest of the levels.
    pub(crate) loudest_db: f32,
}

/// Turns the decimator's output into [`MelFrame`]s.
pub(crate) struct MelSpectrogram {
    fft: Arc<dyn Fft<f32>>,
    tables: Box<Tables>,
    /// The input from the start of the next window.
    pending: Vec<Complex32>,
    spectrum: Box<[Complex32; WINDOW]>,
    scratch: Vec<Complex32>,
    frame: MelFrame,
    peak_db: f32,
    level: Level,
}

struct Tables {
    /// Each gain twice, for left and right.
    hann: [Complex32; WINDOW],
    /// Each triangle's first bin and its weights from there.
    bands: [(usize, [f32; BAND_BINS]); BANDS],
}

impl MelSpectrogram {
    pub(crate) fn new() -> Self {
        let fft = FftPlanner::new().plan_fft_forward(WINDOW);
        Self {
            scratch: vec![Complex32::ZERO; fft.get_inplace_scratch_len()],
            fft,
            tables: Box::new(Tables::new()),
            pending: vec![Complex32::ZERO; WINDOW / 2],
            spectrum: Box::new([Complex32::ZERO; WINDOW]),
            frame: MelFrame {
                level_db: [SILENCE_DB; BANDS],
                rise_db: [0.0; BANDS],
                loudest_db: SILENCE_DB,
            },
            peak_db: SILENCE_DB,
            level: Level::new(),
        }
    }

    pub(crate) fn reset(&mut self) {
        self.pending.clear();
        self.pending.resize(WINDOW / 2, Complex32::ZERO);
        self.frame.level_db = [SILENCE_DB; BANDS];
        self.peak_db = SILENCE_DB;
    }

    /// Gives `sink` each frame that `input` completes.
    pub(crate) fn process(&mut self, input: &[Complex32], mut sink: impl FnMut(&MelFrame)) {
        self.pending.extend_from_slice(input);
        let mut used = 0;
        while let Some(window) = self.pending[used..].first_chunk() {
            dispatch!(self.level, _ => taper(&self.tables, window, &mut self.spectrum));
            self.fft.process_with_scratch(&mut self.spectrum[..], &mut self.scratch);
            let Self { level, tables, spectrum, peak_db, frame, .. } = self;
            dispatch!(*level, simd => advance(simd, tables, spectrum, peak_db, frame));
            sink(&self.frame);
            used += HOP;
        }
        self.pending.drain(..used);
    }
}

impl Tables {
    fn new() -> Self {
        let nyquist_hz = RATE_HZ as f32 / 2.0;
        let edge_bin = |edge: usize| {
            let hz =
                700.0 * ((1.0 + nyquist_hz / 700.0).powf(edge as f32 / (BANDS + 1) as f32) - 1.0);
            hz / nyquist_hz * BINS as f32
        };
        let triangle = |band: usize| {
            let [low, centre, high] = [band, band + 1, band + 2].map(edge_bin);
            let first = (low as usize).min(BINS - BAND_BINS);
            let weight = |offset: usize| {
                let bin = (first + offset) as f32;
                ((bin - low) / (centre - low)).min((high - bin) / (high - centre)).max(0.0)
            };
            (first, std::array::from_fn(weight))
        };
        // Scaled so that a full-scale sine on both sides peaks near 0 dB.
        let hann = |index| (1.0 - (TAU * index as f32 / WINDOW as f32).cos()) / WINDOW as f32;
        Self {
            hann: std::array::from_fn(|index| Complex32::new(hann(index), hann(index))),
            bands: std::array::from_fn(triangle),
        }
    }
}

#[inline(always)]
fn taper(tables: &Tables, input: &[Complex32; WINDOW], output: &mut [Complex32; WINDOW]) {
    for ((output, input), gain) in output.iter_mut().zip(input).zip(&tables.hann) {
        *output = Complex32::new(input.re * gain.re, input.im * gain.im);
    }
}

#[inline(always)]
fn advance<S: Simd>(
    simd: S,
    tables: &Tables,
    spectrum: &[Complex32; WINDOW],
    peak_db: &mut f32,
    frame: &mut MelFrame,
) {
    // With left + i·right as the input, a bin and its mirror image hold the sum of both powers.
    let mut power = [0.0; BINS];
    let mirror = spectrum[BINS + 1..].iter().rev();
    for ((power, bin), mirror) in power[1..].iter_mut().zip(&spectrum[1..BINS]).zip(mirror) {
        *power = bin.norm_sqr() + mirror.norm_sqr();
    }
    let mut level_db = [0.0; BANDS];
    for (levels, bands) in
        level_db.as_chunks_mut::<4>().0.iter_mut().zip(tables.bands.as_chunks::<4>().0)
    {
        let mut weighted = [f32x16::splat(simd, 0.0); 4];
        for (weighted, (first, weights)) in weighted.iter_mut().zip(bands) {
            *weighted = f32x16::from_slice(simd, &power[*first..][..BAND_BINS])
                * f32x16::from_slice(simd, weights);
        }
        *levels = totals(weighted);
    }
    frame.loudest_db = decibels(level_db.iter().copied().fold(0.0, f32::max));
    *peak_db = (*peak_db - PEAK_FALL_DB).max(frame.loudest_db);
    let floor_db = (*peak_db - RANGE_DB).max(SILENCE_DB);
    for ((level, rise), last) in level_db.iter_mut().zip(&mut frame.rise_db).zip(&frame.level_db) {
        *level = decibels(*level).max(floor_db);
        *rise = (*level - last.max(floor_db)).max(0.0);
    }
    frame.level_db = level_db;
}
