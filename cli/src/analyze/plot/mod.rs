//! `--plot`: swing over time for one file, and swing against tempo for several.

mod against_tempo;
mod chart;
mod over_time;

use std::path::{Path, PathBuf};

use swingscope_dsp::meter::Report;

/// The picture of the files that were read, as SVG.
pub(super) fn draw(reports: &[(PathBuf, Report)], is_batch: bool) -> String {
    match reports {
        [(path, report)] if !is_batch => over_time::draw(&name(path), report),
        _ => against_tempo::draw(reports),
    }
}

fn name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).display().to_string()
}
