//! Every sound that a take can be played with.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use fastrand::Rng;

use super::{Args, RATE, chance::Chance, score::Piece, sound, soundfont, synthesis};
use crate::sources;

const LONGEST_S: f64 = 2.5;
/// How many instruments of each piece are synthesized.
const SYNTHESIZED: usize = 160;

/// Sonic Pi's samples (CC0). Those joined by `+` are the layers of one instrument.
const SONIC_PI: [(Piece, &str); 10] = [
    (
        Piece::Kick,
        "drum_bass_soft+drum_bass_hard drum_bass_soft+drum_bass_hard drum_heavy_kick bd_808 bd_ada \
         bd_fat bd_gas bd_haus bd_klub bd_mehackit bd_sone bd_tek bd_zome bd_zum elec_soft_kick",
    ),
    (
        Piece::Snare,
        "drum_snare_soft+drum_snare_hard drum_snare_soft+drum_snare_hard sn_dolf sn_dub sn_generic \
         sn_zome elec_snare elec_hi_snare elec_mid_snare elec_lo_snare",
    ),
    (Piece::LowTom, "drum_tom_lo_soft+drum_tom_lo_hard drum_tom_mid_soft+drum_tom_mid_hard"),
    (Piece::HighTom, "drum_tom_hi_soft+drum_tom_hi_hard drum_tom_mid_soft+drum_tom_mid_hard"),
    (Piece::Hat, "drum_cymbal_closed"),
    (Piece::Pedal, "drum_cymbal_pedal"),
    (Piece::OpenHat, "drum_cymbal_open"),
    (Piece::Ride, "drum_cymbal_soft+drum_cymbal_hard drum_cymbal_soft"),
    (Piece::Crash, "drum_splash_soft+drum_splash_hard drum_cymbal_hard"),
    (Piece::Percussion, "drum_cowbell"),
];

/// The one-shots of one drum, softest first. There is at least one.
pub(super) type Instrument = Vec<Vec<f32>>;

/// The notes of a pitched instrument, each with its MIDI key.
pub(super) type Pitched = Vec<(u8, Vec<f32>)>;

/// Instruments from one place, by [`Piece`].
pub(super) type Shelf = [Vec<Instrument>; Piece::ALL.len()];

pub(super) struct Library {
    /// Each with the share of the draws that it gets.
    shelves: Vec<(f64, Shelf)>,
    pub(super) basses: Vec<Pitched>,
    pub(super) others: Vec<Pitched>,
}

impl Library {
    pub(super) fn gather(args: &Args, rng: &mut Rng) -> Result<Self> {
        let mut library = Self { shelves: Vec::new(), basses: Vec::new(), others: Vec::new() };
        for folder in sources::files_in(&args.kits)?.iter().filter(|path| path.is_dir()) {
            if !args.leave_out.iter().any(|name| folder.ends_with(name)) {
                let shelf = read_kit(folder)?;
                // A kit that was sampled stroke by stroke is the nearest thing to a recording.
                let layers = shelf[Piece::Snare as usize].first().map_or(0, Vec::len);
                library.shelves.push((if layers >= 8 { 3.0 } else { 0.6 }, shelf));
            }
        }
        ensure!(!library.shelves.is_empty(), "{} holds no kits", args.kits.display());
        let sonic_pi = read_sonic_pi(&args.samples)
            .context("Sonic Pi's samples are needed (on Debian: sonic-pi-samples)")?;
        library.shelves.push((2.5, sonic_pi));
        for font in &args.soundfonts {
            let (shelf, basses, others) = soundfont::sample(font)?;
            library.shelves.push((1.5, shelf));
            library.basses.extend(basses);
            library.others.extend(others);
        }
        let synthesized = |piece| (0..SYNTHESIZED).map(|_| synthesis::of(piece, rng)).collect();
        library.shelves.push((6.0, Piece::ALL.map(synthesized)));
        Ok(library)
    }

    pub(super) fn draw(&self, piece: Piece, rng: &mut Rng) -> &Instrument {
        let stocked = || self.shelves.iter().filter(|(_, shelf)| !shelf[piece as usize].is_empty());
        let mut left = rng.f64() * stocked().map(|(share, _)| share).sum::<f64>();
        let drawn = stocked().find(|(share, _)| {
            left -= share;
            left <= 1e-9
        });
        rng.pick(&drawn.expect("every piece is synthesized").1[piece as usize])
    }
}

fn read_kit(folder: &Path) -> Result<Shelf> {
    let (files, mut shelf) = (sources::files_in(folder)?, Shelf::default());
    for piece in Piece::ALL {
        let prefix = format!("{}_", format!("{piece:?}").to_lowercase());
        let is_piece = |name: &std::ffi::OsStr| name.to_string_lossy().starts_with(&prefix);
        let layers = files.iter().filter(|path| path.file_name().is_some_and(is_piece));
        let instrument = layers.map(|path| read_shot(path)).collect::<Result<Instrument>>()?;
        shelf[piece as usize].extend((!instrument.is_empty()).then_some(instrument));
    }
    Ok(shelf)
}

fn read_sonic_pi(folder: &Path) -> Result<Shelf> {
    let mut shelf = Shelf::default();
    for (piece, instruments) in SONIC_PI {
        for layers in instruments.split_whitespace() {
            let layers = layers.split('+').map(|name| folder.join(format!("{name}.flac")));
            shelf[piece as usize].push(layers.map(|path| read_shot(&path)).collect::<Result<_>>()?);
        }
    }
    Ok(shelf)
}

fn read_shot(path: &Path) -> Result<Vec<f32>> {
    let (audio, rate) = sources::sound(path)?;
    Ok(sound::one_shot(&sound::replay(&audio, rate / RATE, sound::samples(LONGEST_S))))
}
