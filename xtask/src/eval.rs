//! `cargo xtask eval`: the accuracy figures, by the scorer that comes with the evaluation sets.
//!
//! The sets cannot be redistributed, so neither they nor their scorer are in this repository.

use std::{
    env,
    ffi::OsString,
    path::{Path, PathBuf},
    process::Command,
};

use anyhow::{Context, Result, bail, ensure};
use clap::builder::PossibleValuesParser;
use swingscope_tests::build::{self, Profile};

/// Each set, and the figures that `--check` holds it to. Raise them when the product improves.
const FLOORS: [(&str, &[&str]); 10] = [
    ("machine", &["median_ms<=0.12", "p90_ms<=0.4", "worst_ms<=0.6", "grid_right>=100"]),
    ("grooves", &["median_ms<=3.25", "p90_ms<=10", "grid_right>=100"]),
    ("gtzan-paper", &["mean_recall>=88.5", "ratio_error<=0.078"]),
    ("gtzan-tempo", &["mean_recall>=91", "straight_recall>=95"]),
    ("gtzan-grid", &["mean_recall>=92.8", "jazz_recall>=97", "ratio_error<=0.07"]),
    ("gtzan-nothing", &["mean_recall>=89.5", "tempo_right>=84"]),
    ("gtzan-beats", &["beat_f>=85", "downbeat_f>=66"]),
    ("jungle", &["beat_f>=99", "downbeat_f>=99"]),
    ("reswing", &["moved_intact>=99", "kept_intact>=99", "distance_db<=0.8", "stray_attacks<=1.7"]),
    ("taps", &["sigma_error<=5", "source_error<=9.5"]),
];

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The folder of evaluation sets, with their scorer in ../tools/score.py. The scorer needs
    /// numpy, scipy and soundfile, in python3 or in the Python that $PYTHON names
    #[arg(value_name = "DIR")]
    data: PathBuf,
    /// Score only these sets
    #[arg(value_name = "SET", value_parser = PossibleValuesParser::new(FLOORS.map(|(set, _)| set)))]
    sets: Vec<String>,
    /// Fail if a figure is worse than its floor
    #[arg(long)]
    check: bool,
}

/// The scorer's line: `SET name=value ... [MISSED check ...]`.
#[derive(Debug, PartialEq)]
struct Score {
    figures: Vec<String>,
    missed: Vec<String>,
}

impl Score {
    fn parse(set: &str, output: &str) -> Option<Self> {
        let mut words = output.lines().next_back()?.split_whitespace();
        words.next().filter(|&first| first == set)?;
        let figures = words.by_ref().take_while(|&word| word != "MISSED");
        let figures = figures.map(|figure| figure.replace('=', " ")).collect();
        Some(Self { figures, missed: words.map(String::from).collect() })
    }
}

pub(crate) fn run(args: Args) -> Result<()> {
    ensure!(args.data.is_dir(), "{} is not a folder", args.data.display());
    let scorer = args.data.join("../tools/score.py");
    ensure!(scorer.is_file(), "the scorer is not at {}", scorer.display());
    let python = python()?;
    let command = build::command(Profile::Release)?;

    println!("| Set | Figures |\n| --- | --- |");
    let mut missed = Vec::new();
    let is_wanted = |set: &str| args.sets.is_empty() || args.sets.iter().any(|name| name == set);
    for (set, floors) in FLOORS.into_iter().filter(|(set, _)| is_wanted(set)) {
        let mut call = Command::new(&python);
        call.args([&scorer, &command]).arg(set).args(floors);
        let score = score(call, set, &args.data)?;
        println!("| `{set}` | {} |", score.figures.join(", "));
        missed.extend(score.missed.iter().map(|floor| format!("{set} {floor}")));
    }
    ensure!(!args.check || missed.is_empty(), "floors were missed: {}", missed.join(", "));
    Ok(())
}

fn score(mut call: Command, set: &str, data: &Path) -> Result<Score> {
    let output = call.arg("--data").arg(data).output().context("cannot run the scorer")?;
    match Score::parse(set, &String::from_utf8_lossy(&output.stdout)) {
        Some(score) if output.status.success() == score.missed.is_empty() => Ok(score),
        _ => bail!("scoring {set} failed: {}", String::from_utf8_lossy(&output.stderr).trim()),
    }
}

/// A Python that has what the scorer imports.
fn python() -> Result<OsString> {
    let usual = if cfg!(windows) { "python" } else { "python3" };
    let python = env::var_os("PYTHON").unwrap_or(usual.into());
    let trial = Command::new(&python).args(["-c", "import numpy, scipy, soundfile"]).output();
    ensure!(
        trial.is_ok_and(|trial| trial.status.success()),
        "the scorer needs Python with numpy, scipy and soundfile; install them for {}, \
         or name another Python in $PYTHON",
        python.display()
    );
    Ok(python)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_missed_floor_is_told_from_the_figures_and_from_a_crash() {
        let score = Score::parse("taps", "taps a=1.5 b=9 MISSED b<=8\n").unwrap();
        assert_eq!(score.figures, ["a 1.5", "b 9"]);
        assert_eq!(score.missed, ["b<=8"]);
        assert_eq!(Score::parse("taps", "Traceback"), None);
    }
}
