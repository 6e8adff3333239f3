//! What `symphonia` leaves out of an MP4 file: its spare tracks, and its encoder delay.
//!
//! AAC begins with 23 to 48 ms that are not part of the music. Encoders say how much in an edit
//! list (ISO/IEC 14496-12, section 8.6.6) or, if they are Apple's, in an `iTunSMPB` tag.

use std::io;

use super::pcm::Order;
use crate::source::Source;

/// More of one name than any box holds.
const MOST_CHILDREN: usize = 1024;

/// The part of the decoded audio that is music.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Edit {
    pub(super) start: Length,
    pub(super) duration: Option<Length>,
}

/// A length as a count of ticks.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Length {
    ticks: u64,
    /// `None` where the ticks are audio frames.
    per_second: Option<u64>,
}

impl Length {
    pub(super) fn frames(self, sample_rate: u32) -> u64 {
        let scaled = |per_second| self.ticks as f64 * f64::from(sample_rate) / per_second as f64;
        self.per_second.map_or(self.ticks, |per_second| scaled(per_second).round() as u64)
    }
}

/// The edit of the sound track with this `index` among them, if this is an MP4 file that has one.
pub(super) fn edit(file: &Source, mut index: usize) -> io::Result<Option<Edit>> {
    let Some(movie) = movie(file)? else { return Ok(None) };
    if let Some(edit) = apple_tag(&movie)? {
        return Ok(Some(edit));
    }
    for track in children(&movie, b"trak")? {
        let handler: Option<[u8; 12]> = head(&track, &[b"mdia", b"hdlr"])?;
        if handler.is_some_and(|handler| handler.ends_with(b"soun")) {
            let Some(later) = index.checked_sub(1) else { return edit_list(&movie, &track) };
            index = later;
        }
    }
    Ok(None)
}

/// The tracks that are not enabled, and so not played by default.
pub(super) fn spare_tracks(file: &Source) -> io::Result<Vec<u32>> {
    let Some(movie) = movie(file)? else { return Ok(Vec::new()) };
    let mut spare = Vec::new();
    for track in children(&movie, b"trak")? {
        let header: Option<[u8; 24]> = head(&track, &[b"tkhd"])?;
        let header = header.filter(|header| header[3] & 1 == 0);
        spare.extend(header.map(|header| after_times(header) as u32));
    }
    Ok(spare)
}

pub(super) fn has_chapters(file: &Source) -> bool {
    let paths: [&[_]; 2] = [&[b"moov", b"udta", b"chpl"], &[b"moov", b"trak", b"tref", b"chap"]];
    paths.iter().any(|path| find(file, path).is_ok_and(|found| found.is_some()))
}

fn movie(file: &Source) -> io::Result<Option<Source>> {
    if &file.peek(4)? == b"ftyp" { find(file, &[b"moov"]) } else { Ok(None) }
}

/// The bytes of a time in a box of this `version`.
fn width(version: u8) -> usize {
    if version == 1 { 8 } else { 4 }
}

/// The field that follows a header's times of creation and change: a track's ID, or a time scale.
fn after_times(header: [u8; 24]) -> u64 {
    Order::Big.number(&header[4 + 2 * width(header[0])..][..4])
}

fn edit_list(movie: &Source, track: &Source) -> io::Result<Option<Edit>> {
    let timescale = |header| Some(after_times(header)).filter(|&scale| scale > 0);
    let movie_scale = head(movie, &[b"mvhd"])?.and_then(timescale);
    let media_scale = head(track, &[b"mdia", b"mdhd"])?.and_then(timescale);
    let list: Option<[u8; 48]> = head(track, &[b"edts", b"elst"])?;
    let (Some(list), Some(_), Some(_)) = (list, movie_scale, media_scale) else { return Ok(None) };

    let width = width(list[0]);
    let count = Order::Big.number(&list[4..8]) as usize;
    // An entry is a duration, a start and a rate. A negative start is a pause before the track.
    let mut entries = list[8..].chunks_exact(2 * width + 4).take(count).enumerate();
    Ok(entries.find(|(_, entry)| entry[width] < 0x80).map(|(index, entry)| {
        let (duration, start) = (&entry[..width], &entry[width..2 * width]);
        let duration = Length { ticks: Order::Big.number(duration), per_second: movie_scale };
        Edit {
            start: Length { ticks: Order::Big.number(start), per_second: media_scale },
            duration: (duration.ticks > 0 && index + 1 == count).then_some(duration),
        }
    }))
}

fn apple_tag(movie: &Source) -> io::Result<Option<Edit>> {
    let Some(meta) = find(movie, &[b"udta", b"meta"])? else { return Ok(None) };
    // Unlike other containers, `meta` opens with a version and flags.
    let Some(tags) = find(&meta.part(4, u64::MAX), &[b"ilst"])? else { return Ok(None) };
    for tag in children(&tags, b"----")? {
        let name: Option<[u8; 12]> = head(&tag, &[b"name"])?;
        if name.is_some_and(|name| name.ends_with(b"iTunSMPB")) {
            let data: Option<[u8; 64]> = head(&tag, &[b"data"])?;
            return Ok(data.and_then(|data| parse_apple_tag(&String::from_utf8_lossy(&data[8..]))));
        }
    }
    Ok(None)
}

/// The tag's fields are hexadecimal: zero, the delay, the padding and the length.
fn parse_apple_tag(text: &str) -> Option<Edit> {
    let field = |index| {
        let ticks =
            u64::from_str_radix(text.split([' ', '\0']).filter(|f| !f.is_empty()).nth(index)?, 16)
                .ok()?;
        Some(Length { ticks, per_second: None })
    };
    Some(Edit { start: field(1)?, duration: field(3).filter(|length| length.ticks > 0) })
}

/// The first bytes inside the box at `path`.
fn head<const N: usize>(within: &Source, path: &[&[u8; 4]]) -> io::Result<Option<[u8; N]>> {
    find(within, path)?.map(|content| content.peek(0)).transpose()
}

/// The content of the first box at `path`.
fn find(within: &Source, path: &[&[u8; 4]]) -> io::Result<Option<Source>> {
    let [name, rest @ ..] = path else { return Ok(Some(within.clone())) };
    children(within, name)?.first().map_or(Ok(None), |child| find(child, rest))
}

/// The contents of the boxes called `name` that lie directly `within`.
fn children(within: &Source, name: &[u8; 4]) -> io::Result<Vec<Source>> {
    let (mut found, mut at) = (Vec::new(), 0);
    while at + 8 <= within.len() && found.len() < MOST_CHILDREN {
        let header: [u8; 16] = within.peek(at)?;
        let (header_bytes, size) = match Order::Big.number(&header[..4]) {
            0 => (8, within.len() - at),
            1 => (16, Order::Big.number(&header[8..])),
            size => (8, size),
        };
        if !(header_bytes..=within.len() - at).contains(&size) {
            break;
        }
        if &header[4..8] == name {
            found.push(within.part(at + header_bytes, size - header_bytes));
        }
        at += size;
    }
    Ok(found)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn boxed(name: &[u8; 4], parts: &[&[u8]]) -> Vec<u8> {
        let content = parts.concat();
        [&(content.len() as u32 + 8).to_be_bytes(), name, content.as_slice()].concat()
    }

    #[test]
    fn the_delay_is_read_from_an_apple_tag() {
        let text = b" 00000000 00000840 000001CA 00000000003F31F6 00000000 00000000";
        let name = boxed(b"name", &[&[0; 4], b"iTunSMPB"]);
        let tag = boxed(b"----", &[&name, &boxed(b"data", &[&[0; 8], text])]);
        let meta = boxed(b"meta", &[&[0; 4], &boxed(b"ilst", &[&tag])]);
        let file =
            [boxed(b"ftyp", &[b"M4A "]), boxed(b"moov", &[&boxed(b"udta", &[&meta])])].concat();

        let saved = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&saved, file).unwrap();
        let edit = edit(&Source::open(saved.path()).unwrap(), 0).unwrap().unwrap();
        assert_eq!(edit.start.frames(44_100), 2112);
        assert_eq!(edit.duration.unwrap().frames(44_100), 0x3F_31F6);
    }
}
