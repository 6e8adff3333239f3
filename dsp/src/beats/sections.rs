//! Follows the tempo through a recording: one candidate from each of its overlapping sections,
//! chosen together so that the tempo may drift but seldom jumps.

use super::{
    candidate::{Candidate, chances},
    guess::SAME_TEMPO,
    periodicity::Peak,
    rise::{Rises, frames},
    salience::Salience,
    series::{argmax, max, mean},
};

/// The length of a section, and of a recording that has only one.
pub(super) const SECTION_S: f64 = 16.0;
/// The time from one section to the next, and the same in a recording of over two minutes.
const HOPS_S: (f64, f64) = (4.0, 8.0);
const LONG_S: f64 = 120.0;
/// What the sections' choice of phase counts beside the salience, in its standard deviations.
const PHASE_SAY: f32 = 4.0;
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
    /// The ways to tap along to each section that have any chance.
    ways: Vec<Vec<Way>>,
}

/// What is kept of a candidate.
struct Way {
    period: f32,
    chance: f32,
    /// In frames from the start of its section.
    beats: Vec<u16>,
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
        rises: &Rises,
        candidates: impl Fn(&Salience) -> Vec<Candidate>,
    ) -> Option<Self> {
        let len = frames(SECTION_S).min(rises.len());
        let hop_s = if rises.len() > frames(LONG_S) { HOPS_S.1 } else { HOPS_S.0 };
        let hops = (rises.len() - len).div_ceil(frames(hop_s));
        let hop = (rises.len() - len) as f64 / hops.max(1) as f64;
        let mut trellis: Vec<Vec<Link>> = Vec::with_capacity(hops + 1);
        let mut ways = Vec::with_capacity(hops + 1);
        for section in 0..=hops {
            let start = (section as f64 * hop) as usize;
            let candidates = candidates(&Salience::within(rises, start..start + len));
            trellis.push(advance(trellis.last().map_or(&[], Vec::as_slice), &candidates));
            let way = |(candidate, chance): (&Candidate, f32)| {
                let beats = candidate.beats.iter().map(|&beat| beat as u16).collect();
                (chance > (-VETO).exp()).then_some(Way {
                    period: candidate.peak.period,
                    chance,
                    beats,
                })
            };
            ways.push(chances(&candidates).filter_map(way).collect());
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
        Some(Self { peaks, hop, ways })
    }

    /// The period, in frames, of the section whose middle is nearest to `frame`.
    pub(super) fn period_at(&self, frame: usize) -> f32 {
        let section = frame.saturating_sub(frames(SECTION_S / 2.0)) as f64 / self.hop.max(1.0);
        self.peaks[(section.round() as usize).min(self.peaks.len() - 1)].period
    }

    /// Raises `curve` where the sections would tap at this tempo.
    pub(super) fn mark_phases(&self, curve: &mut [f32]) {
        const REACH: usize = 6;
        let overlap = (frames(SECTION_S) as f64 / self.hop.max(1.0)).min(self.peaks.len() as f64);
        for (section, (peak, ways)) in self.peaks.iter().zip(&self.ways).enumerate() {
            let ways = ways.iter().filter(|way| (way.period / peak.period).ln().abs() < SAME_TEMPO);
            let total: f32 = ways.clone().map(|way| way.chance).sum();
            for way in ways {
                let height = PHASE_SAY * way.chance / total / overlap as f32;
                for &beat in &way.beats {
                    let frame = (section as f64 * self.hop) as usize + usize::from(beat);
                    let near = frame.saturating_sub(REACH)..curve.len().min(frame + REACH + 1);
                    curve[near].iter_mut().for_each(|value| *value += height);
                }
            }
        }
    }

    /// Each way's tempo as a log ratio to the one that was chosen in its section, and its chance.
    pub(super) fn votes(&self) -> Vec<(f32, f32)> {
        let sections = self.peaks.iter().zip(&self.ways);
        let votes = sections.flat_map(|(peak, ways)| {
            ways.iter().map(|way| ((peak.period / way.period).ln(), way.chance))
        });
        votes.collect()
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
    let is_best_phase = |one: &&Candidate| {
        !candidates
            .iter()
            .any(|other| other.peak.period == one.peak.period && other.score > one.score)
    };
    let mut links: Vec<Link> = candidates.iter().filter(is_best_phase).map(arrive).collect();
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
