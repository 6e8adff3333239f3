//! What a take's drummer plays: from the Groove MIDI Dataset (Gillick et al. 2019, Google, CC BY 4.0).

use std::path::Path;

use anyhow::{Result, ensure};
use fastrand::Rng;
use swingscope_dsp::hits::Drum;

use super::{TAKE_S, chance::Chance};
use crate::sources::{self, Note};

/// Every take begins with silence, as the detector does.
pub(super) const SILENCE_S: f64 = 0.13;

/// A way to strike the kit. In lower case, these are the names of a kit's files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Piece {
    Kick,
    Snare,
    Stick,
    LowTom,
    HighTom,
    Hat,
    Pedal,
    OpenHat,
    Ride,
    Bell,
    Crash,
    /// A cowbell, a metronome or the like, which is none of the drums.
    Percussion,
}

impl Piece {
    pub(super) const ALL: [Self; 12] = {
        use Piece::*;
        [Kick, Snare, Stick, LowTom, HighTom, Hat, Pedal, OpenHat, Ride, Bell, Crash, Percussion]
    };

    /// The piece on a key of the Roland kit that the takes were played on.
    fn of_key(key: u8) -> Option<Self> {
        Some(match key {
            36 => Self::Kick,
            38 | 40 => Self::Snare,
            37 => Self::Stick,
            43 | 45 | 47 | 58 => Self::LowTom,
            48 | 50 => Self::HighTom,
            22 | 42 => Self::Hat,
            44 => Self::Pedal,
            26 | 46 => Self::OpenHat,
            51 | 59 => Self::Ride,
            53 => Self::Bell,
            49 | 52 | 55 | 57 => Self::Crash,
            _ => return None,
        })
    }

    pub(super) fn drum(self) -> Option<Drum> {
        Some(match self {
            Self::Percussion => return None,
            Self::Kick => Drum::Kick,
            Self::Snare | Self::Stick => Drum::Snare,
            Self::LowTom | Self::HighTom => Drum::Tom,
            _ => Drum::Cymbal,
        })
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Stroke {
    pub(super) time_s: f64,
    pub(super) piece: Piece,
    /// From 0 to 1.
    pub(super) velocity: f32,
}

/// Each performance's tempo and notes.
pub(super) struct Drummers(Vec<(f64, Vec<Note>)>);

impl Drummers {
    pub(super) fn read(folder: &Path, left_out: &[String]) -> Result<Self> {
        let mut performances = Vec::new();
        for path in sources::files_in(folder)? {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            let is_left_out = left_out.iter().any(|who| name.split('_').next() == Some(who));
            if let Some((_, bpm, _)) = sources::describe(&name).filter(|_| !is_left_out) {
                performances.push((f64::from(bpm), sources::notes(&path)?));
            }
        }
        performances.retain(|(_, notes)| !notes.is_empty());
        let example = "drummer1_funk_95_beat_4-4.mid";
        ensure!(!performances.is_empty(), "{} has no takes named like {example}", folder.display());
        Ok(Self(performances))
    }

    /// The strokes of one take, in order. Some takes are made a machine's, moved to other pieces or
    /// thinned out, so that no pattern can be taken for granted.
    pub(super) fn score(&self, rng: &mut Rng) -> Vec<Stroke> {
        let (bpm, notes) = rng.pick(&self.0);
        let quarter_s = 60.0 / bpm * rng.scale(0.8, 1.3);
        let first = rng.usize(..=notes.len().saturating_sub(40));
        let is_machine = rng.chance(0.2);
        let place = |note: &Note| match is_machine {
            true => (note.quarters * 4.0).round() / 4.0,
            false => note.quarters,
        };
        let start_s = place(&notes[first]) * quarter_s - SILENCE_S - rng.between(0.001, 0.03);
        let pieces = rearranged(rng);
        let stroke = |note: &Note| {
            let piece = pieces[Piece::of_key(note.key)? as usize]?;
            Some(Stroke {
                time_s: place(note) * quarter_s - start_s,
                piece,
                velocity: note.velocity,
            })
        };
        let strokes = notes[first..].iter().filter_map(stroke);
        let mut strokes: Vec<_> = strokes.take_while(|stroke| stroke.time_s < TAKE_S).collect();
        if rng.chance(0.1) {
            let rest_s = rng.between(0.0, TAKE_S);
            let rest_s = rest_s..rest_s + rng.scale(0.5, TAKE_S);
            strokes.retain(|stroke| !rest_s.contains(&stroke.time_s));
        }
        strokes
    }
}

/// What is played in place of each piece, if anything.
fn rearranged(rng: &mut Rng) -> [Option<Piece>; Piece::ALL.len()] {
    let mut pieces = Piece::ALL.map(Some);
    for (probability, from, to) in [
        (0.15, Piece::Hat, Piece::Ride),
        (0.07, Piece::Hat, Piece::OpenHat),
        (0.05, Piece::Hat, Piece::Percussion),
        (0.1, Piece::Ride, Piece::Hat),
        (0.05, Piece::Ride, Piece::Percussion),
        (0.08, Piece::Snare, Piece::Stick),
    ] {
        if rng.chance(probability) {
            pieces[from as usize] = Some(to);
        }
    }
    // These drummers play more toms than most.
    if rng.chance(0.4) {
        pieces[Piece::LowTom as usize] = Some(*rng.pick(&[Piece::Kick, Piece::Snare]));
        pieces[Piece::HighTom as usize] = Some(Piece::Snare);
    }
    if rng.chance(0.1) {
        pieces.swap(*rng.pick(&Piece::ALL) as usize, *rng.pick(&Piece::ALL) as usize);
    }
    if rng.chance(0.3) {
        pieces[Piece::Pedal as usize] = None;
    }
    if rng.chance(0.03) {
        let is_kept = |piece: &Piece| piece.drum() == Some(Drum::Cymbal);
        return pieces.map(|piece| piece.filter(is_kept).map(|_| Piece::Percussion));
    }
    if rng.chance(0.25) {
        let tacet: Vec<_> =
            Drum::ALL.iter().filter(|_| rng.chance(0.4)).map(|&d| Some(d)).collect();
        pieces = pieces.map(|piece| piece.filter(|piece| !tacet.contains(&piece.drum())));
    }
    pieces
}
