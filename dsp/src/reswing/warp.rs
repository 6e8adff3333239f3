//! Where a note belongs, from its place in the pair alone.

use super::{Controls, cue::Way, played::Played};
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
    /// Whether its pair ends before the bar does.
    is_whole: bool,
}

impl InPair {
    /// `None` in a pair that the bar line cuts short, like the last eighth of 7/8.
    pub(super) fn of(position: Position, played: &Played) -> Option<Self> {
        Some(Self::anywhere(position, played)).filter(|place| place.is_whole)
    }

    /// The same in any pair.
    pub(super) fn anywhere(position: Position, played: &Played) -> Self {
        let pair_quarters = played.grid.pair_quarters();
        let pairs = played.own(position).quarters_in_bar() / pair_quarters;
        Self {
            is_whole: (pairs.floor() + 1.0) * pair_quarters <= position.signature.bar_quarters(),
            share: pairs.fract(),
            pair_s: played.grid.pair_s(position.tempo),
            pair: pairs.floor(),
            pairs_in_beat: 1.0 / pair_quarters,
        }
    }

    /// Where it would be written, in steps from the bar line, with loose playing evened out.
    pub(super) fn written(self, off_beat: f64) -> f64 {
        let off_beat = if self.is_whole { off_beat } else { 0.5 };
        let toward = self.toward(off_beat);
        2.0 * self.pair + if self.share < off_beat { toward } else { 2.0 - toward }
    }

    /// Where it is played, in pairs from the bar line.
    pub(super) fn pairs(self) -> f64 {
        self.pair + self.share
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

    /// Whether it lies on a third of its pair, where it is neither a step nor halfway to one.
    pub(super) fn may_be_triplet(self, off_beat: f64) -> bool {
        (self.is_on_third(1.0) || self.is_on_third(2.0))
            && ![0.5, 1.0].contains(&self.toward(off_beat))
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
            ..self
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
        let [amount, tighten] = controls.amount_and_tighten();
        let target = controls.settings.target.share();
        let [from, target] = [played.share?, target].map(|it| it.clamp(0.1, 0.9));
        let is_there = is_same_swing(target - from, played.margin, pair_s);
        Some(Self {
            from,
            to: if is_there { from } else { from + amount * (target - from) },
            tighten,
            keeps_thirds: controls.go_by_place(),
        })
    }

    /// Where a note at `place` belongs.
    pub(super) fn way(self, place: InPair) -> Way {
        let Self { from, to, tighten, keeps_thirds } = self;
        let shares = match place.toward(from) {
            1.0 => to - from + tighten * (from - place.share),
            _ if keeps_thirds && place.may_be_triplet(from) => 0.0,
            part => (to - from) * part,
        };
        let is_between = place.toward(from) > 0.0;
        let free_s = if is_between { (1.0 - place.share) * place.pair_s } else { 0.0 };
        Way { shift_s: shares * place.pair_s, free_s, gain: Some(1.0) }
    }
}

/// Whether a target that lies `apart` from a share with this `margin` asks for what is played.
pub(super) fn is_same_swing(apart: f64, margin: f64, pair_s: f64) -> bool {
    apart.abs() < ROUNDING.max(margin.min(UNHEARD_S / pair_s))
}
