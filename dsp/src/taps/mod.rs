//! Timing precision without ground truth (Dannenberg and Wasserman, ISMIR 2009).
//!
//! Two passes of taps over the same music scatter around the same unknown beats, so their
//! differences measure the scatter. Equation numbers are the paper's.
//!
//! ```
//! use swingscope_dsp::taps::Passes;
//!
//! let first = [0.50, 1.01, 1.49, 2.00, 2.51, 3.00];
//! let second = [0.56, 1.05, 1.55, 2.55, 3.06]; // later throughout, and one tap is missing
//! let passes = Passes::new(&[&first, &second])?;
//! assert_eq!(passes.dropped(), [1, 0]);
//! assert!(passes.spread().sigma_ms < 10.0);
//! # Ok::<(), swingscope_dsp::taps::MatchError>(())
//! ```

mod matching;
mod normality;
#[cfg(test)]
mod tests;

pub use normality::Normality;

/// With fewer beats in common, a spread is uncertain by more than two fifths of itself.
const FEWEST_BEATS: usize = 4;

/// The standard deviation of taps around the true beats.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spread {
    /// The estimate.
    pub sigma_ms: f64,
    /// Its standard error, if the taps' errors are normal and independent.
    pub standard_error_ms: f64,
}

/// A further source of taps, measured against the passes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Source {
    /// Its spread, or `None` where that is too small to resolve: its variance came out negative.
    pub spread: Option<Spread>,
    /// How much later than the first pass it runs. This is not part of the spread.
    pub offset_ms: f64,
    /// How many of its taps were used.
    pub beats: usize,
    /// How many of its taps matched no beat.
    pub dropped: usize,
    /// The check on its deviations, unless they are all alike.
    pub normality: Option<Normality>,
}

/// Why taps give no estimate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum MatchError {
    /// There are too few passes, or too few beats that they share.
    #[error("the taps have fewer than {FEWEST_BEATS} beats in common")]
    TooFew,
    /// The taps fall anywhere between one another.
    #[error("the taps do not follow the same beats")]
    Unrelated,
}

/// What becomes of a tap that belongs to a beat, but is much further from it than the rest are.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Lapses {
    Counted,
    Dropped,
}

/// One pass's tap on a beat.
#[derive(Clone, Copy, Debug)]
struct Tap {
    pass: usize,
    /// With the pass's offset removed.
    time_s: f64,
}

/// The best guess at a beat's true time (equation 10).
fn beat_s(taps: &[Tap]) -> f64 {
    mean(taps.iter().map(|tap| tap.time_s))
}

/// Two or more passes over the same music, matched beat by beat.
#[derive(Clone, Debug)]
pub struct Passes {
    /// The taps on each beat, in order of time. Every beat has at least two.
    beats: Vec<Vec<Tap>>,
    offsets_s: Vec<f64>,
    dropped: Vec<usize>,
    lapses: Lapses,
}

impl Passes {
    /// Matches passes of tap times in seconds, despite missed taps, extra ones and an offset.
    pub fn new(passes: &[&[f64]]) -> Result<Self, MatchError> {
        Self::matched(passes, Lapses::Counted)
    }

    /// The same, but a tap more than five robust standard deviations from its beat is dropped.
    pub fn without_lapses(passes: &[&[f64]]) -> Result<Self, MatchError> {
        Self::matched(passes, Lapses::Dropped)
    }

    fn matched(passes: &[&[f64]], lapses: Lapses) -> Result<Self, MatchError> {
        let mut beats: Vec<Vec<Tap>> = Vec::new();
        let mut offsets_s = vec![0.0; passes.len()];
        for (pass, times_s) in passes.iter().enumerate() {
            let times_s = sorted(times_s);
            let mut homes = vec![None; times_s.len()];
            if pass > 0 {
                let so_far: Vec<f64> = beats.iter().map(|taps| beat_s(taps)).collect();
                (offsets_s[pass], homes) = matching::assign(&times_s, &so_far, lapses)?;
            }
            for (time_s, home) in times_s.into_iter().zip(homes) {
                let tap = Tap { pass, time_s: time_s - offsets_s[pass] };
                match home {
                    Some(beat) => beats[beat].push(tap),
                    None => beats.push(vec![tap]),
                }
            }
            beats.sort_by(|a, b| beat_s(a).total_cmp(&beat_s(b)));
        }
        // Among many passes, two stray taps may meet by chance. Half of the passes make a beat.
        beats.retain(|taps| taps.len() >= passes.len().div_ceil(2).max(2));

        let mut dropped: Vec<usize> = passes.iter().map(|pass| pass.len()).collect();
        beats.iter().flatten().for_each(|tap| dropped[tap.pass] -= 1);
        let is_short = |(pass, dropped): (&&[f64], &usize)| pass.len() - dropped < FEWEST_BEATS;
        if beats.is_empty() || passes.iter().zip(&dropped).any(is_short) {
            return Err(MatchError::TooFew);
        }
        let mut passes = Self { beats, offsets_s, dropped, lapses };
        passes.fit_offsets();
        Ok(passes)
    }

    /// Takes the offsets from the medians that served for matching to least squares (equation 3).
    fn fit_offsets(&mut self) {
        /// One round is exact if no tap is missing; each further one shrinks what gaps leave.
        const ROUNDS: usize = 8;
        for _ in 0..ROUNDS {
            let mut sums = vec![(0.0, 0.0); self.offsets_s.len()];
            for (pass, residual_s) in self.residuals_s() {
                sums[pass] = (sums[pass].0 + residual_s, sums[pass].1 + 1.0);
            }
            let shift_s = |pass: usize| sums[pass].0 / sums[pass].1 - sums[0].0 / sums[0].1;
            self.beats.iter_mut().flatten().for_each(|tap| tap.time_s -= shift_s(tap.pass));
            self.offsets_s.iter_mut().enumerate().for_each(|(pass, s)| *s += shift_s(pass));
        }
    }

    fn residuals_s(&self) -> impl Iterator<Item = (usize, f64)> {
        self.beats.iter().flat_map(|taps| {
            let beat_s = beat_s(taps);
            taps.iter().map(move |tap| (tap.pass, tap.time_s - beat_s))
        })
    }

    /// One is spent on each beat's time, and one on each offset after the first.
    fn degrees_of_freedom(&self) -> f64 {
        let taps: usize = self.beats.iter().map(Vec::len).sum();
        (taps - self.beats.len() - (self.offsets_s.len() - 1)) as f64
    }

    /// Equations 2 and 11.
    fn variance_s2(&self) -> f64 {
        self.residuals_s().map(|(_, s)| s * s).sum::<f64>() / self.degrees_of_freedom()
    }

    /// The spread of one pass around the true beats.
    pub fn spread(&self) -> Spread {
        let sigma_ms = 1000.0 * self.variance_s2().sqrt();
        Spread { sigma_ms, standard_error_ms: sigma_ms / (2.0 * self.degrees_of_freedom()).sqrt() }
    }

    /// How many beats the estimate rests on.
    pub fn beats(&self) -> usize {
        self.beats.len()
    }

    /// For each pass, how many of its taps were left out for want of partners.
    pub fn dropped(&self) -> &[usize] {
        &self.dropped
    }

    /// For each pass, how much later than the first it runs. This is not part of the spread.
    pub fn offsets_ms(&self) -> Vec<f64> {
        self.offsets_s.iter().map(|offset_s| 1000.0 * offset_s).collect()
    }

    /// The check on the differences between the passes, unless they are all alike.
    pub fn normality(&self) -> Option<Normality> {
        // Each tap against the mean of those before it (Helmert's contrasts). Unlike residuals,
        // these are independent, and for two passes they are the paper's differences.
        let contrasts = self.beats.iter().flat_map(|taps| {
            (1..taps.len())
                .map(|k| (taps[k].time_s - beat_s(&taps[..k])) * (k as f64 / (k + 1) as f64).sqrt())
        });
        Normality::test(contrasts.collect())
    }

    /// Measures one pass from another source, such as a foot or a beat tracker (equation 14).
    pub fn source(&self, times_s: &[f64]) -> Result<Source, MatchError> {
        let taps_s = sorted(times_s);
        let mut order: Vec<&[Tap]> = self.beats.iter().map(Vec::as_slice).collect();
        order.sort_by(|a, b| beat_s(a).total_cmp(&beat_s(b)));
        let beats_s: Vec<f64> = order.iter().map(|taps| beat_s(taps)).collect();
        let (_, homes) = matching::assign(&taps_s, &beats_s, self.lapses)?;
        let pairs =
            || taps_s.iter().zip(&homes).filter_map(|(&time_s, &home)| Some((time_s, home?)));

        let deltas_s: Vec<f64> = pairs().map(|(time_s, beat)| time_s - beats_s[beat]).collect();
        let offset_s = mean(deltas_s.iter().copied());
        let freedom = (deltas_s.len() - 1) as f64;
        let total_s2 = deltas_s.iter().map(|s| (s - offset_s).powi(2)).sum::<f64>() / freedom;
        let beats_s2 = self.variance_s2() * mean(pairs().map(|(_, b)| 1.0 / order[b].len() as f64));
        let spread = (total_s2 >= beats_s2).then(|| {
            // The two variances are independent, and each is a scaled chi-squared variable.
            let error_s2 = f64::hypot(
                total_s2 * (2.0 / freedom).sqrt(),
                beats_s2 * (2.0 / self.degrees_of_freedom()).sqrt(),
            );
            let sigma_s = (total_s2 - beats_s2).sqrt();
            // The usual first-order error is infinite at zero, where the root's own size bounds it.
            let error_s = (error_s2 / (2.0 * sigma_s)).min(error_s2.sqrt());
            Spread { sigma_ms: 1000.0 * sigma_s, standard_error_ms: 1000.0 * error_s }
        });
        Ok(Source {
            spread,
            offset_ms: 1000.0 * offset_s,
            beats: deltas_s.len(),
            dropped: times_s.len() - deltas_s.len(),
            normality: Normality::test(deltas_s),
        })
    }
}

fn sorted(times_s: &[f64]) -> Vec<f64> {
    let mut times_s: Vec<f64> = times_s.iter().copied().filter(|time| time.is_finite()).collect();
    times_s.sort_by(f64::total_cmp);
    times_s
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}
