//! A folder of loops, each re-swung by itself into a folder of the same shape.

use std::{
    collections::{HashMap, HashSet},
    fs,
    path::{Path, PathBuf},
};

use swingscope_files::{Cause, Container, Error, Outcome, Progress};

use super::{Files, LABEL, explain, writable};
use crate::{Failure, batch, console, folders};

/// Does the `work` on each file, and `report`s it. One that fails spares the rest.
pub(super) fn run(
    from: &Path,
    to: &Path,
    work: impl Fn(&Files, Progress) -> Result<Outcome, Error> + Sync,
    report: impl Fn(&Files, &Outcome) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let mut problems = Vec::new();
    let files = plan(from, to, &mut problems)?;
    problems.iter().for_each(console::error);
    let mut failed = !problems.is_empty();
    batch::in_order(
        LABEL,
        &files,
        |(input, output), progress| {
            let folder = output.parent().unwrap_or(to);
            fs::create_dir_all(folder).map_err(|error| Cause::from(error).of(folder))?;
            work(&[(input, output)], progress)
        },
        |(input, output), result| {
            match result {
                Ok(outcome) => match report(&[(input, output)], &outcome) {
                    // The files are still wanted when nobody reads the lines.
                    Err(Failure::ClosedPipe) => {}
                    reported => reported?,
                },
                Err(Error { cause: Cause::NoBeat, .. }) => {
                    console::warn(input, "it has no beat, like a single hit, and was passed over");
                }
                Err(error @ Error { cause: Cause::Cancelled, .. }) => return Err(explain(error)),
                Err(error) => {
                    console::error(error);
                    failed = true;
                }
            }
            Ok(())
        },
    )?;
    if failed { Err(Failure::Reported) } else { Ok(()) }
}

/// Each input with its output.
fn plan(
    from: &Path,
    to: &Path,
    problems: &mut Vec<String>,
) -> Result<Vec<(PathBuf, PathBuf)>, Failure> {
    let refuse = |why: &str| Err(Failure::Usage(format!("{}: {why}", to.display())));
    let [own, target] = [from, to].map(|folder| fs::canonicalize(folder).ok());
    if !to.is_dir() && (to.exists() || Container::of(to).is_some()) {
        return refuse("a folder is written to a folder");
    } else if own == target {
        return refuse("this folder holds the inputs, which are never overwritten; choose another");
    }
    let inputs = folders::search(from, problems);
    let real = |path: &Path| fs::canonicalize(path).ok();
    let taken: HashSet<PathBuf> = inputs.iter().filter_map(|input| real(input)).collect();

    let name = |input: &Path| writable(to.join(input.strip_prefix(from).unwrap_or(input)));
    // Many file systems ignore case.
    let key = |input: &Path| name(input).to_string_lossy().to_lowercase();
    let mut claims = HashMap::new();
    inputs.iter().for_each(|input| *claims.entry(key(input)).or_insert(0) += 1);
    let pair = |input: PathBuf| {
        // Beside `a.wav`, `a.aif` becomes `a.aif.wav`.
        let clashes = claims[&key(&input)] > 1 && Container::of(&input).is_none();
        let output = name(&if clashes { input.with_added_extension("wav") } else { input.clone() });
        (input, output)
    };
    let files: Vec<_> = inputs.into_iter().map(pair).collect();
    match files.iter().find(|(_, output)| real(output).is_some_and(|it| taken.contains(&it))) {
        Some((_, output)) => Err(explain(Cause::IsTheInput.of(output))),
        None => Ok(files),
    }
}
