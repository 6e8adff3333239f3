//! The mel spectrogram in dB, and its rise from frame to frame.

use std::{f32::consts::TAU, sync::Arc};

use fearless_simd::{Level, dispatch, f32x16, prelude::*};
use rustfft::{Fft, FftPlanner, num_complex::Complex32};

use super::{BANDS, RATE_HZ};
use crate::math::{decibels, totals};

/// 32 ms.
const WINDOW: usize = 256;
const BINS: usize = WINDOW / 2;
/// The widest band spans 14 bins.
const BAND_BINS: usize = 16;
/// Levels count down to this far below the recent peak. Ellis takes the peak of the whole file.
const RANGE_DB: f32 = 80.0;
/// How far the recent peak falls in a second.
const PEAK_FALL_DB: f32 = 1.0;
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
    hop: usize,
    tables: Box<Tables>,
    /// The input from the start of the next window.
    pending: Vec<f32>,
    spectrum: Box<[Complex32; WINDOW]>,
    scratch: Vec<Complex32>,
    frame: MelFrame,
    peak_db: f32,
    level: Level,
}

struct Tables {
    hann: [f32; WINDOW],
    /// Each triangle's first bin, counted from the one above 0 Hz, and its weights from there.
    bands: [(usize, [f32; BAND_BINS]); BANDS],
}

impl MelSpectrogram {
    pub(crate) fn new(hop_s: f64) -> Self {
        let fft = FftPlanner::new().plan_fft_forward(WINDOW);
        Self {
            scratch: vec![Complex32::ZERO; fft.get_inplace_scratch_len()],
            fft,
            hop: (hop_s * RATE_HZ).round() as usize,
            tables: Box::new(Tables::new()),
            pending: vec![0.0; WINDOW / 2],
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
        self.pending.resize(WINDOW / 2, 0.0);
        self.frame.level_db = [SILENCE_DB; BANDS];
        self.peak_db = SILENCE_DB;
    }

    /// Gives `sink` each frame that `input` completes. They come in twos, which share one FFT.
    pub(crate) fn process(&mut self, input: &[f32], mut sink: impl FnMut(&MelFrame)) {
        self.pending.extend_from_slice(input);
        let Self { fft, hop, tables, pending, spectrum, scratch, frame, peak_db, level } = self;
        let window = |start: usize| pending.get(start..)?.first_chunk();
        let mut used = 0;
        dispatch!(*level, simd => {
            while let (Some(first), Some(second)) = (window(used), window(used + *hop)) {
                taper(tables, [first, second], spectrum);
                fft.process_with_scratch(&mut spectrum[..], scratch);
                for power in &powers(simd, spectrum) {
                    *peak_db -= PEAK_FALL_DB * *hop as f32 / RATE_HZ as f32;
                    advance(simd, tables, power, peak_db, frame);
                    sink(frame);
                }
                used += 2 * *hop;
            }
        });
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
                let bin = (1 + first + offset) as f32;
                ((bin - low) / (centre - low)).min((high - bin) / (high - centre)).max(0.0)
            };
            (first, std::array::from_fn(weight))
        };
        // Scaled so that a full-scale sine peaks near -3 dB.
        let hann = |index| (1.0 - (TAU * index as f32 / WINDOW as f32).cos()) / WINDOW as f32;
        Self { hann: std::array::from_fn(hann), bands: std::array::from_fn(triangle) }
    }
}

#[inline(always)]
fn taper(tables: &Tables, [first, second]: [&[f32; WINDOW]; 2], output: &mut [Complex32; WINDOW]) {
    for (index, (output, gain)) in output.iter_mut().zip(&tables.hann).enumerate() {
        *output = Complex32::new(first[index] * gain, second[index] * gain);
    }
}

/// The power spectra of the real and of the imaginary part above 0 Hz, from a bin and its mirror image.
#[inline(always)]
fn powers<S: Simd>(simd: S, spectrum: &[Complex32; WINDOW]) -> [[f32; BINS]; 2] {
    let mut powers = [[0.0; BINS]; 2];
    for first in (0..BINS).step_by(16) {
        let (re, im) = parts(simd, &spectrum[1 + first..]);
        let (mirror_re, mirror_im) = parts(simd, &spectrum[WINDOW - first - 16..]);
        let (mirror_re, mirror_im) = (mirror_re.reverse(), mirror_im.reverse());
        let halves = [(re + mirror_re, im - mirror_im), (re - mirror_re, im + mirror_im)];
        for (power, (re, im)) in powers.iter_mut().zip(halves) {
            (re.mul_add(re, im * im) * 0.5).store_slice(&mut power[first..][..16]);
        }
    }
    powers
}

/// The real and the imaginary parts of the first 16 `bins`.
#[inline(always)]
fn parts<S: Simd>(simd: S, bins: &[Complex32]) -> (f32x16<S>, f32x16<S>) {
    let values: &[f32] = bytemuck::cast_slice(&bins[..16]);
    f32x16::from_slice(simd, &values[..16]).deinterleave(f32x16::from_slice(simd, &values[16..]))
}

#[inline(always)]
fn advance<S: Simd>(
    simd: S,
    tables: &Tables,
    power: &[f32; BINS],
    peak_db: &mut f32,
    frame: &mut MelFrame,
) {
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
    *peak_db = peak_db.max(frame.loudest_db);
    let floor_db = (*peak_db - RANGE_DB).max(SILENCE_DB);
    for ((level, rise), last) in level_db.iter_mut().zip(&mut frame.rise_db).zip(&frame.level_db) {
        *level = decibels(*level).max(floor_db);
        *rise = (*level - last.max(floor_db)).max(0.0);
    }
    frame.level_db = level_db;
}
