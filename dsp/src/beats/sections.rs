//! Follows the tempo through a recording: one candidate from each of its overlapping sections,
//! chosen together so that the tempo may drift but seldom jumps.

use super::{
    candidate::Candidate,
    periodicity::Peak,
    rise::{Rise, frames},
    salience::Salience,
    series::{argmax, max, mean},
};

/// The length of a section, and of a recording that has only one.
pub(super) const SECTION_S: f64 = 16.0;
const HOP_S: f64 = 4.0;
/// The cost in nats of a change in tempo from one section to the next, for each 1 %.
const DRIFT_COST: f32 = 1.0;
/// The most that any change costs, so that a new tempo is taken up.
const JUMP_COST: f32 = 30.0;
/// A change to half or double is more likely a change of pattern, such as a half-time bridge.
const OCTAVE_JUMP_COST: f32 = 150.0;
/// The most that one section can hold against a tempo.
const VETO: f32 = 8.0;
/// The periods that are followed at a time.
const KEPT: usize = 16;
/// The sections in a row that clarity is averaged over: half a minute.
const RUN: usize = 5;

/// The period of the beat throughout a recording.
pub(super) struct TempoCurve {
    /// One for each section; never empty.
    peaks: Vec<Peak>,
    /// The frames from the start of one section to the next.
    hop: f64,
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
    /// The likeliest curve through the `candidates` of each section, if there are any.
    pub(super) fn through(
        rises: &[Rise],
        candidates: impl Fn(&Salience) -> Vec<Candidate>,
    ) -> Option<Self> {
        let len = frames(SECTION_S).min(rises.len());
        let hops = (rises.len() - len).div_ceil(frames(HOP_S));
        let hop = (rises.len() - len) as f64 / hops.max(1) as f64;
        let mut trellis: Vec<Vec<Link>> = Vec::with_capacity(hops + 1);
        for section in 0..=hops {
            let start = (section as f64 * hop) as usize;
            let candidates = candidates(&Salience::of(&rises[start..][..len]));
            trellis.push(advance(trellis.last().map_or(&[], Vec::as_slice), &candidates));
        }

        // Links are sorted with the best first.
        let mut link = *trellis.pop()?.first()?;
        let mut peaks = vec![link.peak];
        for links in trellis.iter().rev() {
            // Sections before the first sound have no links, and take the first tempo.
            link = links.get(link.from).copied().unwrap_or(link.unheard());
            peaks.push(link.peak);
        }
        peaks.reverse();
        Some(Self { peaks, hop })
    }

    /// The period, in frames, of the section whose middle is nearest to `frame`.
    pub(super) fn period_at(&self, frame: usize) -> f32 {
        let section = frame.saturating_sub(frames(SECTION_S / 2.0)) as f64 / self.hop.max(1.0);
        self.peaks[(section.round() as usize).min(self.peaks.len() - 1)].period
    }

    /// The clarity of the tempo where it is clearest. Chance seldom favours one tempo for long.
    pub(super) fn clarity(&self) -> f32 {
        let runs = self.peaks.windows(self.peaks.len().min(RUN));
        max(runs.map(|run| mean(run.iter().map(|peak| peak.clarity))))
    }
}

impl Link {
    /// This period in a section that does not show it.
    fn unheard(self) -> Self {
        Self { peak: Peak { clarity: 0.0, ..self.peak }, score: self.score - VETO, ..self }
    }
}

/// One step of the Viterbi algorithm. Beside its own candidates, a section carries the best
/// earlier periods along, so that a tempo outlasts a break.
fn advance(earlier: &[Link], candidates: &[Candidate]) -> Vec<Link> {
    let best = max(candidates.iter().map(|candidate| candidate.score));
    let arrive = |candidate: &Candidate| {
        let ways = earlier.iter().map(|link| link.score - change_cost(link.peak, candidate.peak));
        let (from, score) = if earlier.is_empty() { (0, 0.0) } else { argmax(ways) };
        Link { peak: candidate.peak, score: score + (candidate.score - best).max(-VETO), from }
    };
    let mut links: Vec<Link> = candidates.iter().map(arrive).collect();
    for (from, link) in earlier.iter().enumerate() {
        let carried = Link { from, ..link.unheard() };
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
