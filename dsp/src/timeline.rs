//! The clock of a whole recording, which stands in for a host's transport.

use std::ops::Range;

use crate::{Clock, Position, Tempo, TimeSignature};

/// One beat of a recording: a quarter note, or the eighth or dotted quarter of an odd meter.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Beat {
    /// When it falls.
    pub time_s: f64,
    /// Its number in the bar, from 1, where that is known.
    pub number: Option<u8>,
}

/// What is known of musical time throughout a recording.
#[derive(Clone, Debug, PartialEq)]
pub struct Timeline {
    /// Each clock holds from its time to the next one's. The first also holds before its time.
    /// Never empty, and in rising order.
    clocks: Vec<(f64, Clock)>,
}

impl Timeline {
    /// One clock throughout, given as it stands at `time_s`.
    pub fn steady(clock: Clock, time_s: f64) -> Self {
        Self { clocks: vec![(time_s, clock)] }
    }

    /// A grid through `beats`, which are in rising order. It runs on past both ends at the nearest
    /// tempo. Fewer than two beats give no clock.
    pub fn through(beats: &[Beat]) -> Self {
        if beats.len() < 2 {
            return Self::steady(Clock::Unknown, 0.0);
        }
        let is_downbeat = |index: &usize| beats[*index].number == Some(1);
        let downbeats: Vec<usize> = (0..beats.len()).filter(is_downbeat).collect();
        let lengths = lengths_in_quarters(beats, &downbeats);
        let sums =
            lengths.iter().scan(0.0, |sum, length| Some(std::mem::replace(sum, *sum + length)));
        let places: Vec<f64> = sums.collect();
        let clocks = beats.windows(2).enumerate().map(|(index, pair)| {
            let tempo = Tempo::nearest((pair[1].time_s - pair[0].time_s) / lengths[index]);
            let mut position = Position::new(tempo, places[index]);
            // Beats outside the whole bars take the length of the nearest whole one.
            let bar = downbeats.partition_point(|&downbeat| downbeat <= index).saturating_sub(1);
            let bar = bar.min(downbeats.len().saturating_sub(2));
            if let Some(&start) = downbeats.get(bar) {
                position.bar_start_quarters = places[start];
                position.signature = (downbeats.get(bar + 1))
                    .and_then(|&end| match (2.0 * (places[end] - places[start])) as i32 {
                        eighths if eighths % 2 == 1 => TimeSignature::new(eighths, 8),
                        eighths => TimeSignature::new(eighths / 2, 4),
                    })
                    .unwrap_or(TimeSignature::COMMON);
            }
            (pair[0].time_s, Clock::Running(position))
        });
        Self { clocks: clocks.collect() }
    }

    /// The same grid, in the bars that most of these `beats` agree on. They may have been found at
    /// another tempo.
    pub fn with_bars_of(mut self, beats: &[Beat]) -> Self {
        let ends = beats.windows(2).filter(|pair| pair[1].number == Some(1));
        let lengths: Vec<u8> = ends.filter_map(|pair| pair[0].number).collect();
        let count = |length: &u8| lengths.iter().filter(|it| *it == length).count();
        let length = i32::from([7, 5, 3, 4].into_iter().max_by_key(count).unwrap_or(4));
        let mut votes = vec![0; length as usize];
        for beat in beats.iter().filter(|beat| beat.number == Some(1)) {
            if let Some(position) = self.at(beat.time_s) {
                votes[(position.quarters.round() as i32).rem_euclid(length) as usize] += 1;
            }
        }
        let first = (0..votes.len()).rev().max_by_key(|&beat| votes[beat]).unwrap_or(0);
        for (_, clock) in &mut self.clocks {
            if let (Clock::Running(position), Some(meter)) = (clock, TimeSignature::new(length, 4))
            {
                (position.bar_start_quarters, position.signature) = (first as f64, meter);
            }
        }
        self
    }

    /// Whether a recording of `duration_s` is a loop: short, and whole bars from a beat.
    pub fn is_loop(&self, duration_s: f64) -> bool {
        /// Sixteen slow bars.
        const LONGEST_S: f64 = 64.0;
        /// How far from a beat it may begin, and from a whole bar it may end. Loops that were cut by
        /// ear are often a little short.
        const START_S: f64 = 0.02;
        const END_QUARTERS: f64 = 0.25;
        let Some((start, end)) = self.at(0.0).zip(self.at(duration_s)) else { return false };
        let off_beat_s = (start.quarters - start.quarters.round()) * start.tempo.quarter_s();
        let (quarters, bar) = (end.quarters - start.quarters, start.signature.bar_quarters());
        // A loop may also be a part of one bar.
        let unit = if quarters < bar { 1.0 } else { bar };
        let off_bar = quarters - (quarters / unit).round().max(1.0) * unit;
        duration_s <= LONGEST_S && off_beat_s.abs() < START_S && off_bar.abs() < END_QUARTERS
    }

    /// The place in the song at `time_s`, if the clock runs.
    pub(crate) fn at(&self, time_s: f64) -> Option<Position> {
        let index = self.clocks[1..].partition_point(|&(since_s, _)| since_s <= time_s);
        let (since_s, clock) = self.clocks[index];
        clock.after(time_s - since_s).position()
    }

    /// Cuts the samples `frames` where the tempo changes, and gives each part its clock.
    pub fn blocks(
        &self,
        frames: Range<u64>,
        sample_rate: f64,
    ) -> impl Iterator<Item = (Range<u64>, Clock)> {
        let first_frame = move |time_s: f64| (time_s * sample_rate).ceil() as u64;
        let mut start = frames.start;
        std::iter::from_fn(move || {
            if start >= frames.end {
                return None;
            }
            let later = &self.clocks[1..];
            let index = later.partition_point(|&(time_s, _)| first_frame(time_s) <= start);
            let change = later.get(index).map_or(u64::MAX, |&(time_s, _)| first_frame(time_s));
            let (since_s, clock) = self.clocks[index];
            let block = start..change.min(frames.end);
            start = block.end;
            let clock = clock.after(block.start as f64 / sample_rate - since_s);
            Some((block, clock))
        })
    }
}

/// Each is 1, but for the beats of half or one and a half that bar after bar has in the same places.
fn lengths_in_quarters(beats: &[Beat], downbeats: &[usize]) -> Vec<f64> {
    /// How far from such a length a beat may be.
    const SLACK: f64 = 0.15;
    let pattern = |bar: &[usize]| -> Option<Vec<f64>> {
        let steps_s = beats[bar[0]..=bar[1]].windows(2).map(|pair| pair[1].time_s - pair[0].time_s);
        let mut sorted_s: Vec<f64> = steps_s.clone().collect();
        sorted_s.sort_by(f64::total_cmp);
        // The lower middle one, since the unit has to be a length that occurs.
        let lengths = steps_s.map(|step_s| step_s / sorted_s[(sorted_s.len() - 1) / 2]);
        lengths
            .map(|length| [0.5, 1.0, 1.5].into_iter().find(|it| (it - length).abs() < SLACK))
            .collect()
    };
    let patterns: Vec<_> = downbeats.windows(2).map(pattern).collect();
    let mut lengths = vec![1.0; beats.len()];
    for (bar, pair) in patterns.windows(2).enumerate() {
        if let [Some(first), Some(second)] = pair
            && first == second
        {
            // The bars that are cut off at either end are like their neighbours.
            let start =
                if bar == 0 { downbeats[0].saturating_sub(first.len()) } else { downbeats[bar] };
            let end = downbeats[bar + 2] + if bar + 2 == patterns.len() { first.len() } else { 0 };
            for index in start..end.min(beats.len()) {
                lengths[index] = first[(index + first.len() - downbeats[bar]) % first.len()];
            }
        }
    }
    lengths
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_follow_the_beats_and_run_on_past_both_ends() {
        let beats = [(1.0, 3), (1.5, 1), (2.5, 2), (3.0, 3), (3.5, 1)]
            .map(|(time_s, number)| Beat { time_s, number: Some(number) });
        let blocks: Vec<_> = (Timeline::through(&beats).blocks(0..500, 100.0))
            .map(|(frames, clock)| (frames, clock.position().unwrap()))
            .map(|(frames, at)| (frames, at.tempo.bpm(), at.quarters, at.quarters_in_bar()))
            .collect();
        let expected = [
            (0..150, 120.0, -2.0, 0.0),
            (150..250, 60.0, 1.0, 0.0),
            (250..300, 120.0, 2.0, 1.0),
            (300..500, 120.0, 3.0, 2.0),
        ];
        assert_eq!(blocks, expected);
    }

    #[test]
    fn a_grid_takes_the_commonest_bar_of_the_beats_that_were_found() {
        for (bars, meter) in [([5, 5, 5, 5], "5/4"), ([3, 3, 3, 4], "3/4")] {
            let numbers = bars.into_iter().flat_map(|bar| 1..=bar).chain([1]);
            let beat = |(number, n)| Beat { time_s: 0.5 * f64::from(n), number: Some(number) };
            let found: Vec<_> = numbers.zip(1..).map(beat).collect();
            let bare: Vec<_> = found.iter().map(|&it| Beat { number: None, ..it }).collect();
            let at = Timeline::through(&bare).with_bars_of(&found).at(0.5).unwrap();
            assert_eq!((at.signature.to_string(), at.quarters_in_bar()), (meter.into(), 0.0));
        }
    }

    #[test]
    fn the_short_or_long_beat_of_an_odd_meter_leaves_the_tempo_alone() {
        for bar_s in [&[0.0, 0.5, 1.0, 1.5][..], &[0.0, 0.75, 1.25]] {
            let beat = |index: usize| Beat {
                time_s: 1.75 * (index / bar_s.len()) as f64 + bar_s[index % bar_s.len()],
                number: Some((index % bar_s.len()) as u8 + 1),
            };
            let timeline = Timeline::through(&(1..19).map(beat).collect::<Vec<_>>());
            for eighth in 3..30 {
                let at = timeline.at(0.25 * f64::from(eighth)).unwrap();
                assert_eq!((at.tempo.bpm(), at.signature.to_string()), (120.0, "7/8".into()));
                assert_eq!(at.quarters_in_bar(), f64::from(eighth % 7) / 2.0);
            }
        }
    }
}
