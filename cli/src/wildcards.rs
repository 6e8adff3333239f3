//! `*` and `?` in the names of inputs, which the shells of Windows leave for the program to expand.

use std::{
    fmt::Display,
    path::{Component, Path, PathBuf},
};

use glob::MatchOptions;

/// Any case matches, as on Windows' disks. Hidden files such as macOS's `._take.wav` do not.
const OPTIONS: MatchOptions = MatchOptions {
    case_sensitive: false,
    require_literal_separator: true,
    require_literal_leading_dot: true,
};

/// The paths that `path` stands for, in order of name, or a message if there are none.
pub(crate) fn expand(path: &Path) -> Result<Vec<PathBuf>, String> {
    // Elsewhere the shell has done this, and a file's name may hold either sign.
    if !cfg!(windows) || !path.components().any(is_wild) {
        return Ok(vec![path.to_owned()]);
    }
    // Brackets are common in names, and mean nothing on Windows.
    let pattern = path.to_string_lossy().replace('[', "[[]");
    let fault = |cause: &dyn Display| format!("{}: {cause}", path.display());
    let found = glob::glob_with(&pattern, OPTIONS).map_err(|error| fault(&error.msg))?;
    let paths = found.collect::<Result<Vec<_>, _>>().map_err(|error| fault(&error))?;
    if paths.is_empty() { Err(fault(&"no file matches")) } else { Ok(paths) }
}

/// The question mark of a prefix such as `\\?\C:` is none.
fn is_wild(part: Component) -> bool {
    matches!(part, Component::Normal(name) if name.to_string_lossy().contains(['*', '?']))
}
