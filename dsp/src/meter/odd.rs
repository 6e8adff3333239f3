//! Notices a meter such as 7/8, in which a clock that counts whole beats takes every second bar's
//! on-beats for off-beats.

use super::window::Window;
use crate::{TimeSignature, groove::Stroke, hits::Drum};

/// The bars that are looked for, and the beats after which a usual pattern comes round again.
const EIGHTHS: [i32; 4] = [5, 7, 9, 11];
const USUAL_BEATS: [i32; 8] = [1, 2, 3, 4, 5, 6, 7, 8];
/// How near to its place in quarter notes a hit has to come again.
const NEAR: f64 = 0.1;
/// By how much more of the kicks and snares have to come again after an odd bar than after any other.
const BETTER: f64 = 0.15;
const FEWEST_HITS: usize = 8;

/// That lead, summed over windows.
#[derive(Default)]
pub(super) struct OddBars {
    leads: [f64; EIGHTHS.len()],
    windows: f64,
}

impl OddBars {
    pub(super) fn add(&mut self, window: &Window) {
        let counts = [Drum::Kick, Drum::Snare].map(|wanted| {
            let has_it = |stroke: &&Stroke| stroke.drums().any(|(drum, _)| drum == wanted);
            window.strokes.all().filter(has_it).map(|stroke| stroke.place.count).collect::<Vec<_>>()
        });
        let end = counts.iter().flatten().copied().fold(f64::MIN, f64::max);
        let repeats = |quarters: f64| {
            let comes_again = counts.iter().flat_map(|counts| {
                let due = counts
                    .iter()
                    .map(move |count| count + quarters)
                    .filter(|&due| due < end + NEAR);
                due.map(|due| {
                    let next = counts.get(counts.partition_point(|&count| count < due - NEAR));
                    next.is_some_and(|&count| count < due + NEAR)
                })
            });
            let (hits, again) =
                comes_again.fold((0, 0.0), |(hits, again), it| (hits + 1, again + f64::from(it)));
            (hits >= FEWEST_HITS).then(|| again / hits as f64)
        };
        let usual = USUAL_BEATS.map(|beats| (beats, repeats(beats.into()).unwrap_or(0.0)));
        for (lead, eighths) in self.leads.iter_mut().zip(EIGHTHS) {
            // Two odd bars make whole beats.
            let best = usual.iter().filter(|it| it.0 != eighths).map(|it| it.1).fold(0.0, f64::max);
            *lead += repeats(f64::from(eighths) / 2.0).map_or(0.0, |odd| odd - best);
        }
        self.windows += 1.0;
    }

    pub(super) fn meter(&self) -> Option<TimeSignature> {
        let (eighths, lead) =
            EIGHTHS.into_iter().zip(self.leads).max_by(|a, b| a.1.total_cmp(&b.1))?;
        TimeSignature::new(eighths, 8).filter(|_| lead > BETTER * self.windows)
    }
}
