//! Times an attack to a fraction of a cell, from the bands that answer within one.

use std::ops::Range;

use multiversion::multiversion;

use super::{cells::Cells, filterbank::BANDS};
use crate::math::{decibels, peak_position};

/// The bands above 2 kHz. The lower ones take milliseconds to ring up.
const QUICK: Range<usize> = BANDS / 2..BANDS;
/// A step is the power of so many cells after a moment, against that of so many before.
const AFTER: i64 = 4;
const BEFORE: i64 = 6;
/// What lies below this share of the attack's power is ignored, such as a codec's pre-echo.
const PRE_ECHO: f32 = 0.05;
/// The most places that are tried.
pub(super) const MOST_PLACES: usize = 16;

/// Where the power steps up the most.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    /// In cells.
    pub(super) place: f64,
    /// The mean rise of the bands that sound. It levels off at 13 dB.
    pub(super) height_db: f32,
}

/// The highest step at the start of one of the cells `places`, as far as those have been heard.
#[multiversion(targets("x86_64+avx2"))]
pub(super) fn step(cells: &Cells, places: Range<i64>) -> Step {
    let attack = cells.mean(places.start..(places.end + AFTER).min(cells.end()));
    let loudest = attack[QUICK].iter().copied().fold(f32::MIN_POSITIVE, f32::max);
    // Bands that a codec or a low sample rate has emptied have no say.
    let floor = attack.map(|power| PRE_ECHO * power + 1e-4 * loudest);
    let sounding = QUICK.map(|band| attack[band] / (attack[band] + 1e-4 * loudest)).sum::<f32>();

    let mut heights_db = [0.0; MOST_PLACES];
    let heights_db = &mut heights_db[..places.clone().count().min(MOST_PLACES)];
    for (height_db, cell) in heights_db.iter_mut().zip(places.clone()) {
        let before = cells.mean(cell - BEFORE..cell);
        let after = cells.mean(cell..(cell + AFTER).min(cells.end()));
        let mut rises_db = [0.0; BANDS];
        for band in QUICK {
            rises_db[band] = decibels((after[band] + floor[band]) / (before[band] + floor[band]));
        }
        *height_db = rises_db[QUICK].iter().sum::<f32>() / sounding.max(1.0);
    }
    Step {
        place: places.start as f64 + peak_position(heights_db),
        height_db: heights_db.iter().copied().fold(0.0, f32::max),
    }
}
