//! The tracker for whole recordings.

use super::{
    Pulse, Style, bars,
    breakbeat::Breakbeat,
    candidate::{Candidate, TIGHTNESS},
    front_end::FrontEnd,
    grid::{self, Attack},
    harmony::Harmony,
    loops::Loop,
    path::Path,
    periodicity::Periodicity,
    rise::{self, Rise},
    salience::Salience,
    sections::{SECTION_S, TempoCurve},
};
use crate::{Beat, Tempo};

/// The clarity that makes a pulse. Speech and drums struck at random stay below it.
const LEAST_CLARITY: f32 = 0.28;
/// One bar is too short to repeat clearly, but that it fills the recording is evidence too.
const LEAST_LOOP_CLARITY: f32 = 0.1;
/// The nats in favour of a tempo at which a short recording is whole bars.
const LOOP_WEIGHT: f32 = 4.0;

/// Finds the beats of a recording that is pushed in blocks of any size.
///
/// It keeps no audio, only 7 to 10 kB of features for each second.
pub struct Tracker {
    front_end: FrontEnd,
    rises: Vec<Rise>,
    bar_cues: BarCues,
}

/// What each style finds its bars by.
enum BarCues {
    General(Box<Harmony>),
    Breakbeat(Box<Breakbeat>),
}

impl Tracker {
    /// A tracker that has heard nothing yet.
    pub fn new(sample_rate: f64, style: Style) -> Self {
        let bar_cues = match style {
            Style::General => BarCues::General(Box::new(Harmony::new())),
            Style::Breakbeat => BarCues::Breakbeat(Box::new(Breakbeat::new())),
        };
        Self { front_end: FrontEnd::new(sample_rate), rises: Vec::new(), bar_cues }
    }

    /// Hears the next block. Samples that are not finite count as silence.
    pub fn push(&mut self, channels: &[&[f32]]) {
        self.front_end.process(channels, |heard| {
            self.rises.extend(heard.frames.iter().map(|(_, rise)| rise));
            rise::mark(&mut self.rises, 0, heard.hits);
            match &mut self.bar_cues {
                BarCues::General(harmony) => harmony.push(heard.decimated),
                BarCues::Breakbeat(breakbeat) => breakbeat.push(&heard),
            }
        });
    }

    /// The beats of all that was pushed, or `None` if it has no pulse.
    pub fn finish(self) -> Option<Pulse> {
        let salience = Salience::of(&self.rises);
        let (times_s, whole_bars) = self.beats_s(&salience)?;
        let numbers = match (whole_bars, &self.bar_cues) {
            (Some(whole_bars), _) => whole_bars.numbers(),
            (None, BarCues::Breakbeat(breakbeat)) => breakbeat.numbers(&times_s),
            (None, BarCues::General(harmony)) => {
                bars::numbers(&bars::evidence(&times_s, harmony, &salience), self.meters())
            }
        };
        let beat = |(&time_s, number)| Beat { time_s, number: Some(number) };
        Some(Pulse {
            tempo: Tempo::nearest(grid::typical_period_s(&times_s)),
            beats: times_s.iter().zip(numbers).map(beat).collect(),
        })
    }

    #[cfg(feature = "train")]
    pub(super) fn downbeats_s(&self, cues: super::breakbeat::Cues) -> Option<Vec<f64>> {
        let BarCues::Breakbeat(breakbeat) = &self.bar_cues else { return None };
        Some(breakbeat.downbeats_s(&self.beats_s(&Salience::of(&self.rises))?.0, cues))
    }

    fn style(&self) -> Style {
        match self.bar_cues {
            BarCues::General(_) => Style::General,
            BarCues::Breakbeat(_) => Style::Breakbeat,
        }
    }

    fn meters(&self) -> &'static [usize] {
        match self.style() {
            Style::General => &[4, 3],
            Style::Breakbeat => &[4],
        }
    }

    /// The times of two or more beats, and the loop that they make, if any.
    fn beats_s(&self, salience: &Salience) -> Option<(Vec<f64>, Option<Loop>)> {
        let curve = self.tempo_curve()?;
        let attacks = match &self.bar_cues {
            BarCues::General(_) => self.track(salience, &curve, 1.0)?,
            BarCues::Breakbeat(breakbeat) => {
                let eighths = self.track(salience, &curve, 0.5)?;
                Attack::at(&breakbeat.beats(&grid::smooth(&eighths), salience), salience)
            }
        };
        if attacks.len() < 2 {
            return None;
        }
        match Loop::fitting(&attacks, self.front_end.now_s(), self.meters()) {
            Some(whole_bars) => (curve.clarity() >= LEAST_LOOP_CLARITY)
                .then(|| (whole_bars.times_s(), Some(whole_bars))),
            None => (curve.clarity() >= LEAST_CLARITY).then(|| (grid::smooth(&attacks), None)),
        }
    }

    fn tempo_curve(&self) -> Option<TempoCurve> {
        let duration_s = self.front_end.now_s();
        let periodicity = Periodicity::new();
        TempoCurve::through(&self.rises, |section| {
            let mut candidates = Candidate::all(section, &periodicity, self.style());
            for candidate in candidates.iter_mut().filter(|_| duration_s <= SECTION_S) {
                let attacks = Attack::at(&candidate.beats, section);
                if Loop::fitting(&attacks, duration_s, self.meters()).is_some() {
                    candidate.score += LOOP_WEIGHT;
                }
            }
            candidates
        })
    }

    /// Two or more attacks, `beats` apart, from where the sound begins to where it ends.
    fn track(&self, salience: &Salience, curve: &TempoCurve, beats: f32) -> Option<Vec<Attack>> {
        let period_at = |frame| beats * curve.period_at(frame);
        let mut marks = Path::best(&salience.beat, period_at, TIGHTNESS).marks;
        let sounding = rise::sounding(&self.rises);
        marks.retain(|mark| sounding.contains(mark));
        (marks.len() >= 2).then(|| Attack::at(&marks, salience))
    }
}
