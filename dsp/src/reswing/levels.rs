//! The last second or so of band power, and what can be read from it.

use std::ops::Range;

use super::{
    bands::{self, BANDS, Bands},
    detect::Onset,
    frames,
};

/// More than the latency and the longest delay together.
const MEMORY_HOPS: usize = 1024;

/// The power on either side of a faint onset is averaged over this long.
pub(super) const STEP_S: f64 = 0.012;

/// How many of the lowest bands a hit can leave in place.
pub(super) const LOW_BANDS: usize = 4;

pub(super) struct Levels {
    sample_rate: f64,
    hop_frames: i64,
    /// A ring, with the newest hop at `newest`. It ends at frame `end`.
    powers: Vec<Bands>,
    newest: usize,
    end: i64,
}

impl Levels {
    pub(super) fn new(hop_frames: usize, sample_rate: f64) -> Self {
        let powers = vec![[0.0; BANDS]; MEMORY_HOPS];
        Self { sample_rate, hop_frames: hop_frames as i64, powers, newest: 0, end: 0 }
    }

    pub(super) fn reset(&mut self) {
        self.powers.fill([0.0; BANDS]);
        self.end = 0;
    }

    pub(super) fn push(&mut self, power: Bands, end: i64) {
        self.newest = (self.newest + 1) % MEMORY_HOPS;
        self.powers[self.newest] = power;
        self.end = end;
    }

    /// The first frame that has not been measured.
    pub(super) fn end(&self) -> i64 {
        self.end
    }

    /// How many hops have ended after `frame`.
    fn age_hops(&self, frame: i64) -> usize {
        ((self.end - frame + self.hop_frames - 1) / self.hop_frames).clamp(0, MEMORY_HOPS as i64)
            as usize
    }

    /// The hops that end within `frames`.
    fn hops(&self, frames: Range<i64>) -> impl Iterator<Item = &Bands> {
        let ages = self.age_hops(frames.end)..self.age_hops(frames.start);
        ages.map(|age| &self.powers[(self.newest + MEMORY_HOPS - age) % MEMORY_HOPS])
    }

    fn mean(&self, frames: Range<i64>) -> Bands {
        bands::mean(self.hops(frames))
    }

    /// How fast the amplitude of each group of bands falls over `frames`, in nepers a frame.
    pub(super) fn decay<const N: usize>(
        &self,
        frames: Range<i64>,
        groups: [Range<usize>; N],
    ) -> [f32; N] {
        let half = ((frames.end - frames.start) / 2).max(1);
        let early = self.mean(frames.start..frames.end - half);
        let late = self.mean(frames.end - half..frames.end);
        groups.map(|group| {
            let sum = |power: &Bands| power[group.clone()].iter().sum::<f32>() + bands::NEGLIGIBLE;
            (0.5 * (sum(&early) / sum(&late)).ln() / half as f32).max(0.0)
        })
    }

    /// How many of the lowest bands the hit at `onset` adds nothing to.
    ///
    /// The peaks of a steady tone are all alike, so a small excess shows a kick drum under a bass.
    /// A band that was restless before the hit is allowed more.
    pub(super) fn untouched_bands(&self, onset: i64) -> usize {
        /// A period of the lowest bass note and more.
        const WINDOW_S: f64 = 0.035;
        /// The excess that is allowed in a steady band and in the most restless one.
        const EXCESS: (f32, f32) = (1.2, 2.5);
        /// This much of the power of the bands below hides an addition.
        const MASKED: f32 = 0.003;

        let window = frames(WINDOW_S, self.sample_rate);
        let [earlier, before, after] = [-2, -1, 0].map(|windows| {
            let start = onset + windows * window;
            self.hops(start..start + window).fold([bands::NEGLIGIBLE; LOW_BANDS], |peak, power| {
                std::array::from_fn(|band| peak[band].max(power[band]))
            })
        });
        let untouched = |&band: &usize| {
            let change = (before[band] / earlier[band]).max(earlier[band] / before[band]);
            let excess = (EXCESS.0 * change * change).min(EXCESS.1);
            after[band] <= excess * before[band] + MASKED * before[..band].iter().sum::<f32>()
        };
        (0..LOW_BANDS).take_while(untouched).count()
    }

    /// How long before `onset` the sound began to stir, as with a pedal's rustle or a codec's
    /// pre-echo. That belongs to the hit, and must not be left behind in a tail.
    pub(super) fn prelude_frames(&self, onset: i64) -> i64 {
        const LONGEST_S: f64 = 0.012;
        /// The mean rise of the upper bands that chance does not explain.
        const STIRRING: f32 = 1.8;

        let longest = frames(LONGEST_S, self.sample_rate);
        let calm = self.mean(onset - 2 * longest..onset - longest);
        let floor = bands::floor(&calm) / 10.0;
        let stirs = |power: &&Bands| {
            let rises = (LOW_BANDS..BANDS).map(|band| (power[band] + floor) / (calm[band] + floor));
            rises.sum::<f32>() > STIRRING * (BANDS - LOW_BANDS) as f32
        };
        self.hops(onset - longest..onset).take_while(stirs).count() as i64 * self.hop_frames
    }

    /// The likeliest start of a hit within `range`, for one that is too faint to be detected
    /// without knowing where to look. The power is measured up to [`STEP_S`] past its end.
    pub(super) fn faint_onset(&self, range: Range<i64>, typical_level: f32) -> Option<Onset> {
        /// Above 11 kHz any stroke shows, unless something rings there at this share of a typical
        /// hit's level. On four kits, open hi-hats were above 0.08 and ride cymbals below 0.03.
        const TOP_BANDS: Range<usize> = 12..BANDS;
        const MASKING: f32 = 0.05;
        /// The evidence that is asked for under such a mask, and in the clear, where it is more
        /// than a cymbal's wash gives by chance.
        const EVIDENCE: (f32, f32) = (2.0, 9.0);
        /// The timing error is about this over the evidence.
        const DOUBT_S: f64 = 0.08;

        let ages = self.age_hops(range.end)..self.age_hops(range.start);
        let edges = ages.map(|age| self.end - age as i64 * self.hop_frames);
        let steps = edges.map(|edge| (edge, self.step_at(edge)));
        let (edge, (evidence, level)) = steps.max_by(|(_, a), (_, b)| a.0.total_cmp(&b.0))?;
        let wash: f32 = self.mean(range)[TOP_BANDS].iter().map(|power| power.sqrt()).sum();
        let needed = if wash > MASKING * typical_level { EVIDENCE.0 } else { EVIDENCE.1 };
        // A hit takes about a hop to rise out of what masks it.
        let frame = edge - self.hop_frames;
        (evidence > needed).then(|| Onset { frame, level, doubt_s: DOUBT_S / f64::from(evidence) })
    }

    /// The log-likelihood ratio, to second order, that the power steps up at `frame`, and the
    /// amplitude that the step adds.
    fn step_at(&self, frame: i64) -> (f32, f32) {
        let window = frames(STEP_S, self.sample_rate);
        let (before, after) = (self.mean(frame - window..frame), self.mean(frame..frame + window));
        let floor = bands::floor(&after);
        let (mut evidence, mut level) = (0.0, 0.0);
        for band in (0..BANDS).filter(|&band| after[band] > before[band] + floor) {
            let contrast = (after[band] - before[band]) / (after[band] + before[band]);
            evidence += (bands::width_hz(band) * STEP_S) as f32 * contrast * contrast;
            level += (after[band] - before[band]).sqrt();
        }
        (evidence, level)
    }
}
