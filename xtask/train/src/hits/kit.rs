//! A kit of instruments from all over the library, each retuned, damped and filtered.

use fastrand::Rng;
use swingscope_dsp::hits::Drum;

use super::{
    chance::Chance,
    lesson::Label,
    library::{Instrument, Library},
    score::{Piece, Stroke},
    sound::{self, LEAD, high_pass, low_pass},
};

/// The most one-shots that a piece is played with in a take.
const MOST_LAYERS: usize = 4;
/// Softer strokes are mostly one pad setting off another. They sound, but need not be found.
const LEAST_VELOCITY: f32 = 0.17;

pub(super) struct Kit {
    /// By [`Piece`]: its gain, and its one-shots unless it is not played.
    pieces: [(f32, Instrument); Piece::ALL.len()],
    /// The power of the velocity that gives the gain.
    dynamics: f32,
}

impl Kit {
    pub(super) fn new(library: &Library, strokes: &[Stroke], rng: &mut Rng) -> Self {
        // Rods and brushes leave the cymbals far behind the drums.
        let cymbals = if rng.chance(0.3) { rng.gain(-22.0, -6.0) } else { rng.gain(-7.0, 7.0) };
        // A microphone inside the kick drum puts it far ahead.
        let kick = if rng.chance(0.25) { rng.gain(3.0, 14.0) } else { rng.gain(-9.0, 5.0) };
        let balance = [kick, rng.gain(-8.0, 5.0), rng.gain(-6.0, 5.0), cymbals];
        let piece = |piece: Piece| {
            let count = strokes.iter().filter(|stroke| stroke.piece == piece).count();
            let balance = piece.drum().map_or(1.0, |drum| balance[drum as usize]);
            let gain = usual_gain(piece) * balance * rng.gain(-3.0, 3.0);
            (gain, instrument(library, piece, count.div_ceil(3).min(MOST_LAYERS), rng))
        };
        Self { pieces: Piece::ALL.map(piece), dynamics: rng.between(0.9, 1.9) as f32 }
    }

    pub(super) fn play(
        &self,
        strokes: &[Stroke],
        audio: &mut [f32],
        labels: &mut Vec<Label>,
        rng: &mut Rng,
    ) {
        for (index, &Stroke { time_s, piece, velocity }) in strokes.iter().enumerate() {
            let (gain, layers) = &self.pieces[piece as usize];
            let layer = (f64::from(velocity) + rng.between(-0.3, 0.3)) * layers.len() as f64;
            let mut shot = layers[(layer as usize).min(layers.len() - 1)].clone();
            let closes = |next: &&Stroke| {
                matches!(next.piece, Piece::Hat | Piece::Pedal) && next.time_s > time_s + 0.03
            };
            if let (Piece::OpenHat, Some(next)) = (piece, strokes[index..].iter().find(closes)) {
                let fade = sound::samples(rng.scale(0.01, 0.04));
                shot.truncate(sound::samples(next.time_s - time_s) + fade);
                sound::fade_out(&mut shot, fade);
            }
            let peak = gain * velocity.powf(self.dynamics);
            sound::add(audio, sound::samples(time_s) - LEAD, &shot, peak);
            let must_be_found = velocity >= LEAST_VELOCITY;
            labels.push(Label { time_s, drum: piece.drum(), peak, must_be_found });
        }
    }
}

fn usual_gain(piece: Piece) -> f32 {
    match piece {
        Piece::Kick | Piece::Snare => 1.0,
        Piece::LowTom | Piece::HighTom => 0.8,
        Piece::Stick => 0.6,
        Piece::Crash | Piece::Percussion => 0.45,
        Piece::Pedal => 0.22,
        Piece::Hat | Piece::OpenHat | Piece::Ride | Piece::Bell => 0.33,
    }
}

/// `layers` one-shots of an instrument, sometimes blended with another, all changed alike.
fn instrument(library: &Library, piece: Piece, layers: usize, rng: &mut Rng) -> Instrument {
    let first = library.draw(piece, rng);
    let second = rng.chance(0.25).then(|| (library.draw(piece, rng), rng.gain(-12.0, 0.0)));
    // In a real kit, a drum sets its neighbours ringing.
    let has_neighbour = piece.drum() != Some(Drum::Cymbal) && rng.chance(0.25);
    let neighbour = has_neighbour.then(|| {
        let other = *rng.pick(&[Piece::Snare, Piece::LowTom, Piece::HighTom]);
        let mut ring = library.draw(other, rng)[0].clone();
        sound::soften(&mut ring, rng.scale(0.01, 0.04));
        (ring, rng.gain(-32.0, -15.0))
    });
    let change = Change::new(piece, rng);
    let layer = |layer: usize| {
        let force = (layer as f64 + rng.f64()) / layers as f64;
        let of = |instrument: &Instrument| (force * instrument.len() as f64) as usize;
        let mut shot = first[of(first)].clone();
        if let Some((second, gain)) = second {
            sound::add(&mut shot, 0, &second[of(second)], gain);
        }
        if let Some((ring, gain)) = &neighbour {
            shot.resize(shot.len().max(ring.len()), 0.0);
            sound::add(&mut shot, 0, ring, *gain);
        }
        change.apply(&shot, force, rng)
    };
    (0..layers).map(layer).collect()
}

/// What tuning, damping, the stick and the microphone make of a sound.
struct Change {
    speed: f64,
    filters: Vec<sound::Filter>,
    decay_s: Option<f64>,
    attack_s: Option<f64>,
    /// Other microphones, or the other dowels of a rod, repeat the sound within this time.
    smear_s: Option<f64>,
    /// How far down the softest stroke is low-passed.
    dullest_hz: Option<f64>,
}

impl Change {
    fn new(piece: Piece, rng: &mut Rng) -> Self {
        let is_cymbal = piece.drum() == Some(Drum::Cymbal);
        let (detune, lowest_hz) = if is_cymbal { (1.45, 200.0) } else { (1.33, 70.0) };
        let mut filters = sound::equaliser(lowest_hz, rng.between(2.0, 12.0), rng);
        let (high_pass_hz, low_pass_hz) = match piece.drum() {
            Some(Drum::Kick) => ((25.0, 70.0), (400.0, 8000.0)),
            Some(Drum::Cymbal) => ((200.0, 4000.0), (5000.0, 16_000.0)),
            Some(Drum::Snare) => ((80.0, 500.0), (2000.0, 12_000.0)),
            _ => ((60.0, 220.0), (2000.0, 12_000.0)),
        };
        filters
            .extend(rng.chance(0.25).then(|| high_pass(rng.scale(high_pass_hz.0, high_pass_hz.1))));
        filters.extend(rng.chance(0.25).then(|| low_pass(rng.scale(low_pass_hz.0, low_pass_hz.1))));
        Self {
            // A tom that is tuned down is a kick drum in all but name.
            speed: detune_by(detune, rng).max(if piece.drum() == Some(Drum::Tom) {
                0.95
            } else {
                0.0
            }),
            filters,
            decay_s: rng.chance(0.3).then(|| rng.scale(0.04, 0.5)),
            attack_s: rng.chance(0.2).then(|| rng.scale(0.001, 0.012)),
            smear_s: rng.chance(0.35).then(|| rng.scale(0.001, 0.008)),
            dullest_hz: rng.chance(0.3).then(|| rng.scale(3.0, 12.0) * low_pass_hz.0.min(1000.0)),
        }
    }

    /// One stroke, whose `force` goes from 0 to 1.
    fn apply(&self, shot: &[f32], force: f64, rng: &mut Rng) -> Vec<f32> {
        let speed = self.speed * rng.between(0.99, 1.01);
        let mut shot = sound::replay(shot, speed, sound::samples(2.0));
        if let Some(decay_s) = self.decay_s {
            sound::damp(&mut shot, decay_s);
        }
        if let Some(attack_s) = self.attack_s {
            sound::soften(&mut shot, attack_s);
        }
        if let Some(smear_s) = self.smear_s {
            let direct = shot.clone();
            for _ in 0..3 {
                let delay = sound::samples(smear_s * rng.f64());
                sound::add(&mut shot, delay, &direct, rng.between(-0.8, 0.8) as f32);
            }
        }
        let mut filters = self.filters.clone();
        filters.extend(self.dullest_hz.map(|hz| low_pass(hz * 8_f64.powf(force))));
        sound::filter(&mut shot, &filters);
        sound::one_shot(&shot)
    }
}

/// A speed of up to `most` times faster or slower, and more often near 1.
fn detune_by(most: f64, rng: &mut Rng) -> f64 {
    most.powf(rng.f64() - rng.f64())
}
