//! The sound from one cut to the next.
//!
//! A slice is the tape at some shift, continued by a tail if the next slice is not yet due when it
//! runs out. Low bands that its hit adds nothing to are not shifted with it, so that a bass note or
//! a ringing kick drum goes on undisturbed under a moved hi-hat.

use std::ops::Range;

use super::{
    lows::{self, Lows, Resampler},
    math::{dot, fade_in, windowed_sinc},
    tail::Tail,
};
use crate::reswing::{
    Reach,
    levels::{LOW_BANDS, Levels},
    tape::Tape,
};

/// What stays in place for each number of untouched bands: a little less than those bands.
const CUTOFFS_HZ: [f64; LOW_BANDS] = [120.0, 220.0, 360.0, 560.0];

/// What all slices share.
pub(super) struct Tools {
    resampler: Resampler,
    /// For each reach, the low-rate filters for [`CUTOFFS_HZ`].
    filters: [[Vec<f32>; LOW_BANDS]; 2],
    pub(super) reach: Reach,
    scratch: Vec<f32>,
    difference: Vec<f32>,
}

impl Tools {
    pub(super) fn new(sample_rate: f64, hop_frames: usize) -> Self {
        let resampler = Resampler::new(sample_rate);
        let low_rate = sample_rate / resampler.step() as f64;
        let filter = |reach: Reach, hz: f64| -> Vec<f32> {
            let half = half_taps(reach) as f64;
            let taps = (0..=2 * half_taps(reach))
                .map(|tap| windowed_sinc(tap as f64 - half, hz / low_rate, half + 1.0));
            let sum: f64 = taps.clone().sum();
            taps.map(|tap| (tap / sum) as f32).collect()
        };
        let lows_in_hop = hop_frames / resampler.step() + 2 * lows::REACH + 2;
        Self {
            filters: [Reach::Full, Reach::Live].map(|reach| CUTOFFS_HZ.map(|hz| filter(reach, hz))),
            reach: Reach::Full,
            scratch: vec![0.0; hop_frames.max(lows_in_hop)],
            difference: vec![0.0; lows_in_hop + 2 * half_taps(Reach::Full)],
            resampler,
        }
    }

    /// How far to either side of a frame the tape is read for it.
    pub(super) fn margin_frames(&self) -> i64 {
        ((half_taps(self.reach) + 2 * lows::REACH) * self.resampler.step()) as i64
    }
}

/// 12 ms, or all that the live latency leaves room for.
fn half_taps(reach: Reach) -> usize {
    match reach {
        Reach::Full => 24,
        Reach::Live => 10,
    }
}

pub(super) struct Slice {
    shift: i64,
    /// How many low bands stay in place, and from which frame of the tape on.
    unshifted_bands: usize,
    unshifted_from: i64,
    /// The slice's own lows and, sample for sample, those of the input at the time that it plays.
    lows: Lows,
    bed: Lows,

    tail: Tail,
    /// The frame of the tape at which the tail comes in.
    tail_from: i64,
}

impl Slice {
    /// The input as it is.
    pub(super) fn new(sample_rate: f64, channels: usize) -> Self {
        Self {
            shift: 0,
            unshifted_bands: 0,
            unshifted_from: i64::MAX,
            lows: Lows::new(channels),
            bed: Lows::new(channels),

            tail: Tail::new(sample_rate, channels),
            tail_from: i64::MAX,
        }
    }

    /// Plays the tape from frame `source` on, `shift` frames late.
    pub(super) fn start(&mut self, tools: &Tools, source: i64, shift: i64, unshifted_bands: usize) {
        self.shift = shift;
        self.tail_from = i64::MAX;
        self.unshifted_from = i64::MAX;
        self.unshifted_bands = 0;
        if shift != 0 && unshifted_bands > 0 {
            self.follow_lows(tools, source);
            (self.unshifted_bands, self.unshifted_from) = (unshifted_bands, source);
        }
    }

    pub(super) fn shift(&self) -> i64 {
        self.shift
    }

    fn follow_lows(&mut self, tools: &Tools, source: i64) {
        self.lows.start(source - tools.margin_frames());
        self.bed.start(source - tools.margin_frames() + self.shift);
    }

    /// Ends the slice's part of the tape with `decay`. The hit after it leaves `untouched_bands`
    /// alone, as far as is known. The output has been played up to `now`.
    pub(super) fn stop(
        &mut self,
        tools: &Tools,
        levels: &Levels,
        mut decay: Range<i64>,
        untouched_bands: usize,
        now: i64,
    ) {
        if self.unshifted_bands == 0 {
            self.follow_lows(tools, decay.start.min(decay.end - tools.margin_frames()));
        } else {
            // The lows have been followed from the slice's start, and no further back.
            decay.start = decay.start.max(self.unshifted_from).min(decay.end - 1);
        }
        self.lows.stop(&tools.resampler, decay.clone());
        self.tail.start(levels, decay.clone(), decay.end - (now - self.shift));
        self.tail_from = self.tail.first_frame();
        if untouched_bands < self.unshifted_bands {
            self.bed.stop(&tools.resampler, decay.start + self.shift.min(0)..decay.end);
        }
    }

    /// Lets the lowest `bands` of the input replace their prediction in the tail of a stopped slice
    /// that is not shifted, from `now` on at the earliest.
    pub(super) fn let_through(&mut self, tools: &Tools, bands: usize, now: i64) {
        if self.shift == 0 && bands > 0 {
            self.unshifted_bands = bands;
            self.unshifted_from = now.max(self.tail.end() - tools.margin_frames());
        }
    }

    /// Works out the lows for the output `frames`. Call it before playing them.
    pub(super) fn prepare(&mut self, tools: &mut Tools, tape: &Tape, frames: Range<i64>) {
        let last = frames.end - 1 - self.shift;
        if self.tail_from != i64::MAX {
            self.lows.work_ahead(&mut tools.resampler, tape);
        }
        let samples_until = |frame: i64| tools.resampler.span(self.lows.offset(frame), 1).end;
        // A tail begins by reading the very end of the decay.
        let for_tail = (last >= self.tail_from).then(|| samples_until(last.max(self.tail.end())));
        let for_bed =
            (last >= self.unshifted_from).then(|| samples_until(last) + half_taps(tools.reach));
        if let Some(len) = for_tail.max(for_bed) {
            self.lows.extend(&mut tools.resampler, tape, len);
        }
        if let Some(len) = for_bed {
            self.bed.extend(&mut tools.resampler, tape, len);
        }
    }

    /// Writes the output from `frame` on, and says whether it is anything but a copy.
    pub(super) fn play(
        &mut self,
        tools: &mut Tools,
        tape: &Tape,
        channel: usize,
        frame: i64,
        out: &mut [f32],
    ) -> bool {
        let (source, len) = (frame - self.shift, out.len());
        let before = |from: i64| from.saturating_sub(source).clamp(0, len as i64) as usize;
        let (copied, unmixed) = (before(self.tail_from), before(self.unshifted_from));
        let (body, tail) = out.split_at_mut(copied);
        if copied > 0 {
            tape.read(channel, source, body);
        }
        if copied < len {
            let (lows, resampler) = (&self.lows, &tools.resampler);
            let read_highs = |frame: i64, out: &mut [f32]| {
                tape.read(channel, frame, out);
                lows.add(resampler, channel, frame, -1.0, out);
            };
            self.tail.play(channel, source + copied as i64, tail, &mut tools.scratch, read_highs);
            lows.add(resampler, channel, source + copied as i64, 1.0, tail);
        }
        if unmixed < len {
            self.swap_lows(tools, channel, source + unmixed as i64, &mut out[unmixed..]);
        }
        copied.min(unmixed) < len
    }

    /// Replaces the unshifted bands of the slice with those of the bed.
    fn swap_lows(&self, tools: &mut Tools, channel: usize, source: i64, out: &mut [f32]) {
        let filter = &tools.filters[tools.reach as usize][self.unshifted_bands - 1];
        let (offset, margin) = (self.lows.offset(source), tools.margin_frames());
        let span = tools.resampler.span(offset, out.len());
        let wide = span.start - filter.len() / 2..span.end + filter.len() / 2;
        let difference = &mut tools.difference[..wide.len()];
        let (bed, own) = (self.bed.samples(channel), self.lows.samples(channel));
        let Some((bed, own)) = bed.get(wide.clone()).zip(own.get(wide)) else { return };
        for ((difference, bed), own) in difference.iter_mut().zip(bed).zip(own) {
            *difference = bed - own;
        }
        let reach = (lows::REACH * tools.resampler.step()) as i64;
        let filtered = &mut tools.scratch[..span.len()];
        for ((filtered, near), index) in
            filtered.iter_mut().zip(difference.windows(filter.len())).zip(span)
        {
            // A shifted slice is faded in as a whole.
            let since = (index * tools.resampler.step()) as i64
                - self.lows.offset(self.unshifted_from) as i64;
            let gain = if self.shift == 0 { fade_in(since - reach, margin) } else { 1.0 };
            *filtered = gain * dot(near, filter);
        }
        tools.resampler.add_up(filtered, offset, 1.0, out);
    }
}
