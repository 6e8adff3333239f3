//! The swing of each drum, and how far behind the beat it sits.

use super::{Reading, alignment::Alignment, evidence::Evidence, judge::judge, window::Window};
use crate::{
    groove::{Chord, Pairs, Swing, median_on_beat},
    hits::Drum,
};

/// Fewer on-beats of a drum than this say nothing of its place.
const FEWEST_ON_BEATS: f64 = 3.5;

/// How one drum is played.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct DrumReading {
    /// The drum.
    pub drum: Drum,
    /// How often it was struck.
    pub hits: u64,
    /// How late its median on-beat is against the clock's grid or, without one, against the beats
    /// of the whole kit. `None` without enough on-beats.
    pub lag_ms: Option<f64>,
    /// The same against the on-beats of the whole kit, whatever the clock.
    pub behind_kit_ms: Option<f64>,
    /// How far either side of those the true lag lies, 95 times in 100.
    pub lag_margin_ms: Option<f64>,
    /// Its off-beats against its own on-beats. `None` without enough of both.
    pub reading: Option<Reading>,
}

/// One drum's hit, placed in the beat.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct DrumHit {
    /// The drum, or `None` for a pitched note that no drum plays along with.
    pub drum: Option<Drum>,
    /// When it began, in seconds of audio given to the meter.
    pub time_s: f64,
    /// Its place in the quarter note, from 0 to 1, against the on-beats of the whole kit.
    pub phase: f64,
    /// How surely it was heard, from 0 to 1.
    pub strength: f32,
}

/// The window drum by drum, to go with a [`Snapshot`](super::Snapshot).
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Kit {
    /// The drum that the readings follow, or `None` for the whole kit.
    pub followed: Option<Drum>,
    /// The reading of the whole kit, whichever drum is followed.
    pub reading: Option<Reading>,
    /// How late the whole kit's on-beats are against the clock, if it runs and they keep to it.
    pub lag_ms: Option<f64>,
    /// Every drum, once there is a pulse. They are held for as long as the readings are.
    pub drums: Vec<DrumReading>,
    /// The hits of the last 16 s, oldest first, once there is a pulse.
    pub hits: Vec<DrumHit>,
}

impl DrumReading {
    /// A drum whose place is not known.
    pub(super) fn unplaced(drum: Drum, hits: u64) -> Self {
        Self { drum, hits, lag_ms: None, behind_kit_ms: None, lag_margin_ms: None, reading: None }
    }

    /// Places the drum in `evidence` of these `pairs`, whose phase 0 lies `clock_lag_quarters` after
    /// the clock's beat, if there is one.
    pub(super) fn placed(
        self,
        evidence: &Evidence,
        pairs: &Pairs,
        clock_lag_quarters: Option<f64>,
    ) -> Self {
        let Pairs { grid, swing, .. } = *pairs;
        let pair_s = evidence.fold.turn_s() * grid.pair_quarters();
        let on_beat = pairs.on_beat_quarters() / grid.pair_quarters();
        let phases = [on_beat, on_beat + swing.map_or(0.5, |swing| swing.share())];
        let timing = evidence.drum(self.drum).over_pair(grid);
        let median = median_on_beat(&timing, phases, pair_s, grid);
        let median = median.filter(|median| median.weight >= FEWEST_ON_BEATS);
        let after_ms = |phase: f64| median.map(|median| 1e3 * (median.centre - phase) * pair_s);
        let judged = swing
            .filter(|_| pairs.is_clear())
            .and_then(|swing| judge(evidence, (swing, grid), Some(self.drum), Swing::CLEAR));
        Self {
            lag_ms: after_ms(clock_lag_quarters.map_or(on_beat, |lag| -lag / grid.pair_quarters())),
            behind_kit_ms: after_ms(on_beat),
            lag_margin_ms: median.map(|median| 1e3 * pair_s * median.margin_of_median()),
            reading: judged,
            ..self
        }
    }
}

/// The window's hits, stroke by stroke.
pub(super) fn hits(window: &Window, alignment: &Alignment) -> Vec<DrumHit> {
    let mut hits = Vec::new();
    for stroke in window.strokes.all() {
        let Some(phase) = alignment.phase(&stroke.place) else { continue };
        let hit = |drum, chord: &Chord| DrumHit {
            drum,
            time_s: stroke.place.time_s + chord.offset_s(),
            phase: (phase + chord.offset_s() / stroke.tempo.quarter_s()).rem_euclid(1.0),
            strength: chord.confidence,
        };
        hits.extend(stroke.drums().map(|(drum, chord)| hit(Some(drum), chord)));
        if stroke.drums().next().is_none() && stroke.is_sure() {
            hits.push(hit(None, &stroke.whole));
        }
    }
    hits
}
