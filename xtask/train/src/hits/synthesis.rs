//! Drums that nobody has built: modes and filtered noise, drawn from wide ranges.
//!
//! They stand for the kits, sticks, rods and brushes that the recorded ones lack.

use std::f64::consts::TAU;

use fastrand::Rng;

use super::{
    RATE,
    chance::Chance,
    library::Instrument,
    score::Piece,
    sound::{self, high_pass, low_pass},
};

/// The lowest modes of a round membrane.
const MEMBRANE: [f64; 7] = [1.0, 1.59, 2.14, 2.3, 2.65, 2.92, 3.5];
const LONGEST_S: f64 = 2.0;
const LAYERS: usize = 3;

/// One part of a sound, which rises for `attack_s` and then decays.
struct Part {
    source: Source,
    level: f32,
    attack_s: f64,
    decay_s: f64,
}

enum Source {
    /// A sine that starts `glide` times too high and falls within about `glide_s`.
    Mode { hz: f64, glide: f64, glide_s: f64 },
    /// Noise between two frequencies, which flutters by this much, as touching cymbals do.
    Noise { hz: (f64, f64), sizzle: f32 },
}

pub(super) fn of(piece: Piece, rng: &mut Rng) -> Instrument {
    let parts = match piece {
        Piece::Kick => kick(rng),
        Piece::Snare => snare(rng),
        Piece::Stick => stick(rng),
        Piece::LowTom => tom(rng.scale(80.0, 135.0), rng),
        Piece::HighTom => tom(rng.scale(120.0, 260.0), rng),
        Piece::Hat => hat(rng.scale(0.008, 0.07), 0.0, rng),
        Piece::Pedal => hat(rng.scale(0.008, 0.04), 0.3, rng),
        Piece::OpenHat => hat(rng.scale(0.08, 0.6), 0.8, rng),
        Piece::Ride | Piece::Bell => cymbal(rng.gain(-20.0, -3.0), 0.002, rng),
        Piece::Crash => cymbal(rng.gain(-2.0, 10.0), rng.scale(0.002, 0.08), rng),
        Piece::Percussion if rng.bool() => cowbell(rng),
        Piece::Percussion => click(rng),
    };
    let layer = |_| {
        let mut audio = vec![0.0; sound::samples(LONGEST_S)];
        for part in &parts {
            let gain = part.level * rng.gain(-2.5, 2.5);
            sound::add(&mut audio, 0, &part.render(rng), gain);
        }
        sound::one_shot(&audio)
    };
    (0..LAYERS).map(layer).collect()
}

fn noise(hz: (f64, f64), level: f32, attack_s: f64, decay_s: f64) -> Part {
    Part { source: Source::Noise { hz, sizzle: 0.0 }, level, attack_s, decay_s }
}

fn mode(hz: f64, level: f32, decay_s: f64) -> Part {
    Part { source: Source::Mode { hz, glide: 0.0, glide_s: 1.0 }, level, attack_s: 2e-4, decay_s }
}

/// A drumhead, whose upper modes are softer by `fall` each and die sooner.
fn head(hz: f64, glide: f64, decay_s: f64, fall: f32, rng: &mut Rng) -> Vec<Part> {
    let glide_s = rng.scale(0.005, 0.03) / glide.max(0.2);
    let attack_s = rng.scale(2e-4, 0.004);
    let mode = |(index, ratio): (i32, f64)| Part {
        source: Source::Mode { hz: hz * ratio * rng.between(0.93, 1.07), glide, glide_s },
        level: fall.powi(index) * if index == 0 { 1.0 } else { rng.gain(-8.0, 2.0) },
        attack_s,
        decay_s: decay_s * if index == 0 { 1.0 } else { rng.scale(0.2, 1.0) },
    };
    (0..).zip(MEMBRANE).map(mode).collect()
}

/// The wires of a snare drum that rattle along with another drum.
fn buzz(rng: &mut Rng) -> Part {
    let level = if rng.chance(0.5) { rng.gain(-50.0, -28.0) } else { 0.0 };
    noise((1500.0, 8000.0), level, rng.scale(0.005, 0.02), rng.scale(0.04, 0.15))
}

fn kick(rng: &mut Rng) -> Vec<Part> {
    let (hz, glide, decay_s) = (rng.scale(45.0, 95.0), rng.scale(0.1, 3.0), rng.scale(0.025, 0.2));
    let mut parts = head(hz, glide, decay_s, rng.gain(-16.0, -1.0), rng);
    if rng.chance(0.35) {
        // With nothing inside to damp it, as in jazz.
        parts[0].decay_s = rng.scale(0.15, 0.8);
    }
    let thud_hz = (60.0, rng.scale(200.0, 900.0));
    let click_hz = (rng.scale(300.0, 2500.0), rng.scale(2500.0, 10_000.0));
    parts.extend([
        noise(thud_hz, rng.gain(-22.0, -2.0), 0.001, rng.scale(0.008, 0.04)),
        noise(click_hz, rng.gain(-42.0, -6.0), 2e-4, rng.scale(0.0015, 0.015)),
        buzz(rng),
    ]);
    parts
}

fn snare(rng: &mut Rng) -> Vec<Part> {
    let is_brushed = rng.chance(0.35);
    let (hz, glide, decay_s) =
        (rng.scale(150.0, 380.0), rng.scale(0.02, 0.4), rng.scale(0.015, 0.15));
    let mut parts = head(hz, glide, decay_s, rng.gain(-8.0, 1.0), rng);
    let wires_hz = (rng.scale(300.0, 2500.0), rng.scale(3500.0, 13_000.0));
    let wires = rng.gain(-26.0, -1.0) * if is_brushed { 2.0 } else { 1.0 };
    let crack = rng.gain(-18.0, 0.0) * if is_brushed { 0.3 } else { 1.0 };
    let attack_s = if is_brushed { rng.scale(0.002, 0.015) } else { rng.scale(3e-4, 0.004) };
    parts.extend([
        noise(wires_hz, wires, attack_s, rng.scale(0.025, 0.12)),
        noise((300.0, rng.scale(1500.0, 9000.0)), crack, 2e-4, rng.scale(0.003, 0.025)),
    ]);
    let ring = rng.gain(-30.0, 0.0);
    let overtone =
        |_| mode(rng.scale(380.0, 1500.0), ring * rng.gain(-10.0, 0.0), rng.scale(0.04, 0.3));
    parts.extend((0..4).map(overtone));
    parts
}

fn stick(rng: &mut Rng) -> Vec<Part> {
    let mut wood =
        |_| mode(rng.scale(350.0, 4500.0), rng.gain(-12.0, 0.0), rng.scale(0.003, 0.025));
    let mut parts: Vec<Part> = (0..7).map(&mut wood).collect();
    parts.extend([
        mode(rng.scale(170.0, 320.0), rng.gain(-22.0, -4.0), rng.scale(0.01, 0.04)),
        noise(
            (500.0, rng.scale(3000.0, 14_000.0)),
            rng.gain(-10.0, 6.0),
            1e-4,
            rng.scale(0.002, 0.012),
        ),
        noise((1000.0, 8000.0), rng.gain(-30.0, -12.0), 0.002, rng.scale(0.02, 0.06)),
    ]);
    parts
}

fn tom(hz: f64, rng: &mut Rng) -> Vec<Part> {
    let (glide, decay_s) = (rng.scale(0.05, 0.4), rng.scale(0.08, 0.4));
    let mut parts = head(hz, glide, decay_s, rng.gain(-12.0, -2.0), rng);
    let stick_hz = (rng.scale(150.0, 900.0), rng.scale(1500.0, 7000.0));
    parts.extend([noise(stick_hz, rng.gain(-26.0, -5.0), 2e-4, rng.scale(0.004, 0.03)), buzz(rng)]);
    parts
}

fn cowbell(rng: &mut Rng) -> Vec<Part> {
    let (low_hz, decay_s) = (rng.scale(400.0, 1000.0), rng.scale(0.03, 0.2));
    let mut parts =
        vec![noise((800.0, 10_000.0), rng.gain(-14.0, 2.0), 1e-4, rng.scale(0.002, 0.01))];
    parts.extend((0..12).map(|index| {
        let ratio = (1.0 + 0.7 * f64::from(index)) * rng.between(0.85, 1.15);
        mode(low_hz * ratio, rng.gain(-12.0, 0.0) / ratio.sqrt() as f32, decay_s / ratio.sqrt())
    }));
    parts
}

/// A metronome's beep or tick, or a plain tone with some of its harmonics.
fn click(rng: &mut Rng) -> Vec<Part> {
    if rng.chance(0.2) {
        return vec![noise((rng.scale(50.0, 2000.0), 20_000.0), 1.0, 0.0, rng.scale(1e-4, 0.004))];
    }
    let (hz, decay_s) = (rng.scale(200.0, 4000.0), rng.scale(0.002, 0.3));
    let harmonics = if rng.bool() { 1 } else { rng.u8(2..8) };
    let harmonic = |number| mode(hz * f64::from(number), 1.0 / f32::from(number), decay_s);
    (1..=harmonics).map(harmonic).collect()
}

/// The partials of a plate, which ring for about `decay_s`.
fn plate(level: f32, decay_s: f64, rng: &mut Rng) -> Vec<Part> {
    let low_hz = rng.scale(250.0, 3000.0);
    let partial = |_| {
        let hz = rng.between(low_hz.sqrt(), 13_000_f64.sqrt()).powi(2);
        mode(hz, level * rng.gain(-30.0, -10.0), decay_s * rng.scale(0.4, 1.8))
    };
    (0..30).map(partial).collect()
}

fn hat(decay_s: f64, sizzle: f32, rng: &mut Rng) -> Vec<Part> {
    let attack_s = rng.scale(2e-4, if sizzle > 0.0 { 0.02 } else { 0.008 });
    let hz = (rng.scale(1500.0, 8000.0), rng.scale(8000.0, 18_000.0));
    let mut parts = plate(rng.gain(-10.0, 4.0), decay_s, rng);
    parts.extend([
        Part {
            source: Source::Noise { hz, sizzle: sizzle * rng.f32() },
            level: 1.0,
            attack_s,
            decay_s,
        },
        noise((rng.scale(150.0, 600.0), 3000.0), rng.gain(-28.0, -4.0), attack_s, 0.7 * decay_s),
        noise((800.0, 12_000.0), rng.gain(-20.0, 4.0), 1e-4, rng.scale(0.001, 0.005)),
        noise((50.0, 300.0), rng.gain(-40.0, -10.0), 0.002, 0.02),
    ]);
    parts
}

/// A ping on a wash of this `level`, which swells for `swell_s`.
fn cymbal(level: f32, swell_s: f64, rng: &mut Rng) -> Vec<Part> {
    let decay_s = rng.scale(0.3, 1.5);
    let mut parts = plate(level * rng.gain(-4.0, 12.0), decay_s, rng);
    let ping_hz = (rng.scale(2000.0, 7000.0), rng.scale(7000.0, 17_000.0));
    parts.extend([
        noise(ping_hz, 1.0, rng.scale(1e-4, 0.003), rng.scale(0.008, 0.12)),
        noise((500.0, 9000.0), rng.gain(-16.0, 3.0), 1e-4, rng.scale(0.001, 0.004)),
        // The knock of the stick, and the lowest modes, which a close microphone hears.
        noise(
            (120.0, rng.scale(500.0, 2500.0)),
            rng.gain(-30.0, 0.0),
            3e-4,
            rng.scale(0.003, 0.03),
        ),
        mode(rng.scale(150.0, 600.0), rng.gain(-35.0, -6.0), decay_s),
        noise((rng.scale(2500.0, 5000.0), 12_000.0), level, swell_s, 0.5 * decay_s),
        noise((rng.scale(250.0, 900.0), 4000.0), level * rng.gain(-12.0, 0.0), swell_s, decay_s),
    ]);
    parts
}

impl Part {
    fn render(&self, rng: &mut Rng) -> Vec<f32> {
        let len = sound::samples(LONGEST_S.min(9.2 * self.decay_s));
        let mut audio: Vec<f32> = match self.source {
            Source::Mode { hz, glide, glide_s } => {
                let (mut phase, mut excess) = (if glide > 0.0 { 0.0 } else { rng.f64() }, glide);
                let fall = (-1.0 / (glide_s * RATE)).exp();
                let sample = |_| {
                    phase += hz * (1.0 + excess) / RATE;
                    phase -= f64::from(phase as i32);
                    excess = excess * fall + 1e-12;
                    ((TAU * phase) as f32).sin()
                };
                (0..len).map(sample).collect()
            }
            Source::Noise { hz, sizzle } => {
                let mut audio = sound::noise(len, rng);
                sound::filter(&mut audio, &[high_pass(hz.0), low_pass(hz.1)]);
                let mut flutter = sound::noise(len, rng);
                sound::filter(&mut flutter, &[low_pass(rng.scale(40.0, 200.0))]);
                let (gain, depth) = (0.5 / sound::rms(&audio), 0.6 * sizzle / sound::rms(&flutter));
                let sample =
                    |(sample, flutter): (&f32, f32)| gain * sample * (depth * flutter).exp();
                audio.iter().zip(flutter).map(sample).collect()
            }
        };
        sound::soften(&mut audio, self.attack_s);
        sound::damp(&mut audio, self.decay_s);
        audio
    }
}
