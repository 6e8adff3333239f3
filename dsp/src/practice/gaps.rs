//! A click with gaps, and how far the player drifts while it is silent.

use serde::{Deserialize, Serialize};

use super::recorder::LEAST_STRENGTH;
use crate::{
    Clock, Position,
    math::median,
    meter::{PlacedStroke, Reading},
};

/// How much of an on-beat's surprise goes into where the next is expected.
const PULL: f64 = 0.7;
/// Fewer on-beats, or off-beats, than this show no drift.
const FEWEST: usize = 3;
/// More than the longest round can hold.
const MOST_STROKES: usize = 1024;

/// So many bars of click, and then so many of silence, round and round from the first bar. The
/// default has no silence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "[u8; 2]", into = "[u8; 2]")]
#[repr(align(2))] // So that threads can share it without a lock.
pub struct Gaps {
    on_bars: u8,
    off_bars: u8,
}

impl Gaps {
    /// The most bars of either kind.
    pub const MOST_BARS: u8 = 16;

    /// The nearest there is to these numbers of bars.
    pub fn new(on_bars: u8, off_bars: u8) -> Self {
        Self { on_bars: on_bars.clamp(1, Self::MOST_BARS), off_bars: off_bars.min(Self::MOST_BARS) }
    }

    /// Whether there is no click in this bar. A count-in always has one.
    pub(super) fn is_silent(self, bar: i32) -> bool {
        bar >= 0 && bar % self.round_bars() >= self.on_bars.into()
    }

    fn round_bars(self) -> i32 {
        i32::from(self.on_bars + self.off_bars)
    }
}

impl Default for Gaps {
    fn default() -> Self {
        Self::new(4, 0)
    }
}

impl From<[u8; 2]> for Gaps {
    fn from([on_bars, off_bars]: [u8; 2]) -> Self {
        Self::new(on_bars, off_bars)
    }
}

impl From<Gaps> for [u8; 2] {
    fn from(gaps: Gaps) -> Self {
        [gaps.on_bars, gaps.off_bars]
    }
}

/// What a player did without the click, against what they did with it just before.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct GapDrift {
    /// How much faster they played.
    pub tempo_percent: f64,
    /// How much later they were by the time that the click came back.
    pub late_ms: f64,
    /// How much later their off-beats fell, if they played enough of those.
    pub swing_ms: Option<f64>,
}

impl GapDrift {
    /// The median of each figure over several gaps.
    pub fn typical(gaps: &[Self]) -> Option<Self> {
        let of = |figure: fn(&Self) -> Option<f64>| {
            median(&mut gaps.iter().filter_map(figure).collect::<Vec<_>>())
        };
        Some(Self {
            tempo_percent: of(|gap| Some(gap.tempo_percent))?,
            late_ms: of(|gap| Some(gap.late_ms))?,
            swing_ms: of(|gap| gap.swing_ms),
        })
    }
}

/// Follows a player through each gap of the click. The meter cannot, since it goes by the clock.
#[derive(Debug, Default)]
pub struct GapWatcher {
    round: Option<Round>,
}

/// Some bars with the click, and the silence after them.
#[derive(Debug)]
struct Round {
    gaps: Gaps,
    /// Its first bar line, and the latest place in it.
    start: Position,
    now_quarters: f64,
    /// From the start on.
    strokes: Vec<f64>,
    /// As they were while the click sounded: the swing, and how late the on-beats were.
    reading: Option<Reading>,
    lags: Vec<f64>,
}

impl GapWatcher {
    /// Follows the transport and the meter's `reading`. Gives the drift of a gap that has just ended.
    #[must_use]
    pub fn follow(
        &mut self,
        clock: Clock,
        gaps: Gaps,
        reading: Option<Reading>,
    ) -> Option<GapDrift> {
        let position = clock.position().filter(|it| gaps.off_bars > 0 && it.bar() >= 0);
        let goes_on = |round: &Round, now: Position| {
            (round.gaps, round.start.tempo) == (gaps, now.tempo)
                && (round.now_quarters - 0.1..round.end_quarters()).contains(&now.quarters)
        };
        let ended = self.round.take_if(|round| !position.is_some_and(|now| goes_on(round, now)));
        if let Some(now) = position {
            let round = self.round.get_or_insert_with(|| Round::new(now, gaps));
            round.now_quarters = now.quarters;
            if !gaps.is_silent(now.bar()) {
                round.reading = reading;
            }
        }
        ended?.drift()
    }

    /// Takes the meter's next stroke.
    pub fn hear(&mut self, stroke: &PlacedStroke) {
        let Some((round, quarters)) = self.round.as_mut().zip(stroke.quarters) else { return };
        let quarters = quarters - round.start.quarters;
        if stroke.strength >= LEAST_STRENGTH
            && round.strokes.len() < MOST_STROKES
            && quarters < round.length()
        {
            round.strokes.push(quarters);
            let phase = stroke.phase.filter(|_| quarters < round.silence_quarters());
            let in_bar = round.in_bar(quarters);
            round.lags.extend(phase.map(|phase| (in_bar - phase + 0.5).rem_euclid(1.0) - 0.5));
        }
    }
}

impl Round {
    fn new(now: Position, gaps: Gaps) -> Self {
        let bars = f64::from(now.bar() % gaps.round_bars());
        let quarters = now.quarters - now.quarters_in_bar() - bars * now.signature.bar_quarters();
        let start = Position { quarters, ..now };
        Self {
            gaps,
            start,
            now_quarters: now.quarters,
            strokes: Vec::new(),
            reading: None,
            lags: Vec::new(),
        }
    }

    fn bar_quarters(&self) -> f64 {
        self.start.signature.bar_quarters()
    }

    fn in_bar(&self, quarters: f64) -> f64 {
        quarters.rem_euclid(self.bar_quarters())
    }

    fn silence_quarters(&self) -> f64 {
        f64::from(self.gaps.on_bars) * self.bar_quarters()
    }

    fn length(&self) -> f64 {
        f64::from(self.gaps.round_bars()) * self.bar_quarters()
    }

    fn end_quarters(&self) -> f64 {
        self.start.quarters + self.length()
    }

    /// `None` unless it was played to its end.
    fn drift(mut self) -> Option<GapDrift> {
        let (reading, silence) = (self.reading?, self.silence_quarters());
        let pair = reading.grid.pair_quarters();
        let lag = median(&mut self.lags)?;
        let Notes { on_beats, off_beats } = self.notes(lag, pair, reading.ratio.share());
        let (before, during) = on_beats.split_at(on_beats.partition_point(|it| it.0 < silence));
        let is_whole = during.last()?.0 >= self.length() - 2.0;
        if !is_whole || during.len() < FEWEST || before.is_empty() {
            return None;
        }
        let usual_lag = median(&mut before.iter().map(|it| it.1).collect::<Vec<_>>())?;
        let (slope, end_lag) = line(during, self.length());

        let share = |&(written, played): &(f64, f64)| {
            let next = on_beats.partition_point(|on_beat| on_beat.0 <= written);
            let [(from, early), (to, late)] =
                [*on_beats.get(next.checked_sub(1)?)?, *on_beats.get(next)?];
            let along = (played - from - early) * (to - from) / (to + late - from - early);
            Some((from + along - written) / pair)
        };
        let typical = |notes: &[(f64, f64)]| {
            let mut shares: Vec<_> = notes.iter().filter_map(share).collect();
            median(&mut shares).filter(|_| shares.len() >= FEWEST)
        };
        let (before, during) = off_beats.split_at(off_beats.partition_point(|it| it.0 < silence));
        let quarter_ms = 1e3 * self.start.tempo.quarter_s();
        Some(GapDrift {
            tempo_percent: 100.0 * (1.0 / (1.0 + slope) - 1.0),
            late_ms: (end_lag - usual_lag) * quarter_ms,
            swing_ms: typical(during)
                .zip(typical(before))
                .map(|(now, was)| (now - was) * pair * quarter_ms),
        })
    }

    /// Sorts the strokes into on-beats and off-beats, from `lag` on, wherever the player takes that.
    fn notes(&self, mut lag: f64, pair: f64, share: f64) -> Notes {
        let (mut notes, reach) = (Notes::default(), 0.5 * share.min(1.0 - share).min(0.3));
        for &played in &self.strokes {
            let own = played - lag + reach * pair;
            let (pairs, line) = (self.in_bar(own) / pair, own - self.in_bar(own));
            let (written, place) = (line + pairs.floor() * pair, pairs.fract() - reach);
            if place < reach && notes.on_beats.last().is_none_or(|last| last.0 < written) {
                notes.on_beats.push((written, played - written));
                // With the click, a player comes back to it.
                lag += if written >= self.silence_quarters() { PULL * place * pair } else { 0.0 };
            } else if (place - share).abs() < reach {
                notes.off_beats.push((written, played));
            }
        }
        notes
    }
}

/// Each note with the place of its pair: how late an on-beat is, and where an off-beat is.
#[derive(Default)]
struct Notes {
    on_beats: Vec<(f64, f64)>,
    off_beats: Vec<(f64, f64)>,
}

/// The slope of the least-squares line through `points`, and its height at `x`.
fn line(points: &[(f64, f64)], x: f64) -> (f64, f64) {
    let mean =
        |of: &dyn Fn(&(f64, f64)) -> f64| points.iter().map(of).sum::<f64>() / points.len() as f64;
    let (mean_x, mean_y) = (mean(&|it| it.0), mean(&|it| it.1));
    let slope = mean(&|it| (it.0 - mean_x) * (it.1 - mean_y)) / mean(&|it| (it.0 - mean_x).powi(2));
    (slope, mean_y + slope * (x - mean_x))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        meter::{Event, Meter, Method},
        synth::{self, Groove, Note},
    };

    const RATE: f64 = 24_000.0;

    /// The drifts of four bars of `groove`, and `silent_s` more at another `speed` and `ratio`.
    fn drifts(groove: Groove, (speed, ratio): (f64, f64), silent_s: f64) -> Vec<GapDrift> {
        let later =
            Groove { ratio: crate::Ratio::new(ratio).unwrap(), ..groove }.notes(silent_s * speed);
        let later =
            later.into_iter().map(|note| Note { time_s: 8.0 + note.time_s / speed, ..note });
        let notes: Vec<_> = groove.notes(8.0).into_iter().chain(later).collect();
        let (mut meter, mut watcher) = (Meter::new(RATE, Method::Best), GapWatcher::default());
        let mut drifts = Vec::new();
        for (index, block) in synth::render(&notes, 17.0, RATE).chunks(1200).enumerate() {
            let clock = groove.clock(0.05 * index as f64);
            drifts.extend(watcher.follow(clock, Gaps::new(4, 4), meter.status().1.window));
            meter.process(&[block], clock);
            for event in meter.events() {
                if let Event::Hit(stroke) = event {
                    watcher.hear(&stroke);
                }
            }
        }
        drifts
    }

    #[test]
    fn a_player_is_followed_through_a_gap_even_a_beat_away_from_the_click() {
        for groove in
            [Groove::shuffle(120.0, 1.6), Groove::ride(120.0, 1.6), Groove::funk(120.0, 1.6)]
        {
            for (speed, ratio) in [(1.0, 1.6), (1.06, 1.4), (0.97, 1.9)] {
                let groove = Groove { jitter_ms: 2.0, lag_ms: 25.0, ..groove };
                let [drift] = drifts(groove, (speed, ratio), 8.0)[..] else { panic!("{groove:?}") };
                let swing_ms =
                    (ratio / (1.0 + ratio) - 1.6 / 2.6) * 1e3 * groove.grid.pair_s(groove.tempo);
                assert!((drift.tempo_percent - 100.0 * (speed - 1.0)).abs() < 0.1, "{drift:?}");
                assert!((drift.late_ms - 8e3 * (1.0 / speed - 1.0)).abs() < 6.0, "{drift:?}");
                assert!((drift.swing_ms.unwrap() - swing_ms).abs() < 3.5, "{drift:?}, {swing_ms}");
            }
        }
    }

    #[test]
    fn a_gap_that_is_not_played_to_its_end_has_no_drift() {
        assert_eq!(drifts(Groove::shuffle(120.0, 1.6), (1.02, 1.6), 5.0), []);
    }
}
