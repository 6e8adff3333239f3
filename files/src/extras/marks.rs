//! Places in the sound, as the chunks of a WAV file hold them.

use std::collections::HashMap;

use symphonia::core::meta::{ChapterGroup, ChapterGroupItem, StandardTag};

use super::{WaveChunk, listed, packed};
use crate::audio::Order;

/// The chunks of cues, of loop points and of ACID's slices.
pub(super) const HOLDERS: [&[u8; 4]; 3] = [b"cue ", b"smpl", b"strc"];

pub(super) struct Cue {
    pub(super) id: u32,
    pub(super) frame: u32,
    pub(super) name: Vec<u8>,
}

/// The chunks that hold these `cues` and their names.
pub(super) fn cues(cues: &[Cue]) -> Vec<WaveChunk> {
    if cues.is_empty() {
        return Vec::new();
    }
    let (mut points, mut names) = ((cues.len() as u32).to_le_bytes().to_vec(), b"adtl".to_vec());
    for Cue { id, frame, name } in cues {
        let fields = [*id, *frame, u32::from_le_bytes(*b"data"), 0, 0, *frame];
        points.extend(fields.map(u32::to_le_bytes).as_flattened());
        names.extend(packed(b"labl", &[&id.to_le_bytes(), &name[..], &[0]].concat()));
    }
    vec![(*b"cue ", points), (*b"LIST", names)]
}

pub(super) fn of_chapters(group: &ChapterGroup, sample_rate: u32) -> Vec<Cue> {
    let cues = group.items.iter().flat_map(|item| match item {
        ChapterGroupItem::Group(group) => of_chapters(group, sample_rate),
        ChapterGroupItem::Chapter(chapter) => {
            let name = chapter.tags.iter().find_map(|tag| match &tag.std {
                Some(StandardTag::ChapterTitle(name) | StandardTag::TrackTitle(name)) => Some(name),
                _ => None,
            });
            let frame = (chapter.start_time.as_secs_f64() * f64::from(sample_rate)).round() as u32;
            vec![Cue { id: 0, frame, name: name.map_or(Vec::new(), |name| name.as_bytes().into()) }]
        }
    });
    cues.zip(1..).map(|(cue, id)| Cue { id, ..cue }).collect()
}

/// Puts each place at the frame that it has `moved` to.
pub(super) fn shift(chunks: &mut [WaveChunk], moved: &dyn Fn(u64) -> u64) {
    let get = |record: &[u8], at: usize| Order::Little.number(&record[at..at + 4]);
    let set = |record: &mut [u8], at: usize, frame: u64| {
        record[at..at + 4].copy_from_slice(&(frame as u32).to_le_bytes());
    };
    let mut cues = HashMap::new();
    for (id, body) in chunks.iter_mut() {
        // Where the count is, where the records begin, how long each is, and its fields of frames.
        let (count, first, len, fields): (_, _, _, &[usize]) = match &*id {
            b"cue " => (0, 4, 24, &[20]),
            b"smpl" => (28, 36, 24, &[8, 12]),
            b"strc" if body.len() % 32 == 28 => (4, 28, 32, &[8]),
            _ => continue,
        };
        let Some((header, records)) = body.split_at_mut_checked(first) else { continue };
        for record in records.chunks_exact_mut(len).take(get(header, count) as usize) {
            if id == b"cue " {
                cues.insert(get(record, 0), get(record, 20));
                // Its place in the order of play is the same frame, or is not used.
                if get(record, 4) == get(record, 20) {
                    set(record, 4, moved(get(record, 4)));
                }
            }
            fields.iter().for_each(|&at| set(record, at, moved(get(record, at))));
        }
    }
    // A region is a cue with a length.
    for (_, body) in
        chunks.iter_mut().filter(|(id, body)| id == b"LIST" && body.starts_with(b"adtl"))
    {
        for (_, range) in listed(body).into_iter().filter(|(id, it)| id == b"ltxt" && it.len() >= 8)
        {
            let region = &mut body[range];
            if let Some(&start) = cues.get(&get(region, 0)) {
                set(region, 4, moved(start + get(region, 4)).saturating_sub(moved(start)));
            }
        }
    }
}
