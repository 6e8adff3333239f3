//! Where a note belongs, from its place in the pair alone.

use super::{Controls, played::Played};
use crate::Position;

/// A note this near to an on-beat or the off-beat is that note, played loosely: three or four
/// standard deviations of a drummer's timing. It is at most `NEAR_PART` of the way to the other.
const NEAR_S: f64 = 0.045;
const NEAR_PART: f64 = 0.36;
/// The same for the notes of the finer grids, which divide that way in four.
const NEAR_FINER_S: f64 = 0.015;
/// How near to a third a triplet note falls. Thirty-second notes are 1/24 of a pair away.
const NEAR_THIRD: f64 = 0.04;
/// What is lost when a swing is written to two decimals, as a share of the pair.
const ROUNDING: f64 = 0.001_3;
/// A change that is this small, and within the measurement's interval, is not made.
const UNHEARD_S: f64 = 0.003;

/// A note's place in its pair, against the player's on-beats.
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
    pub(super) fn of(position: Position, played: &Played) -> Option<Self> {
        let own = Position { quarters: position.quarters - played.lag_quarters, ..position };
        let pair_quarters = played.grid.pair_quarters();
        let pairs = own.quarters_in_bar() / pair_quarters;
        let whole = (pairs.floor() + 1.0) * pair_quarters <= position.signature.bar_quarters();
        whole.then_some(Self {
            share: pairs.fract(),
            pair_s: played.grid.pair_s(position.tempo),
            pair: pairs.floor(),
            pairs_in_beat: 1.0 / pair_quarters,
        })
    }

    /// How far it is from an on-beat, at 0, to an `off_beat`, at 1. Loose playing is evened out,
    /// so that a note's move does not depend on just when it was heard.
    pub(super) fn toward(self, off_beat: f64) -> f64 {
        let (way, length) = if self.share < off_beat {
            (self.share, off_beat)
        } else {
            (1.0 - self.share, 1.0 - off_beat)
        };
        let (part, length_s) = (way / length, length * self.pair_s);
        let snapped = |steps: f64, near: f64| {
            Some((part * steps).round() / steps).filter(|step| (part - step).abs() < near)
        };
        snapped(1.0, (NEAR_S / length_s).min(NEAR_PART))
            .or_else(|| snapped(4.0, NEAR_FINER_S / length_s))
            .unwrap_or(part)
    }

    pub(super) fn is_on_third(self, thirds: f64) -> bool {
        (self.share - thirds / 3.0).abs() < NEAR_THIRD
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
    /// Whether any note on a third is taken for part of a triplet, and stays.
    keeps_thirds: bool,
}

impl Warp {
    /// The warp of pairs that last `pair_s`. `None` while the played swing is not known.
    pub(super) fn new(played: &Played, controls: &Controls, pair_s: f64) -> Option<Self> {
        let settings = controls.settings;
        let part = |value: f64| {
            if settings.bypass || value.is_nan() { 0.0 } else { value.clamp(0.0, 1.0) }
        };
        let [from, target] = [played.share?, settings.target.share()].map(|it| it.clamp(0.1, 0.9));
        let is_there = is_same_swing(target - from, played.margin, pair_s);
        Some(Self {
            from,
            to: if is_there { from } else { from + part(settings.amount) * (target - from) },
            tighten: part(settings.tighten),
            keeps_thirds: controls.go_by_place(),
        })
    }

    /// How much later a note at `place` belongs.
    pub(super) fn shift_s(self, place: InPair) -> f64 {
        let Self { from, to, tighten, keeps_thirds } = self;
        let is_third = || place.is_on_third(1.0) || place.is_on_third(2.0);
        let shares = match place.toward(from) {
            1.0 => to - from + tighten * (from - place.share),
            part if keeps_thirds && part != 0.5 && is_third() => 0.0,
            part => (to - from) * part,
        };
        shares * place.pair_s
    }
}

/// Whether a target that lies `apart` from a share with this `margin` asks for what is played.
pub(super) fn is_same_swing(apart: f64, margin: f64, pair_s: f64) -> bool {
    apart.abs() < ROUNDING.max(margin.min(UNHEARD_S / pair_s))
}
