//! A swing as other programs count it.

use std::fmt;

use crate::{Grid, Ratio};

/// The percentages of Logic's settings A to F.
const LOGIC: [f64; 6] = [50.0, 54.0, 58.0, 62.0, 66.0, 71.0];
/// Half the widest step between them.
const LOGIC_REACH: f64 = 2.5;

/// The settings that give a swing in Logic, in Cubase and on an MPC. Each is `None` where that has
/// no setting near it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct HostSwing {
    /// The note value, which Logic writes before its letter.
    pub grid: Grid,
    /// From `A` to `F`.
    pub logic: Option<char>,
    /// From 0 to 100 %, which is triplet feel.
    pub cubase: Option<u8>,
    /// From 50 to 75 %.
    pub mpc: Option<u8>,
}

impl HostSwing {
    /// The nearest settings to `ratio` on `grid`.
    pub fn new(ratio: Ratio, grid: Grid) -> Self {
        let percent = ratio.percent();
        // A player who aims at either end of a scale misses it by a little.
        let within =
            |most: f64| (49.0..most + 1.0).contains(&percent).then(|| percent.clamp(50.0, most));
        let letters = ('A'..).zip(LOGIC.map(|setting| (setting - percent).abs()));
        let nearest = letters.min_by(|a, b| a.1.total_cmp(&b.1));
        Self {
            grid,
            logic: nearest.filter(|(_, away)| *away <= LOGIC_REACH).map(|(letter, _)| letter),
            cubase: within(Ratio::TRIPLET.percent()).map(|it| (6.0 * (it - 50.0)).round() as u8),
            mpc: within(75.0).map(|it| it.round() as u8),
        }
    }

    /// The name of each program, and its setting as it is written there.
    pub fn texts(self) -> [(&'static str, Option<String>); 3] {
        let percent = |value: Option<u8>| value.map(|value| format!("{value} %"));
        [
            ("Logic", self.logic.map(|letter| format!("{}{letter}", self.grid.division()))),
            ("Cubase", percent(self.cubase)),
            ("MPC", percent(self.mpc)),
        ]
    }
}

impl fmt::Display for HostSwing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = |(name, setting): (_, Option<String>)| {
            format!("{name} {}", setting.as_deref().unwrap_or("out of range"))
        };
        f.write_str(&self.texts().map(text).join(", "))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_program_gets_its_nearest_setting_or_none() {
        let text = |share| HostSwing::new(Ratio::from_share(share), Grid::Sixteenth).to_string();
        assert_eq!(text(0.496), "Logic 16A, Cubase 0 %, MPC 50 %");
        assert_eq!(text(0.62), "Logic 16D, Cubase 72 %, MPC 62 %");
        assert_eq!(text(2.0 / 3.0), "Logic 16E, Cubase 100 %, MPC 67 %");
        assert_eq!(text(0.75), "Logic out of range, Cubase out of range, MPC 75 %");
        assert_eq!(text(0.45), "Logic out of range, Cubase out of range, MPC out of range");
    }
}
