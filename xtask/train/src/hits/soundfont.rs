//! Samples the drum kits and some instruments of a General MIDI soundfont, by way of `fluidsynth`.

use std::{fs, path::Path, process::Command};

use anyhow::{Context, Result, ensure};
use midly::{Format, Header, MidiMessage, Smf, Timing, TrackEvent, TrackEventKind};

use super::{
    RATE,
    library::{Pitched, Shelf},
    score::Piece,
    sound,
};

/// Debian's `fluid-soundfont-gm` (Frank Wen) and `musescore-general-soundfont` (S. Christian
/// Collins), both MIT.
pub(super) const USUAL: [&str; 2] =
    ["/usr/share/sounds/sf2/FluidR3_GM.sf2", "/usr/share/sounds/sf3/MuseScore_General_Full.sf3"];

const DRUM_CHANNEL: u8 = 9;
/// The standard, room, power, electronic and jazz kits, and the brushes thrice for their rarity.
const KITS: [u8; 16] = [0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 24, 32, 34, 40, 41, 42];
const DRUM_KEYS: [(Piece, &[u8]); 12] = [
    (Piece::Kick, &[35, 36]),
    (Piece::Snare, &[38, 39, 40]),
    (Piece::Stick, &[37]),
    (Piece::LowTom, &[41, 45]),
    (Piece::HighTom, &[47, 50]),
    (Piece::Hat, &[42]),
    (Piece::Pedal, &[44]),
    (Piece::OpenHat, &[46]),
    (Piece::Ride, &[51, 59]),
    (Piece::Bell, &[53]),
    (Piece::Crash, &[49, 52, 55, 57]),
    (Piece::Percussion, &[54, 56, 62, 67, 76]),
];
/// Key 40 of the brush kits is a swirl, which has no attack.
const SWIRL: (std::ops::RangeInclusive<u8>, u8) = (40..=42, 40);
const BASSES: [u8; 9] = [32, 32, 33, 34, 35, 36, 38, 39, 58];
const BASS_KEYS: [u8; 4] = [30, 36, 42, 48];
/// Keyboards, mallets, organs, guitars, strings, voices, horns, synthesizers, bell and wood block.
const OTHERS: [u8; 36] = [
    0, 1, 4, 5, 7, 11, 12, 16, 17, 18, 21, 22, 24, 25, 26, 27, 28, 29, 30, 40, 45, 48, 52, 53, 56,
    57, 59, 61, 65, 66, 71, 73, 80, 81, 105, 113,
];
const OTHER_KEYS: [u8; 6] = [48, 54, 60, 66, 72, 78];
/// Each sound has a slot this long: 1920 ticks at MIDI's usual tempo.
const SLOT_S: f64 = 2.0;

struct Slot {
    channel: u8,
    program: u8,
    key: u8,
    velocity: u8,
}

/// The font's drums, its basses and its other instruments.
pub(super) fn sample(font: &Path) -> Result<(Shelf, Vec<Pitched>, Vec<Pitched>)> {
    ensure!(font.is_file(), "there is no soundfont at {}", font.display());
    let (mut slots, mut pieces) = (Vec::new(), Vec::new());
    for (program, (piece, keys)) in KITS.iter().flat_map(|&kit| DRUM_KEYS.map(|keys| (kit, keys))) {
        for &key in keys.iter().filter(|&&key| !(SWIRL.0.contains(&program) && key == SWIRL.1)) {
            pieces.push(piece);
            let slot = |velocity| Slot { channel: DRUM_CHANNEL, program, key, velocity };
            slots.extend([50, 115].map(slot));
        }
    }
    for (programs, keys) in [(&BASSES[..], &BASS_KEYS[..]), (&OTHERS, &OTHER_KEYS)] {
        for &program in programs {
            slots.extend(keys.iter().map(|&key| Slot { channel: 0, program, key, velocity: 95 }));
        }
    }

    let audio = render(font, &slots)?;
    let mut shots = audio.chunks(sound::samples(SLOT_S)).map(|slot| {
        // The end of each slot is silenced, to keep it out of the next.
        sound::one_shot(&slot[..slot.len() * 9 / 10])
    });
    let mut shelf = Shelf::default();
    for piece in pieces {
        shelf[piece as usize].push(shots.by_ref().take(2).collect());
    }
    let mut pitched = |count: usize, keys: &[u8]| -> Vec<Pitched> {
        (0..count).map(|_| keys.iter().copied().zip(shots.by_ref()).collect()).collect()
    };
    let basses = pitched(BASSES.len(), &BASS_KEYS);
    Ok((shelf, basses, pitched(OTHERS.len(), &OTHER_KEYS)))
}

fn render(font: &Path, slots: &[Slot]) -> Result<Vec<f32>> {
    const ALL_SOUND_OFF: u8 = 120;

    let mut track = Vec::new();
    for &Slot { channel, program, key, velocity } in slots {
        let silence = MidiMessage::Controller { controller: ALL_SOUND_OFF.into(), value: 0.into() };
        let messages = [
            (10, MidiMessage::ProgramChange { program: program.into() }),
            (10, MidiMessage::NoteOn { key: key.into(), vel: velocity.into() }),
            (1800, silence),
            (100, silence),
        ];
        track.extend(messages.map(|(ticks, message)| TrackEvent {
            delta: ticks.into(),
            kind: TrackEventKind::Midi { channel: channel.into(), message },
        }));
    }
    let folder = tempfile::tempdir()?;
    let (midi, raw) = (folder.path().join("slots.mid"), folder.path().join("slots.raw"));
    let header = Header::new(Format::SingleTrack, Timing::Metrical(480.into()));
    Smf { header, tracks: vec![track] }.save(&midi)?;

    let output = Command::new("fluidsynth")
        .args(["-niq", "-R0", "-C0", "-Traw", "-Ofloat", "-Elittle", &format!("-r{RATE}"), "-F"])
        .args([&raw, font, &midi])
        .output()
        .context("cannot run fluidsynth (on Debian: fluidsynth)")?;
    let complaint = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "fluidsynth failed: {}", complaint.trim());
    let bytes = fs::read(&raw)?;
    let frames = bytes.as_chunks::<4>().0.as_chunks::<2>().0.iter();
    let audio: Vec<f32> = frames.map(|sides| sides.map(f32::from_le_bytes).iter().sum()).collect();
    let wanted = (slots.len() as f64 - 0.5) * SLOT_S;
    ensure!(
        audio.len() >= sound::samples(wanted),
        "fluidsynth stopped early: {}",
        complaint.trim()
    );
    Ok(audio)
}
