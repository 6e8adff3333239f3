//! Drummers' takes from the Groove MIDI Dataset (Gillick et al. 2019, Google, CC BY 4.0).

use std::{ops::RangeInclusive, path::Path};

use anyhow::{Result, ensure};
use fastrand::Rng;

use super::kit::Drum;
use crate::sources;

/// The styles and tempi of the records that breaks are taken from.
const STYLES: [&str; 7] = ["dance", "funk", "hiphop", "neworleans", "pop", "rock", "soul"];
const RANGE_BPM: RangeInclusive<u32> = 80..=145;
/// How far from a bar line, in quarter notes, a stroke still counts as on it.
const LEEWAY: f64 = 0.12;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Stroke {
    pub(crate) quarters: f64,
    pub(crate) drum: Drum,
    /// From 0 to 1.
    pub(crate) velocity: f32,
}

/// The strokes of a take that begins on beat one, in order.
pub(crate) struct Take(Vec<Stroke>);

/// The takes in `folder` that could be breaks.
pub(crate) fn read(folder: &Path) -> Result<Vec<Take>> {
    let mut takes = Vec::new();
    for path in sources::files_in(folder)? {
        if path.file_name().and_then(|name| name.to_str()).is_some_and(could_be_a_break) {
            takes.push(Take::read(&path)?);
        }
    }
    ensure!(
        !takes.is_empty(),
        "{} has no takes named like 1_funk_95_beat_4-4.mid",
        folder.display()
    );
    Ok(takes)
}

fn could_be_a_break(name: &str) -> bool {
    sources::describe(name).is_some_and(|(style, bpm, meter)| {
        meter == "4-4"
            && RANGE_BPM.contains(&bpm)
            && STYLES.iter().any(|known| style.starts_with(known))
    })
}

impl Take {
    fn read(path: &Path) -> Result<Self> {
        let stroke = |sources::Note { quarters, key, velocity }| Stroke {
            quarters,
            drum: Drum::of_key(key),
            velocity,
        };
        Ok(Self(sources::notes(path)?.into_iter().map(stroke).collect()))
    }

    /// Two bars at random, cut at their first stroke, if they begin with a kick drum as breaks do.
    pub(crate) fn two_bars(&self, rng: &mut Rng) -> Option<Vec<Stroke>> {
        let start = 8.0 * rng.choice(0..(self.0.last()?.quarters / 8.0) as usize)? as f64;
        let span = start - LEEWAY..start + 8.0 - LEEWAY;
        let strokes = || self.0.iter().filter(|stroke| span.contains(&stroke.quarters));
        strokes().find(|stroke| stroke.drum == Drum::Kick && stroke.quarters < start + LEEWAY)?;
        let cut = strokes().next()?.quarters;
        Some(
            strokes().map(|&stroke| Stroke { quarters: stroke.quarters - cut, ..stroke }).collect(),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_backbeat_styles_at_a_middling_tempo_in_four_are_breaks() {
        assert!(could_be_a_break("drummer1_session1_7_rock-halftime_140_beat_4-4.mid"));
        for name in
            ["1_jazz_120_beat_4-4.mid", "1_funk_60_beat_4-4.mid", "1_funk_95_beat_6-8.mid", "x"]
        {
            assert!(!could_be_a_break(name), "{name}");
        }
    }

    #[test]
    fn two_bars_are_cut_at_an_early_kick_and_refused_without_one() {
        let take = |drum| {
            let stroke = |quarters, drum| Stroke { quarters, drum, velocity: 1.0 };
            Take(vec![stroke(-0.0625, drum), stroke(1.0, Drum::Snare), stroke(8.0, Drum::Kick)])
        };
        let strokes = take(Drum::Kick).two_bars(&mut Rng::with_seed(1)).unwrap();
        assert_eq!(strokes.iter().map(|stroke| stroke.quarters).collect::<Vec<_>>(), [0.0, 1.0625]);
        assert_eq!(take(Drum::Tom).two_bars(&mut Rng::with_seed(1)), None);
    }
}
