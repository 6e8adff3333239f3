//! The takes, as a line of JSON for each one that is added or deleted. A take's date is its name.

use std::{
    collections::HashSet,
    fs::{self, File},
    io::{self, Read, Seek, SeekFrom, Write},
    path::PathBuf,
};

use jiff::civil::DateTime;
use serde::{Deserialize, Serialize};
use swingscope_dsp::practice::{Entry, Log};

use super::VERSION;
use crate::shared::Shared;

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Line {
    version: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    add: Option<Entry>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    delete: Vec<DateTime>,
}

pub(super) struct Journal {
    path: PathBuf,
    /// The takes that the file has, as far as this many bytes of it.
    known: Log,
    bytes: u64,
}

impl Journal {
    pub(super) fn new(path: PathBuf) -> Self {
        Self { path, known: Log::keeping_all(), bytes: 0 }
    }

    /// Whether the session has changed, or the file.
    pub(super) fn is_behind(&self, shared: &Shared) -> bool {
        shared.read_session(|session| session.takes != self.known)
            || fs::metadata(&self.path).map_or(0, |file| file.len()) != self.bytes
    }

    /// Brings the file and the session level. The caller holds the folder's lock.
    pub(super) fn catch_up(&mut self, shared: &Shared) -> io::Result<()> {
        let mut file = File::options().read(true).append(true).create(true).open(&self.path)?;
        if file.metadata()?.len() < self.bytes {
            // It has been deleted or cut short. What this copy has is written again.
            (self.known, self.bytes) = (Log::keeping_all(), 0);
        }
        let mut news = Vec::new();
        file.seek(SeekFrom::Start(self.bytes))?;
        file.read_to_end(&mut news)?;
        // A line that a crash has torn, or that is damaged, is passed over.
        let lines =
            news.split(|&byte| byte == b'\n').filter_map(|line| serde_json::from_slice(line).ok());
        let lines: Vec<Line> = lines.collect();
        self.bytes += news.len() as u64;
        replay(&lines, &mut self.known);
        shared.edit_session(|session| replay(&lines, &mut session.takes));

        let now = shared.read_session(|session| session.takes.clone());
        let (known, present) = (dates(&self.known), dates(&now));
        let added =
            now.entries().iter().filter(|entry| entry.date.is_some_and(|it| !known.contains(&it)));
        let mut lines: Vec<_> =
            added.map(|it| Line { add: Some(Entry::clone(it)), ..Line::default() }).collect();
        let delete: Vec<_> = known.difference(&present).copied().collect();
        lines.extend((!delete.is_empty()).then(|| Line { delete, ..Line::default() }));
        if !lines.is_empty() {
            // Each begins with its line break, in case the last one was torn.
            let text = |line| {
                serde_json::to_string(&Line { version: VERSION, ..line })
                    .map(|it| format!("\n{it}"))
            };
            let text = lines.into_iter().map(text).collect::<Result<String, _>>()?;
            file.write_all(text.as_bytes())?;
            file.sync_data()?;
            self.bytes += text.len() as u64;
        }
        self.known = now;
        Ok(())
    }
}

fn dates(log: &Log) -> HashSet<DateTime> {
    log.entries().iter().filter_map(|entry| entry.date).collect()
}

fn replay(lines: &[Line], log: &mut Log) {
    let mut known = dates(log);
    let deleted: HashSet<_> = lines.iter().flat_map(|line| &line.delete).collect();
    let added = lines.iter().filter_map(|line| line.add.clone());
    log.extend(
        added.filter(|entry| {
            entry.date.is_some_and(|it| !deleted.contains(&it) && known.insert(it))
        }),
    );
    if !deleted.is_empty() {
        log.retain(|entry| entry.date.is_none_or(|date| !deleted.contains(&date)));
    }
}
