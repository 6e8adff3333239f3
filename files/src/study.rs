//! Measures a passage of a record for a student, with its picture.

use std::{ops::Range, path::Path};

use swingscope_dsp::{
    Beat, Clock, GridChoice, Timeline,
    beats::{Guess, Style, TempoFollower, Tracker},
    meter::{Analysis, Findings, Method},
    practice::{Passage, Record},
};

use crate::{AudioReader, Error, Progress, audio, beats};

/// The length of one peak of the picture.
const PEAK_S: f64 = 0.01;

/// What a passage of a record comes to.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Study {
    /// Its swing. Times count from the start of the passage.
    pub findings: Findings,
    /// Its picture.
    pub record: Record,
}

/// Measures a `passage` of the audio file at `path`.
pub fn study(
    path: &Path,
    passage: &Passage,
    grid: GridChoice,
    progress: Progress,
) -> Result<Study, Error> {
    let reader = AudioReader::open(path)?;
    let rate = f64::from(reader.format().sample_rate);
    let span_s = passage.span_s.clone().unwrap_or(0.0..f64::INFINITY);
    let span = (span_s.start * rate) as u64..(span_s.end * rate) as u64;

    let mut follower = passage.tempo.map(|tempo| TempoFollower::new(rate, tempo, grid));
    let mut tracker = Tracker::new(rate, Style::General);
    let (mut peaks, mut frames) = (Peaks::new(rate), 0);
    reader.stream(&mut |done| progress(0.5 * done), |block| {
        peaks.push(block);
        let part = within(block, &span, &mut frames);
        match &mut follower {
            Some(follower) => follower.push(&part),
            None => tracker.push(&part),
        }
    })?;
    let duration_s = frames as f64 / rate;

    let stated = audio::stated_time(path).filter(|_| *passage == Passage::default());
    let (beats, guess): (Vec<Beat>, _) = match (follower, stated) {
        (Some(follower), _) => (follower.finish(), None),
        (None, Some((tempo, meter))) => {
            (beats::stated(tempo, meter, duration_s).beats, Some(Guess::certain(tempo)))
        }
        (None, None) => tracker
            .finish_with_guess()
            .map(|(pulse, guess)| (pulse.beats, Some(guess)))
            .unwrap_or_default(),
    };
    let timeline = match passage.tempo {
        Some(tempo) => Timeline::steady(Clock::Free(tempo), 0.0),
        None => Timeline::through(&beats),
    };
    let (mut analysis, mut frames) = (Analysis::new(rate, timeline, Method::Best, grid), 0);
    AudioReader::open(path)?.stream(&mut |done| progress(0.5 + 0.5 * done), |block| {
        analysis.push(&within(block, &span, &mut frames));
    })?;
    let mut record = Record::new(&peaks.all, duration_s, passage.clone(), &beats);
    let findings = analysis.conclude();
    (record.guess, record.has_swing) = (guess, findings.report.overall.is_some());
    Ok(Study { findings, record })
}

/// The part of a `block` that lies in `span`. It comes after so many `frames`, which it adds to.
fn within<'a>(block: &[&'a [f32]], span: &Range<u64>, frames: &mut u64) -> Vec<&'a [f32]> {
    let (first, len) = (*frames, block[0].len() as u64);
    let [start, end] = [span.start, span.end].map(|it| it.saturating_sub(first).min(len) as usize);
    *frames += len;
    block.iter().map(|channel| &channel[start..end.max(start)]).collect()
}

struct Peaks {
    all: Vec<f32>,
    /// The frames in each, and those that the last still has room for.
    frames: usize,
    room: usize,
}

impl Peaks {
    fn new(sample_rate: f64) -> Self {
        Self { all: Vec::new(), frames: (PEAK_S * sample_rate) as usize, room: 0 }
    }

    fn push(&mut self, block: &[&[f32]]) {
        let mut done = 0;
        while done < block[0].len() {
            let earlier = if self.room == 0 { None } else { self.all.pop() };
            let room = earlier.map_or(self.frames, |_| self.room);
            let part = done..block[0].len().min(done + room);
            let samples = block.iter().flat_map(|channel| &channel[part.clone()]);
            self.all
                .push(samples.fold(earlier.unwrap_or(0.0), |peak, sample| peak.max(sample.abs())));
            (self.room, done) = (room - part.len(), part.end);
        }
    }
}
