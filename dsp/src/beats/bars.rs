//! Numbers the beats. Bars tend to begin where the chord changes, the bass moves and the kick drum
//! plays, and not on a backbeat.
//!
//! The weights are in nats for a standard deviation of their cue. They are round numbers set on the
//! GTZAN evaluation half, and cross-validated there.

use super::{
    harmony::{Harmony, Pitches},
    meters::Meter,
    rise::frames,
    salience::Salience,
    series::{argmax, mean, standardize},
};

const CHORD_WEIGHT: f32 = 1.0;
const BASS_WEIGHT: f32 = 0.3;
const KICK_WEIGHT: f32 = 0.5;
/// What a bar that is cut short costs, or a change of meter.
const BREAK_COST: f32 = 12.0;

/// How much each of the beats at `times_s` sounds like a bar's first, around a mean of 0.
pub(super) fn evidence(times_s: &[f64], harmony: &Harmony, salience: &Salience) -> Vec<f32> {
    let pitches: Vec<Pitches> =
        times_s.array_windows().map(|&[start_s, end_s]| harmony.between(start_s, end_s)).collect();
    let chord = changes(&pitches, chord_change);
    let bass = changes(&pitches, new_bass);
    let mut kick: Vec<f32> =
        times_s.iter().map(|&time_s| salience.kick_or_snare(frames(time_s))).collect();
    standardize(&mut kick, 0.25);
    (0..times_s.len())
        .map(|beat| {
            CHORD_WEIGHT * chord[beat] + BASS_WEIGHT * bass[beat] + KICK_WEIGHT * kick[beat]
        })
        .collect()
}

/// The standardized `change` at each beat, given what sounds before and after. It is 0 at the first
/// and last beat, which have only one side.
fn changes(pitches: &[Pitches], change: fn(&[Pitches], &[Pitches]) -> f32) -> Vec<f32> {
    let mut inner: Vec<f32> =
        (1..pitches.len()).map(|beat| change(&pitches[..beat], &pitches[beat..])).collect();
    standardize(&mut inner, 0.02);
    [&[0.0], &inner[..], &[0.0]].concat()
}

/// The distance between the chroma of the two beats before and the two after.
fn chord_change(before: &[Pitches], after: &[Pitches]) -> f32 {
    let direction = |beats: &[Pitches]| {
        let chroma: [f32; 12] =
            std::array::from_fn(|class| mean(beats.iter().map(|beat| beat.chroma[class])));
        let length = chroma.iter().map(|value| value * value).sum::<f32>().sqrt();
        chroma.map(|value| value / length.max(f32::MIN_POSITIVE))
    };
    let before = direction(&before[before.len().saturating_sub(2)..]);
    let after = direction(&after[..after.len().min(2)]);
    before.iter().zip(after).map(|(a, b)| (a - b).powi(2)).sum::<f32>().sqrt()
}

/// The share of the bass around a beat that is new on it.
fn new_bass(before: &[Pitches], after: &[Pitches]) -> f32 {
    let bins = || before[before.len() - 1].bass.iter().zip(&after[0].bass);
    let gained: f32 = bins().map(|(before, after)| (after - before).max(0.0)).sum();
    gained / bins().map(|(before, after)| before + after).sum::<f32>().max(f32::MIN_POSITIVE)
}

/// The number of each beat in its bar, from 1, by the Viterbi algorithm over bars of these `meters`.
pub(super) fn numbers(evidence: &[f32], meters: &[Meter]) -> Vec<u8> {
    let states: Vec<(Meter, usize)> =
        meters.iter().flat_map(|&meter| (1..=meter.0).map(move |number| (meter, number))).collect();
    let mut scores = vec![0.0; states.len()];
    let mut origins = Vec::with_capacity(evidence.len() * states.len());
    for &evidence in evidence {
        let (leader, lead) = argmax(scores.iter().copied());
        let step = |(state, &((meter, cost), number)): (usize, &(Meter, usize))| {
            let in_turn = if number == 1 { state + meter - 1 } else { state - 1 };
            let breaks = number == 1 && lead - BREAK_COST > scores[in_turn];
            origins.push(if breaks { leader } else { in_turn });
            let so_far = if breaks { -BREAK_COST } else { scores[in_turn] - lead };
            so_far + if number == 1 { evidence } else { 0.0 } - cost
        };
        scores = states.iter().enumerate().map(step).collect();
    }
    let mut state = argmax(scores).0;
    let mut numbers = vec![0; evidence.len()];
    for (number, origins) in numbers.iter_mut().zip(origins.chunks(states.len())).rev() {
        *number = states[state].1 as u8;
        state = origins[state];
    }
    numbers
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_count_follows_a_short_bar_and_a_change_of_meter() {
        let bars = [[4; 8].as_slice(), &[2], &[4; 8], &[3; 12]].concat();
        let expected: Vec<u8> = bars.into_iter().flat_map(|beats| 1..=beats).collect();
        let evidence: Vec<f32> =
            expected.iter().map(|&number| if number == 1 { 3.0 } else { -1.0 }).collect();
        assert_eq!(numbers(&evidence, &[(4, 0.0), (3, 0.1)]), expected);
    }
}
