//! Cuts the mel spectrogram into eighth notes, and describes each with its neighbours (section 2.1).

use std::ops::Range;

use crate::{
    beats::{
        rise::{FRAME_S, Loudness},
        series::standardize,
    },
    onset::BANDS,
};

/// The eighth notes of a bar.
pub(super) const BAR: usize = 8;
/// The first mel band of each register of the template, and the end of the last.
const REGISTERS: [usize; 9] = [0, 1, 2, 4, 7, 12, 20, 30, BANDS];
/// The template sees each register on both sixteenths of an eighth.
const ATTACKS: usize = 2 * (REGISTERS.len() - 1);
/// The eighths before a downbeat that the template sees.
const LEAD_IN: usize = 2;
/// An attack belongs to a sixteenth from this long before it, since drummers are early too.
const EARLY_S: f64 = 0.024;
const HOP_S: f64 = 2.0 * FRAME_S;

/// The length of [`Segments::shingle`].
pub(in crate::beats) const SHINGLE: usize = BAR * BANDS;
/// The length of [`Segments::pattern`].
pub(in crate::beats) const PATTERN: usize = BAR * ATTACKS;

/// Every other frame of a recording's loudness, as the upper halves of its floats to save memory.
pub(in crate::beats) struct Spectrogram {
    frames: Vec<[u16; BANDS]>,
    pushed: usize,
}

impl Spectrogram {
    pub(in crate::beats) fn new() -> Self {
        Self { frames: Vec::new(), pushed: 0 }
    }

    pub(in crate::beats) fn push(&mut self, loudness: &Loudness) {
        if self.pushed.is_multiple_of(2) {
            self.frames.push(loudness.map(|value| (value.to_bits() >> 16) as u16));
        }
        self.pushed += 1;
    }

    fn frame(&self, index: usize) -> Loudness {
        self.frames
            .get(index)
            .map_or([0.0; BANDS], |frame| frame.map(|bits| f32::from_bits(u32::from(bits) << 16)))
    }

    /// The mean of `value` over the frames between two times.
    fn mean(&self, times_s: Range<f64>, value: impl Fn(usize) -> Loudness) -> Loudness {
        let frames = (times_s.start / HOP_S).ceil() as usize..(times_s.end / HOP_S).ceil() as usize;
        let share = (frames.len() as f32).recip();
        frames.map(value).fold([0.0; BANDS], |sum, value| {
            std::array::from_fn(|band| sum[band] + share * value[band])
        })
    }

    fn levels(&self, times_s: Range<f64>) -> Loudness {
        self.mean(times_s, |index| self.frame(index))
    }

    fn attacks(&self, Range { start, end }: Range<f64>) -> [f32; ATTACKS] {
        let rise = |index: usize| {
            let before = index.checked_sub(1).map_or([0.0; BANDS], |before| self.frame(before));
            let now = self.frame(index);
            std::array::from_fn(|band| (now[band] - before[band]).max(0.0))
        };
        let [start, middle, end] = [start, start.midpoint(end), end].map(|time_s| time_s - EARLY_S);
        let sixteenths = [self.mean(start..middle, rise), self.mean(middle..end, rise)];
        std::array::from_fn(|index| {
            let (sixteenth, register) = (index / (ATTACKS / 2), index % (ATTACKS / 2));
            sixteenths[sixteenth][REGISTERS[register]..REGISTERS[register + 1]].iter().sum()
        })
    }
}

/// The features of each eighth note, standardized over the recording.
pub(in crate::beats) struct Segments {
    levels: Vec<Loudness>,
    attacks: Vec<[f32; ATTACKS]>,
}

impl Segments {
    /// The segments between the times `eighths_s`.
    pub(in crate::beats) fn of(spectrogram: &Spectrogram, eighths_s: &[f64]) -> Self {
        let spans = || eighths_s.array_windows().map(|&[start_s, end_s]| start_s..end_s);
        Self {
            levels: standardized(spans().map(|span| spectrogram.levels(span)).collect()),
            attacks: standardized(spans().map(|span| spectrogram.attacks(span)).collect()),
        }
    }

    /// The mel levels of an eighth and the seven before it, weighted linearly towards the latest.
    pub(in crate::beats) fn shingle(&self, eighth: usize) -> [f32; SHINGLE] {
        std::array::from_fn(|index| {
            let (lag, band) = (index / BANDS, index % BANDS);
            let levels = eighth.checked_sub(lag).and_then(|earlier| self.levels.get(earlier));
            levels.map_or(0.0, |levels| levels[band] * (BAR - lag) as f32 / BAR as f32)
        })
    }

    /// The attacks of the bar around an eighth.
    pub(in crate::beats) fn pattern(&self, eighth: usize) -> [f32; PATTERN] {
        std::array::from_fn(|index| {
            let near = (eighth + index / ATTACKS).checked_sub(LEAD_IN);
            near.and_then(|near| self.attacks.get(near))
                .map_or(0.0, |attacks| attacks[index % ATTACKS])
        })
    }
}

fn standardized<const N: usize>(mut rows: Vec<[f32; N]>) -> Vec<[f32; N]> {
    for feature in 0..N {
        let mut column: Vec<f32> = rows.iter().map(|row| row[feature]).collect();
        standardize(&mut column, f32::MIN_POSITIVE);
        rows.iter_mut().zip(column).for_each(|(row, value)| row[feature] = value);
    }
    rows
}
