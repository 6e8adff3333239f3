//! Finds the recordings in folders.

use std::{
    collections::BTreeSet,
    fs, io,
    path::{Path, PathBuf},
};

use swingscope_files::{AudioReader, Cause};

use crate::{console, wildcards};

/// The files, with those of each folder in order of name, and a message for each path at fault.
pub(crate) fn expand(paths: &[PathBuf]) -> (Vec<PathBuf>, Vec<String>) {
    let (mut files, mut problems) = (Vec::new(), Vec::new());
    for matches in paths.iter().map(|path| wildcards::expand(path)) {
        for path in matches.map_err(|problem| problems.push(problem)).unwrap_or_default() {
            files.extend(if path.is_dir() { search(&path, &mut problems) } else { vec![path] });
        }
    }
    (files, problems)
}

/// The recordings in `folder` and below it. It says how many other files there are.
pub(crate) fn search(folder: &Path, problems: &mut Vec<String>) -> Vec<PathBuf> {
    let (mut all, faults) = (Vec::new(), problems.len());
    list(folder, &mut all, problems);
    let ending =
        |path: &PathBuf| path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let (files, others): (Vec<_>, Vec<_>) =
        all.into_iter().partition(|path| AudioReader::EXTENSIONS.contains(&&*ending(path)));

    let endings: BTreeSet<String> = others.iter().map(ending).filter(|it| !it.is_empty()).collect();
    let endings: Vec<String> = endings.iter().take(8).map(|ending| format!(".{ending}")).collect();
    let kinds =
        if endings.is_empty() { String::new() } else { format!(" ({})", endings.join(", ")) };
    let noun = if others.len() == 1 { "file" } else { "files" };
    let passed =
        (!others.is_empty()).then(|| format!("passed over {} other {noun}{kinds}", others.len()));
    if files.is_empty() && problems.len() == faults {
        let passed = passed.map_or(String::new(), |passed| format!("; {passed}"));
        problems.push(format!("{}: the folder holds no audio files{passed}", folder.display()));
    } else if let Some(passed) = passed {
        console::tell(format!("note: {}: {passed}", folder.display()));
    }
    files
}

fn list(folder: &Path, files: &mut Vec<PathBuf>, problems: &mut Vec<String>) {
    let mut entries = match fs::read_dir(folder).and_then(Iterator::collect::<io::Result<Vec<_>>>) {
        Ok(entries) => entries,
        Err(error) => return problems.push(Cause::from(error).of(folder).to_string()),
    };
    // Hidden files include the `._take.wav` that macOS leaves on other systems' disks.
    entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    entries.sort_by_cached_key(fs::DirEntry::file_name);
    for entry in entries {
        // Links to folders are not followed, since they can lead in a circle.
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            list(&entry.path(), files, problems);
        } else {
            files.push(entry.path());
        }
    }
}
