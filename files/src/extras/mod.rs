//! What a file carries beside its samples, and as much of it as another format can hold.

mod aiff;
mod marks;
mod tags;

use std::io::BufReader;

use flac_codec::{
    encode::Options,
    metadata::{self, Block},
};

use self::tags::Tags;
use crate::{
    Cause, Container, Warning,
    audio::{
        self,
        chunks::{Chunks, Family},
    },
    source::Source,
};

/// Far more than any tags or cover.
const MOST_BYTES: u64 = 64 << 20;
/// Chunks that describe the samples, pad the file, or hold a picture or a checksum of the old sound.
const LEFT_BEHIND: [&[u8; 4]; 25] = [
    b"fmt ", b"data", b"fact", b"ds64", b"COMM", b"SSND", b"FVER", b"CHAN", b"desc", b"chan",
    b"kuki", b"pakt", b"JUNK", b"junk", b"PAD ", b"FLLR", b"Fake", b"free", b"elm1", b"PEAK",
    b"peak", b"levl", b"ovwf", b"DGDA", b"MD5 ",
];

/// A chunk of a WAV file.
pub(crate) type WaveChunk = ([u8; 4], Vec<u8>);

#[derive(Default)]
pub(crate) struct Extras {
    /// In the form that they have in WAV.
    chunks: Vec<WaveChunk>,
    /// Those of a WAV file are among its chunks too, and so are those of a FLAC among its blocks.
    tags: Tags,
    is_from_wave: bool,
    blocks: Option<Vec<Block>>,
    /// The loudspeakers of a WAV file's channels.
    pub(crate) channel_mask: u32,
    /// What no output keeps.
    lost: Vec<&'static str>,
}

impl Extras {
    pub(crate) fn read(source: &Source, sample_rate: u32) -> Result<Self, Cause> {
        audio::guarded(|| match Chunks::read(source)? {
            Some(chunks) => Self::of_chunks(&chunks, sample_rate),
            None => {
                let (mut container, _) = audio::container::open(source)?;
                let cues = container.chapters().map(|all| marks::of_chapters(all, sample_rate));
                let loses_chapters = cues.is_none() && audio::container::hides_chapters(source);
                let blocks = metadata::read_blocks(BufReader::new(source.clone()));
                let blocks: Option<Vec<_>> = blocks.collect::<Result<_, _>>().ok();
                let mut tags = Tags::of_container(&mut container);
                tags.add("TITLE", &audio::matroska::title(source).unwrap_or_default());
                blocks.iter().flatten().for_each(|block| tags.add_chapters(block));
                Ok(Self {
                    chunks: marks::cues(&cues.unwrap_or_default()),
                    tags,
                    blocks,
                    lost: loses_chapters.then_some("the chapters").into_iter().collect(),
                    ..Self::default()
                })
            }
        })
    }

    fn of_chunks(chunks: &Chunks, sample_rate: u32) -> Result<Self, Cause> {
        let mut extras = Self { is_from_wave: chunks.family.is_wave(), ..Self::default() };
        if let Some(format) = chunks.find(b"fmt ").filter(|it| it.body.len() >= 40) {
            extras.channel_mask = u32::from_le_bytes(format.body.peek(20)?);
        }
        let (mut others, mut room) = (Vec::new(), MOST_BYTES);
        for chunk in chunks.list.iter().filter(|it| it.is_whole && !LEFT_BEHIND.contains(&&it.id)) {
            let Some(body) = chunk.body.whole(room)? else {
                extras.lost.push("the largest chunks");
                continue;
            };
            room -= body.len() as u64;
            let id = if &chunk.id == b"list" { *b"LIST" } else { chunk.id };
            let is_tag = extras.tags.read_chunk(&id, &body);
            let is_named = id.iter().all(|byte| (b' '..=b'~').contains(byte));
            if extras.is_from_wave && is_named {
                extras.chunks.push((id, body));
            } else if !is_tag {
                others.push((id, body));
            }
        }
        if matches!(chunks.family, Family::Aiff | Family::Aifc) {
            extras.chunks = aiff::convert(&mut others, sample_rate);
        }
        extras.lost.extend(others.iter().map(|(id, _)| describe(id)));
        Ok(extras)
    }

    /// Whether it points at any place in the sound.
    pub(crate) fn has_marks(&self) -> bool {
        self.chunks.iter().any(|(id, _)| marks::HOLDERS.contains(&id))
    }

    /// Puts each cue and loop point at the frame that it has `moved` to.
    pub(crate) fn move_marks(&mut self, moved: &dyn Fn(u64) -> u64) {
        marks::shift(&mut self.chunks, moved);
    }

    /// The broadcast extension, which goes before the samples of a WAV file, and all other chunks.
    pub(crate) fn for_wave(&self) -> (Vec<WaveChunk>, Vec<WaveChunk>) {
        let tags = if self.is_from_wave { Vec::new() } else { self.tags.for_wave() };
        self.chunks.iter().cloned().chain(tags).partition(|(id, _)| id == b"bext")
    }

    pub(crate) fn for_flac(&self, mut options: Options) -> Options {
        let Some(blocks) = self.blocks.clone() else { return self.tags.for_flac(options) };
        for block in blocks {
            options = match block {
                Block::VorbisComment(comment) => options.comment(comment),
                Block::Picture(picture) => options.picture(picture),
                Block::Cuesheet(cuesheet) => options.cuesheet(cuesheet),
                Block::Application(data) => options.application(data),
                Block::Streaminfo(_) | Block::Padding(_) | Block::SeekTable(_) => options,
            };
        }
        options
    }

    /// A warning for each kind of thing that a file in `container` will not have.
    pub(crate) fn warnings(&self, container: Container) -> Vec<Warning> {
        let is_flac = container == Container::Flac;
        let is_tag = |(id, body): &&WaveChunk| Tags::default().read_chunk(id, body);
        let chunks =
            self.chunks.iter().filter(|it| is_flac && self.blocks.is_none() && !is_tag(it));
        let chunks = chunks.map(|(id, _)| Warning::NotInFlac { what: describe(id) });
        let is_data = |block: &Block| matches!(block, Block::Application(_));
        let has_data = !is_flac && self.blocks.iter().flatten().any(is_data);
        let is_copied = if is_flac { self.blocks.is_some() } else { self.is_from_wave };
        let lost =
            self.lost.iter().copied().chain(self.tags.lost(container).filter(|_| !is_copied));
        let lost = lost.chain(has_data.then_some(OTHER_DATA)).map(|what| Warning::NotKept { what });
        chunks.chain(lost).fold(Vec::new(), |mut all, warning| {
            all.extend(Some(warning).filter(|warning| !all.contains(warning)));
            all
        })
    }
}

const OTHER_DATA: &str = "the data of other programs";

fn describe(id: &[u8; 4]) -> &'static str {
    match id {
        b"bext" => "the broadcast time stamp",
        b"iXML" | b"axml" | b"_PMX" => "the production notes",
        b"smpl" | b"inst" => "the loop points and root note",
        b"acid" | b"strc" => "the ACID data",
        b"basc" | b"trns" | b"cate" => "the Apple Loops data",
        b"cue " | b"LIST" | b"plst" | b"mark" | b"regn" | b"strg" => "the cues",
        _ => OTHER_DATA,
    }
}

/// A chunk with its header and its padding.
pub(crate) fn packed(id: &[u8], body: &[u8]) -> Vec<u8> {
    [id, &(body.len() as u32).to_le_bytes(), body, &[0][..body.len() % 2]].concat()
}

/// The name of each chunk inside the `body` of a `LIST`, and where its content lies.
fn listed(body: &[u8]) -> Vec<([u8; 4], std::ops::Range<usize>)> {
    let (mut found, mut at) = (Vec::new(), 4);
    while let Some(&[a, b, c, d, ref size @ ..]) = body.get(at..at + 8) {
        let size = (audio::Order::Little.number(size) as usize).min(body.len() - at - 8);
        found.push(([a, b, c, d], at + 8..at + 8 + size));
        at += 8 + size.next_multiple_of(2);
    }
    found
}
