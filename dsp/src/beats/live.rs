//! The causal tracker, which turns what it has heard into a clock.

use super::{
    Style,
    candidate::Candidate,
    grid::{Attack, Line},
    periodicity::Periodicity,
    rise::{FRAME_S, Rise, RiseDetector, frame_at, frames},
    salience::Salience,
    series::{argmax, max, mean, peak_near},
};
use crate::{
    Clock, Position, Tempo,
    onset::{Decimator, MelSpectrogram, StereoFold},
};

/// How much of the past is weighed.
const WINDOW_S: f64 = 12.0;
/// How much sound the first decision needs, and the time from each to the next.
const FIRST_S: f64 = 4.0;
const EVERY_S: f64 = 1.0;
/// The clarity that finds a pulse, and the lower one that keeps it.
const FINDING_CLARITY: f32 = 0.4;
const KEEPING_CLARITY: f32 = 0.2;
/// Tempi within this log ratio are the same one, drifting.
const SAME_TEMPO: f64 = 0.06;
/// The nats by which a rival tempo must lead in each decision, and in all of a run together.
const RIVAL_MARGIN: f32 = 1.0;
const RIVAL_LEAD: f32 = 6.0;
/// The most that one decision adds to a rival's lead, so that a fill does not change the tempo.
const RIVAL_STEP: f32 = 2.0;
/// The time over which the clock makes up for being early or late.
const CATCH_UP_S: f64 = 3.0;
/// A clock that is further than this many beats from the playing has lost it.
const LOST_BEATS: f64 = 0.15;
/// The decisions in a row that must find it lost before it is set anew.
const PATIENCE: u8 = 3;

/// Follows the beat of a stream.
///
/// Its clock is [`Clock::Unknown`] without a pulse, and [`Clock::Free`] while the place of the beat
/// is in doubt. While it is [`Clock::Running`] it never jumps, but bends its tempo to stay with the
/// playing. It does not know where bars begin.
///
/// It allocates once a second, so it belongs on a worker and not on the audio thread.
pub struct LiveTracker {
    sample_rate: f64,
    samples: u64,
    fold: StereoFold,
    decimator: Decimator,
    mel: MelSpectrogram,
    detector: RiseDetector,
    follower: Follower,
}

impl LiveTracker {
    /// A tracker that has heard nothing yet.
    pub fn new(sample_rate: f64) -> Self {
        Self {
            sample_rate,
            samples: 0,
            fold: StereoFold::new(),
            decimator: Decimator::new(sample_rate),
            mel: MelSpectrogram::new(),
            detector: RiseDetector::new(),
            follower: Follower::new(),
        }
    }

    /// Hears the next block. Samples that are not finite count as silence.
    pub fn process(&mut self, channels: &[&[f32]]) {
        self.fold.process(channels, |left, right| {
            self.samples += left.len() as u64;
            self.mel.process(self.decimator.process(left, right), |frame| {
                if let Some(rise) = self.detector.process(&frame.level_db) {
                    self.follower.push(rise);
                }
            });
        });
    }

    /// Passes over `frames` that were lost. The clock runs on through a short gap.
    pub fn gap(&mut self, frames: u64) {
        const SILENCE: [f32; 1024] = [0.0; 1024];
        if frames as f64 > WINDOW_S * self.sample_rate {
            return self.reset();
        }
        for start in (0..frames as usize).step_by(SILENCE.len()) {
            self.process(&[&SILENCE[..SILENCE.len().min(frames as usize - start)]]);
        }
    }

    /// Forgets all that was heard, and any halving or doubling.
    pub fn reset(&mut self) {
        self.samples = 0;
        self.decimator.reset();
        self.mel.reset();
        self.detector = RiseDetector::new();
        self.follower = Follower::new();
    }

    /// Counts every other beat, for as long as this pulse lasts. Without a pulse, or at the end of
    /// the range of tempi, it does nothing.
    pub fn halve(&mut self) {
        self.follower.rescale(0.5);
    }

    /// Counts twice as many beats, and otherwise acts as [`halve`](Self::halve) does.
    pub fn double(&mut self) {
        self.follower.rescale(2.0);
    }

    /// The clock at the next sample to come.
    pub fn clock(&self) -> Clock {
        let now_s = self.samples as f64 / self.sample_rate;
        self.follower.lock.map_or(Clock::Unknown, |lock| lock.clock(now_s))
    }
}

/// Decides on the beat once a second.
struct Follower {
    periodicity: Periodicity,
    /// The window, and the number of frames before it.
    rises: Vec<Rise>,
    forgotten: u64,
    lock: Option<Lock>,
}

/// A pulse that is being followed.
#[derive(Clone, Copy)]
struct Lock {
    /// The clock read `beats` at `since_s`, and runs at one for each `period_s`.
    since_s: f64,
    beats: f64,
    period_s: f64,
    /// The user's count for each beat that is followed.
    scale: f64,
    /// The decisions in a row that did not confirm the place of the beat.
    doubts: u8,
    /// By how much other tempi have led in the last decisions.
    rival_lead: f32,
}

impl Follower {
    fn new() -> Self {
        Self { periodicity: Periodicity::new(), rises: Vec::new(), forgotten: 0, lock: None }
    }

    fn push(&mut self, rise: Rise) {
        self.rises.push(rise);
        if (self.forgotten + self.rises.len() as u64).is_multiple_of(frames(EVERY_S) as u64) {
            // What came before the music is no part of it.
            let least = 0.1 * max(self.rises.iter().map(|rise| rise.loudness));
            let silent = self.rises.iter().position(|rise| rise.loudness > least).unwrap_or(0);
            let old =
                self.rises.len().saturating_sub(frames(WINDOW_S)).max(silent.saturating_sub(4));
            self.rises.drain(..old);
            self.forgotten += old as u64;
            self.lock = self.decide();
        }
    }

    fn decide(&self) -> Option<Lock> {
        if self.rises.len() < frames(FIRST_S) {
            return None;
        }
        let salience = Salience::of(&self.rises);
        let candidates = Candidate::all(&salience, &self.periodicity, Style::General);
        let least = if self.lock.is_some() { KEEPING_CLARITY } else { FINDING_CLARITY };
        if candidates.first()?.peak.clarity < least {
            return None;
        }
        let best = &candidates[argmax(candidates.iter().map(|candidate| candidate.score)).0];
        let now_s = (self.forgotten + self.rises.len() as u64) as f64 * FRAME_S;
        let grid = |candidate: &Candidate| self.recent_grid(candidate, &salience);
        let Some(mut lock) = self.lock else { return Some(Lock::new(grid(best), now_s)) };

        let ratio =
            |candidate: &Candidate| f64::from(candidate.peak.period) * FRAME_S / lock.period_s;
        let same = candidates.iter().find(|candidate| ratio(candidate).ln().abs() < SAME_TEMPO);
        let lead = same.map_or(f32::INFINITY, |same| best.score - same.score) - RIVAL_MARGIN;
        // Once the user has chosen the level, half and double are no rivals.
        let overruled = lock.scale != 1.0
            && (ratio(best).ln().abs() - std::f64::consts::LN_2).abs() < SAME_TEMPO;
        lock.rival_lead =
            if lead > 0.0 && !overruled { lock.rival_lead + lead.min(RIVAL_STEP) } else { 0.0 };
        if lock.rival_lead >= RIVAL_LEAD {
            return Some(Lock::new(grid(best), now_s));
        }
        match same {
            Some(same) => lock.follow(grid(same), now_s),
            None => lock.doubts = lock.doubts.saturating_add(1),
        }
        Some(lock)
    }

    /// The even grid through a candidate's beats, with most weight on the last few seconds.
    fn recent_grid(&self, candidate: &Candidate, salience: &Salience) -> Line {
        const MEMORY_S: f64 = 3.0;
        let memory = MEMORY_S / (f64::from(candidate.peak.period) * FRAME_S);
        let attacks = Attack::at(&candidate.beats, &salience.beat);
        let line = Line::through(&attacks, |index| (index / memory).exp());
        Line { first_s: line.first_s + self.forgotten as f64 * FRAME_S, ..line }
    }

    fn rescale(&mut self, factor: f64) {
        let Some(lock) = &mut self.lock else { return };
        let scale = lock.scale * factor;
        if !(30.0..=320.0).contains(&(60.0 * scale / lock.period_s)) {
            return;
        }
        if scale < 1.0 && factor < 1.0 {
            // Of the two ways to count half as fast, take the one on the kick drum.
            let low = Salience::of(&self.rises).low;
            let last = (lock.beats * scale).floor() / scale;
            let kicks = [0.0, 1.0 / lock.scale].map(|offset| {
                let beats = (0..).map(|back| last - offset - f64::from(back) / scale);
                let times_s = beats.map(|beat| lock.time_s(beat) - self.forgotten as f64 * FRAME_S);
                mean(
                    times_s
                        .take_while(|&time_s| time_s > 0.0)
                        .map(|time_s| peak_near(&low, frame_at(time_s), 3)),
                )
            });
            if kicks[1] > kicks[0] {
                lock.beats += 1.0 / lock.scale;
            }
        }
        lock.scale = scale;
    }
}

impl Lock {
    fn new(grid: Line, now_s: f64) -> Self {
        let beats = (now_s - grid.first_s) / grid.period_s;
        Self {
            since_s: now_s,
            beats,
            period_s: grid.period_s,
            scale: 1.0,
            doubts: 0,
            rival_lead: 0.0,
        }
    }

    fn beats_at(&self, time_s: f64) -> f64 {
        self.beats + (time_s - self.since_s) / self.period_s
    }

    fn time_s(&self, beats: f64) -> f64 {
        self.since_s + (beats - self.beats) * self.period_s
    }

    /// Steers towards `grid`, or moves there if it has been elsewhere for long enough.
    fn follow(&mut self, grid: Line, now_s: f64) {
        (self.beats, self.since_s) = (self.beats_at(now_s), now_s);
        let behind = (now_s - grid.first_s) / grid.period_s - self.beats;
        let behind = behind - behind.round();
        if behind.abs() < LOST_BEATS {
            self.period_s = (grid.period_s.recip() + behind / CATCH_UP_S).recip();
            self.doubts = 0;
        } else if self.doubts < PATIENCE {
            self.doubts += 1;
        } else {
            (self.beats, self.period_s, self.doubts) = (self.beats + behind, grid.period_s, 0);
        }
    }

    fn clock(&self, now_s: f64) -> Clock {
        let tempo = Tempo::nearest(self.period_s / self.scale);
        if self.doubts < 2 {
            Clock::Running(Position::new(tempo, self.scale * self.beats_at(now_s)))
        } else {
            Clock::Free(tempo)
        }
    }
}
