//! Where a hit belongs, from its place in the pair alone.

use super::Settings;
use crate::{Position, Ratio, groove::Groove};

/// A hit this near to an on-beat or the off-beat is that note, played loosely: about three standard
/// deviations of a drummer's timing. At fast tempi it is at most `NEAR_SHARE` of the pair.
const NEAR_S: f64 = 0.035;
const NEAR_SHARE: f64 = 0.09;

/// A hit's place in its pair, against the player's on-beats.
#[derive(Clone, Copy, Debug)]
pub(super) struct InPair {
    /// From 0 to 1.
    pub(super) share: f64,
    pub(super) pair_s: f64,
    /// Pairs since the bar line, and to a quarter note. Both are whole numbers.
    pair: f64,
    pairs_in_beat: f64,
}

impl InPair {
    /// `None` in a pair that the bar line cuts short, like the last eighth of 7/8.
    pub(super) fn of(position: Position, groove: &Groove) -> Option<Self> {
        let played =
            Position { quarters: position.quarters - groove.on_beat_quarters(), ..position };
        let pair_quarters = groove.grid.pair_quarters();
        let pairs = played.quarters_in_bar() / pair_quarters;
        let whole = (pairs.floor() + 1.0) * pair_quarters <= position.signature.bar_quarters();
        whole.then_some(Self {
            share: pairs.fract(),
            pair_s: groove.grid.pair_s(position.tempo),
            pair: pairs.floor(),
            pairs_in_beat: 1.0 / pair_quarters,
        })
    }

    pub(super) fn is_near(self, share: f64) -> bool {
        (self.share - share).abs() < (NEAR_S / self.pair_s).min(NEAR_SHARE)
    }

    pub(super) fn is_on_beat(self) -> bool {
        self.is_near(0.0) || self.is_near(1.0)
    }

    /// The place in the quarter note, as if that were the pair.
    pub(super) fn in_beat(self) -> Self {
        let pairs = self.pairs_in_beat;
        let share = (self.pair % pairs + self.share) / pairs;
        Self {
            share,
            pair_s: self.pair_s * pairs,
            pair: (self.pair / pairs).floor(),
            pairs_in_beat: 1.0,
        }
    }
}

/// The change from the played swing to the wanted one, as shares of the pair.
#[derive(Clone, Copy, Debug)]
pub(super) struct Warp {
    pub(super) from: f64,
    pub(super) to: f64,
    tighten: f64,
}

impl Warp {
    /// `None` while the played swing is not known.
    pub(super) fn new(groove: &Groove, settings: &Settings) -> Option<Self> {
        let part = |value: f64| {
            if settings.bypass || value.is_nan() { 0.0 } else { value.clamp(0.0, 1.0) }
        };
        let share = |ratio: Ratio| ratio.share().clamp(0.1, 0.9);
        let from = settings.from.map(share).or(groove.swing.map(|swing| swing.share()))?;
        let to = from + part(settings.amount) * (share(settings.target) - from);
        Some(Self { from, to, tighten: part(settings.tighten) })
    }

    /// How much later a hit at `place` belongs.
    pub(super) fn shift_s(self, place: InPair) -> f64 {
        let Self { from, to, tighten } = self;
        let shares = if place.is_on_beat() {
            0.0
        } else if place.is_near(from) {
            to - from + tighten * (from - place.share)
        } else {
            (to - from) * (place.share / from).min((1.0 - place.share) / (1.0 - from))
        };
        shares * place.pair_s
    }
}
