//! Finds the bar lines in Ardour 7.3, whose "bar start" is four times the bar's number.
//!
//! That is no place in the song outside 4/4, but it does change at each bar line. So bars are
//! counted from the song's start, and from wherever it changes if that turns out to be wrong, as it
//! is after a change of time signature.

use swingscope_dsp::Position;

/// Ardour rounds positions to its ticks, of 1/1920 of a quarter note.
const SLACK_QUARTERS: f64 = 0.002;
/// A longer step from one block to the next is a seek.
const LONGEST_BLOCK_QUARTERS: f64 = 1.0;
/// Bar lines fall on one of these, and most often on the longest.
const NOTES_QUARTERS: [f64; 4] = [1.0, 0.5, 0.25, 0.125];

#[derive(Default)]
pub(super) struct Bars {
    line_quarters: f64,
    /// As Ardour gave it.
    last: Option<Position>,
}

impl Bars {
    /// `given`, with a bar start that is one.
    pub(super) fn correct(&mut self, given: Position) -> Position {
        let (now, bar) = (given.quarters, given.signature.bar_quarters());
        let last = self.last.replace(given);
        match last.filter(|last| (0.0..LONGEST_BLOCK_QUARTERS).contains(&(now - last.quarters))) {
            Some(last) if last.bar_start_quarters == given.bar_start_quarters => {}
            Some(last) => {
                let line_since_last = |origin: f64, step: f64| {
                    let line = origin + ((now + SLACK_QUARTERS - origin) / step).floor() * step;
                    (line >= last.quarters - SLACK_QUARTERS).then_some(line)
                };
                self.line_quarters = line_since_last(self.line_quarters, bar)
                    .or_else(|| NOTES_QUARTERS.iter().find_map(|&note| line_since_last(0.0, note)))
                    .unwrap_or(self.line_quarters);
            }
            None => {
                let number = ((now + SLACK_QUARTERS) / bar).floor() + 1.0;
                if now <= 0.0 || given.bar_start_quarters == 4.0 * number {
                    self.line_quarters = 0.0;
                }
            }
        }
        Position { bar_start_quarters: self.line_quarters, ..given }
    }
}

#[cfg(test)]
mod tests {
    use swingscope_dsp::{Tempo, TimeSignature};

    use super::*;

    /// Plays bars of so many eighths from `from_quarters`, and returns where the place in the bar
    /// came out wrong.
    fn wrong_places(bars: &mut Bars, eighths: &[i32], from_quarters: f64) -> Vec<f64> {
        let mut song = Vec::new();
        let (mut line, mut quarters) = (0.0, from_quarters);
        for (number, &eighths) in (1..).zip(eighths) {
            let signature = TimeSignature::new(eighths, 8).unwrap();
            while quarters < line + signature.bar_quarters() {
                let at = Position::new(Tempo::new(120.0).unwrap(), quarters);
                let bar_start_quarters = 4.0 * f64::from(number);
                song.push((Position { bar_start_quarters, signature, ..at }, quarters - line));
                quarters += 0.0464;
            }
            line += signature.bar_quarters();
        }
        song.retain(|&(given, truth)| (bars.correct(given).quarters_in_bar() - truth).abs() > 1e-9);
        song.iter().map(|(given, _)| given.quarters).collect()
    }

    #[test]
    fn one_time_signature_is_right_from_anywhere() {
        for (eighths, from_quarters) in [(7, 0.0), (7, 12.3), (6, 4.1), (8, 9.0), (5, 0.7)] {
            assert_eq!(wrong_places(&mut Bars::default(), &[eighths; 12], from_quarters), [0.0; 0]);
        }
    }

    #[test]
    fn changes_of_time_signature_are_followed_and_so_is_a_return_to_the_start() {
        let mut bars = Bars::default();
        for _ in 0..2 {
            assert_eq!(wrong_places(&mut bars, &[8, 8, 7, 7, 7, 8, 8, 5, 6, 6], 0.0), [0.0; 0]);
        }
    }

    #[test]
    fn a_start_after_a_change_is_right_from_the_next_bar_line() {
        let wrong = wrong_places(&mut Bars::default(), &[7, 8, 8, 8, 8], 8.0);
        assert!(wrong.iter().all(|&quarters| quarters < 11.5), "{wrong:?}");
    }
}
