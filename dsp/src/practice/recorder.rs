//! Cuts the meter's events into takes.

use super::repeatability::FEWEST_HITS;
use super::take::{MAX_HITS, TICKS_PER_QUARTER};
use super::{Goal, Take, Zone};
use crate::math::median;
use crate::meter::{Event, Frame, PlacedStroke, Reading};
use crate::{Clock, Grid, Ratio, Tempo};

/// Weaker strokes do not show that anyone is playing: steady noise makes a few.
pub(super) const LEAST_STRENGTH: f32 = 0.35;
/// With no transport to go by, this long without a hit ends a take: two bars at 120 BPM.
const SILENCE_S: f64 = 4.0;
/// After this long without a hit, the player is resting and the time is not counted.
const REST_S: f64 = 2.0;
/// The span of the meter's short readings. Until it has passed, they may hold earlier playing.
const SETTLING_QUARTERS: f64 = 8.0;
/// Fewer seconds of readings than this are a false start, or scrubbing through the song.
const MIN_READINGS: usize = 3;
/// A trend through fewer seconds of overlapping readings is mostly noise.
const MIN_READINGS_FOR_DRIFT: usize = 8;
/// Beyond this many, the readings are thinned out evenly.
const MAX_READINGS: usize = 1024;

/// Turns each play-to-stop into a [`Take`] or, while the transport stands, each stretch of playing
/// between silences. Its memory is bounded, however long the take.
#[derive(Debug, Default)]
pub struct Recorder {
    goal: Option<Goal>,
    rolling: bool,
    open: Option<OpenTake>,
}

impl Recorder {
    /// Sets what is aimed for. Time in the zone counts from the last change.
    pub fn set_goal(&mut self, goal: Option<Goal>) {
        if goal != self.goal {
            self.goal = goal;
            if let Some(open) = &mut self.open {
                (open.judged_s, open.in_zone_s) = (0, 0);
            }
        }
    }

    /// The same for a goal that follows another player: the time so far in its pocket still counts.
    pub fn move_goal(&mut self, goal: Option<Goal>) {
        self.goal = goal;
    }

    /// Follows the host's transport, and returns the take that a start or a stop has ended.
    ///
    /// A detected clock is no transport and its bars are not the song's: pass the host's here.
    #[must_use]
    pub fn set_clock(&mut self, clock: Clock) -> Option<Take> {
        let rolling = clock.position().is_some();
        let was_rolling = std::mem::replace(&mut self.rolling, rolling);
        if rolling == was_rolling { None } else { self.finish() }
    }

    /// Takes the meter's next event, and returns the take that a silence has ended.
    #[must_use]
    pub fn push(&mut self, event: Event) -> Option<Take> {
        let (Event::Hit(PlacedStroke { time_s, .. }) | Event::Frame(Frame { end_s: time_s, .. })) =
            event;
        let silent = self.open.as_ref().is_some_and(|open| time_s - open.end_s > SILENCE_S);
        let ended = if silent && !self.rolling { self.finish() } else { None };
        match event {
            Event::Hit(hit) if hit.strength < LEAST_STRENGTH => {}
            Event::Hit(hit) => {
                let open = self.open.get_or_insert_with(|| OpenTake::new(time_s));
                open.add_hit(time_s, hit.quarters.filter(|_| self.rolling));
            }
            Event::Frame(frame) => {
                if let (Some(open), Some(reading)) = (&mut self.open, frame.readings.recent) {
                    open.add_reading(time_s, reading, self.goal);
                }
            }
        }
        ended
    }

    /// The take in progress, once it is long enough to keep.
    pub fn current(&self) -> Option<Take> {
        self.open.as_ref()?.sum_up(self.goal)
    }

    /// How long the take in progress has been in the pocket.
    pub fn pocket_s(&self) -> f64 {
        self.open.as_ref().map_or(0.0, |open| open.in_zone_s as f64)
    }

    /// Ends the take in progress. Call it when the meter is reset or the audio stops coming.
    #[must_use]
    pub fn finish(&mut self) -> Option<Take> {
        self.open.take()?.sum_up(self.goal)
    }
}

#[derive(Debug, Default)]
struct OpenTake {
    start_s: f64,
    /// The latest hit.
    end_s: f64,
    /// The short reading of every `stride`th second of playing, and its time.
    readings: Vec<(f64, Reading)>,
    stride: u64,
    played_s: u64,
    judged_s: u64,
    in_zone_s: u64,
    hit_ticks: Vec<i32>,
}

impl OpenTake {
    fn new(start_s: f64) -> Self {
        Self { start_s, end_s: start_s, stride: 1, ..Self::default() }
    }

    fn add_hit(&mut self, time_s: f64, quarters: Option<f64>) {
        self.end_s = time_s;
        let Some(tick) = quarters.map(|quarters| (quarters * TICKS_PER_QUARTER).round() as i32)
        else {
            return;
        };
        // Of a loop, only the first time round is kept. A jump back before there is enough to
        // compare is a seek, or the last hit of the take before, and what follows it is kept.
        let is_jump_back = self.hit_ticks.last().is_some_and(|&last| tick < last);
        if is_jump_back && self.hit_ticks.len() < FEWEST_HITS {
            self.hit_ticks.clear();
        }
        let is_new_ground = self.hit_ticks.last().is_none_or(|&last| tick > last);
        if is_new_ground && self.hit_ticks.len() < MAX_HITS {
            self.hit_ticks.push(tick);
        }
    }

    fn add_reading(&mut self, time_s: f64, reading: Reading, goal: Option<Goal>) {
        let settled = time_s - self.start_s >= SETTLING_QUARTERS * reading.tempo.quarter_s();
        if !settled || time_s - self.end_s > REST_S {
            return;
        }
        if let Some(goal) = goal {
            self.judged_s += 1;
            self.in_zone_s += u64::from(goal.judge(&reading).zone == Zone::InThePocket);
        }
        if self.played_s.is_multiple_of(self.stride) {
            self.readings.push((time_s, reading));
        }
        self.played_s += 1;
        if self.readings.len() == MAX_READINGS {
            self.readings = self.readings.iter().copied().step_by(2).collect();
            self.stride *= 2;
        }
    }

    fn sum_up(&self, goal: Option<Goal>) -> Option<Take> {
        let (eighths, sixteenths): (Vec<_>, Vec<_>) =
            self.readings.iter().partition(|(_, reading)| reading.grid == Grid::Eighth);
        let readings: Vec<(f64, Reading)> = std::cmp::max_by_key(sixteenths, eighths, Vec::len);
        if readings.len() < MIN_READINGS {
            return None;
        }
        let typical = |value: fn(&Reading) -> Option<f64>| {
            median(
                &mut readings.iter().filter_map(|(_, reading)| value(reading)).collect::<Vec<_>>(),
            )
        };
        let grid = readings[0].1.grid;
        let tempo = Tempo::new(typical(|reading| Some(reading.tempo.bpm()))?)?;
        Some(Take {
            number: 0,
            duration_s: self.end_s - self.start_s,
            tempo,
            grid,
            ratio: Ratio::from_share(typical(|reading| Some(reading.ratio.share()))?),
            spread_ms: typical(|reading| reading.spread_ms),
            drift_ms: drift(&readings).map(|share| 1000.0 * share * grid.pair_s(tempo)),
            goal,
            in_zone: (self.judged_s > 0).then(|| self.in_zone_s as f64 / self.judged_s as f64),
            hit_ticks: self.hit_ticks.clone(),
        })
    }
}

/// The change in the off-beat's share of its pair from the first reading to the last. The slope is
/// the median over readings half a take apart (Theil's incomplete method), so a fill cannot tip it.
fn drift(readings: &[(f64, Reading)]) -> Option<f64> {
    if readings.len() < MIN_READINGS_FOR_DRIFT {
        return None;
    }
    let slopes = readings
        .iter()
        .zip(&readings[readings.len() / 2..])
        .map(|(early, late)| (late.1.ratio.share() - early.1.ratio.share()) / (late.0 - early.0));
    let span_s = readings.last()?.0 - readings.first()?.0;
    Some(median(&mut slopes.collect::<Vec<_>>())? * span_s).filter(|drift| drift.is_finite())
}
