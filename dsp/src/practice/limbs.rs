//! Which limb stands out from the others.

use crate::{
    hits::Drum,
    meter::{DrumReading, Kit},
};

/// A smaller difference is not heard, and is within what the detector can mistake between two drums.
const AUDIBLE_MS: f64 = 6.0;
/// Widens a 95 % margin, since the largest of up to twelve differences is taken.
const MANY: f64 = 1.45;

/// What a drum does differently.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Trait {
    /// Its on-beats are later.
    Lag,
    /// Its off-beats are later, against its own on-beats.
    Swing,
}

/// The plainest difference between two drums that their scatter cannot explain.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Standout {
    /// The drum that differs.
    pub drum: Drum,
    /// The one that it is held against, which is the cymbals if they are one of the two.
    pub other: Drum,
    /// What differs.
    pub what: Trait,
    /// By how much. It is negative for earlier.
    pub ms: f64,
}

impl Standout {
    /// What stands out in the `kit`, if anything does.
    pub fn of(kit: &Kit) -> Option<Self> {
        let pairs =
            kit.drums.iter().flat_map(|drum| kit.drums.iter().map(move |other| (drum, other)));
        let pairs = pairs.filter(|(drum, other)| drum.drum < other.drum);
        let differences =
            pairs.flat_map(|pair| [Trait::Lag, Trait::Swing].map(|what| (pair, what)));
        let beyond_doubt = differences.filter_map(|((drum, other), what)| {
            let ((own, margin), (others, other_margin)) = what.of(drum).zip(what.of(other))?;
            let (ms, doubt) = (own - others, MANY * margin.hypot(other_margin));
            let standout = Self { drum: drum.drum, other: other.drum, what, ms };
            // The cymbals keep the time, so a difference from them says more.
            let say = (ms.abs() - doubt) * if other.drum == Drum::Cymbal { 2.0 } else { 1.0 };
            (ms.abs() > doubt.max(AUDIBLE_MS)).then_some((standout, say))
        });
        beyond_doubt.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(standout, _)| standout)
    }
}

impl Trait {
    /// A drum's figure and its margin, in milliseconds.
    fn of(self, drum: &DrumReading) -> Option<(f64, f64)> {
        match self {
            Self::Lag => drum.behind_kit_ms.zip(drum.lag_margin_ms),
            Self::Swing => {
                let reading = drum.reading?;
                let ms = |ratio: crate::Ratio| ratio.delay_ms(reading.tempo, reading.grid);
                reading.interval.map(|(low, high)| (ms(reading.ratio), (ms(high) - ms(low)) / 2.0))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        meter::{Meter, Method},
        synth::{self, Groove, Voice},
    };

    /// Each limb has a scatter of its own.
    fn standout(snare_ms: f64, kick_ratio: f64, jitter_ms: f64, seed: u64) -> Option<Standout> {
        let limb = |rows, ratio, lag_ms: f64, limb| Groove {
            rows,
            jitter_ms,
            lag_ms: 30.0 + lag_ms,
            seed: 3 * seed + limb,
            ..Groove::shuffle(120.0, ratio)
        };
        let limbs = [
            limb(&[(Voice::Hat, "Xx")], 1.6, 0.0, 0),
            limb(&[(Voice::Snare, "..X.")], 1.6, snare_ms, 1),
            limb(&[(Voice::Kick, "Xx..")], kick_ratio, 0.0, 2),
        ];
        let audio = synth::render(&limbs.map(|limb| limb.notes(16.0)).concat(), 16.0, 24_000.0);
        let mut meter = Meter::new(24_000.0, Method::Best);
        meter.process(&[&audio], limbs[0].clock(0.0));
        Standout::of(&meter.kit())
    }

    #[test]
    fn a_late_snare_and_a_straighter_kick_are_named_against_the_cymbals() {
        for (found, drum, what, ms) in [
            (standout(14.0, 1.6, 3.0, 1), Drum::Snare, Trait::Lag, 14.0),
            (standout(0.0, 1.4, 3.0, 2), Drum::Kick, Trait::Swing, -16.0),
        ] {
            let found = found.unwrap();
            assert_eq!((found.drum, found.other, found.what), (drum, Drum::Cymbal, what));
            assert!((found.ms - ms).abs() < 3.5, "{found:?}");
        }
    }

    #[test]
    fn nothing_is_said_of_a_loose_player_whose_limbs_agree() {
        assert!((0..12).all(|seed| standout(0.0, 1.6, 14.0, seed).is_none()));
    }
}
