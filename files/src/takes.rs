//! Practice takes as a table.

use std::path::Path;

use swingscope_dsp::practice::Take;

use crate::csv::{self, Cell};
use crate::{Error, write_whole};

/// Each column's name, decimal places and value.
type Column = (&'static str, usize, fn(&Take) -> Option<f64>);

const COLUMNS: [Column; 12] = [
    ("take", 0, |take| Some(take.number.into())),
    ("duration_s", 1, |take| Some(take.duration_s)),
    ("bpm", 1, |take| Some(take.tempo.bpm())),
    // As 8 or 16, since a spreadsheet takes "1/8" for a date.
    ("grid", 0, |take| Some(take.grid.division().into())),
    ("ratio", 3, |take| Some(take.ratio.value())),
    ("percent", 1, |take| Some(take.ratio.percent())),
    ("spread_ms", 1, |take| take.spread_ms),
    ("drift_ms", 1, |take| take.drift_ms),
    ("reference_ratio", 3, |take| Some(take.goal?.ratio.value())),
    ("tolerance_ms", 1, |take| Some(take.goal?.tolerance_ms)),
    ("excess_ms", 1, |take| Some(take.verdict()?.excess_ms)),
    ("in_zone_percent", 0, |take| Some(100.0 * take.in_zone?)),
];

/// Writes `takes` as CSV. A file that is already at `path` is replaced only by a complete one.
pub fn write_takes(path: &Path, takes: &[Take]) -> Result<(), Error> {
    let mut table = csv::row(COLUMNS.map(|(name, ..)| Cell::Text(name)));
    for take in takes {
        table += &csv::row(COLUMNS.map(|(_, places, value)| Cell::Number(value(take), places)));
    }
    write_whole(path, table.as_bytes())
}

#[cfg(test)]
mod tests {
    use swingscope_dsp::practice::Goal;
    use swingscope_dsp::{Grid, Ratio, Tempo};

    use super::*;

    #[test]
    fn each_take_is_a_row_with_empty_fields_for_what_was_not_measured() {
        let free = Take {
            number: 3,
            duration_s: 9.5,
            tempo: Tempo::new(120.0).unwrap(),
            grid: Grid::Eighth,
            ratio: Ratio::new(1.5).unwrap(),
            spread_ms: Some(4.0),
            drift_ms: None,
            goal: None,
            in_zone: None,
            hit_ticks: Vec::new(),
        };
        let goal = Some(Goal { ratio: Ratio::HARD, tolerance_ms: 6.0 });
        let judged =
            Take { number: 4, drift_ms: Some(-2.0), goal, in_zone: Some(0.25), ..free.clone() };
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("takes.csv");
        std::fs::write(&path, "an older export").unwrap();

        write_takes(&path, &[free, judged]).unwrap();
        let expected = "take,duration_s,bpm,grid,ratio,percent,spread_ms,drift_ms,\
                        reference_ratio,tolerance_ms,excess_ms,in_zone_percent\n\
                        3,9.5,120.0,8,1.500,60.0,4.0,,,,,\n\
                        4,9.5,120.0,8,1.500,60.0,4.0,-2.0,3.000,6.0,-75.0,25\n";
        assert_eq!(std::fs::read_to_string(path).unwrap(), expected);
    }

    #[test]
    fn a_missing_folder_is_an_error_that_names_the_file() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("gone").join("takes.csv");
        assert_eq!(write_takes(&path, &[]).unwrap_err().path, path);
    }
}
