//! Recognises a recording that is cut to whole bars, whose length then gives its exact tempo.

use super::{
    grid::{Attack, Line},
    meters::Meter,
    rise::FRAME_S,
    salience::Salience,
    series::max,
};

/// Sixteen slow bars. In anything longer, the beats alone give the tempo closely enough.
const LONGEST_S: f64 = 64.0;
/// Beyond this distance from an even grid, playing is too loose to tell a loop from an accident.
const LOOSEST_S: f64 = 0.025;
/// Attacks that keep this close to an even grid are a machine's.
const MACHINE_S: f64 = 0.001;
/// How far from an eighth note the first sample may lie.
const START_S: f64 = 0.04;
/// The most that a meter may cost beyond the likeliest, for the sake of making whole bars.
const METER_SLACK: f32 = 0.15;
/// A recording up to this long may be too short to repeat.
const SHORT_S: f64 = 2.0;

/// Beats that fill a recording.
#[derive(Clone, Copy, Debug)]
pub(super) struct Loop {
    beats: usize,
    pub(super) beat_s: f64,
}

impl Loop {
    /// The loop that two or more `attacks` on successive beats fit, within their own unevenness.
    pub(super) fn fitting(attacks: &[Attack], duration_s: f64) -> Option<Self> {
        let line = Line::through(attacks, |_| 1.0);
        if duration_s > LONGEST_S || line.residual_s > LOOSEST_S {
            return None;
        }
        let beats = (duration_s / line.period_s).round();
        // The standard error of a line's rise over n points is their residual times √(12 / n).
        let ends_within = |residual_s: f64| {
            let error_s = residual_s * (12.0 / attacks.len() as f64).sqrt();
            (duration_s - beats * line.period_s).abs() < 4.0 * error_s
        };
        // Few points may happen to line up, hence the 3 ms that attacks are uncertain by anyway.
        let ends_on_a_beat = ends_within(line.residual_s.max(0.003));
        // A machine keeps better time than a cut by ear, or one that an encoder has padded.
        let is_miscut = line.residual_s < MACHINE_S && !ends_within(MACHINE_S);
        let beat_s = if is_miscut { line.period_s } else { duration_s / beats };
        // The path may have followed the off-beats of a syncopated loop.
        let eighth_s = line.period_s / 2.0;
        let start_s = line.first_s - (line.first_s / eighth_s).round() * eighth_s;
        (ends_on_a_beat && start_s.abs() < START_S)
            .then_some(Self { beats: beats as usize, beat_s })
    }

    /// One, two or four beats at the usual tempo that comes nearest, if that is all there is: each
    /// beat is struck, and so is something else.
    pub(super) fn short(salience: &Salience, duration_s: f64) -> Option<Self> {
        let beats = (duration_s / 0.5).log2().round().exp2();
        let struck = salience.struck.iter().filter(|(_, struck)| struck.surest > 0.5);
        let hits_s: Vec<f64> = struck.map(|&(frame, _)| frame as f64 * FRAME_S).collect();
        let short = Self { beats: beats as usize, beat_s: duration_s / beats };
        let is_struck = |time_s: &f64| hits_s.iter().any(|hit_s| (hit_s - time_s).abs() < START_S);
        let strokes = hits_s.chunk_by(|a, b| b - a < START_S).count();
        (beats >= 1.0 && duration_s <= SHORT_S && strokes > short.beats)
            .then_some(short)
            .filter(|short| short.times_s().iter().all(is_struck))
    }

    /// The beats in its bars, if one of the likelier `meters` makes it whole bars.
    pub(super) fn beats_in_bar(self, meters: &[Meter]) -> Option<usize> {
        let most = METER_SLACK - max(meters.iter().map(|(_, cost)| -cost));
        let whole = meters.iter().filter(|it| self.beats.is_multiple_of(it.0) && it.1 <= most);
        whole.min_by(|a, b| a.1.total_cmp(&b.1)).map(|&(beats, _)| beats)
    }

    /// Its beats.
    pub(super) fn times_s(self) -> Vec<f64> {
        (0..self.beats).map(|beat| self.beat_s * beat as f64).collect()
    }
}

/// How many of the beats at `times_s` are played, if they begin with the recording and it ends in
/// a ring that nothing is struck in, as a loop with a tail does.
pub(super) fn before_the_tail(times_s: &[f64], salience: &Salience) -> Option<usize> {
    const TAILS_S: std::ops::Range<f64> = 0.5..4.0;
    let last_s =
        salience.struck.iter().rfind(|(_, struck)| struck.surest > 0.5)?.0 as f64 * FRAME_S;
    let duration_s = salience.beat.len() as f64 * FRAME_S;
    let played = times_s.partition_point(|&time_s| time_s < last_s + START_S);
    (times_s[0] < START_S && duration_s <= LONGEST_S && TAILS_S.contains(&(duration_s - last_s)))
        .then_some(played.max(2))
}
