//! The causal tracker, which decides on the beat once a second.

use super::{
    Guess, Style,
    candidate::{Candidate, Jury, chances},
    flywheel::Flywheel,
    front_end::FrontEnd,
    grid::{Attack, Line},
    rise::{FRAME_S, Rise, Rises, frames},
    salience::Salience,
    series::{mean, peak_near},
};
use crate::Clock;

/// How much of the past is weighed.
const WINDOW_S: f64 = 12.0;
/// How much sound the first decision needs, and the time from each to the next.
const FIRST_S: f64 = 4.0;
const EVERY_S: f64 = 1.0;
/// Until there is this much, a decision is easily overturned.
const SETTLED_S: f64 = 8.0;
/// The clarity that finds a pulse, and the lower one that keeps it. The first is above the file
/// tracker's, because chance gets a new try every second.
const FINDING_CLARITY: f32 = 0.33;
const KEEPING_CLARITY: f32 = 0.2;
/// Tempi within this log ratio are the same one, drifting.
const SAME_TEMPO: f64 = 0.06;
/// The nats by which a rival tempo must lead in each decision, and in all of a run together.
const RIVAL_MARGIN: f32 = 1.0;
const RIVAL_LEAD: f32 = 6.0;
/// The most that one decision adds to a rival's lead, so that a fill does not change the tempo.
const RIVAL_STEP: f32 = 2.0;
/// The time in which a beat's say in the grid falls by a factor of e.
const MEMORY_S: f64 = 3.0;
/// Attacks further than this many beats out of step belong to different grids.
const OUT_OF_STEP: f64 = 0.12;
/// How long the playing may leave the beat out before its place is in doubt.
const LONGEST_REST_S: f64 = 2.5;

/// Follows the beat of a stream.
///
/// Its clock is [`Clock::Unknown`] without a pulse, and [`Clock::Free`] while the place of the beat
/// is in doubt. While it runs at one tempo it never jumps, but bends to stay with the playing. It
/// does not know where bars begin.
///
/// It allocates once a second, so it belongs on a worker and not on the audio thread.
pub struct LiveTracker {
    front_end: FrontEnd,
    follower: Follower,
}

impl LiveTracker {
    /// A tracker that has heard nothing yet.
    pub fn new(sample_rate: f64) -> Self {
        crate::check_rate(sample_rate);
        let follower = Follower {
            jury: Jury::new(Style::General),
            chances: Vec::new(),
            rises: Rises::default(),
            forgotten: 0,
            flywheel: None,
            rival_lead: 0.0,
        };
        Self { front_end: FrontEnd::new(sample_rate), follower }
    }

    /// Hears the next block. Samples that are not finite count as silence.
    pub fn process(&mut self, channels: &[&[f32]]) {
        self.front_end.process(channels, |heard| {
            heard.frames.iter().for_each(|&(_, rise)| self.follower.push(rise));
            self.follower.rises.mark(self.follower.forgotten, heard.hits);
        });
    }

    /// Passes over `frames` that were lost. The clock runs on through a short gap.
    pub fn gap(&mut self, frames: u64) {
        const SILENCE: [f32; 1024] = [0.0; 1024];
        if frames as f64 > WINDOW_S * self.front_end.sample_rate() {
            return self.reset();
        }
        for start in (0..frames as usize).step_by(SILENCE.len()) {
            self.process(&[&SILENCE[..SILENCE.len().min(frames as usize - start)]]);
        }
    }

    /// Forgets all that was heard, and any halving or doubling.
    pub fn reset(&mut self) {
        *self = Self::new(self.front_end.sample_rate());
    }

    /// Counts every other beat, for as long as this pulse lasts. It does nothing without a pulse,
    /// or if the tempo would leave the range from 30 to 320 BPM.
    pub fn halve(&mut self) {
        let Follower { rises, flywheel: Some(flywheel), forgotten, .. } = &mut self.follower else {
            return;
        };
        // Of the two ways to count half as fast, take the one on the kick drum.
        let low = Salience::of(rises).low;
        let start_s = *forgotten as f64 * FRAME_S;
        flywheel.halve(start_s, |times_s| {
            mean(times_s.iter().map(|time_s| peak_near(&low, frames(time_s - start_s), 3)))
        });
    }

    /// Counts twice as many beats, and otherwise acts as [`halve`](Self::halve) does.
    pub fn double(&mut self) {
        if let Some(flywheel) = &mut self.follower.flywheel {
            flywheel.double();
        }
    }

    /// How sure the clock's tempo is. One that the user has halved or doubled is certain.
    pub fn guess(&self) -> Option<Guess> {
        let (tempo, flywheel) = (self.clock().tempo()?, self.follower.flywheel?);
        let period = (flywheel.period_s() / FRAME_S) as f32;
        let votes =
            self.follower.chances.iter().map(|(other, chance)| ((period / other).ln(), *chance));
        Some(if flywheel.is_rescaled() {
            Guess::certain(tempo)
        } else {
            Guess::new(tempo, votes.collect())
        })
    }

    /// The clock at the next sample to come.
    pub fn clock(&self) -> Clock {
        self.follower
            .flywheel
            .map_or(Clock::Unknown, |flywheel| flywheel.clock(self.front_end.now_s()))
    }
}

struct Follower {
    jury: Jury,
    /// The period of each candidate in the last decision, and its chance.
    chances: Vec<(f32, f32)>,
    /// The window, and the number of frames before it.
    rises: Rises,
    forgotten: u64,
    flywheel: Option<Flywheel>,
    /// By how much other tempi have led in the last decisions.
    rival_lead: f32,
}

impl Follower {
    fn push(&mut self, rise: Rise) {
        self.rises.frames.push(rise);
        let heard = self.forgotten + self.rises.len() as u64;
        if heard.is_multiple_of(frames(EVERY_S) as u64) {
            let old = self.rises.len().saturating_sub(frames(WINDOW_S));
            // The silence before the music does not count towards the first decision.
            let old =
                if self.flywheel.is_none() { old.max(self.rises.sounding().start) } else { old };
            self.rises.forget(old);
            self.forgotten += old as u64;
            self.flywheel = self.decide(heard as f64 * FRAME_S);
        }
    }

    fn decide(&mut self, now_s: f64) -> Option<Flywheel> {
        if self.rises.len() < frames(FIRST_S) {
            return None;
        }
        let salience = Salience::of(&self.rises);
        let candidates = self.jury.candidates(&salience);
        self.chances = chances(&candidates).map(|(it, chance)| (it.peak.period, chance)).collect();
        let least = if self.flywheel.is_some() { KEEPING_CLARITY } else { FINDING_CLARITY };
        candidates.first().filter(|clearest| clearest.peak.clarity >= least)?;
        let best = candidates.iter().max_by(|a, b| a.score.total_cmp(&b.score))?;
        let start_s = self.forgotten as f64 * FRAME_S;
        let grid = |candidate| {
            recent_grid(candidate, &salience)
                .map(|line| Line { first_s: start_s + line.first_s, ..line })
        };
        let Some(mut flywheel) = self.flywheel else {
            self.rival_lead = 0.0;
            return Some(Flywheel::new(grid(best)?, now_s));
        };

        let period_s = flywheel.period_s();
        let change = |candidate: &Candidate| {
            (f64::from(candidate.peak.period) * FRAME_S / period_s).ln().abs()
        };
        let same = candidates.iter().filter(|candidate| change(candidate) < SAME_TEMPO);
        let same = same.max_by(|a, b| a.score.total_cmp(&b.score));
        let lead = same.map_or(f32::INFINITY, |same| best.score - same.score) - RIVAL_MARGIN;
        // Once the user has chosen the level, half and double are no rivals.
        let overruled =
            flywheel.is_rescaled() && (change(best) - std::f64::consts::LN_2).abs() < SAME_TEMPO;
        self.rival_lead =
            if lead > 0.0 && !overruled { self.rival_lead + lead.min(RIVAL_STEP) } else { 0.0 };
        let enough =
            if self.rises.len() <= frames(SETTLED_S) { RIVAL_STEP / 2.0 } else { RIVAL_LEAD };
        if self.rival_lead >= enough
            && let Some(grid) = grid(best)
        {
            self.rival_lead = 0.0;
            return Some(Flywheel::new(grid, now_s));
        }
        flywheel.follow(same.and_then(grid), now_s);
        Some(flywheel)
    }
}

/// The even grid through the latest of a candidate's beats that are played and in step, if there
/// are enough of them.
fn recent_grid(candidate: &Candidate, salience: &Salience) -> Option<Line> {
    let period_s = f64::from(candidate.peak.period) * FRAME_S;
    // An attack at the very end has not peaked yet.
    let end = salience.beat.len().saturating_sub(frames(0.05));
    let beats = &candidate.beats[..candidate.beats.partition_point(|&beat| beat < end)];
    let attacks = Attack::at(beats, salience);
    let played: Vec<usize> = (0..attacks.len()).filter(|&beat| attacks[beat].is_played()).collect();
    let out_of_step = |&[a, b]: &[usize; 2]| {
        ((attacks[b].time_s - attacks[a].time_s) / period_s - (b - a) as f64).abs() > OUT_OF_STEP
    };
    let run = &played[played.array_windows().rposition(out_of_step).map_or(0, |last| last + 1)..];
    let &[first, _, .., last] = run else { return None };
    let rest_s = end as f64 * FRAME_S - attacks[last].time_s;
    (rest_s < LONGEST_REST_S)
        .then(|| Line::through(&attacks[first..=last], |beat| (beat * period_s / MEMORY_S).exp()))
}
