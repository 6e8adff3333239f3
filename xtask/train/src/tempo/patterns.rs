//! Programmed patterns and bare clicks, at any balance. Recordings of people have none of these.

use fastrand::Rng;
use swingscope_dsp::synth::{self, Note, Voice, normal};

use super::{Lesson, SECTION_S};

const RATE: f64 = 22_050.0;

/// A way of playing: its tempi, its steps to the beat, its hardest swing, and the rows that its
/// cymbal, kick and snare are each drawn from. `X` is an accent, `x` a stroke, and `o` a ghost note.
#[derive(Clone, Copy)]
struct Style {
    bpm: (f64, f64),
    steps: usize,
    hardest: f64,
    rows: [&'static [&'static str]; 3],
}

const BACKBEAT: [&str; 2] = ["..X.", "..X...X...X..oX."];
const STYLES: [Style; 8] = [
    // Clicks.
    Style {
        bpm: (50.0, 200.0),
        steps: 1,
        hardest: 0.5,
        rows: [&["X", "Xxxx", "Xxx"], &["."], &["."]],
    },
    // Rock and shuffles.
    Style {
        bpm: (66.0, 200.0),
        steps: 2,
        hardest: 0.76,
        rows: [
            &["Xx", "X", "X.", "XX"],
            &["X...", "X...Xx..", "X..xX...", "X....X..", "X."],
            &BACKBEAT,
        ],
    },
    // Loud off-beats.
    Style {
        bpm: (90.0, 150.0),
        steps: 2,
        hardest: 0.72,
        rows: [&[".X", "oX"], &["X.", "x...", "x...x..x"], &["..x."]],
    },
    // Funk and hip hop.
    Style {
        bpm: (68.0, 132.0),
        steps: 4,
        hardest: 0.74,
        rows: [
            &["Xxxx", "Xoxo", "X.x.", "X.xx", "..X..x.x"],
            &[
                "X..x......X.....",
                "X.........X.....",
                "X.x...x...X..x..",
                "X...",
                "X......xX.x.....",
            ],
            &["....X...", "....X..o.o..X...", "....X..o....X..o"],
        ],
    },
    // Drum and bass.
    Style {
        bpm: (155.0, 180.0),
        steps: 4,
        hardest: 0.56,
        rows: [
            &["x.", "X.x."],
            &["X.........X.....", "X.X.......XX...."],
            &["....X...", "....X..x.x..X..x"],
        ],
    },
    // The ride.
    Style {
        bpm: (80.0, 250.0),
        steps: 2,
        hardest: 0.77,
        rows: [
            &["X.Xx", "x.Xx", "X.XxX.X."],
            &["o.", "o...", "."],
            &[".", ".....o..........", "...x............"],
        ],
    },
    // Three.
    Style {
        bpm: (80.0, 190.0),
        steps: 2,
        hardest: 0.72,
        rows: [&["Xx", "X.XxX."], &["X....."], &["..x.x.", "....X."]],
    },
    // Five and seven.
    Style {
        bpm: (90.0, 180.0),
        steps: 2,
        hardest: 0.72,
        rows: [&["Xx"], &["X.....X...", "X...X...X....."], &["..X.X...X.", "..X...X...X.X."]],
    },
];

pub(super) fn lesson(seed: u64) -> Lesson {
    let rng = &mut Rng::with_seed(seed);
    // The plainer styles are the commoner.
    let Style { bpm, steps, hardest, rows } =
        STYLES[[0, 1, 1, 1, 2, 3, 3, 3, 4, 5, 5, 6, 7][rng.usize(..13)]];
    let beat_s = 60.0 / (bpm.0 * (bpm.1 / bpm.0).powf(rng.f64()));
    let step_s = beat_s / steps as f64;
    let is_swung = rng.f64() < 0.7;
    let late_s = if is_swung { 2.0 * step_s * (hardest - 0.5) * rng.f64().sqrt() } else { 0.0 };
    let jitter_s = 0.008 * rng.f64().powi(2);
    let cymbal = if steps == 1 {
        [Voice::Hat, Voice::Snare, Voice::Kick][rng.usize(..3)]
    } else {
        [Voice::Hat, Voice::Hat, Voice::Ride][rng.usize(..3)]
    };
    let (shared, mut notes) = (rng.usize(..2), Vec::new());
    for (voice, rows) in [cymbal, Voice::Kick, Voice::Snare].into_iter().zip(rows) {
        // Rows of two bar lengths go together.
        let row = rows[if rows.len() == 2 { shared } else { rng.usize(..rows.len()) }].bytes();
        let level = (if voice == cymbal { 1.0 } else { 0.6 } * normal(rng) as f32).exp();
        for (step, sign) in row.cycle().take((SECTION_S / step_s) as usize).enumerate() {
            let Some(strength) = b"oxX".iter().position(|&it| it == sign) else { continue };
            let time_s = step as f64 * step_s + (step % 2) as f64 * late_s + jitter_s * normal(rng);
            notes.push(Note {
                time_s: time_s.max(0.0),
                voice,
                gain: level * [0.2, 0.6, 1.0][strength],
            });
        }
    }
    let channels = vec![synth::render(&notes, SECTION_S, RATE)];
    Lesson { kind: 2, artist: seed.to_string(), sample_rate: RATE, channels, beat_s, beats_s: None }
}
