//! Finds the attacks in the filterbank's cells, and times each to a fraction of a millisecond.
//!
//! Every band is judged against its own past, so a soft ride note counts although the kick is
//! 30 dB louder. The constants were tuned against the MIDI of the `grooves` set, and the timing
//! on the `machine` set.

use std::{array, ops::Range};

use multiversion::multiversion;

use super::filterbank::{BANDS, Bands, CELL_RATE};
use crate::math::{decibels, peak_position};

/// Attacks are looked for every 2 ms.
const HOP_CELLS: i64 = 4;
/// The chance rise of each band over 12 ms. Narrow bands flutter more.
const FLUTTER_DB: Bands = [7.0, 5.0, 3.6, 2.6, 2.0, 1.7, 1.4, 1.2];
/// How much more a band flutters over 6 ms, the length of a stick's ping on a ringing cymbal.
const PING_FLUTTER: f32 = 1.5;
/// A band's vote levels off at this, so that many bands outvote one.
const FULL_VOTE_DB: f32 = 12.0;
/// Rises count from this share of the recent peak power: -58 dB.
const FLOOR: f32 = 1.6e-6;
/// The recent peak falls by 3 dB a second.
const PEAK_FALL: f32 = 0.9986;
/// -140 dBFS.
const SILENCE: f32 = 1e-14;
/// The least sum of votes that makes an attack.
const THRESHOLD: f32 = 1.5;
/// Of two attacks within 22 ms, only the stronger counts.
const APART_HOPS: i64 = 11;
/// How much each band says about when an attack began. The low ones are slow to ring up.
const TIMING_WEIGHT: Bands = [0.02, 0.1, 0.4, 0.8, 1.0, 1.0, 1.0, 1.0];
/// Timing ignores what is below this share of the attack's power, such as a codec's pre-echo.
const PRE_ECHO: f32 = 0.05;

/// The start of a sound.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Attack {
    /// Seconds from the first cell.
    pub(super) time_s: f64,
    /// The sum of the bands' votes.
    pub(super) salience: f32,
    /// How much louder it makes the sound, on a scale that grows as the ear's does.
    pub(super) loudness: f32,
}

/// The last `N` of a series, by their index in it. Before its start, the series is zero.
struct Recent<const N: usize>([Bands; N]);

impl<const N: usize> Recent<N> {
    #[inline(always)]
    fn at(&mut self, index: i64) -> &mut Bands {
        &mut self.0[index as usize % N]
    }

    #[inline(always)]
    fn mean(&self, indices: Range<i64>) -> Bands {
        let scale = 1.0 / (indices.end - indices.start) as f32;
        let mut sum = [0.0; BANDS];
        for index in indices {
            for (sum, value) in sum.iter_mut().zip(&self.0[index as usize % N]) {
                *sum += value;
            }
        }
        sum.map(|sum| sum * scale)
    }
}

/// Takes cells and gives attacks, about 35 ms after they began.
pub(super) struct AttackPicker {
    cells: Recent<128>,
    hops: Recent<32>,
    cell_count: i64,
    peak: f32,
    /// The strongest hop of the current rise, until a stronger one comes or it is old enough.
    candidate: Option<Candidate>,
    /// The sum of the votes at the latest hops.
    saliences: [f32; APART_HOPS as usize],
}

#[derive(Clone, Copy)]
struct Candidate {
    hop: i64,
    votes: Bands,
}

impl AttackPicker {
    pub(super) fn new() -> Self {
        Self {
            cells: Recent([[0.0; BANDS]; _]),
            hops: Recent([[0.0; BANDS]; _]),
            cell_count: 0,
            peak: 0.0,
            candidate: None,
            saliences: [0.0; _],
        }
    }

    pub(super) fn process(&mut self, cell: Bands) -> Option<Attack> {
        *self.cells.at(self.cell_count) = cell;
        self.cell_count += 1;
        if self.cell_count % HOP_CELLS != 0 {
            return None;
        }
        let newest = self.cell_count / HOP_CELLS - 1;
        *self.hops.at(newest) = self.cells.mean(self.cell_count - HOP_CELLS..self.cell_count);

        let hop = newest - 5;
        let votes = votes(&self.hops, hop, &mut self.peak);
        let salience = votes.iter().sum();
        if salience > THRESHOLD && self.saliences.iter().all(|&earlier| salience > earlier) {
            self.candidate = Some(Candidate { hop, votes });
        }
        self.saliences[newest as usize % self.saliences.len()] = salience;
        let found = self.candidate.take_if(|candidate| hop - candidate.hop >= APART_HOPS)?;
        Some(Attack {
            time_s: onset_cell(&self.cells, found, floor(self.peak)) / CELL_RATE as f64,
            salience: found.votes.iter().sum(),
            loudness: added_loudness(&self.hops, found.hop),
        })
    }
}

/// The sum over the bands of the rise in the fourth root of their power.
fn added_loudness(hops: &Recent<32>, hop: i64) -> f32 {
    let (before, after) = (hops.mean(hop - 12..hop), hops.mean(hop..hop + 12));
    let rise = |(before, after): (f32, f32)| (after.sqrt().sqrt() - before.sqrt().sqrt()).max(0.0);
    before.into_iter().zip(after).map(rise).sum()
}

fn floor(peak: f32) -> f32 {
    peak * FLOOR + SILENCE
}

/// How far each band rises at `hop` beyond what it does by chance.
#[multiversion(targets("x86_64+avx2"))]
fn votes(hops: &Recent<32>, hop: i64, peak: &mut f32) -> Bands {
    let (ping, body) = (hops.mean(hop..hop + 3), hops.mean(hop..hop + 6));
    // The longer look back spans a period of the bass, whose troughs would pass for rests.
    let (before, long_before) = (hops.mean(hop - 9..hop), hops.mean(hop - 16..hop));
    *peak = (*peak * PEAK_FALL).max(body.iter().sum()).max(SILENCE);
    let floor = floor(*peak);
    let mut votes = [0.0; BANDS];
    for band in 0..BANDS {
        let before = before[band].max(long_before[band]) + floor;
        let ping_db = decibels((ping[band] + floor) / before) - PING_FLUTTER * FLUTTER_DB[band];
        let body_db = decibels((body[band] + floor) / before) - FLUTTER_DB[band];
        let excess_db = ping_db.max(body_db).max(0.0);
        votes[band] = excess_db * FULL_VOTE_DB / (excess_db + FULL_VOTE_DB);
    }
    votes
}

/// The place near the candidate, in cells, where the bands that voted for it step up the most.
#[multiversion(targets("x86_64+avx2"))]
fn onset_cell(cells: &Recent<128>, candidate: Candidate, floor: f32) -> f64 {
    const SEARCH: Range<i64> = -10..18;
    let start = candidate.hop * HOP_CELLS;
    let floor = cells.mean(start..start + 16).map(|power| power * PRE_ECHO + floor);
    let weights: Bands =
        array::from_fn(|band| if candidate.votes[band] > 0.0 { TIMING_WEIGHT[band] } else { 0.0 });
    let mut steps = [0.0; (SEARCH.end - SEARCH.start) as usize];
    for (step, cell) in steps.iter_mut().zip(start + SEARCH.start..) {
        let (before, after) = (cells.mean(cell - 6..cell), cells.mean(cell..cell + 4));
        let mut rises_db = [0.0; BANDS];
        for band in 0..BANDS {
            let rise = (after[band] + floor[band]) / (before[band] + floor[band]);
            rises_db[band] = weights[band] * decibels(rise);
        }
        *step = rises_db.iter().sum();
    }
    (start + SEARCH.start) as f64 + peak_position(&steps)
}
