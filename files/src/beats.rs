//! Finds the beats of a file, with or without a known tempo.

use std::path::Path;

use swingscope_dsp::{
    Beat, Tempo,
    beats::{Pulse, Style, Tracker},
};

use crate::{AudioReader, Error, Progress, Warning};

/// With a known tempo, a file is tracked in sections this long, so that memory stays bounded.
const SECTION_S: f64 = 300.0;
/// How far the tempo that is heard may lie from the one that was given.
const TEMPO_TOLERANCE: f64 = 0.08;

/// The beats of the audio file at `path`, if it has a pulse, and what was wrong with the file.
pub fn find_beats(
    path: &Path,
    style: Style,
    progress: Progress,
) -> Result<(Option<Pulse>, Vec<Warning>), Error> {
    let reader = AudioReader::open(path)?;
    let mut tracker = Tracker::new(reader.format().sample_rate.into(), style);
    let warnings = reader.stream(progress, |block| tracker.push(block))?;
    Ok((tracker.finish(), warnings))
}

/// The beats of a file that runs at about `tempo`. Empty if none are heard at that tempo.
pub(crate) fn find_beats_at(
    path: &Path,
    tempo: Tempo,
    progress: Progress,
) -> Result<Vec<Beat>, Error> {
    let reader = AudioReader::open(path)?;
    let sample_rate = f64::from(reader.format().sample_rate);
    let new_tracker = || Tracker::new(sample_rate, Style::General);
    let mut beats = Vec::new();
    let mut close = |tracker: Tracker, start_s: f64| {
        let times_s = tracker.finish().and_then(|pulse| at_level(&pulse, tempo));
        for time_s in times_s.into_iter().flatten() {
            append(&mut beats, start_s + time_s, tempo);
        }
    };
    let (mut tracker, mut start, mut end) = (new_tracker(), 0, 0);
    reader.stream(progress, |block| {
        tracker.push(block);
        end += block[0].len() as u64;
        if (end - start) as f64 >= SECTION_S * sample_rate {
            close(std::mem::replace(&mut tracker, new_tracker()), start as f64 / sample_rate);
            start = end;
        }
    })?;
    close(tracker, start as f64 / sample_rate);
    Ok(beats)
}

/// The times of `pulse`, thinned or filled in where it was heard at twice or half of `tempo`.
fn at_level(pulse: &Pulse, tempo: Tempo) -> Option<Vec<f64>> {
    let is_near =
        |factor: f64| (pulse.tempo.bpm() / tempo.bpm() / factor - 1.0).abs() < TEMPO_TOLERANCE;
    let times_s = pulse.beats.iter().map(|beat| beat.time_s);
    if let Some(stride) = (1..=4).find(|&stride| is_near(stride as f64)) {
        // The downbeats tell the true beats from the notes between them.
        let downbeats = |first: &usize| {
            let beats = pulse.beats.iter().skip(*first).step_by(stride);
            beats.filter(|beat| beat.number == Some(1)).count()
        };
        let first = (0..stride).rev().max_by_key(downbeats)?;
        return Some(times_s.skip(first).step_by(stride).collect());
    }
    // `append` fills in the beats that lie between these.
    (2..=4).any(|parts| is_near(1.0 / f64::from(parts))).then(|| times_s.collect())
}

/// Adds a beat, and those that are missing before it.
fn append(beats: &mut Vec<Beat>, time_s: f64, tempo: Tempo) {
    let Some(last_s) = beats.last().map(|beat| beat.time_s) else {
        return beats.push(Beat { time_s, number: None });
    };
    let steps = ((time_s - last_s) / tempo.quarter_s()).round();
    let step = |step: u32| last_s + (time_s - last_s) * f64::from(step) / steps;
    beats.extend((1..=steps as u32).map(|index| Beat { time_s: step(index), number: None }));
}

#[cfg(test)]
mod tests {
    use super::*;

    fn beats_at_60_bpm(heard_bpm: f64, numbers: &[u8]) -> Option<Vec<f64>> {
        let heard = Tempo::new(heard_bpm).unwrap();
        let beat = |(index, &number)| Beat {
            time_s: f64::from(index) * heard.quarter_s(),
            number: Some(number),
        };
        let pulse = Pulse { tempo: heard, beats: (0u8..).zip(numbers).map(beat).collect() };
        let (tempo, mut beats) = (Tempo::new(60.0).unwrap(), Vec::new());
        at_level(&pulse, tempo)?.into_iter().for_each(|time_s| append(&mut beats, time_s, tempo));
        Some(beats.iter().map(|beat| beat.time_s).collect())
    }

    #[test]
    fn beats_heard_at_another_level_are_brought_to_the_given_tempo() {
        assert_eq!(beats_at_60_bpm(120.0, &[4, 1, 2, 3, 4, 1]).unwrap(), [0.5, 1.5, 2.5]);
        assert_eq!(beats_at_60_bpm(30.0, &[1, 2, 3]).unwrap(), [0.0, 1.0, 2.0, 3.0, 4.0]);
        assert_eq!(beats_at_60_bpm(80.0, &[1, 2, 3]), None);
    }
}
