//! Follows the tempo through a recording: one candidate from each of its overlapping sections,
//! chosen together so that the tempo may drift but seldom jumps.

use super::{
    Style,
    candidate::Candidate,
    periodicity::{Peak, Periodicity},
    rise::{Rise, frames},
    salience::Salience,
    series::{argmax, max, mean},
};

const SECTION_S: f64 = 16.0;
const HOP_S: f64 = 4.0;
/// The cost in nats of a change in tempo from one section to the next, for each 1 %.
const DRIFT_COST: f32 = 1.0;
/// The most that any change costs, so that a new tempo is taken up.
const JUMP_COST: f32 = 30.0;
/// A change to half or double is more likely a change of pattern, such as a half-time bridge.
const OCTAVE_JUMP_COST: f32 = 150.0;
/// The most that one section can hold against a tempo.
const VETO: f32 = 8.0;
/// The clarity that four sections in a row must reach, on average, to have a pulse.
const LEAST_CLARITY: f32 = 0.15;

/// The period of the beat throughout a recording.
pub(super) struct TempoCurve {
    /// One for each section; never empty.
    periods: Vec<f32>,
    /// The frames that belong to the first section alone, and those from one section to the next.
    margin: usize,
    hop: usize,
}

/// The best way to arrive at one period in one section.
#[derive(Clone, Copy)]
struct Link {
    peak: Peak,
    score: f32,
    /// Its predecessor among the links of the section before.
    from: usize,
}

impl TempoCurve {
    /// The likeliest curve, or `None` if nothing repeats clearly. `favour` adds to the score of
    /// each candidate.
    pub(super) fn of(
        rises: &[Rise],
        style: Style,
        favour: impl Fn(&Candidate) -> f32,
    ) -> Option<Self> {
        let len = frames(SECTION_S).min(rises.len());
        let hops = (rises.len() - len).div_ceil(frames(HOP_S));
        let hop = (rises.len() - len) / hops.max(1);
        let periodicity = Periodicity::new();
        let mut trellis: Vec<Vec<Link>> = Vec::with_capacity(hops + 1);
        let mut clarities = Vec::with_capacity(hops + 1);
        for section in 0..=hops {
            let salience = Salience::of(&rises[section * hop..][..len]);
            let mut candidates = Candidate::all(&salience, &periodicity, style);
            candidates.iter_mut().for_each(|candidate| candidate.score += favour(candidate));
            clarities.push(candidates.first().map_or(0.0, |candidate| candidate.peak.clarity));
            trellis.push(advance(trellis.last().map_or(&[], Vec::as_slice), &candidates));
        }
        let runs = clarities.windows(clarities.len().min(4));
        if max(runs.map(|run| mean(run.iter().copied()))) <= LEAST_CLARITY {
            return None;
        }

        let mut periods = Vec::with_capacity(trellis.len());
        let mut index = argmax(trellis.last()?.iter().map(|link| link.score)).0;
        for links in trellis.iter().rev() {
            // Sections before the first sound have no links, and take the first tempo.
            periods
                .push(links.get(index).map(|link| link.peak.period).or(periods.last().copied())?);
            index = links.get(index).map_or(0, |link| link.from);
        }
        periods.reverse();
        Some(Self { periods, margin: (len - hop) / 2, hop: hop.max(1) })
    }

    /// The period at `frame`, in frames.
    pub(super) fn period_at(&self, frame: usize) -> f32 {
        self.periods[(frame.saturating_sub(self.margin) / self.hop).min(self.periods.len() - 1)]
    }
}

/// One step of the Viterbi algorithm. Beside its own candidates, a section carries the best
/// earlier periods along, so that a tempo outlasts a break.
fn advance(earlier: &[Link], candidates: &[Candidate]) -> Vec<Link> {
    const KEPT: usize = 16;

    let best = max(candidates.iter().map(|candidate| candidate.score));
    let arrive = |candidate: &Candidate| {
        let ways = earlier.iter().map(|link| link.score - change_cost(link.peak, candidate.peak));
        let (from, score) = if earlier.is_empty() { (0, 0.0) } else { argmax(ways) };
        Link { peak: candidate.peak, score: score + (candidate.score - best).max(-VETO), from }
    };
    let mut links: Vec<Link> = candidates.iter().map(arrive).collect();
    for (from, link) in earlier.iter().enumerate() {
        let carried = Link { score: link.score - VETO, from, ..*link };
        let outdoes =
            |other: &Link| other.score - change_cost(other.peak, link.peak) >= carried.score;
        if !links.iter().any(outdoes) {
            links.push(carried);
        }
    }
    links.sort_by(|a, b| b.score.total_cmp(&a.score));
    links.truncate(KEPT);
    links
}

fn change_cost(from: Peak, to: Peak) -> f32 {
    let change = (to.period / from.period).ln().abs();
    if (change - std::f32::consts::LN_2).abs() < 0.04 {
        OCTAVE_JUMP_COST
    } else {
        (100.0 * DRIFT_COST * change).min(JUMP_COST)
    }
}
