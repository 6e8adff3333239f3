//! A take as the network is to hear it, and what it should say of each frame.

use swingscope_dsp::hits::{
    Drum,
    training::{self, FEATURES, LOOK_AHEAD, OUTPUTS, SOUNDS},
};

use super::bus::Recording;

/// Features are kept as bytes, in steps of this.
const FEATURE_STEP: f32 = 1.0 / 32.0;
/// Notes of one drum that are closer than this, like a ride and a hi-hat, are one hit.
const TOGETHER_S: f64 = 0.015;
/// A hit is wanted fully within half a frame of its start, and not at all from this far.
const REACH_FRAMES: f32 = 1.5;
/// An attack is wanted from the first frame that ends this long after it.
const QUICKEST_S: f32 = 0.0012;
/// How much each sound, the times, the levels and the attack count in the loss.
const SOUND_WEIGHTS: [f32; SOUNDS] = [1.0, 1.3, 0.4, 1.0, 0.7];
const OFFSET_WEIGHT: f32 = 0.8;
const LEVEL_WEIGHT: f32 = 0.08;
const ATTACK_WEIGHT: f32 = 0.4;

/// A note that was played.
#[derive(Clone, Copy, Debug)]
pub(super) struct Label {
    pub(super) time_s: f64,
    /// `None` for a pitched note.
    pub(super) drum: Option<Drum>,
    pub(super) peak: f32,
    /// If not, it is no fault to find it or to miss it.
    pub(super) must_be_found: bool,
}

struct Mark {
    /// In frames from the start.
    place: f32,
    sound: usize,
    level: f32,
    must_be_found: bool,
}

/// What one output should be, and how much that matters.
#[derive(Clone, Copy, Default)]
pub(super) struct Aim {
    pub(super) value: f32,
    pub(super) weight: f32,
}

pub(super) struct Lesson {
    frame_s: f32,
    features: Vec<[i8; FEATURES]>,
    marks: Vec<Mark>,
}

impl Lesson {
    pub(super) fn new(recording: &Recording, mut labels: Vec<Label>) -> Self {
        let frames = training::frames(&recording.audio, recording.sample_rate);
        // The last sound is any sound at all.
        let drums = labels.iter().filter(|label| label.drum.is_some());
        labels.extend(drums.map(|label| Label { drum: None, ..*label }).collect::<Vec<_>>());
        labels.sort_by(|a, b| {
            let kind = |label: &Label| (label.drum, label.must_be_found);
            kind(a).cmp(&kind(b)).then(a.time_s.total_cmp(&b.time_s))
        });
        let are_one = |a: &Label, b: &Label| {
            (a.drum, a.must_be_found) == (b.drum, b.must_be_found)
                && b.time_s - a.time_s < TOGETHER_S
        };
        let mark = |notes: &[Label]| {
            let time_s = notes.iter().map(|note| note.time_s).sum::<f64>() / notes.len() as f64;
            let peak = notes.iter().map(|note| note.peak).fold(0.0, f32::max);
            let place = time_s * recording.stretch / frames.frame_s;
            let peak_db = frames.peaks_db.get(place as usize + LOOK_AHEAD)?;
            Some(Mark {
                place: place as f32,
                sound: notes[0].drum.map_or(SOUNDS - 1, |drum| drum as usize),
                level: (20.0 * (peak * recording.gain_at(time_s)).log10() - peak_db) / 10.0,
                must_be_found: notes[0].must_be_found,
            })
        };
        let bytes = |row: &[f32; FEATURES]| row.map(|value| (value / FEATURE_STEP).round() as i8);
        Self {
            frame_s: frames.frame_s as f32,
            features: frames.features.iter().map(bytes).collect(),
            marks: labels.chunk_by(are_one).filter_map(mark).collect(),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.features.len()
    }

    /// Fills both with the frames from `first` on.
    pub(super) fn read(
        &self,
        first: usize,
        features: &mut [[f32; FEATURES]],
        aims: &mut [[Aim; OUTPUTS]],
    ) {
        for (row, bytes) in features.iter_mut().zip(&self.features[first..]) {
            *row = bytes.map(|byte| f32::from(byte) * FEATURE_STEP);
        }
        let mut nothing = [Aim::default(); OUTPUTS];
        nothing.iter_mut().zip(SOUND_WEIGHTS).for_each(|(aim, weight)| aim.weight = weight);
        nothing[OUTPUTS - 1].weight = ATTACK_WEIGHT;
        aims.fill(nothing);
        for mark in &self.marks {
            let frames = (mark.place as usize..).take(LOOK_AHEAD + 4);
            for frame in frames.filter(|frame| (first..first + features.len()).contains(frame)) {
                mark.teach(frame, self.frame_s, &mut aims[frame - first]);
            }
        }
    }
}

impl Mark {
    fn teach(&self, frame: usize, frame_s: f32, aims: &mut [Aim; OUTPUTS]) {
        let excuse = |aim: &mut Aim| aim.weight = if aim.value > 0.0 { aim.weight } else { 0.0 };

        let age_s = (frame as f32 + 1.0 - self.place) * frame_s;
        if self.must_be_found && (QUICKEST_S..QUICKEST_S + frame_s).contains(&age_s) {
            aims[OUTPUTS - 1] = Aim { value: 1.0, weight: ATTACK_WEIGHT };
        } else if age_s < 3.0 * frame_s {
            excuse(&mut aims[OUTPUTS - 1]);
        }

        let offset = self.place - (frame as f32 - LOOK_AHEAD as f32 + 0.5);
        let nearness = (REACH_FRAMES - offset.abs()).min(1.0);
        let weight = SOUND_WEIGHTS[self.sound];
        if self.must_be_found && nearness > aims[self.sound].value {
            aims[self.sound] = Aim { value: nearness, weight };
            let part = |value, share: f32| Aim { value, weight: share * nearness * weight };
            aims[SOUNDS + self.sound] = part(offset, OFFSET_WEIGHT);
            aims[2 * SOUNDS + self.sound] = part(self.level, LEVEL_WEIGHT);
        } else if !self.must_be_found && nearness > -0.5 {
            excuse(&mut aims[self.sound]);
        }
    }
}

/// The loss of output number `output` for a `value`, and its slope: cross-entropy for the odds, and
/// Huber's for the rest.
pub(super) fn loss(output: usize, value: f32, aim: Aim) -> (f32, f32) {
    const CORNER: f32 = 0.1;

    let (loss, slope) = if aim.weight == 0.0 {
        (0.0, 0.0)
    } else if (SOUNDS..3 * SOUNDS).contains(&output) {
        let error = value - aim.value;
        let slope = (error / CORNER).clamp(-1.0, 1.0);
        (slope * (error - 0.5 * CORNER * slope), slope)
    } else {
        let chance = 1.0 / (1.0 + (-value.clamp(-15.0, 15.0)).exp());
        (-chance.ln() + (1.0 - aim.value) * value.clamp(-15.0, 15.0), chance - aim.value)
    };
    (aim.weight * loss, aim.weight * slope)
}
