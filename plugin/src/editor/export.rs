//! Writes the files that the user asks for, and says how that went.

use std::path::Path;

use swingscope_files::{Error, GrooveFormat, write_groove, write_log};
use swingscope_gui::Notice;

use crate::shared::Shared;

pub(super) fn takes(chosen: &Path, shared: &Shared) -> Notice {
    let takes = shared.read_session(|session| session.takes.clone());
    let has_ending = chosen.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("csv"));
    write(chosen, (!has_ending).then_some("csv"), |path| write_log(path, &takes))
}

pub(super) fn groove(chosen: &Path, shared: &Shared) -> Notice {
    let (groove, last) = shared.read_session(|session| (session.groove.clone(), session.last));
    let Some(named) = groove else { return Notice::Failed("There is no groove to export.".into()) };
    let ending = GrooveFormat::of(chosen).is_none().then_some("mid");
    write(chosen, ending, |path| write_groove(path, &named.groove, last.and_then(|it| it.tempo)))
}

/// Writes to the `chosen` path, with the `ending` that it lacks.
fn write(
    chosen: &Path,
    ending: Option<&str>,
    write: impl FnOnce(&Path) -> Result<(), Error>,
) -> Notice {
    let path = ending.map_or(chosen.to_owned(), |ending| chosen.with_added_extension(ending));
    // The dialog has asked about replacing the file that was named, and no other.
    if ending.is_some() && path.exists() {
        return Notice::Failed(format!("{} exists. Choose it to replace it.", path.display()));
    }
    match write(&path) {
        Ok(()) => Notice::Done(format!("Wrote {}", path.display())),
        Err(error) => Notice::Failed(error.to_string()),
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn an_export_gets_its_ending_and_replaces_no_file_that_was_not_named() {
        let (folder, shared) = (tempfile::tempdir().unwrap(), Shared::default());
        let [bare, full] = ["week 1.2", "week 1.2.csv"].map(|name| folder.path().join(name));
        assert!(matches!(takes(&bare, &shared), Notice::Done(_)));
        assert!(full.exists() && !bare.exists());

        fs::write(&full, "mine").unwrap();
        assert!(matches!(takes(&bare, &shared), Notice::Failed(_)));
        assert_eq!(fs::read(&full).unwrap(), b"mine");
        assert!(matches!(takes(&full, &shared), Notice::Done(_)));
    }
}
