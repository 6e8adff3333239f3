//! A Wine of the project's own, on a display of its own. The user's are left alone.

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use anyhow::Result;
use swingscope_tests::build;

use super::{Package, finish, require, toolchain::MINGW};

const WINE: Package = Package { name: "wine", file: "/usr/bin/wine" };
const SERVER: Package = Package { name: "wine64", file: "/usr/lib/wine/wineserver64" };
const XVFB: Package = Package { name: "xvfb", file: "/usr/bin/xvfb-run" };
const XAUTH: Package = Package { name: "xauth", file: "/usr/bin/xauth" };

pub(super) struct Wine {
    /// Where its drive and registry are.
    prefix: PathBuf,
}

impl Wine {
    /// Sets up the Wine in `prefix`, or brings it up to date.
    pub(super) fn new(prefix: &Path) -> Result<Self> {
        require(&[WINE, SERVER, XVFB, XAUTH, MINGW])?;
        fs::create_dir_all(prefix)?;
        let wine = Self { prefix: prefix.to_owned() };
        finish(wine.command(WINE.file).arg("wineboot").env_remove("DISPLAY"))?;
        finish(wine.command(SERVER.file).arg("--wait"))?;

        let source = build::root().join("xtask/src/windows/bcryptprimitives.c");
        let library = prefix.join("drive_c/windows/system32/bcryptprimitives.dll");
        let mut gcc = Command::new(MINGW.file);
        finish(gcc.args(["-shared", "-Wall", "-Werror", "-o"]).arg(library).arg(source))?;
        Ok(wine)
    }

    /// Runs `cargo` so that it starts Windows programs in this Wine.
    pub(super) fn serve(&self, cargo: &Command) -> Result<()> {
        let mut call = self.command(XVFB.file);
        call.args(["--server-num=30", "--auto-servernum", "--server-args=-screen 0 1920x1200x24"]);
        call.arg(cargo.get_program()).args(cargo.get_args()).current_dir(build::root());
        for (name, value) in cargo.get_envs() {
            match value {
                Some(value) => call.env(name, value),
                None => call.env_remove(name),
            };
        }
        let result = finish(call.env("CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER", WINE.file));
        // What lingers belongs to a display that is gone. This fails if nothing lingers.
        self.command(SERVER.file).arg("--kill").status()?;
        finish(self.command(SERVER.file).arg("--wait")).and(result)
    }

    fn command(&self, program: &str) -> Command {
        let mut call = Command::new(program);
        call.env("WINEPREFIX", &self.prefix);
        // Tests read standard error, so Wine must add nothing to it.
        call.env("WINEDEBUG", "-all");
        // No offer to download .NET or a browser, no entries in the user's menus, and no debugger
        // whose dialog would keep a crashed test waiting.
        call.env("WINEDLLOVERRIDES", "mscoree,mshtml,winemenubuilder.exe,winedbg.exe=");
        // Wine spells file names in the locale's encoding.
        call.env("LC_ALL", "C.UTF-8");
        call
    }
}
