//! Runs the network over a stream, and makes hits of the peaks in what it says.

use super::{
    Drum, FRAME_CELLS, Hit,
    cells::{self, Cells},
    features::{FEATURES, Features},
    network::{BATCH, Network, Outputs},
    timing,
    weights::{LOOK_AHEAD, OUTPUTS, SOUNDS},
};
use crate::{math::decibels, mono};

const _: () = assert!(cells::MOST_NEW == BATCH * FRAME_CELLS as usize);

/// Fainter hits than those that are reported still say where a pattern lies, down to this.
const FAINTEST: f32 = 0.15;
/// A sound is a hit of its own unless there is this much confidence in some drum.
const NAMED: f32 = 0.4;
/// Two hits of one drum are at least this many frames apart.
const APART_FRAMES: i64 = 3;
/// The network's time is moved by no more than this many cells.
const REFINE_CELLS: i64 = 6;
/// Between these heights, a step goes from having no say in a hit's time to having all of it.
const STEP_DB: (f32, f32) = (3.0, 6.0);
/// About how far an attack's peak lies above its mean power.
const CREST_DB: f32 = 9.0;
/// How late the filterbank shows a step, in cells.
const STEP_DELAY: f64 = 0.5;

/// Finds the hits in a stream, about 50 ms after they begin.
///
/// Only [`new`](Self::new) allocates. The hits are the same however the audio is cut into blocks.
///
/// ```
/// use swingscope_dsp::{hits::{Detector, Drum}, synth::Groove};
///
/// let audio = Groove::shuffle(120.0, 2.0).render(1.0, 48_000.0);
/// let mut snares = Vec::new();
/// Detector::new(48_000.0).process(&[audio], |hit| {
///     snares.extend((hit.drum == Some(Drum::Snare)).then(|| format!("{:.3}", hit.time_s)));
/// });
/// assert_eq!(snares, ["0.500"]);
/// ```
pub struct Detector {
    cell_s: f64,
    least_confidence: f32,
    cells: Cells,
    features: Features,
    network: Network,
    /// How many frames the network has been given.
    frames: i64,
    /// What it said at the last two of them, newest last.
    said: [Outputs; 2],
    /// The frame of each sound's last hit.
    last_hits: [i64; SOUNDS],
    /// The frame of the last attack.
    last_attack: i64,
}

impl Detector {
    /// The longest that a hit takes to be found.
    pub const DELAY_S: f64 = 0.065;

    /// The most hits that one frame completes.
    pub(crate) const MOST_AT_ONCE: usize = SOUNDS;

    /// A detector that has heard nothing.
    pub fn new(sample_rate: f64) -> Self {
        crate::check_rate(sample_rate);
        let cells = Cells::new(sample_rate);
        let mut detector = Self {
            cell_s: cells.cell_len() as f64 / sample_rate,
            least_confidence: Hit::LEAST_CONFIDENCE,
            cells,
            features: Features::new(),
            network: Network::new(),
            frames: 0,
            said: Default::default(),
            last_hits: [0; SOUNDS],
            last_attack: 0,
        };
        detector.reset();
        detector
    }

    /// A detector that also gives fainter hits than those that are reported.
    pub(crate) fn with_faint_hits(sample_rate: f64) -> Self {
        Self { least_confidence: FAINTEST, ..Self::new(sample_rate) }
    }

    /// Forgets all that was heard. Time starts again from 0.
    pub fn reset(&mut self) {
        self.cells.reset();
        self.features = Features::new();
        self.network.reset();
        self.frames = 0;
        self.said = [Outputs::from_row(&[f32::MIN; OUTPUTS]); 2];
        self.last_hits = [i64::MIN; SOUNDS];
        self.last_attack = i64::MIN;
    }

    /// Listens to one block, and gives `sink` the hits that it completes. They come in order, but
    /// for those within 10 ms of each other.
    pub fn process(&mut self, channels: &[impl AsRef<[f32]>], mut sink: impl FnMut(Hit)) {
        let len = mono::frames(channels);
        let mut done = 0;
        while done < len {
            done += self.cells.push(channels, done..len);
            let count = (self.cells.end() / FRAME_CELLS - self.frames) as usize;
            if count > 0 {
                self.judge(count, &mut sink);
            }
        }
    }

    /// Ends a recording: gives `sink` the hits of its last moments, and then resets.
    pub fn finish(&mut self, mut sink: impl FnMut(Hit)) {
        // The cut at the end can pass for a hit.
        let last_s = (self.cells.end() - REFINE_CELLS) as f64 * self.cell_s;
        let frames = self.frames + LOOK_AHEAD as i64 + 3;
        while self.frames < frames {
            self.process(&[[0.0; 64]], |hit| {
                if hit.time_s < last_s {
                    sink(hit);
                }
            });
        }
        self.reset();
    }

    /// A sound that has begun within the last 7 ms, for those who cannot wait to know what it is. Ask
    /// as each frame ends. Most such attacks come again as hits, better timed and with their drum.
    pub(crate) fn attack(&mut self) -> Option<Hit> {
        let odds = self.said[1].attack;
        if odds < 0.0 || self.frames - APART_FRAMES <= self.last_attack {
            return None;
        }
        self.last_attack = self.frames;
        let end = self.cells.end();
        let step = timing::step(&self.cells, end - timing::MOST_PLACES as i64..end);
        let power: f32 = self.cells.mean(step.place as i64..end).iter().sum();
        Some(Hit {
            time_s: (step.place - STEP_DELAY).max(0.0) * self.cell_s,
            drum: None,
            level_db: decibels(power) + CREST_DB,
            confidence: chance(odds),
        })
    }

    /// The band powers that it listens to.
    pub(crate) fn cells(&self) -> &Cells {
        &self.cells
    }

    fn judge(&mut self, count: usize, sink: &mut impl FnMut(Hit)) {
        let mut features = [[0.0; FEATURES]; BATCH];
        let mut peaks_db = [0.0; BATCH];
        for index in 0..count {
            let start = (self.frames + index as i64) * FRAME_CELLS;
            features[index] = self.features.of(&self.cells.mean(start..start + FRAME_CELLS));
            peaks_db[index] = self.features.peak_db();
        }
        let mut rows = [[0.0; OUTPUTS]; BATCH];
        self.network.run(&features[..count], &mut rows[..count]);
        for (row, peak_db) in rows[..count].iter().zip(peaks_db) {
            let said = [self.said[0], self.said[1], Outputs::from_row(row)];
            (0..SOUNDS).filter_map(|sound| self.pick(&said, sound, peak_db)).for_each(&mut *sink);
            self.said = [said[1], said[2]];
            self.frames += 1;
        }
    }

    /// The hit of one sound, if the middle one of three frames is its likeliest start.
    fn pick(&mut self, said: &[Outputs; 3], sound: usize, peak_db: f32) -> Option<Hit> {
        let odds = said.each_ref().map(|outputs| outputs.odds[sound]);
        let frame = self.frames - 1 - LOOK_AHEAD as i64;
        let is_peak = odds[1] > -3.0 && odds[1] > odds[0] && odds[1] >= odds[2];
        if !is_peak || frame - APART_FRAMES < self.last_hits[sound] {
            return None;
        }
        let (chances, confidence) = likelihood(said, sound);
        let drum = Drum::ALL.get(sound).copied();
        let is_no_news = drum.is_none() && (0..sound).any(|drum| likelihood(said, drum).1 >= NAMED);
        if confidence < self.least_confidence || is_no_news {
            return None;
        }
        self.last_hits[sound] = frame;
        let offsets = (0..3).map(|at| chances[at] * (at as f32 - 1.0 + said[at].offsets[sound]));
        let offset = f64::from(offsets.sum::<f32>() / chances.iter().sum::<f32>()).clamp(-1.5, 1.5);
        let rough = (frame as f64 + 0.5 + offset) * FRAME_CELLS as f64;
        Some(Hit {
            time_s: self.refined(rough).max(0.0) * self.cell_s,
            drum,
            level_db: peak_db + 10.0 * said[1].levels[sound],
            confidence,
        })
    }

    /// The place of the attack near `rough`, in cells, as far as it is sharp enough to be timed.
    fn refined(&self, rough: f64) -> f64 {
        let nearest = (rough + STEP_DELAY).round() as i64;
        let step = timing::step(&self.cells, nearest - REFINE_CELLS..nearest + REFINE_CELLS + 1);
        let is_inside = (step.place - nearest as f64).abs() < REFINE_CELLS as f64;
        let say = ((step.height_db - STEP_DB.0) / (STEP_DB.1 - STEP_DB.0)).clamp(0.0, 1.0);
        rough + if is_inside { f64::from(say) * (step.place - STEP_DELAY - rough) } else { 0.0 }
    }
}

/// The chance that a sound began in each of three frames, and the confidence that it did in any.
fn likelihood(said: &[Outputs; 3], sound: usize) -> ([f32; 3], f32) {
    let chances = said.each_ref().map(|outputs| chance(outputs.odds[sound]));
    // The network is taught to spread a hit over two frames' worth.
    (chances, (chances.iter().sum::<f32>() / 2.0).min(1.0))
}

fn chance(log_odds: f32) -> f32 {
    1.0 / (1.0 + (-log_odds).exp())
}
