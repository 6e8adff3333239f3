//! Turns the paths that were named into a list of files.

use std::{
    fs, io,
    path::{Path, PathBuf},
};

use swingscope_files::Cause;

use crate::wildcards;

/// What is taken from a folder. A file that is named outright may be called anything.
const EXTENSIONS: [&str; 15] = [
    "wav", "wave", "bwf", "rf64", "aif", "aiff", "aifc", "flac", "ogg", "oga", "mp2", "mp3", "m4a",
    "mp4", "aac",
];

/// The files, with those of each folder in order of name, and a message for each path at fault.
pub(super) fn expand(paths: &[PathBuf]) -> (Vec<PathBuf>, Vec<String>) {
    let (mut named, mut files, mut problems) = (Vec::new(), Vec::new(), Vec::new());
    for path in paths {
        match wildcards::expand(path) {
            Ok(matches) => named.extend(matches),
            Err(problem) => problems.push(problem),
        }
    }
    for path in &named {
        if !path.is_dir() {
            files.push(path.clone());
            continue;
        }
        let before = (files.len(), problems.len());
        search(path, &mut files, &mut problems);
        if (files.len(), problems.len()) == before {
            problems.push(format!("{}: the folder holds no audio files", path.display()));
        }
    }
    (files, problems)
}

fn search(folder: &Path, files: &mut Vec<PathBuf>, problems: &mut Vec<String>) {
    let mut entries = match fs::read_dir(folder).and_then(Iterator::collect::<io::Result<Vec<_>>>) {
        Ok(entries) => entries,
        Err(error) => return problems.push(Cause::from(error).of(folder).to_string()),
    };
    // Hidden files include the `._take.wav` that macOS leaves on other systems' disks.
    entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    entries.sort_by_cached_key(fs::DirEntry::file_name);
    for entry in entries {
        let path = entry.path();
        let extension = path.extension().unwrap_or_default();
        // Links to folders are not followed, since they can lead in a circle.
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            search(&path, files, problems);
        } else if EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known)) {
            files.push(path);
        }
    }
}
