//! Numbers as text, and text as numbers.

use jiff::civil::Date;
use swingscope_dsp::meter::Reading;
use swingscope_dsp::practice::{Goal, Verdict, Zone};
use swingscope_dsp::{Grid, Ratio, Tempo};

use crate::Unit;

/// Stands where there is no value.
pub(crate) const NONE: &str = "–";

/// States swing in one unit. Milliseconds depend on the tempo and grid, so it carries those.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Notation {
    unit: Unit,
    pair_ms: f64,
}

impl Notation {
    pub(crate) fn new(unit: Unit, tempo: Tempo, grid: Grid) -> Self {
        Self { unit, pair_ms: 1000.0 * grid.pair_s(tempo) }
    }

    pub(crate) fn of(unit: Unit, reading: &Reading) -> Self {
        Self::new(unit, reading.tempo, reading.grid)
    }

    /// For swing that belongs to no one tempo: ratios stand in for milliseconds.
    pub(crate) fn timeless(unit: Unit) -> Self {
        Self { unit: if unit == Unit::Milliseconds { Unit::Ratio } else { unit }, pair_ms: 0.0 }
    }

    /// The bare number, such as `1.50`.
    pub(crate) fn number(self, ratio: Ratio) -> String {
        match self.unit {
            // Half a last digit over, so that what rounds to the limit reads as the limit.
            _ if ratio.value() > Ratio::MAX.value() + 0.005 => {
                format!(">{}", self.number(Ratio::MAX).trim_start_matches('+'))
            }
            Unit::Ratio => format!("{:.2}", ratio.value()),
            Unit::Percent => format!("{:.1}", ratio.percent()),
            Unit::Milliseconds => signed((ratio.share() - 0.5) * self.pair_ms, 0),
        }
    }

    /// What follows the number.
    pub(crate) fn suffix(self) -> &'static str {
        match self.unit {
            Unit::Ratio => ":1",
            Unit::Percent => " %",
            Unit::Milliseconds => " ms",
        }
    }

    /// The number with its unit.
    pub(crate) fn text(self, ratio: Ratio) -> String {
        self.number(ratio) + self.suffix()
    }

    /// Round values for an axis, as shares of the pair, rising, with their labels.
    pub(crate) fn ticks(self) -> Vec<(f64, String)> {
        match self.unit {
            Unit::Ratio => [0.5, 0.75, 1.0, 1.25, 1.5, 1.75, 2.0, 2.5, 3.0, 3.5]
                .map(|ratio| (ratio / (1.0 + ratio), format!("{ratio:.2}")))
                .into(),
            Unit::Percent => {
                (30..80).step_by(4).map(|n| (f64::from(n) / 100.0, n.to_string())).collect()
            }
            Unit::Milliseconds => {
                let step_ms = if self.pair_ms > 300.0 { 20.0 } else { 10.0 };
                let all_ms = (-20..40).map(|step| f64::from(step) * step_ms);
                all_ms.map(|ms| (0.5 + ms / self.pair_ms, signed(ms, 0))).collect()
            }
        }
    }
}

/// A number with a true minus or a plus sign, or with neither if it rounds to zero.
pub(crate) fn signed(value: f64, decimals: usize) -> String {
    let digits = format!("{:.decimals$}", value.abs());
    let is_zero = digits.chars().all(|digit| matches!(digit, '0' | '.'));
    let sign = if value < 0.0 { "−" } else { "+" };
    if is_zero { digits } else { format!("{sign}{digits}") }
}

/// A verdict's whole milliseconds. They are never rounded across the edge of the pocket.
pub(crate) fn excess(verdict: Verdict, goal: Goal) -> String {
    let outside = (goal.tolerance_ms.floor() + 1.0).max(verdict.excess_ms.abs());
    let inside = goal.tolerance_ms.floor().min(verdict.excess_ms.abs());
    let ms = if verdict.zone == Zone::InThePocket { inside } else { outside };
    signed(ms.copysign(verdict.excess_ms), 0)
}

/// Where whole milliseconds of lag put a player against `what`.
pub(crate) fn lag(ms: f64, what: &str) -> String {
    match ms {
        0.0 => format!("on the {what}"),
        ..0.0 => format!("{} ms ahead of {what}", -ms),
        _ => format!("{ms} ms behind {what}"),
    }
}

/// A day, as in `21 Dec`.
pub(crate) fn day(date: Date) -> String {
    date.strftime("%-d %b").to_string()
}

/// A standard deviation.
pub(crate) fn spread(spread_ms: Option<f64>) -> String {
    spread_ms.map_or(NONE.into(), |ms| format!("±{ms:.1} ms"))
}

/// Minutes and seconds.
pub(crate) fn duration(seconds: f64) -> String {
    let seconds = seconds.round() as u32;
    format!("{}:{:02}", seconds / 60, seconds % 60)
}

/// Reads a number, whatever unit follows it, with a decimal point or comma.
pub(crate) fn parse_number(text: &str) -> Option<f64> {
    let is_unit = |symbol: char| symbol.is_alphabetic() || symbol.is_whitespace() || symbol == '%';
    let number = text.trim().trim_start_matches('±').trim_end_matches(is_unit).trim();
    number.replace(',', ".").replace('−', "-").parse().ok().filter(|value: &f64| value.is_finite())
}

/// Reads `1.5`, `3:2` or `60%`, and a bare `60` as the percentage that it must be.
pub(crate) fn parse_ratio(text: &str) -> Option<Ratio> {
    const LEAST_PERCENTAGE: f64 = 25.0;

    let ratio: Ratio = text.parse().ok()?;
    let is_percentage = ratio.value() >= LEAST_PERCENTAGE && !text.contains([':', '%']);
    if is_percentage { format!("{text}%").parse().ok() } else { Some(ratio) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_swing_reads_in_three_units_and_none_goes_past_the_limit() {
        let text = |unit, ratio| {
            let notation = Notation::new(unit, Tempo::new(120.0).unwrap(), Grid::Eighth);
            notation.text(Ratio::new(ratio).unwrap())
        };
        assert_eq!(text(Unit::Ratio, 1.5), "1.50:1");
        assert_eq!(text(Unit::Percent, 1.5), "60.0 %");
        assert_eq!(text(Unit::Milliseconds, 1.5), "+50 ms");
        assert_eq!(text(Unit::Milliseconds, 0.999), "0 ms");
        assert_eq!(text(Unit::Ratio, 3.501), "3.50:1");
        assert_eq!(text(Unit::Ratio, 5.0), ">3.50:1");
    }

    #[test]
    fn numbers_are_read_as_they_are_shown_and_as_people_type_them() {
        for (text, number) in
            [("−12 dB", -12.0), ("±6 ms", 6.0), (" 92,5bpm ", 92.5), ("40%", 40.0)]
        {
            assert_eq!(parse_number(text), Some(number), "{text}");
        }
        for text in ["", "fast", "inf", "NaN", "1e999", "1.2.3"] {
            assert_eq!(parse_number(text), None, "{text}");
        }
        assert_eq!(parse_ratio("60"), Ratio::new(1.5));
        assert_eq!(parse_ratio("120"), None);
    }
}
