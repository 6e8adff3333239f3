//! The tracker for whole recordings.

use super::{
    Guess, Pulse, Style, bars,
    breakbeat::{Breakbeat, Cues},
    candidate::Jury,
    front_end::FrontEnd,
    grid::{self, Attack},
    harmony::Harmony,
    loops::{self, Loop},
    meters::{self, Meter},
    path::{Path, TIGHTNESS},
    rise::Rises,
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
/// The nats in favour of bar one at the very start of a loop that has a tail.
const START_WEIGHT: f32 = 4.0;

/// Finds the beats of a recording that is pushed in blocks of any size.
///
/// It keeps no audio, only 5 to 8 kB of features for each second.
pub struct Tracker {
    front_end: FrontEnd,
    pub(super) rises: Rises,
    bar_cues: BarCues,
}

/// The times of two or more beats, and their numbers.
type Count = (Vec<f64>, Vec<u8>);

/// What each style finds its bars by.
enum BarCues {
    General(Box<Harmony>),
    Breakbeat(Box<Breakbeat>),
}

impl Tracker {
    /// A tracker that has heard nothing yet.
    pub fn new(sample_rate: f64, style: Style) -> Self {
        crate::check_rate(sample_rate);
        let bar_cues = match style {
            Style::General => BarCues::General(Box::new(Harmony::new())),
            Style::Breakbeat => BarCues::Breakbeat(Box::new(Breakbeat::new())),
        };
        Self { front_end: FrontEnd::new(sample_rate), rises: Rises::default(), bar_cues }
    }

    /// Hears the next block. Samples that are not finite count as silence.
    pub fn push(&mut self, channels: &[&[f32]]) {
        self.front_end.process(channels, |heard| {
            self.rises.frames.extend(heard.frames.iter().map(|(_, rise)| rise));
            self.rises.mark(0, heard.hits);
            match &mut self.bar_cues {
                BarCues::General(harmony) => harmony.push(heard.decimated),
                BarCues::Breakbeat(breakbeat) => breakbeat.push(&heard),
            }
        });
    }

    /// The beats of all that was pushed, or `None` if it has no pulse.
    pub fn finish(self) -> Option<Pulse> {
        Some(self.finish_with_guess()?.0)
    }

    /// The same, and how sure their tempo is.
    pub fn finish_with_guess(self) -> Option<(Pulse, Guess)> {
        let (curve, salience) = (self.tempo_curve(), Salience::of(&self.rises));
        let tracked = curve.and_then(|curve| Some((self.count(&salience, &curve)?, curve.votes())));
        let ((times_s, numbers), votes) = tracked.or_else(|| self.count_short_loop(&salience))?;
        let tempo = Tempo::nearest(grid::typical_period_s(&times_s));
        let beat = |(&time_s, number)| Beat { time_s, number: Some(number) };
        let beats = times_s.iter().zip(numbers).map(beat).collect();
        Some((Pulse { tempo, beats }, Guess::new(tempo, votes)))
    }

    #[cfg(feature = "train")]
    pub(super) fn downbeats_s(&self, cues: Cues) -> Option<Vec<f64>> {
        let BarCues::Breakbeat(breakbeat) = &self.bar_cues else { return None };
        let attacks = self.attacks(&Salience::of(&self.rises), &self.tempo_curve()?, cues)?;
        Some(breakbeat.downbeats_s(&grid::smooth(&attacks), cues))
    }

    fn style(&self) -> Style {
        match self.bar_cues {
            BarCues::General(_) => Style::General,
            BarCues::Breakbeat(_) => Style::Breakbeat,
        }
    }

    fn count(&self, salience: &Salience, curve: &TempoCurve) -> Option<Count> {
        let attacks = self.attacks(salience, curve, Cues::ALL)?;
        let mut times_s = grid::smooth(&attacks);
        let meters = match self.style() {
            Style::General => meters::of(&times_s, salience),
            Style::Breakbeat => vec![(4, 0.0)],
        };
        if let Some(whole) = Loop::fitting(&attacks, self.front_end.now_s())
            && let Some(beats_in_bar) = whole.beats_in_bar(&meters)
        {
            return (curve.clarity() >= LEAST_LOOP_CLARITY)
                .then(|| from_one(whole.times_s(), beats_in_bar));
        }
        if curve.clarity() < LEAST_CLARITY {
            return None;
        }
        let numbers = match &self.bar_cues {
            BarCues::Breakbeat(breakbeat) => breakbeat.numbers(&times_s),
            BarCues::General(harmony) => {
                let played = loops::before_the_tail(&times_s, salience);
                times_s.truncate(played.unwrap_or(times_s.len()));
                let mut evidence = bars::evidence(&times_s, harmony, salience);
                evidence[0] += played.map_or(0.0, |_| START_WEIGHT);
                bars::numbers(&evidence, &meters)
            }
        };
        Some((times_s, numbers))
    }

    /// The count of a loop that is too short to repeat, with the votes for its tempo. Half and double
    /// fit it as well, and only habit speaks against them.
    fn count_short_loop(&self, salience: &Salience) -> Option<(Count, Vec<(f32, f32)>)> {
        let short = Loop::short(salience, self.front_end.now_s())?;
        let mut times_s = short.times_s();
        // One beat gives no tempo, so it is given the first of its next round.
        times_s.resize(times_s.len().max(2), short.beat_s);
        let vote = |octaves: f32| {
            let from_usual = (0.5 / short.beat_s as f32).log2() + octaves;
            (octaves * std::f32::consts::LN_2, (-2.2 * from_usual * from_usual).exp())
        };
        Some((from_one(times_s, 4), [0.0, -1.0, 1.0].map(vote).into()))
    }

    /// The attacks of two or more beats along `curve`.
    fn attacks(&self, salience: &Salience, curve: &TempoCurve, cues: Cues) -> Option<Vec<Attack>> {
        let attacks = match &self.bar_cues {
            BarCues::General(_) => {
                let mut marked = salience.beat.clone();
                curve.mark_phases(&mut marked);
                self.track(&marked, salience, curve, 1.0)?
            }
            BarCues::Breakbeat(breakbeat) => {
                let eighths = self.track(&salience.beat, salience, curve, 0.5)?;
                Attack::at(&breakbeat.beats(&grid::smooth(&eighths), salience, cues), salience)
            }
        };
        (attacks.len() >= 2).then_some(attacks)
    }

    fn tempo_curve(&self) -> Option<TempoCurve> {
        let (duration_s, jury) = (self.front_end.now_s(), Jury::new(self.style()));
        let meters: &[Meter] = match self.style() {
            Style::General => &[(4, 0.0), (3, 0.0)],
            Style::Breakbeat => &[(4, 0.0)],
        };
        TempoCurve::through(&self.rises, |section| {
            let mut candidates = jury.candidates(section);
            for candidate in candidates.iter_mut().filter(|_| duration_s <= SECTION_S) {
                let fitting = Loop::fitting(&Attack::at(&candidate.beats, section), duration_s);
                if fitting.and_then(|whole| whole.beats_in_bar(meters)).is_some() {
                    candidate.score += LOOP_WEIGHT;
                }
            }
            candidates
        })
    }

    /// Two or more attacks on the `heights`, `beats` apart, from where the sound begins to its end.
    fn track(
        &self,
        heights: &[f32],
        salience: &Salience,
        curve: &TempoCurve,
        beats: f32,
    ) -> Option<Vec<Attack>> {
        let period_at = |frame| beats * curve.period_at(frame);
        let mut marks = Path::best(heights, period_at, TIGHTNESS).marks;
        let sounding = self.rises.sounding();
        marks.retain(|mark| sounding.contains(mark));
        (marks.len() >= 2).then(|| Attack::at(&marks, salience))
    }
}

/// Numbers the beats of a loop, which is cut on a bar line.
fn from_one(times_s: Vec<f64>, beats_in_bar: usize) -> Count {
    let numbers = (0..times_s.len()).map(|beat| (beat % beats_in_bar + 1) as u8).collect();
    (times_s, numbers)
}
