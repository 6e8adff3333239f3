//! Turns beats on frames into times that are as steady as the playing allows.

use super::{rise::FRAME_S, salience::Salience};
use crate::math::peak_position;

/// The beats on either side that have a say in where one lies.
const NEIGHBOURS: usize = 4;
/// Beats that all stay this close to one straight line were played to a machine's clock.
const STEADY_S: f64 = 0.008;

/// The weight of a beat that no one plays, and the salience beyond which an attack gains no more.
const REST: f32 = 0.01;
const FULL: f32 = 2.0;

/// The attack nearest to a beat.
#[derive(Clone, Copy, Debug)]
pub(super) struct Attack {
    pub(super) time_s: f64,
    weight: f64,
}

impl Attack {
    /// The attacks at the frames `beats`. Each has the time of the surest hit there or, in a sound
    /// too soft to make one, of the top of the salience.
    pub(super) fn at(beats: &[usize], salience: &Salience) -> Vec<Self> {
        let curve = &salience.beat;
        let hit = |top| {
            let hits = salience.struck_near(top);
            let (frame, struck) = hits.max_by(|a, b| a.1.surest.total_cmp(&b.1.surest))?;
            Some(frame as f64 + f64::from(struck.offset))
        };
        let attack = |&beat: &usize| {
            // The path may have stopped short of the top, to keep its intervals even.
            let near = beat.saturating_sub(2)..curve.len().min(beat + 3);
            let top = near.max_by(|&a, &b| curve[a].total_cmp(&curve[b])).unwrap_or(beat);
            match curve.get(top.saturating_sub(1)..top + 2) {
                Some(&[a, b, c]) if top > 0 && b > a.max(0.0) && b >= c => Self {
                    time_s: FRAME_S
                        * hit(top).unwrap_or(top as f64 - 1.0 + peak_position(&[a, b, c])),
                    weight: f64::from(b.clamp(REST, FULL)),
                },
                _ => Self { time_s: FRAME_S * beat as f64, weight: REST.into() },
            }
        };
        let mut attacks: Vec<Self> = beats.iter().map(attack).collect();
        // Through a rest the path is only as even as whole frames allow, so it is drawn straight.
        let heard: Vec<usize> =
            (0..beats.len()).filter(|&beat| attacks[beat].weight > REST.into()).collect();
        for &[before, after] in heard.array_windows() {
            let step_s = (attacks[after].time_s - attacks[before].time_s) / (after - before) as f64;
            for rest in before + 1..after {
                attacks[rest].time_s = attacks[rest - 1].time_s + step_s;
            }
        }
        attacks
    }

    /// Whether something is struck here, and the beat not just counted through.
    pub(super) fn is_played(&self) -> bool {
        self.weight > 0.5
    }
}

/// An even grid, fitted to attacks by weighted least squares.
#[derive(Clone, Copy, Debug)]
pub(super) struct Line {
    pub(super) first_s: f64,
    pub(super) period_s: f64,
    /// The root mean square of the attacks' distances from it.
    pub(super) residual_s: f64,
}

impl Line {
    /// The line through two or more successive beats, each weighted by `focus` on its index.
    pub(super) fn through(attacks: &[Attack], focus: impl Fn(f64) -> f64) -> Self {
        let sum = |term: &dyn Fn(f64, f64) -> f64| -> f64 {
            let weighted = |(index, attack): (usize, &Attack)| {
                attack.weight * focus(index as f64) * term(index as f64, attack.time_s)
            };
            attacks.iter().enumerate().map(weighted).sum()
        };
        let total = sum(&|_, _| 1.0);
        let (middle, middle_s) = (sum(&|index, _| index) / total, sum(&|_, time_s| time_s) / total);
        let period_s = sum(&|index, time_s| (index - middle) * (time_s - middle_s))
            / sum(&|index, _| (index - middle).powi(2));
        let first_s = middle_s - middle * period_s;
        let squares = sum(&|index, time_s| (first_s + index * period_s - time_s).powi(2));
        Self { first_s, period_s, residual_s: (squares / total).sqrt() }
    }

    pub(super) fn time_s(self, index: usize) -> f64 {
        self.first_s + index as f64 * self.period_s
    }
}

/// The time of each of two or more beats. A beat that is played early does not move the grid with
/// it, but a change of tempo does.
pub(super) fn smooth(attacks: &[Attack]) -> Vec<f64> {
    let local = |index: usize| {
        let start = index.saturating_sub(NEIGHBOURS);
        let near = &attacks[start..attacks.len().min(index + NEIGHBOURS + 1)];
        let triangle =
            |other: f64| (NEIGHBOURS + 1) as f64 - (other - (index - start) as f64).abs();
        Line::through(near, triangle).time_s(index - start)
    };
    let times_s: Vec<f64> = (0..attacks.len()).map(local).collect();
    let line = Line::through(attacks, |_| 1.0);
    let even_s = (0..attacks.len()).map(|index| line.time_s(index));
    let steady =
        even_s.clone().zip(&times_s).all(|(even_s, time_s)| (even_s - time_s).abs() < STEADY_S);
    let mut times_s = if steady { even_s.collect() } else { times_s };
    // A beat on the very first sample may come out a little before it.
    times_s[0] = times_s[0].max(0.0);
    times_s
}

/// The median length of a beat, measured over up to 16 of them at a time.
pub(super) fn typical_period_s(times_s: &[f64]) -> f64 {
    let span = (times_s.len() / 2).clamp(1, 16);
    let mut spans_s: Vec<f64> = times_s.windows(span + 1).map(|run| run[span] - run[0]).collect();
    crate::math::median(&mut spans_s).expect("there are two or more beats") / span as f64
}
