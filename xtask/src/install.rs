//! `cargo xtask install`: copies the bundles to the user's plugin folders.

use std::{
    env, fs, io,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result};
use swingscope_tests::build;

pub(crate) fn run() -> Result<()> {
    let [clap_folder, vst3_folder] = plugin_folders()?;
    let bundles = build::bundles()?;
    for (bundle, folder) in [(bundles.clap, clap_folder), (bundles.vst3, vst3_folder)] {
        let installed = install(&bundle, &folder)
            .with_context(|| format!("cannot install into {}", folder.display()))?;
        println!("Installed {}", installed.display());
    }
    Ok(())
}

/// The per-user folders that the CLAP and the VST3 specification name.
fn plugin_folders() -> Result<[PathBuf; 2]> {
    let (variable, folders) = match env::consts::OS {
        "windows" => ("LOCALAPPDATA", [r"Programs\Common\CLAP", r"Programs\Common\VST3"]),
        "macos" => ("HOME", ["Library/Audio/Plug-Ins/CLAP", "Library/Audio/Plug-Ins/VST3"]),
        _ => ("HOME", [".clap", ".vst3"]),
    };
    let base = env::var_os(variable).with_context(|| format!("{variable} is not set"))?;
    Ok(folders.map(|folder| Path::new(&base).join(folder)))
}

/// Copies first and renames last, since writing over a library that a host has loaded crashes it.
fn install(bundle: &Path, folder: &Path) -> io::Result<PathBuf> {
    fs::create_dir_all(folder)?;
    let installed = folder.join(bundle.file_name().unwrap_or_default());
    let staging = tempfile::tempdir_in(folder)?;
    copy(bundle, &staging.path().join("new"))?;
    if installed.symlink_metadata().is_ok() {
        fs::rename(&installed, staging.path().join("old"))?;
    }
    fs::rename(staging.path().join("new"), &installed)?;
    Ok(installed)
}

/// Copies a file, or a folder with all that is in it.
pub(crate) fn copy(from: &Path, to: &Path) -> io::Result<()> {
    if !from.is_dir() {
        return fs::copy(from, to).map(drop);
    }
    fs::create_dir_all(to)?;
    fs::read_dir(from)?.try_for_each(|entry| {
        let entry = entry?;
        copy(&entry.path(), &to.join(entry.file_name()))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn installing_again_replaces_the_whole_bundle_and_leaves_nothing_else() -> io::Result<()> {
        let scratch = tempfile::tempdir()?;
        let (bundle, folder) = (scratch.path().join("A.vst3"), scratch.path().join("plugins"));
        fs::create_dir_all(bundle.join("Contents"))?;
        fs::write(bundle.join("Contents/first"), "1")?;
        install(&bundle, &folder)?;
        fs::rename(bundle.join("Contents/first"), bundle.join("Contents/second"))?;

        let installed = install(&bundle, &folder)?;

        assert_eq!(fs::read_to_string(installed.join("Contents/second"))?, "1");
        assert!(!installed.join("Contents/first").exists());
        assert_eq!(fs::read_dir(folder)?.count(), 1);
        Ok(())
    }
}
