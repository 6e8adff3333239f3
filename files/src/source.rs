//! The bytes of a file, of a part of one, or of standard input.

use std::{
    fs::{self, File},
    io::{self, IsTerminal, Read, Seek, SeekFrom},
    ops::Range,
    path::Path,
    sync::{Arc, Mutex, PoisonError},
};

use symphonia::core::io::MediaSource;

use crate::Cause;

/// The name of standard input.
pub(crate) const STANDARD_INPUT: &str = "-";

/// A reader with a place of its own, which its clones do not disturb.
#[derive(Clone)]
pub(crate) struct Source {
    file: Arc<Mutex<File>>,
    range: Range<u64>,
    /// From the start of the range.
    at: u64,
    /// Whether it came from standard input.
    pub(crate) is_piped: bool,
}

impl Source {
    /// Opens a file that has something in it.
    pub(crate) fn open(path: &Path) -> Result<Self, Cause> {
        let source = if path == Path::new(STANDARD_INPUT) {
            standard_input()?
        } else if fs::metadata(path)?.is_file() {
            // Looked at first, because opening a pipe would wait for a writer.
            Self::of(File::open(path)?)?
        } else {
            return Err(Cause::NotAFile);
        };
        if source.len() == 0 { Err(Cause::Empty) } else { Ok(source) }
    }

    fn of(file: File) -> io::Result<Self> {
        let range = 0..file.metadata()?.len();
        Ok(Self { range, file: Arc::new(file.into()), at: 0, is_piped: false })
    }

    pub(crate) fn len(&self) -> u64 {
        self.range.end - self.range.start
    }

    /// As much as there is of so many `bytes` from `start` on.
    pub(crate) fn part(&self, start: u64, bytes: u64) -> Self {
        let start = start.min(self.len());
        let (first, bytes) = (self.range.start + start, bytes.min(self.len() - start));
        Self { file: self.file.clone(), range: first..first + bytes, at: 0, ..*self }
    }

    /// The bytes from `start` on, filled up with zeros.
    pub(crate) fn peek<const N: usize>(&self, start: u64) -> io::Result<[u8; N]> {
        let (mut bytes, mut part) = ([0; N], self.part(start, N as u64));
        let len = part.len() as usize;
        part.read_exact(&mut bytes[..len])?;
        Ok(bytes)
    }

    /// All of it, unless that is more than `most` bytes.
    pub(crate) fn whole(&self, most: u64) -> io::Result<Option<Vec<u8>>> {
        if self.len() > most {
            return Ok(None);
        }
        let mut bytes = vec![0; self.len() as usize];
        self.part(0, most).read_exact(&mut bytes)?;
        Ok(Some(bytes))
    }
}

/// Audio is read more than once, so what arrives is kept in a file with no name until the end.
fn standard_input() -> Result<Source, Cause> {
    static KEPT: Mutex<Option<Source>> = Mutex::new(None);
    let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(source) = &*kept {
        return Ok(source.clone());
    } else if io::stdin().is_terminal() {
        return Err(Cause::NothingPiped);
    }
    let mut file = tempfile::tempfile()?;
    io::copy(&mut io::stdin(), &mut file)?;
    Ok(kept.insert(Source { is_piped: true, ..Source::of(file)? }).clone())
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.len().saturating_sub(self.at).min(buffer.len() as u64) as usize;
        if len == 0 {
            return Ok(0);
        }
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(self.range.start + self.at))?;
        file.read(&mut buffer[..len]).inspect(|&read| self.at += read as u64)
    }
}

impl Seek for Source {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let at = match to {
            SeekFrom::Start(at) => Some(at),
            SeekFrom::End(by) => self.len().checked_add_signed(by),
            SeekFrom::Current(by) => self.at.checked_add_signed(by),
        };
        self.at = at.ok_or(io::ErrorKind::UnexpectedEof)?;
        Ok(self.at)
    }
}

impl MediaSource for Source {
    fn is_seekable(&self) -> bool {
        true
    }

    fn byte_len(&self) -> Option<u64> {
        Some(self.len())
    }
}
