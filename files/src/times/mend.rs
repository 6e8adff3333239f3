//! Mends a list of beats in which a tracker has missed some, or doubled the tempo for a while.
//!
//! The list is walked outwards from its longest steady stretch. A change of tempo is followed, and
//! so is the short or long beat of an odd meter; only whole multiples and parts are faults.

use std::iter;

use swingscope_dsp::Beat;

use super::table::Row;
use crate::Warning;

/// Steps within this factor of each other are at one tempo.
const ALIKE: f64 = 1.15;
/// A step of more than so many beats has skipped some. The long beat of an odd meter is 1.5.
const SKIP: f64 = 1.75;
/// Up to so many beats, one long step that is no multiple is a held note.
const FERMATA: f64 = 3.5;
/// No beat is shorter, which bounds how many are filled in.
const SHORTEST_S: f64 = 0.1;
/// The most parts that a tracker divides a beat into.
const MOST_PARTS: usize = 4;

/// The beats, which stand in `rows`, and what was done to them.
pub(super) fn mend(beats: &[Beat], rows: &[Row]) -> (Vec<Beat>, Vec<Warning>) {
    let times: Vec<f64> = beats.iter().map(|beat| beat.time_s).collect();
    let (start, period_s) = steadiest(&times);
    let mirrored: Vec<f64> = times[..=start].iter().rev().map(|time| -time).collect();
    let earlier = walk(&mirrored, period_s).into_iter().rev();
    let earlier = earlier.map(|(from, to, count)| (start - to, start - from, count));
    let later = walk(&times[start..], period_s).into_iter();
    let steps = earlier.chain(later.map(|(from, to, count)| (start + from, start + to, count)));

    let bar = beats.iter().filter_map(|beat| beat.number).max().filter(|&bar| bar > 1);
    let next = |number: Option<u8>| number.zip(bar).map(|(number, bar)| number % bar + 1);
    let mut is_out_of_step = false;
    let (mut mended, mut missed, mut extra) = (vec![beats[0]], Vec::new(), Vec::new());
    for (from, to, count) in steps {
        missed.extend(iter::repeat_n(rows[to].number, count - 1));
        extra.extend(rows[from + 1..to].iter().map(|row| row.number));
        // After a fault, the tracker's own count is not to be trusted until it starts afresh.
        let counts_on = beats[to].number == next(beats[from].number);
        is_out_of_step = (to - from, count) != (1, 1) || (is_out_of_step && counts_on);
        if !is_out_of_step {
            mended.push(beats[to]);
            continue;
        }
        for part in 1..=count {
            let time_s =
                times[to] - (times[to] - times[from]) * (count - part) as f64 / count as f64;
            let own = beats[to].number.filter(|_| part == count);
            mended.push(Beat { time_s, number: next(mended[mended.len() - 1].number).or(own) });
        }
    }
    let warnings = [
        missed.first().map(|&line| Warning::MissedBeats { line, count: missed.len() }),
        extra.first().map(|&line| Warning::ExtraBeats { line, count: extra.len() }),
    ];
    (mended, warnings.into_iter().flatten().collect())
}

fn are_alike(a: f64, b: f64) -> bool {
    (1.0 / ALIKE..ALIKE).contains(&(a / b))
}

/// The first beat of the longest steady run at the tempo that holds for most of the time, and its step.
fn steadiest(times: &[f64]) -> (usize, f64) {
    let steps: Vec<(usize, f64)> = times.windows(2).map(|it| it[1] - it[0]).enumerate().collect();
    let runs: Vec<_> = steps.chunk_by(|a, b| are_alike(a.1, b.1)).collect();
    // A step on its own is no tempo, however long it is.
    let mut steady: Vec<f64> =
        runs.iter().filter(|run| run.len() > 1).flat_map(|run| run.iter().map(|it| it.1)).collect();
    steady.sort_by(f64::total_cmp);
    let mut left_s = steady.iter().sum::<f64>() / 2.0;
    let passes_half = |step_s: &f64| {
        left_s -= step_s;
        left_s <= 0.0
    };
    let usual_s = steady.into_iter().find(passes_half).unwrap_or(steps[0].1);
    let usual = runs.into_iter().filter(|run| run.iter().any(|step| are_alike(step.1, usual_s)));
    usual.max_by_key(|run| run.len()).map_or(steps[0], |run| run[0])
}

/// The true steps through `times`: from which, to which, and how many beats that is.
fn walk(times: &[f64], mut period_s: f64) -> Vec<(usize, usize, usize)> {
    let (mut steps, mut from) = (Vec::new(), 0);
    while from + 1 < times.len() {
        let span_s = |to: usize| times[to] - times[from];
        let miss = |to: &usize| (span_s(*to) / period_s).ln().abs();
        let next_steps = times[from..].windows(2).take(4).map(|it| it[1] - it[0]);
        let goes_on = next_steps.filter(|&step_s| are_alike(step_s, span_s(from + 1))).count() == 4;
        // A stretch is at half or double only if it is very nearly so. Otherwise it is a new tempo.
        let slack = if goes_on { 0.06 } else { 0.1 };
        let fits =
            |to: &usize| if *to == from + 1 { miss(to) < ALIKE.ln() } else { miss(to) < slack };
        let ends = (from + 1..times.len()).take(MOST_PARTS).filter(fits);
        let end = ends.min_by(|a, b| miss(a).total_cmp(&miss(b)));
        let (to, beats) = (end.unwrap_or(from + 1), span_s(from + 1) / period_s);
        let is_multiple = (beats / beats.round() - 1.0).abs() < slack;
        let skips =
            beats > SKIP && period_s > SHORTEST_S && (is_multiple || (beats > FERMATA && !goes_on));
        if end.is_some() {
            period_s += 0.5 * (span_s(to) - period_s);
        } else if goes_on && !skips {
            period_s = span_s(to);
        }
        steps.push((from, to, if skips { beats.round() as usize } else { 1 }));
        from = to;
    }
    steps
}
