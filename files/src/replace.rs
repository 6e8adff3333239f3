//! Writing through a temporary file, so that a failure leaves the old file as it was.

use std::{
    fs::{self, File},
    io::{self, Write},
    path::{Path, PathBuf},
};

use tempfile::NamedTempFile;

use crate::{Cause, Error};

/// Writes `bytes` to `path`, entirely or not at all.
pub fn write_whole(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    let write = || {
        let replacement = Replacement::begin(path)?;
        replacement.file()?.write_all(bytes)?;
        replacement.commit()
    };
    write().map_err(|cause| cause.of(path))
}

/// A file beside the target that takes its place when committed, and is deleted otherwise.
pub(crate) struct Replacement {
    temporary: NamedTempFile,
    target: PathBuf,
}

impl Replacement {
    pub(crate) fn begin(path: &Path) -> Result<Self, Cause> {
        // A link is written through, and stays a link.
        let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let old = fs::metadata(&target).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return Err(Cause::NotAFile);
        }
        // Renaming would get round the protection.
        if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
            return Err(Cause::ReadOnly);
        }
        let folder = target.parent().filter(|folder| folder.is_dir()).ok_or(Cause::NoFolder)?;
        // Created as any file is, since `tempfile` would make it private.
        let temporary = (tempfile::Builder::new().prefix(".swingscope-"))
            .make_in(folder, |path| File::create_new(path))?;
        if let Some(old) = old {
            // Some file systems have no permissions to keep.
            let _ = temporary.as_file().set_permissions(old.permissions());
        }
        Ok(Self { temporary, target })
    }

    /// A handle to write to.
    pub(crate) fn file(&self) -> io::Result<File> {
        self.temporary.as_file().try_clone()
    }

    pub(crate) fn commit(self) -> Result<(), Cause> {
        self.temporary.as_file().sync_all()?;
        match self.temporary.persist(&self.target) {
            Ok(_) => Ok(()),
            #[cfg(windows)]
            Err(_) if is_open_elsewhere(&self.target) => Err(Cause::InUse),
            Err(failure) => Err(failure.error.into()),
        }
    }
}

/// A rename only says that access is denied. Asking for the file alone tells why.
#[cfg(windows)]
fn is_open_elsewhere(path: &Path) -> bool {
    use std::os::windows::fs::OpenOptionsExt;

    const ERROR_SHARING_VIOLATION: i32 = 32;

    let alone = File::options().read(true).share_mode(0).open(path);
    alone.is_err_and(|error| error.raw_os_error() == Some(ERROR_SHARING_VIOLATION))
}
