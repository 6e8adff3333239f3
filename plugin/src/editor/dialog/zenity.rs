//! Linux's dialog where zenity is installed. rfd 0.18 would run it with no title and no parent.

use std::{
    error::Error,
    ffi::OsString,
    io::{self, Read},
    os::unix::ffi::OsStringExt,
    path::PathBuf,
    process::{Child, Command, Stdio},
    task::Poll,
};

use x11rb::{
    connection::Connection,
    protocol::xproto::{AtomEnum, ConnectionExt, PropMode},
    wrapper::ConnectionExt as _,
};

use super::Purpose;

/// An open dialog. Dropping it closes it.
pub(super) struct Zenity {
    child: Child,
    /// Until the dialog's window has appeared and been given it.
    parent: Option<u32>,
}

impl Zenity {
    pub(super) fn open(purpose: Purpose, parent: Option<u32>) -> io::Result<Self> {
        let mut zenity = Command::new("zenity");
        zenity.args(["--file-selection", "--title", purpose.title()]);
        for (name, extensions) in purpose.filters() {
            zenity.arg(format!("--file-filter={name} | {}", patterns(&extensions)));
        }
        if let Some(name) = purpose.new_file() {
            zenity.args(["--save", "--confirm-overwrite", "--filename", name]);
        }
        let child = zenity.stdin(Stdio::null()).stdout(Stdio::piped()).spawn()?;
        Ok(Self { child, parent })
    }

    /// The file that was chosen, or none, once the dialog has closed.
    pub(super) fn poll(&mut self) -> Poll<Option<PathBuf>> {
        // It is an error if the host has collected the child, which has then ended too.
        if let Ok(None) = self.child.try_wait() {
            self.parent.take_if(|parent| attach(self.child.id(), *parent).unwrap_or(true));
            return Poll::Pending;
        }
        let mut line = Vec::new();
        _ = self.child.stdout.take().map(|mut output| output.read_to_end(&mut line));
        Poll::Ready(line.pop().map(|_newline| OsString::from_vec(line).into()))
    }
}

impl Drop for Zenity {
    fn drop(&mut self) {
        _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

/// Makes the window of `process` a dialog of `parent`, if it has one yet. zenity 3.44 ignores its
/// own `--attach` for this kind of dialog, and later versions have dropped it.
fn attach(process: u32, parent: u32) -> Result<bool, Box<dyn Error>> {
    let (x11, screen) = x11rb::connect(None)?;
    let numbers = |window, name: &str| -> Result<Vec<u32>, Box<dyn Error>> {
        let name = x11.intern_atom(false, name.as_bytes())?.reply()?.atom;
        let value = x11.get_property(false, window, name, AtomEnum::ANY, 0, 4096)?.reply()?;
        Ok(value.value32().into_iter().flatten().collect())
    };
    let windows = numbers(x11.setup().roots[screen].root, "_NET_CLIENT_LIST")?;
    let is_its = |window: &u32| numbers(*window, "_NET_WM_PID").is_ok_and(|ids| ids == [process]);
    let Some(dialog) = windows.into_iter().find(is_its) else { return Ok(false) };
    let (property, kind) = (AtomEnum::WM_TRANSIENT_FOR, AtomEnum::WINDOW);
    x11.change_property32(PropMode::REPLACE, dialog, property, kind, &[parent])?.check()?;
    Ok(true)
}

fn patterns(extensions: &[String]) -> String {
    let pattern = |it: &String| if it == "*" { it.clone() } else { format!("*.{it}") };
    extensions.iter().map(pattern).collect::<Vec<_>>().join(" ")
}
