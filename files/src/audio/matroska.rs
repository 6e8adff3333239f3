//! What `symphonia` 0.6.1 gets wrong, or leaves out, in the head of a Matroska file.

use std::io::{Cursor, Read};

use symphonia::core::io::{MediaSource, ReadOnlySource};

use super::pcm::Order;
use crate::source::Source;

pub(super) const MAGIC: &[u8] = b"\x1A\x45\xDF\xA3";
const CLUSTER: &[u8] = b"\x1F\x43\xB6\x75";
const CHAPTERS: &[u8] = b"\x10\x43\xA7\x70";
const INFO: &[u8] = b"\x15\x49\xA9\x66";
const TITLE: &[u8] = b"\x7B\xA9";

/// What comes before the sound, if it is a Matroska file.
fn head(source: &Source) -> Option<Vec<u8>> {
    const MOST_BYTES: u64 = 1 << 20;
    let head = source.part(0, MOST_BYTES).whole(MOST_BYTES).ok()?;
    let mut head = head.filter(|head| head.starts_with(MAGIC))?;
    head.truncate(places(&head, CLUSTER).first().copied().unwrap_or(head.len()));
    Some(head)
}

fn places(bytes: &[u8], id: &[u8]) -> Vec<usize> {
    (0..bytes.len()).filter(|&at| bytes[at..].starts_with(id)).collect()
}

/// The file with its chapters under a name that means nothing, if it has any. Those that ffmpeg
/// writes are refused.
pub(super) fn without_chapters(source: &Source) -> Option<Box<dyn MediaSource>> {
    let mut head = head(source)?;
    let (places, rest) = (places(&head, CHAPTERS), source.part(head.len() as u64, u64::MAX));
    places.iter().for_each(|at| head[at + 3] += 1);
    (!places.is_empty()).then(|| Box::new(ReadOnlySource::new(Cursor::new(head).chain(rest))) as _)
}

/// The title, which is no tag but part of the segment's information.
pub(crate) fn title(source: &Source) -> Option<String> {
    let head = head(source)?;
    // The table of contents names it first.
    let (_, mut rest, _) = element(&head[*places(&head, INFO).last()?..])?;
    loop {
        match element(rest)? {
            (TITLE, text, _) => return Some(String::from_utf8_lossy(text).into()),
            (.., after) => rest = after,
        }
    }
}

/// The ID and the content of the element that `bytes` begin with, and what follows it.
fn element(bytes: &[u8]) -> Option<(&[u8], &[u8], &[u8])> {
    /// The leading zeros of a number tell how many more bytes it has.
    fn number(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
        bytes.split_at_checked(bytes.first().filter(|&&it| it > 0)?.leading_zeros() as usize + 1)
    }
    let (id, rest) = number(bytes)?;
    let (size, rest) = number(rest)?;
    let size = Order::Big.number(size) & ((1 << (7 * size.len())) - 1);
    let (content, after) = rest.split_at_checked(size.try_into().ok()?)?;
    Some((id, content, after))
}
