//! Carries out the plan: tells the splicer, just in time, where each slice stops and starts.

use super::splice::Splicer;
use crate::reswing::{
    Reach,
    cue::Cue,
    frames,
    levels::{LOW_BANDS, Levels},
    plan::{Plan, SHORTEST_HIT_S},
};

/// The crossfade before a hit, and the slower one that cutting the lowest band calls for.
const FADE_S: f64 = 0.004;
const LOW_FADE_S: f64 = 0.009;
/// What is left of a crossfade when a hit is found at the last moment.
const SHORTEST_FADE_S: f64 = 0.001;
/// More than a hop.
const SOON_S: f64 = 0.002;
/// This much of a hit shows which bands it is in.
const TELLING_S: f64 = 0.015;
/// The longest stretch of a decay that its tail is made from.
const LONGEST_DECAY_S: f64 = 0.11;

/// How far the cut at the first waiting hit has come.
#[derive(Clone, Copy, PartialEq)]
enum Progress {
    Waiting,
    /// The slice before it has been told where to stop.
    Stopped,
    /// And which of its low bands the input can fill.
    Filled,
}

pub(super) struct Cutter {
    sample_rate: f64,
    /// How long before its onset a hit is whole.
    guard: i64,
    progress: Progress,
    /// The low bands that the present slice leaves in place, if it is shifted.
    unshifted_bands: usize,
}

impl Cutter {
    pub(super) fn new(sample_rate: f64, reach: Reach) -> Self {
        let guard_s = match reach {
            Reach::Full => 0.0015,
            Reach::Live => 0.001,
        };
        let guard = frames(guard_s, sample_rate);
        Self { sample_rate, guard, progress: Progress::Waiting, unshifted_bands: 0 }
    }

    /// Whether no cut is under way.
    pub(super) fn is_waiting(&self) -> bool {
        self.progress == Progress::Waiting
    }

    /// Does what is due before the next hop, which begins at frame `now` of the output.
    pub(super) fn step(
        &mut self,
        plan: &mut Plan,
        splicer: &mut Splicer,
        levels: &Levels,
        now: i64,
    ) {
        if self.progress == Progress::Waiting {
            self.stop(plan, splicer, levels, now);
        }
        let Some(&hit) = plan.waiting().next() else { return };
        if self.progress == Progress::Stopped && hit.shift > 0 && self.is_told(&hit, levels) {
            splicer.let_through(self.untouched_bands(plan, levels), now);
            self.progress = Progress::Filled;
        }
        if self.progress != Progress::Waiting {
            self.start(hit, plan, splicer, levels, now);
        }
    }

    /// Stops the present slice short of the next hit, unless that can stay in it.
    fn stop(&mut self, plan: &mut Plan, splicer: &mut Splicer, levels: &Levels, now: i64) {
        let (Some(&hit), &last) = (plan.waiting().next(), plan.last()) else { return };
        let source = hit.onset.frame - self.guard;
        let end = source - hit.prelude.min((source - plan.last_attack()).max(0) / 3);
        if end + hit.shift.min(last.shift).min(0) > now + splicer.notice_frames() {
            return;
        }
        let reached = now - last.shift;
        let is_sounding = source <= reached;
        if is_sounding || (hit.shift == 0 && last.shift == 0) {
            return plan.advance(last.shift);
        }
        let untouched = self.untouched_bands(plan, levels);
        if hit.shift == last.shift && untouched == self.unshifted_bands {
            return plan.advance(last.shift);
        }
        let end = end.max(source.min(reached + self.frames(FADE_S)));
        // The first third of a hit is its attack, which no tail should echo.
        let length = (2 * (end - plan.last_attack()) / 3).min(self.frames(LONGEST_DECAY_S)).max(1);
        let goes_on = hit.shift != 0 && self.is_told(&hit, levels);
        splicer.stop(levels, end - length..end, if goes_on { untouched } else { 0 }, now);
        self.progress = Progress::Stopped;
    }

    /// Starts the slice of `hit` when its crossfade is due.
    fn start(
        &mut self,
        hit: Cue,
        plan: &mut Plan,
        splicer: &mut Splicer,
        levels: &Levels,
        now: i64,
    ) {
        let last = *plan.last();
        let (source, apart) = (hit.onset.frame - self.guard, hit.onset.frame - last.onset.frame);
        let last_start = last.lands() - self.guard;
        // Better late than lost.
        let start = (source + hit.shift)
            .max(last_start + self.frames(SHORTEST_HIT_S).min(apart))
            .max(now + self.frames(SHORTEST_FADE_S));
        let due = now + self.frames(SOON_S);
        if splicer.is_fading(now) || start - self.frames(LOW_FADE_S) > due {
            return;
        }
        let shift = start - source;
        let untouched = self.untouched_bands(plan, levels);
        let shares_lows = if shift == 0 { self.unshifted_bands } else { untouched } > 0;
        let fade = self.frames(if shares_lows { FADE_S } else { LOW_FADE_S });
        // Neither side of it may reach back to the last attack.
        let room = (start - last_start).min(hit.onset.frame - plan.last_attack()) / 2;
        let fade = fade.min(room).max(self.frames(SHORTEST_FADE_S));
        if start - fade <= due {
            splicer.start((start - fade).max(now)..start, shift, untouched);
            plan.advance(shift);
            (self.progress, self.unshifted_bands) = (Progress::Waiting, untouched);
        }
    }

    fn is_told(&self, hit: &Cue, levels: &Levels) -> bool {
        levels.end() >= hit.onset.frame + self.frames(TELLING_S)
    }

    /// The low bands that can stay in place under the next hit: those that it, and the other hits
    /// whose old places it may be heard over, add nothing to.
    fn untouched_bands(&self, plan: &Plan, levels: &Levels) -> usize {
        let so_far = if plan.last().shift == 0 { LOW_BANDS } else { self.unshifted_bands };
        let passed = plan.waiting().next().map_or(0, |hit| hit.onset.frame.max(hit.lands()));
        let hits = plan.waiting().take_while(|hit| hit.onset.frame <= passed);
        hits.map(|hit| levels.untouched_bands(hit.onset.frame)).fold(so_far, usize::min)
    }

    fn frames(&self, seconds: f64) -> i64 {
        frames(seconds, self.sample_rate)
    }
}
