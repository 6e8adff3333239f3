//! Finds where in the pair a note is played, among fills, ghost notes and a few wrong detections.

use std::{f64::consts::TAU, ops::RangeInclusive};

use super::detect::Onset;
use crate::math::median;

/// Hits this far apart are still the same note of the pair, at most `WIDTH_SHARE` of it.
const WIDTH_S: f64 = 0.03;
const WIDTH_SHARE: f64 = 0.1;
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
const OUTLIER: f64 = 2.5;
/// Between these scatters, playing goes from a machine's to a person's.
const HUMAN_SCATTER_S: RangeInclusive<f64> = 0.005..=0.008;
/// A person's hit has half its say when this many more have come.
const HUMAN_MEMORY_HITS: f64 = 24.0;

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

/// A hit that has been heard.
#[derive(Clone, Copy)]
pub(super) struct Stroke {
    pub(super) onset: Onset,
    /// Whether it came within the attack of another. From a drummer that is a second limb, but from
    /// a machine it is part of one sound, like the clash of a pedalled hi-hat.
    pub(super) is_second: bool,
}

impl Stroke {
    /// How much it says about the pattern, from 0 to 1.
    pub(super) fn trust(self) -> f64 {
        if self.is_second {
            0.0
        } else {
            1.0 / (1.0 + (self.onset.doubt_s / FIRST_SCATTER_S).powi(2))
        }
    }
}

#[derive(Clone, Copy)]
struct Vote {
    place: f64,
    weight: f64,
    stroke: Stroke,
    /// How many hits have come since.
    age: usize,
}

/// Places are shares of a pair.
pub(super) struct Poll {
    /// The winning cluster, newest first: its first strokes and its second ones.
    votes: Vec<Vote>,
    seconds: Vec<Vote>,
    pair_s: f64,
    /// The standard deviation from one hit to the next, which a change in the playing hardly raises.
    scatter: f64,
    sorted: Vec<f64>,
}

impl Poll {
    pub(super) fn new(most_hits: usize) -> Self {
        Self {
            votes: Vec::with_capacity(most_hits),
            seconds: Vec::with_capacity(most_hits),
            pair_s: 1.0,
            scatter: 0.0,
            sorted: Vec::with_capacity(most_hits),
        }
    }

    /// Finds the strongest cluster in `range` among the places of `strokes`, which are newest
    /// first, and gives its rough middle.
    pub(super) fn hold(
        &mut self,
        strokes: impl Iterator<Item = (f64, Stroke)>,
        pair_s: f64,
        range: RangeInclusive<f64>,
        prior: impl Fn(f64) -> f64,
    ) -> Option<f64> {
        let width = (WIDTH_S / pair_s).min(WIDTH_SHARE);
        let nearby = range.start() - MEMBERSHIP * width..=range.end() + MEMBERSHIP * width;
        self.votes.clear();
        self.seconds.clear();
        let mut fade = 1.0;
        for (age, (place, stroke)) in strokes.enumerate() {
            if nearby.contains(&place) {
                let weight = fade * stroke.trust() * f64::from(stroke.onset.level.sqrt());
                let votes = if stroke.is_second { &mut self.seconds } else { &mut self.votes };
                votes.push(Vote { place, weight, stroke, age });
            }
            fade *= FADE;
        }
        let sharpness = width.powi(-2);
        let support = |place: f64| -> f64 {
            let near = |vote: &Vote| (1.0 - sharpness * (vote.place - place).powi(2)).max(0.0);
            prior(place) * self.votes.iter().map(|vote| vote.weight * near(vote)).sum::<f64>()
        };
        let places = self.votes.iter().map(|vote| vote.place);
        let candidates = places.filter(|place| range.contains(place)).take(CANDIDATES);
        let supported = candidates.map(|place| (support(place), place));
        let mode = supported.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, place)| place);
        for votes in [&mut self.votes, &mut self.seconds] {
            votes.retain(|vote| {
                mode.is_some_and(|mode| (vote.place - mode).abs() <= MEMBERSHIP * width)
            });
        }
        self.pair_s = pair_s;
        self.scatter = self.measure_scatter();
        mode
    }

    fn measure_scatter(&mut self) -> f64 {
        /// The median difference between two draws from a standard normal distribution.
        const MEDIAN_STEP: f64 = 0.954;

        self.sorted.clear();
        self.sorted.extend(self.votes.array_windows().map(|[a, b]| (a.place - b.place).abs()));
        let steps = self.sorted.len() as f64;
        let shown = median(&mut self.sorted).unwrap_or(0.0) / MEDIAN_STEP;
        let assumed = FIRST_SCATTER_S / self.pair_s;
        let squares = steps * shown * shown + FIRST_SCATTER_HITS * assumed * assumed;
        (squares / (steps + FIRST_SCATTER_HITS)).sqrt()
    }

    /// How much the scatter is like a person's and not a machine's, from 0 to 1.
    pub(super) fn humanity(&self) -> f64 {
        let (least_s, most_s) = HUMAN_SCATTER_S.into_inner();
        ((self.scatter * self.pair_s - least_s) / (most_s - least_s)).clamp(0.0, 1.0)
    }

    /// Whether the hits so far differ by no more than the detector's own errors.
    pub(super) fn is_exact(&self) -> bool {
        const ERROR_S: f64 = 0.001;

        self.votes.array_windows().all(|[a, b]| (a.place - b.place).abs() * self.pair_s < ERROR_S)
    }

    /// How many of the newest hits have come since the cluster last moved.
    pub(super) fn steady_hits(&self) -> usize {
        let count = self.votes.len() as f64;
        let total: f64 = self.votes.iter().map(|vote| vote.place).sum();
        let (mut newer, mut best) = (0.0, ((CHANGE * self.scatter).powi(2), usize::MAX));
        for (index, [vote, older]) in self.votes.array_windows().enumerate() {
            newer += vote.place;
            let taken = (index + 1) as f64;
            let step = newer / taken - (total - newer) / (count - taken);
            let evidence = step * step * taken * (count - taken) / count;
            // Two stray hits are no change yet.
            if index >= 2 && evidence > best.0 {
                best = (evidence, older.age);
            }
        }
        best.1
    }

    /// The middle of the cluster over the newest `hits`, or its last member if it has none there.
    /// With `humanity`, second strokes count and old hits fade, since people drift.
    pub(super) fn estimate(&mut self, hits: usize, humanity: f64) -> Option<Estimate> {
        let count = self.votes.iter().take_while(|vote| vote.age < hits).count().max(1);
        self.sorted.clear();
        self.sorted.extend(self.votes.iter().take(count).map(|vote| vote.place));
        // Huber's mean: as exact as the mean for even playing, and as safe as the median.
        let middle = median(&mut self.sorted)?;
        let limit = OUTLIER * self.scatter;
        let seconds = self.seconds.iter().take_while(|vote| vote.age < hits);
        let (mut sum, mut precision) = (0.0, 0.0);
        for vote in self.votes[..count].iter().chain(seconds) {
            let say = if vote.stroke.is_second { humanity } else { 1.0 };
            let say = say / (1.0 + humanity * (vote.age as f64 / HUMAN_MEMORY_HITS).powi(2));
            // A drummer's softest strokes are also the loosest.
            let doubt = (1.0 + 2.0 * humanity) * vote.stroke.onset.doubt_s / self.pair_s;
            let weight = say / (self.scatter * self.scatter + doubt * doubt);
            sum += weight * (vote.place - middle).clamp(-limit, limit);
            precision += weight;
        }
        Some(Estimate { value: middle + sum / precision, variance: 1.0 / precision })
    }
}
