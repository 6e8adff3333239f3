//! Drum kits put together at random from Sonic Pi's samples (CC0).

use std::path::Path;

use anyhow::{Context, Result};
use fastrand::Rng;

/// The rate of the kits, and of nearly all of the samples.
pub(crate) const SAMPLE_RATE: f64 = 44_100.0;
const LONGEST_S: f64 = 1.5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Drum {
    Kick,
    Snare,
    ClosedHat,
    OpenHat,
    Ride,
    Crash,
    Tom,
}

/// Each [`Drum`]'s usual gain and its samples, in order.
const DRUMS: [(f32, &str); 7] = [
    (
        1.0,
        "drum_bass_hard drum_bass_soft drum_heavy_kick bd_ada bd_fat bd_gas bd_haus bd_klub \
         bd_sone bd_tek bd_zome bd_zum elec_hollow_kick elec_soft_kick",
    ),
    (
        1.0,
        "drum_snare_hard drum_snare_soft sn_dolf sn_dub sn_generic sn_zome elec_snare \
         elec_hi_snare elec_mid_snare",
    ),
    (0.3, "drum_cymbal_closed drum_cymbal_pedal"),
    (0.25, "drum_cymbal_open"),
    (0.2, "drum_cymbal_soft drum_cymbal_hard"),
    (0.3, "drum_splash_soft drum_splash_hard"),
    (0.6, "drum_tom_hi_hard drum_tom_mid_hard drum_tom_lo_hard"),
];

impl Drum {
    /// The drum on a key of the Roland kit that the takes were played on.
    pub(crate) fn of_key(key: u8) -> Self {
        match key {
            36 => Self::Kick,
            37 | 38 | 40 => Self::Snare,
            22 | 42 | 44 => Self::ClosedHat,
            26 | 46 => Self::OpenHat,
            51 | 53 | 59 => Self::Ride,
            49 | 52 | 55 | 57 => Self::Crash,
            _ => Self::Tom,
        }
    }
}

/// The samples to choose from for each [`Drum`], at its usual gain.
pub(crate) struct Samples(Vec<Vec<Vec<f32>>>);

/// A sound for each [`Drum`].
pub(crate) struct Kit(Vec<Vec<f32>>);

impl Samples {
    pub(crate) fn read(folder: &Path) -> Result<Self> {
        let drum = |&(gain, names): &(f32, &str)| {
            let sound = |name| read_sound(&folder.join(format!("{name}.flac")), gain);
            names.split_whitespace().map(sound).collect::<Result<_>>()
        };
        let sounds = DRUMS.iter().map(drum).collect::<Result<_>>();
        Ok(Self(sounds.context("Sonic Pi's samples are needed (on Debian: sonic-pi-samples)")?))
    }

    /// A kit with each drum up to 6 dB off its usual gain, and sped up as a sampler would.
    pub(crate) fn kit(&self, rng: &mut Rng) -> Kit {
        let choose = |sounds: &Vec<Vec<f32>>| {
            let sound = &sounds[rng.usize(..sounds.len())];
            replay(sound, 1.0 + 0.7 * rng.f64(), (2.0 * rng.f32() - 1.0).exp2())
        };
        Kit(self.0.iter().map(choose).collect())
    }
}

impl Kit {
    pub(crate) fn sound(&self, drum: Drum) -> &[f32] {
        &self.0[drum as usize]
    }
}

/// The first channel of a file, peaking at `gain`.
fn read_sound(path: &Path, gain: f32) -> Result<Vec<f32>> {
    let (mut sound, rate) = crate::sources::sound(path)?;
    sound.truncate((LONGEST_S * rate) as usize);
    let peak = sound.iter().fold(f32::MIN_POSITIVE, |peak, sample| peak.max(sample.abs()));
    Ok(replay(&sound, rate / SAMPLE_RATE, gain / peak))
}

/// `sound` at another speed and gain, by linear interpolation.
fn replay(sound: &[f32], speed: f64, gain: f32) -> Vec<f32> {
    let sample = |frame: u32| {
        let place = f64::from(frame) * speed;
        let &[before, after] = sound.get(place as usize..)?.first_chunk()?;
        Some(gain * (before + (after - before) * place.fract() as f32))
    };
    (0..).map_while(sample).collect()
}
