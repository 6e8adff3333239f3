//! Finds where a whole recording changes its feel.
//!
//! A feel is where the notes lie, not which are played. So sixteenths that join straight eighths
//! are no change, and nor is a fill or a break.

use std::ops::Range;

use super::{BLUR_S, Coarse, Fold, Mark, Pairs, Swing};
use crate::{Grid, GridChoice};

/// How far to look ahead for a change, in quarter notes. A slight one takes longer to show.
const LOOKS: [f64; 2] = [16.0, 64.0];
/// The quarter notes from one look to the next, and in the shortest section.
const STEP: f64 = 8.0;
const SHORTEST: f64 = 14.0;
/// Two feels differ by this many standard errors more than the least change that is heard.
const CHANGE_ERRORS: f64 = 5.0;
const AUDIBLE_S: f64 = 0.006;
/// Or by a lag that would take notes out of their places.
const OTHER_LAG_S: f64 = 0.02;

/// Divides `marks`, which are in order and have their on-beats near phase 0, into one or more.
pub(crate) fn sections(marks: &[Mark]) -> Vec<Range<usize>> {
    let fold = |part: &Range<usize>| marks[part.clone()].iter().collect::<Fold>();
    let is_short =
        |part: &Range<usize>| marks[part.end - 1].count - marks[part.start].count < SHORTEST;
    let mut sections: Vec<Range<usize>> = Vec::new();
    for part in guesses(marks) {
        match sections.last_mut() {
            Some(last) if is_short(&part) || is_short(last) => last.end = part.end,
            Some(last) if !Feel::of(&fold(last)).differs(&Feel::of(&fold(&part))) => {
                last.end = part.end;
            }
            _ => sections.push(part),
        }
    }
    sections
}

/// Parts that each differ from the one before, as far as their first bars show. Only a
/// sole part can be empty.
fn guesses(marks: &[Mark]) -> Vec<Range<usize>> {
    let after = |index: usize, quarters: f64| {
        let count = marks.get(index).map_or(f64::INFINITY, |mark| mark.count + quarters);
        marks.partition_point(|mark| mark.count < count).max(index)
    };
    let (mut parts, mut part) = (Vec::new(), 0..after(0, LOOKS[0]));
    let mut fold: Fold = marks[part.clone()].iter().collect();
    while part.end < marks.len() {
        let feel = Feel::of(&fold);
        let change = LOOKS.into_iter().find_map(|look| {
            let end = after(part.end, look);
            let ahead = marks[part.end..end].iter().collect();
            feel.differs(&Feel::of(&ahead)).then_some((ahead, end))
        });
        let known = part.end;
        part.end = after(known, STEP);
        if let Some((ahead, end)) = change {
            let first = known.saturating_sub(end - known).max(part.start + 1);
            let start = first + boundary(&marks[first..end], &fold, &ahead);
            parts.push(part.start..start);
            part = start..after(start, LOOKS[0]).max(part.end);
            fold = marks[part.clone()].iter().collect();
        } else {
            marks[known..part.end].iter().for_each(|mark| fold.add(mark));
        }
    }
    parts.push(part);
    parts
}

/// The first of `marks` to be played as in `after` and not as in `before`, by greatest likelihood.
/// It is an on-beat if there is one.
fn boundary(marks: &[Mark], before: &Fold, after: &Fold) -> usize {
    /// The density of notes that belong to no pattern, against the mean.
    const STRAYS: f64 = 0.1;
    let density = |fold: &Fold| -> (Coarse, f64) {
        let blurred = fold.notes.blurred(BLUR_S / fold.turn_s());
        let mean = blurred.total() / blurred.bins().len() as f64;
        (blurred, mean)
    };
    let densities = [before, after].map(density);
    let (mut odds, mut best) = (0.0, (f64::MIN, 0));
    for (index, mark) in marks.iter().enumerate() {
        if odds > best.0 && (mark.phase - mark.phase.round()).abs() < 0.1 {
            best = (odds, index);
        }
        let [old, new] = densities.each_ref().map(|(notes, mean)| notes.at(mark.phase) / mean);
        odds += f64::from(mark.say) * ((old + STRAYS) / (new + STRAYS)).ln();
    }
    best.1
}

/// The swing of the eighths and of the sixteenths, where each is clear.
struct Feel([Option<Swing>; 2]);

impl Feel {
    fn of(fold: &Fold) -> Self {
        let pairs = Pairs::near_the_clock(fold, GridChoice::Auto);
        let swings = match pairs.grid {
            Grid::Eighth => [pairs.swing, None],
            Grid::Sixteenth => [Swing::of(fold, pairs.lag_quarters, Grid::Eighth), pairs.swing],
        };
        Self(swings.map(|swing| swing.filter(|swing| swing.significance >= Swing::CLEAR)))
    }

    fn differs(&self, other: &Self) -> bool {
        self.0.iter().zip(other.0).filter_map(|(one, other)| one.zip(other)).any(|(one, other)| {
            let chance = CHANGE_ERRORS * (one.variance() + other.variance()).sqrt();
            let beyond_chance_s = |apart: f64| (apart.abs() - chance) * one.pair_s;
            beyond_chance_s(one.share() - other.share()) > AUDIBLE_S
                || beyond_chance_s(one.on.centre - other.on.centre) > OTHER_LAG_S
        })
    }
}
