//! The tracker for whole recordings.

use super::{
    Pulse, Style, bars,
    candidate::{Candidate, TIGHTNESS},
    grid::{self, Attack},
    harmony::Harmony,
    loops::Loop,
    path::Path,
    rise::{Rise, RiseDetector, frames},
    salience::Salience,
    sections::TempoCurve,
    series::max,
};
use crate::{
    Beat, Tempo,
    onset::{Decimator, MelSpectrogram, StereoFold},
};

/// Finds the beats of a recording that is pushed in blocks of any size.
///
/// It keeps no audio, only about 5 kB of features for each second.
pub struct Tracker {
    style: Style,
    sample_rate: f64,
    samples: u64,
    fold: StereoFold,
    decimator: Decimator,
    mel: MelSpectrogram,
    detector: RiseDetector,
    rises: Vec<Rise>,
    harmony: Harmony,
}

impl Tracker {
    /// A tracker that has heard nothing yet.
    pub fn new(sample_rate: f64, style: Style) -> Self {
        Self {
            style,
            sample_rate,
            samples: 0,
            fold: StereoFold::new(),
            decimator: Decimator::new(sample_rate),
            mel: MelSpectrogram::new(),
            detector: RiseDetector::new(),
            rises: Vec::new(),
            harmony: Harmony::new(),
        }
    }

    /// Hears the next block. Samples that are not finite count as silence.
    pub fn push(&mut self, channels: &[&[f32]]) {
        self.fold.process(channels, |left, right| {
            self.samples += left.len() as u64;
            let decimated = self.decimator.process(left, right);
            self.harmony.push(decimated);
            self.mel.process(decimated, |frame| {
                self.rises.extend(self.detector.process(&frame.level_db))
            });
        });
    }

    /// The beats of all that was pushed, or `None` if it has no pulse.
    pub fn finish(self) -> Option<Pulse> {
        let salience = Salience::of(&self.rises);
        let (times_s, whole_bars) = self.beat_times(&salience)?;
        let numbers = match whole_bars {
            Some(Loop { beats, beats_in_bar }) => {
                (0..beats).map(|beat| (beat % beats_in_bar + 1) as u8).collect()
            }
            None => {
                bars::numbers(&bars::evidence(&times_s, &self.harmony, &salience), self.meters())
            }
        };
        let beat = |(&time_s, number)| Beat { time_s, number: Some(number) };
        Some(Pulse {
            tempo: Tempo::nearest(grid::typical_period_s(&times_s)),
            beats: times_s.iter().zip(numbers).map(beat).collect(),
        })
    }

    fn meters(&self) -> &'static [usize] {
        match self.style {
            Style::General => &[4, 3],
            Style::Breakbeat => &[4],
        }
    }

    fn beat_times(&self, salience: &Salience) -> Option<(Vec<f64>, Option<Loop>)> {
        let duration_s = self.samples as f64 / self.sample_rate;
        let curve = TempoCurve::of(&self.rises, self.style, |_: &Candidate| 0.0)?;
        let path = Path::best(&salience.beat, |frame| curve.period_at(frame), TIGHTNESS);
        let beats = self.while_sounding(&path.marks);
        if beats.len() < 2 {
            return None;
        }
        let attacks = Attack::at(beats, &salience.beat);
        let whole_bars = Loop::fitting(&attacks, duration_s, self.meters());
        let mut times_s = match whole_bars {
            Some(Loop { beats, .. }) => {
                (0..beats).map(|beat| duration_s * beat as f64 / beats as f64).collect()
            }
            None => grid::smooth(&attacks),
        };
        times_s[0] = times_s[0].max(0.0);
        Some((times_s, whole_bars))
    }

    /// `beats` without those in the silence before and after the music.
    fn while_sounding<'a>(&self, beats: &'a [usize]) -> &'a [usize] {
        /// 40 dB down, as loudness is the root of amplitude.
        const SILENT: f32 = 0.1;
        let least = SILENT * max(self.rises.iter().map(|rise| rise.loudness));
        let sounds = |rise: &Rise| rise.loudness > least;
        let first = self.rises.iter().position(sounds).unwrap_or(0).saturating_sub(frames(0.05));
        let last = self.rises.iter().rposition(sounds).unwrap_or(0);
        &beats[beats.partition_point(|&beat| beat < first)
            ..beats.partition_point(|&beat| beat <= last)]
    }
}
