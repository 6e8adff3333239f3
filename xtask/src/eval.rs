//! `cargo xtask eval`: the accuracy figures, by the scorer that comes with the evaluation sets.
//!
//! The sets cannot be redistributed, so neither they nor their scorer are in this repository.

use std::{
    env,
    ffi::OsString,
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use anyhow::{Context, Result, bail, ensure};
use clap::builder::PossibleValuesParser;
use swingscope_tests::build::{self, Profile};
use tempfile::TempDir;

/// Each set, and the figures that `--check` holds it to. Raise them when the product improves.
const FLOORS: [(&str, &[&str]); 19] = [
    ("bus", &["median_ms<=2.1", "p90_ms<=6", "wrong<=1.5", "covered>=93", "unaided_wrong<=7"]),
    (
        "bus-hits",
        &["kick_f>=92", "snare_f>=92", "cymbal_f>=93", "cymbal_swing_ms<=2.5", "snare_lag_ms<=2.5"],
    ),
    ("acoustic", &["median_ms<=2.4", "p90_ms<=8.5", "wrong<=6.5"]),
    ("acoustic-hits", &["kick_f>=96", "snare_f>=80.5", "cymbal_f>=77"]),
    ("machine", &["median_ms<=0.3", "p90_ms<=1", "worst_ms<=1.5", "grid_right>=100"]),
    ("grooves", &["median_ms<=3.35", "p90_ms<=7.5", "grid_right>=100"]),
    ("gtzan-paper", &["mean_recall>=88.5", "ratio_error<=0.078"]),
    ("gtzan-tempo", &["mean_recall>=93.2", "straight_recall>=93.5", "ratio_error<=0.066"]),
    ("gtzan-grid", &["mean_recall>=93.6", "jazz_recall>=96", "ratio_error<=0.056"]),
    ("gtzan-nothing", &["mean_recall>=91.5", "tempo_right>=89"]),
    ("gtzan-beats", &["beat_f>=87.5", "downbeat_f>=69.5"]),
    ("jungle", &["beat_f>=99", "downbeat_f>=99"]),
    (
        "reswing",
        &["moved_intact>=99", "kept_intact>=99", "distance_db<=0.82", "stray_attacks<=1.8"],
    ),
    ("bus-reswing", &["moved>=94", "kept>=99", "spoilt<=6.5", "distance_db<=1.08"]),
    ("bus-groove", &["median_ms<=1", "p90_ms<=5.5", "landed>=99.5"]),
    ("acoustic-reswing", &["moved>=86", "kept>=99", "spoilt<=25"]),
    ("tonal", &["distance_db<=0.98", "partials_db<=0.94", "stray_attacks<=4"]),
    ("tonal-as-drums", &["distance_db<=1.28", "partials_db<=1.28"]),
    ("taps", &["sigma_error<=5", "source_error<=9.5"]),
];

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The folder of evaluation sets, with their scorer in ../tools/score.py. The scorer needs
    /// numpy, scipy, soundfile and mido, in python3 or in the Python that $PYTHON names
    #[arg(value_name = "DIR")]
    data: PathBuf,
    /// Score only these sets
    #[arg(value_name = "SET", value_parser = PossibleValuesParser::new(FLOORS.map(|(set, _)| set)))]
    sets: Vec<String>,
    /// Fail if a figure is worse than its floor
    #[arg(long)]
    check: bool,
    /// Play the bus sets on these kits and by these drummers alone, such as those that
    /// `train hits --leave-out` was given
    #[arg(long, value_name = "NAME", value_delimiter = ',', conflicts_with = "check")]
    only: Vec<String>,
    /// Draw other takes for the bus sets
    #[arg(long, default_value_t = 0, conflicts_with = "check")]
    seed: u64,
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

    let chosen = (!args.only.is_empty()).then(|| choose(&args.data, &args.only)).transpose()?;

    println!("| Set | Figures |\n| --- | --- |");
    let mut missed = Vec::new();
    let is_wanted = |set: &str| args.sets.is_empty() || args.sets.iter().any(|name| name == set);
    for (set, floors) in FLOORS.into_iter().filter(|(set, _)| is_wanted(set)) {
        let mut call = Command::new(&python);
        call.args([&scorer, &command]).arg(set).args(floors).arg(format!("--seed={}", args.seed));
        let chosen = chosen.as_ref().filter(|_| set.starts_with("bus"));
        let score = score(call, set, chosen.map_or(&args.data, TempDir::path))?;
        println!("| `{set}` | {} |", score.figures.join(", "));
        missed.extend(score.missed.iter().map(|floor| format!("{set} {floor}")));
    }
    ensure!(!args.check || missed.is_empty(), "floors were missed: {}", missed.join(", "));
    Ok(())
}

/// A copy of the kits and the drummers' takes in `data` that have one of these `names`.
fn choose(data: &Path, names: &[String]) -> Result<TempDir> {
    let chosen = tempfile::tempdir()?;
    let copy = |folder: &Path, prefix: &str| -> Result<usize> {
        let mut count = 0;
        for entry in fs::read_dir(data.join(folder)).into_iter().flatten() {
            let entry = entry?;
            if entry.file_name().to_string_lossy().starts_with(prefix) {
                fs::create_dir_all(chosen.path().join(folder))?;
                fs::write(
                    chosen.path().join(folder).join(entry.file_name()),
                    fs::read(entry.path())?,
                )?;
                count += 1;
            }
        }
        Ok(count)
    };
    let (kits, midi) = (Path::new("kits"), Path::new("groove-midi"));
    for name in names {
        let count = copy(&kits.join(name), "")? + copy(midi, &format!("{name}_"))?;
        ensure!(count > 0, "{} has no kit and no drummer called {name}", data.display());
    }
    let has_both = [kits, midi].iter().all(|folder| chosen.path().join(folder).is_dir());
    ensure!(has_both, "--only needs at least one kit and one drummer");
    Ok(chosen)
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
    let trial = Command::new(&python).args(["-c", "import numpy, scipy, soundfile, mido"]).output();
    ensure!(
        trial.is_ok_and(|trial| trial.status.success()),
        "the scorer needs Python with numpy, scipy, soundfile and mido; install them for {}, \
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
