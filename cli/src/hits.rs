//! `swingscope hits`: each drum hit of a file.

use std::path::PathBuf;

use swingscope_dsp::hits::Hit;
use swingscope_files::find_hits;

use crate::{
    Failure,
    console::{self, ProgressLine},
};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The audio file
    file: PathBuf,
}

pub(crate) fn run(args: &Args) -> Result<(), Failure> {
    let mut line = ProgressLine::new("Finding hits");
    let (hits, warnings) = find_hits(&args.file, &mut |done| line.show(done))?;
    drop(line);

    console::warn_all(&args.file, &warnings);
    let row = |hit: &Hit| Some(format!("{:.4}\t{}\t{:.1}\n", hit.time_s, hit.drum?, hit.level_db));
    let rows: String = hits.iter().filter_map(row).collect();
    if rows.is_empty() {
        console::warn(&args.file, "no drum is heard in it");
    }
    Ok(console::print(&rows)?)
}
