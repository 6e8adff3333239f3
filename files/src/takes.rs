//! Practice takes as a table.

use std::path::Path;

use swingscope_dsp::practice::{GapDrift, Log, Take};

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

/// What follows those in a log, after the date.
type LaterColumn = (&'static str, fn(GapDrift) -> Option<f64>);

const GAP_COLUMNS: [LaterColumn; 3] = [
    ("gap_tempo_percent", |gap| Some(gap.tempo_percent)),
    ("gap_late_ms", |gap| Some(gap.late_ms)),
    ("gap_swing_ms", |gap| gap.swing_ms),
];

/// Writes the takes of `log` as CSV. A file that is already at `path` is replaced only by a complete one.
pub fn write_log(path: &Path, log: &Log) -> Result<(), Error> {
    let later = ["date"].into_iter().chain(GAP_COLUMNS.map(|(name, _)| name));
    let mut table = csv::row(titles().chain(later.map(Cell::Text)));
    for entry in log.entries() {
        let date = entry.date.map(|date| date.strftime("%F %T").to_string()).unwrap_or_default();
        let gap = GAP_COLUMNS.map(|(_, value)| Cell::Number(entry.gap.and_then(value), 1));
        table += &csv::row(cells(&entry.take).chain([Cell::Text(&date)]).chain(gap));
    }
    write_whole(path, table.as_bytes())
}

pub(crate) fn titles<'a>() -> impl Iterator<Item = Cell<'a>> {
    COLUMNS.into_iter().map(|(name, ..)| Cell::Text(name))
}

pub(crate) fn cells(take: &Take) -> impl Iterator<Item = Cell<'_>> {
    COLUMNS.into_iter().map(|(_, places, value)| Cell::Number(value(take), places))
}

#[cfg(test)]
mod tests {
    use swingscope_dsp::practice::{Entry, Goal};
    use swingscope_dsp::{Grid, Ratio, Tempo};

    use super::*;
    use crate::write_takes;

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

        write_takes(&path, &[free.clone(), judged]).unwrap();
        let expected = "take,duration_s,bpm,grid,ratio,percent,spread_ms,drift_ms,\
                        reference_ratio,tolerance_ms,excess_ms,in_zone_percent\n\
                        3,9.5,120.0,8,1.500,60.0,4.0,,,,,\n\
                        4,9.5,120.0,8,1.500,60.0,4.0,-2.0,3.000,6.0,-75.0,25\n";
        assert_eq!(std::fs::read_to_string(&path).unwrap(), expected);

        let (mut log, mut entry, mut gap) =
            (Log::default(), Entry::from(free), GapDrift::default());
        (gap.tempo_percent, gap.late_ms) = (1.25, -48.0);
        (entry.date, entry.gap) = ("2026-12-21T18:05:09.5".parse().ok(), Some(gap));
        log.push(entry);
        write_log(&path, &log).unwrap();
        let table = std::fs::read_to_string(path).unwrap();
        let ends = "in_zone_percent,date,gap_tempo_percent,gap_late_ms,gap_swing_ms\n\
                    3,9.5,120.0,8,1.500,60.0,4.0,,,,,,2026-12-21 18:05:09,1.2,-48.0,\n";
        assert!(table.ends_with(ends), "{table}");
    }

    #[test]
    fn a_missing_folder_is_an_error_that_names_the_file() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("gone").join("takes.csv");
        assert_eq!(write_takes(&path, &[]).unwrap_err().path, path);
    }
}
