//! Finds where in the pair a note is played, among fills, ghost notes and a few wrong detections.

use std::{f64::consts::TAU, ops::RangeInclusive};

use super::detect::Onset;

/// When clusters compete, a hit's vote falls by this factor with each later hit.
const FADE: f64 = 0.95;
/// Only the newest votes stand as the middle of a cluster.
const CANDIDATES: usize = 16;
/// A cluster takes in the hits within this many widths (tuned on real drummers' takes).
const MEMBERSHIP: f64 = 1.6;
/// The scatter that is assumed before there are hits to show it, and how many hits that is worth.
const FIRST_SCATTER_S: f64 = 0.003;
const FIRST_SCATTER_HITS: f64 = 6.0;
/// A step of this many standard errors is a change in the playing.
const CHANGE: f64 = 6.0;
/// A hit counts as lying no more standard deviations than this from the median.
const OUTLIER: f64 = 1.5;

/// A place in the pair and its uncertainty.
#[derive(Clone, Copy, Debug)]
pub(super) struct Estimate {
    pub(super) value: f64,
    pub(super) variance: f64,
}

/// A prior that is flat but for a narrow peak at each of some places in the pair.
pub(super) struct Landmarks {
    pub(super) places: &'static [f64],
    pub(super) width_s: f64,
    /// A peak is as likely as this share of the pair elsewhere.
    pub(super) weight: f64,
}

impl Landmarks {
    /// The posterior, with the peaks scaled by `belief`. An estimate is drawn by no more than its
    /// own uncertainty allows, so the pull fades as the evidence grows.
    pub(super) fn draw(&self, estimate: Estimate, pair_s: f64, belief: f64) -> Estimate {
        let Estimate { value, variance } = estimate;
        let ways = self.places.iter().map(|place| place - value);
        let way = ways.min_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0);
        let both = variance + (self.width_s / pair_s).powi(2);
        let odds = belief * self.weight * (-0.5 * way * way / both).exp() / (TAU * both).sqrt();
        let pull = odds / (1.0 + odds) * variance / both;
        Estimate { value: value + pull * way, variance: variance * (1.0 - pull) }
    }
}

#[derive(Clone, Copy)]
struct Vote {
    place: f64,
    weight: f64,
    doubt_s: f64,
    /// How many hits have come since.
    age: usize,
}

pub(super) struct Poll {
    /// The winning cluster, newest first.
    votes: Vec<Vote>,
    sorted: Vec<f64>,
}

impl Poll {
    pub(super) fn new(most_hits: usize) -> Self {
        Self { votes: Vec::with_capacity(most_hits), sorted: Vec::with_capacity(most_hits + 1) }
    }

    /// Finds the strongest cluster in `range` among `hits`, which are places and levels, newest
    /// first. Gives its rough middle.
    pub(super) fn hold(
        &mut self,
        hits: impl Iterator<Item = (f64, Onset)>,
        range: RangeInclusive<f64>,
        width: f64,
        prior: impl Fn(f64) -> f64,
    ) -> Option<f64> {
        self.votes.clear();
        let mut fade = 1.0;
        for (age, (place, onset)) in hits.enumerate() {
            if range.contains(&place) {
                let weight = fade * trust(onset) * f64::from(onset.level.sqrt());
                self.votes.push(Vote { place, weight, doubt_s: onset.doubt_s, age });
            }
            fade *= FADE;
        }
        let sharpness = width.powi(-2);
        let support = |place: f64| -> f64 {
            let near = |vote: &Vote| (1.0 - sharpness * (vote.place - place).powi(2)).max(0.0);
            prior(place) * self.votes.iter().map(|vote| vote.weight * near(vote)).sum::<f64>()
        };
        let candidates = self.votes.iter().take(CANDIDATES);
        let supported = candidates.map(|vote| (support(vote.place), vote.place));
        let (_, mode) = supported.max_by(|a, b| a.0.total_cmp(&b.0))?;
        self.votes.retain(|vote| (vote.place - mode).abs() <= MEMBERSHIP * width);
        Some(mode)
    }

    /// The standard deviation from one hit to the next, which a change in the playing hardly raises.
    pub(super) fn scatter(&mut self, pair_s: f64) -> f64 {
        /// The median difference between two draws from a standard normal distribution.
        const MEDIAN_STEP: f64 = 0.954;

        self.sorted.clear();
        self.sorted.extend(self.votes.array_windows().map(|[a, b]| (a.place - b.place).abs()));
        let steps = self.sorted.len() as f64;
        let shown = median(&mut self.sorted).unwrap_or(0.0) / MEDIAN_STEP;
        let assumed = FIRST_SCATTER_S / pair_s;
        ((steps * shown * shown + FIRST_SCATTER_HITS * assumed * assumed)
            / (steps + FIRST_SCATTER_HITS))
            .sqrt()
    }

    /// How many of the newest hits have come since the cluster last moved.
    pub(super) fn steady_hits(&mut self, pair_s: f64) -> usize {
        let scatter = self.scatter(pair_s);
        let count = self.votes.len() as f64;
        let total: f64 = self.votes.iter().map(|vote| vote.place).sum();
        let (mut newer, mut best) = (0.0, ((CHANGE * scatter).powi(2), usize::MAX));
        for (index, [vote, older]) in self.votes.array_windows().enumerate() {
            newer += vote.place;
            let taken = (index + 1) as f64;
            let step = newer / taken - (total - newer) / (count - taken);
            let evidence = step * step * taken * (count - taken) / count;
            if index >= 2 && evidence > best.0 {
                best = (evidence, older.age);
            }
        }
        best.1
    }

    /// The middle of the cluster over the newest `hits`, or its last member if it has none there.
    pub(super) fn estimate(&mut self, hits: usize, pair_s: f64) -> Option<Estimate> {
        let scatter = self.scatter(pair_s);
        let count = self.votes.iter().take_while(|vote| vote.age < hits).count().max(1);
        self.sorted.clear();
        self.sorted.extend(self.votes.iter().take(count).map(|vote| vote.place));
        // Huber's mean: as exact as the mean for even playing, and as safe as the median.
        let middle = median(&mut self.sorted)?;
        let limit = OUTLIER * scatter;
        let (mut sum, mut precision) = (0.0, 0.0);
        for vote in &self.votes[..count] {
            let weight = 1.0 / (scatter * scatter + (vote.doubt_s / pair_s).powi(2));
            sum += weight * (vote.place - middle).clamp(-limit, limit);
            precision += weight;
        }
        Some(Estimate { value: middle + sum / precision, variance: 1.0 / precision })
    }
}

/// How much a hit's time can be relied on, from 0 to 1.
pub(super) fn trust(onset: Onset) -> f64 {
    1.0 / (1.0 + (onset.doubt_s / FIRST_SCATTER_S).powi(2))
}

fn median(values: &mut [f64]) -> Option<f64> {
    let count = values.len();
    if count == 0 {
        return None;
    }
    let (lower, &mut upper, _) = values.select_nth_unstable_by(count / 2, f64::total_cmp);
    let below = if count % 2 == 1 { upper } else { lower.iter().copied().fold(f64::MIN, f64::max) };
    Some(0.5 * (below + upper))
}
