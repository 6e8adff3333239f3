//! The player for tonal material: it stretches the sound between its notes, and keeps its pitch.
//!
//! Each note is played at its own speed for as long as it can be, and the time is made up just
//! before its `release` or the next note, along a `path`. The `vocoder` keeps every partial in phase
//! on the way. Where a cue brings no `change`, as in a held chord, nothing moves at all.
//!
//! The constants are round numbers, set on the `tonal` set.

mod change;
mod path;
mod release;
mod spectra;
mod vocoder;

use std::ops::Range;

use super::{
    Reach,
    cue::Cue,
    frames,
    player::{Player, Score},
    tape::Tape,
};
use change::Change;
use path::Path;
use spectra::Spectra;
use vocoder::Vocoder;

/// How long before its onset a note is at its full shift. Windows before then hold little of it.
const GUARD_S: f64 = 0.012;
/// So much of a note is its attack, which keeps its own speed.
const ATTACK_S: f64 = 0.03;

pub(super) struct Stretcher {
    sample_rate: f64,
    spectra: Spectra,
    change: Change,
    vocoder: Vocoder,
    /// The middle of the next window in the output, once there has been one.
    centre: Option<i64>,
    /// That of the note that is sounding.
    shift: i64,
    /// The way to the next note, once it has been set out on.
    path: Option<Path>,
    /// Whether the output is to be the input again as soon as it can.
    is_homing: bool,
}

impl Stretcher {
    pub(super) fn new(sample_rate: f64, channels: usize) -> Self {
        let spectra = Spectra::new(sample_rate);
        Self {
            sample_rate,
            change: Change::new(&spectra, sample_rate),
            vocoder: Vocoder::new(&spectra, channels),
            spectra,
            centre: None,
            shift: 0,
            path: None,
            is_homing: false,
        }
    }

    /// Counts windows from `now`, unless some are under way. A bounce is then the same however long
    /// the host stood still.
    pub(super) fn begin_take(&mut self, now: i64) {
        if self.is_at_rest(now) {
            self.centre = Some(now + self.spectra.len() as i64);
        }
    }

    /// The shift of the window at `centre`.
    fn follow(&mut self, score: &mut Score, centre: i64) -> i64 {
        loop {
            if let Some(path) = self.path.take_if(|path| path.is_over(centre)) {
                self.shift = path.shift;
            }
            if let Some(path) = self.path {
                return path.shift_at(centre);
            }
            let Some(&cue) = score.plan.waiting().next() else { return self.shift };
            let path = self.path_to(&cue, score, centre);
            if !path.has_begun(centre) {
                return self.shift;
            }
            self.is_homing = score.is_ending || !cue.is_sound() || cue.controls.move_nothing();
            if self.is_homing || self.is_news(score.tape, &cue) {
                self.path = Some(path.in_time_for(centre - self.spectra.hop()));
            }
            score.plan.advance(self.path.map_or(self.shift, |path| path.shift));
        }
    }

    /// The way to `cue`, as it looks from the window at `centre`.
    fn path_to(&self, cue: &Cue, score: &Score, centre: i64) -> Path {
        let (from, to) = (self.shift, if score.is_ending { 0 } else { cue.shift });
        let start = score.plan.last_attack() + frames(ATTACK_S, self.sample_rate);
        let guard = frames(GUARD_S, self.sample_rate);
        let end = cue.onset.frame - cue.prelude.max(guard);
        // What is cut out of a note must reach neither into its attack nor into the past.
        let earliest = (start + (from - to).max(0)).max(centre - self.spectra.hop() - from.min(to));
        let release =
            (from != to).then(|| release::find(score.levels, earliest..end, self.sample_rate));
        // A release that was in the windows of a stretch would be drawn out with them.
        let release = release.flatten().map(|frame| if to > from { frame - guard } else { frame });
        Path::new(start..release.unwrap_or(end), from..to)
    }

    /// Whether a note begins at `cue`. If so, says which frequencies are to go along with it.
    fn is_news(&mut self, tape: &Tape, cue: &Cue) -> bool {
        if cue.shift == self.shift && (self.shift == 0 || self.vocoder.moves_all()) {
            return false;
        }
        let is_known = self.change.measure(&mut self.spectra, tape, cue);
        if is_known && !self.change.is_a_note(&cue.onset) {
            return false;
        }
        if cue.shift != 0 {
            // Only a drum can be told from the sound that is held under it.
            let touched = (is_known && cue.onset.has_drum).then(|| self.change.touched());
            self.vocoder.take_along(touched.flatten());
        }
        true
    }
}

impl Player for Stretcher {
    fn reset(&mut self, _: Reach) {
        self.vocoder.reset();
        (self.centre, self.shift, self.path, self.is_homing) = (None, 0, None, false);
    }

    fn play(&mut self, mut score: Score, now: i64, channels: &mut [Vec<f32>], part: Range<usize>) {
        let half = self.spectra.len() as i64 / 2;
        let mut centre = self.centre.unwrap_or(now + 2 * half);
        while centre - half < now + part.len() as i64 {
            let shift = self.follow(&mut score, centre);
            let is_homing = self.is_homing || score.is_ending;
            self.vocoder.add(&mut self.spectra, score.tape, centre, shift, is_homing);
            centre += self.spectra.hop();
        }
        self.centre = Some(centre);
        for (channel, out) in channels.iter_mut().enumerate() {
            self.vocoder.play(score.tape, channel, now, &mut out[part.clone()]);
        }
    }

    fn is_at_rest(&self, now: i64) -> bool {
        self.shift == 0 && self.path.is_none() && self.vocoder.is_at_rest(now)
    }
}
