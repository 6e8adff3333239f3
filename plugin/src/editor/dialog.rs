//! The system's file dialog, polled from the editor so that neither it nor the host is blocked.

use std::{
    path::PathBuf,
    pin::Pin,
    task::{Context, Poll, Waker},
    time::{Duration, Instant},
};

use rfd::{AsyncFileDialog, FileHandle};

/// Nobody cancels a dialog this fast: one that closes sooner never opened.
const QUICKEST_CANCEL: Duration = Duration::from_millis(600);

#[derive(Clone, Copy, Debug)]
pub(super) enum Purpose {
    LoadReference,
    ExportTakes,
}

pub(super) enum Answer {
    Chosen(Purpose, PathBuf),
    Cancelled,
    /// Linux has no dialog of its own, and may lack the programs that lend one.
    Unavailable,
}

pub(super) struct Dialog {
    purpose: Purpose,
    opened: Instant,
    choice: Pin<Box<dyn Future<Output = Option<FileHandle>> + Send>>,
}

impl Dialog {
    pub(super) fn open(purpose: Purpose) -> Self {
        let dialog = AsyncFileDialog::new();
        let choice: Pin<Box<dyn Future<Output = _> + Send>> = match purpose {
            // No filter: files are known by their content, whatever their extension.
            Purpose::LoadReference => Box::pin(dialog.set_title("Load a reference").pick_file()),
            Purpose::ExportTakes => {
                let dialog = dialog.set_title("Export the takes").add_filter("CSV", &["csv"]);
                Box::pin(dialog.set_file_name("takes.csv").save_file())
            }
        };
        Self { purpose, opened: Instant::now(), choice }
    }

    /// `None` while the dialog is open. It must not be asked again once it has answered.
    pub(super) fn answer(&mut self) -> Option<Answer> {
        let Poll::Ready(file) = self.choice.as_mut().poll(&mut Context::from_waker(Waker::noop()))
        else {
            return None;
        };
        Some(match file {
            Some(file) => Answer::Chosen(self.purpose, file.path().to_owned()),
            None if cfg!(target_os = "linux") && self.opened.elapsed() < QUICKEST_CANCEL => {
                Answer::Unavailable
            }
            None => Answer::Cancelled,
        })
    }
}
