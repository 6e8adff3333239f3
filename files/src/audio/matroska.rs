//! What `symphonia` 0.6.1 gets wrong, or leaves out, in a Matroska file.

use std::{
    io::{Cursor, Read},
    iter,
};

use symphonia::core::io::{MediaSource, ReadOnlySource};

use super::pcm::Order;
use crate::source::Source;

pub(super) const MAGIC: &[u8] = b"\x1A\x45\xDF\xA3";

// The IDs of elements (RFC 9559).
const SEGMENT: u32 = 0x1853_8067;
const INFO: u32 = 0x1549_A966;
const TITLE: u32 = 0x7BA9;
const TRACKS: u32 = 0x1654_AE6B;
const TRACK_ENTRY: u32 = 0xAE;
const TRACK_NUMBER: u32 = 0xD7;
const FLAG_DEFAULT: u32 = 0x88;
const CHAPTERS: u32 = 0x1043_A770;
const CLUSTER: u32 = 0x1F43_B675;
const BLOCK_GROUP: u32 = 0xA0;
const BLOCK: u32 = 0xA1;
const DISCARD_PADDING: u32 = 0x75A2;

/// More than any head or title takes.
const MOST_BYTES: u64 = 1 << 20;
/// More than the clusters of the longest recording, at five a second.
const MOST_CHILDREN: usize = 1 << 18;

/// What comes before the sound, if it is a Matroska file.
fn head(source: &Source) -> Option<Vec<u8>> {
    let head = source.part(0, MOST_BYTES).whole(MOST_BYTES).ok()?;
    let mut head = head.filter(|head| head.starts_with(MAGIC))?;
    head.truncate(places(&head, CLUSTER).first().copied().unwrap_or(head.len()));
    Some(head)
}

fn places(bytes: &[u8], id: u32) -> Vec<usize> {
    (0..bytes.len()).filter(|&at| bytes[at..].starts_with(&id.to_be_bytes())).collect()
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
    let text = find(&segment(source)?, &[INFO, TITLE])?.whole(MOST_BYTES).ok()??;
    Some(String::from_utf8_lossy(&text).into())
}

/// The tracks that are not played by default. One with no flag is.
pub(super) fn spare_tracks(source: &Source) -> Vec<u32> {
    let Some(tracks) = segment(source).and_then(|it| find(&it, &[TRACKS])) else {
        return Vec::new();
    };
    let spare = children(&tracks, TRACK_ENTRY).filter(|it| number(it, FLAG_DEFAULT) == Some(0));
    spare.filter_map(|entry| number(&entry, TRACK_NUMBER)?.try_into().ok()).collect()
}

/// How much of the last packet of a `track` is not music.
pub(super) fn end_padding_s(source: &Source, track: u32) -> Option<f64> {
    /// A video's picture may go on for so many clusters after its sound.
    const LAST_CLUSTERS: usize = 3;
    /// More than a packet of any codec.
    const MOST_S: f64 = 0.25;
    let segment = segment(source)?;
    let is_own = |group: &Source| {
        let number = find(group, &[BLOCK]).and_then(|block| variable(&block, 0));
        number.is_some_and(|(bits, len)| without_length(bits, len) == u64::from(track))
    };
    let clusters: Vec<_> = children(&segment, CLUSTER).collect();
    let mut last = clusters.iter().rev().take(LAST_CLUSTERS);
    let group = last.find_map(|cluster| children(cluster, BLOCK_GROUP).filter(is_own).last())?;
    let nanoseconds = find(&group, &[DISCARD_PADDING])?.whole(8).ok()??;
    // A negative length is padding at the start of the packet.
    let is_negative = nanoseconds.first().is_some_and(|&first| first >= 0x80);
    Some(Order::Big.number(&nanoseconds) as f64 / 1e9).filter(|&it| !is_negative && it < MOST_S)
}

/// All that a Matroska file holds.
fn segment(source: &Source) -> Option<Source> {
    (source.peek::<4>(0).ok()? == MAGIC).then(|| find(source, &[SEGMENT]))?
}

fn number(within: &Source, id: u32) -> Option<u64> {
    let bytes = find(within, &[id])?.whole(8).ok()??;
    (!bytes.is_empty()).then(|| Order::Big.number(&bytes))
}

/// The content of the first element at `path`.
fn find(within: &Source, path: &[u32]) -> Option<Source> {
    path.iter().try_fold(within.clone(), |parent, &id| children(&parent, id).next())
}

/// The contents of the elements with this `id` that lie directly `within`. One whose size was never
/// filled in takes up the rest.
fn children(within: &Source, id: u32) -> impl Iterator<Item = Source> {
    let mut at = 0;
    let elements = iter::from_fn(move || {
        let (id, id_len) = variable(within, at)?;
        let (size, size_len) = variable(within, at + id_len)?;
        let is_unknown = without_length(!size, size_len) == 0;
        let size = if is_unknown { u64::MAX } else { without_length(size, size_len) };
        let content = within.part(at + id_len + size_len, size);
        at += id_len + size_len + content.len();
        Some((id, content))
    });
    elements.take(MOST_CHILDREN).filter(move |(own, _)| *own == u64::from(id)).map(|it| it.1)
}

/// The bits and the bytes of the number that stands `at`. Its leading zeros tell how many more bytes
/// it has.
fn variable(within: &Source, at: u64) -> Option<(u64, u64)> {
    let bytes: [u8; 8] = within.peek(at).ok()?;
    let bytes = bytes.get(..=bytes[0].leading_zeros() as usize)?;
    Some((Order::Big.number(bytes), bytes.len() as u64))
}

fn without_length(bits: u64, len: u64) -> u64 {
    bits & ((1 << (7 * len)) - 1)
}
