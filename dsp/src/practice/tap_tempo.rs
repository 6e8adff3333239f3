//! A tempo from taps on a button.

use crate::Tempo;

/// Two bars of intervals: enough to average out a hand, few enough to follow a change.
const MAX_TAPS: usize = 9;
/// A little over a beat at 30 BPM.
const MAX_INTERVAL_S: f64 = 2.2;
/// An interval this many times longer or shorter than the rest starts a new tempo.
const NEW_TEMPO_FACTOR: f64 = 1.4;

/// Turns taps on the beat into a tempo.
#[derive(Clone, Debug, Default)]
pub struct TapTempo {
    times_s: Vec<f64>,
}

impl TapTempo {
    /// Takes a tap at `time_s` on any steady clock. There is a tempo from the second tap on.
    pub fn tap(&mut self, time_s: f64) -> Option<Tempo> {
        if let Some(&last_s) = self.times_s.last() {
            let interval_s = time_s - last_s;
            let differs =
                |beat_s: f64| (interval_s / beat_s).max(beat_s / interval_s) > NEW_TEMPO_FACTOR;
            if !(interval_s > 0.0 && interval_s <= MAX_INTERVAL_S) {
                self.times_s.clear();
            } else if self.beat_s().is_some_and(differs) {
                self.times_s = vec![last_s];
            } else if self.times_s.len() == MAX_TAPS {
                self.times_s.remove(0);
            }
        }
        self.times_s.push(time_s);
        Tempo::new(60.0 / self.beat_s()?)
    }

    fn beat_s(&self) -> Option<f64> {
        let [first_s, .., last_s] = self.times_s[..] else { return None };
        Some((last_s - first_s) / (self.times_s.len() - 1) as f64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bpm(times_s: &[f64]) -> Option<f64> {
        let mut taps = TapTempo::default();
        let tempi: Vec<_> = times_s.iter().map(|&time_s| taps.tap(time_s)).collect();
        tempi[tempi.len() - 1].map(|tempo| tempo.bpm().round())
    }

    #[test]
    fn uneven_taps_average_to_their_tempo() {
        assert_eq!(bpm(&[1.0]), None);
        assert_eq!(bpm(&[1.0, 1.52, 1.98, 2.51, 3.0]), Some(120.0));
    }

    #[test]
    fn a_pause_or_a_new_pace_starts_afresh() {
        assert_eq!(bpm(&[1.0, 1.5, 2.0, 9.0]), None);
        assert_eq!(bpm(&[1.0, 1.5, 2.0, 9.0, 9.6]), Some(100.0));
        assert_eq!(bpm(&[1.0, 1.5, 2.0, 3.0, 4.0]), Some(60.0));
    }
}
