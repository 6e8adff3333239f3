//! Tags and cover pictures of any format, under the names that FLAC has for them.

use std::io::Cursor;

use flac_codec::{
    encode::Options,
    metadata::{Block, Picture, PictureType},
};
use id3::{TagLike, frame};
use symphonia::{
    core::{
        io::MediaSourceStream,
        meta::{
            MetadataReader, MetadataRevision, RawValue, StandardTag, StandardVisualKey, Tag, Visual,
        },
    },
    default::meta::Id3v2Reader,
};

use super::{WaveChunk, listed, packed};
use crate::{Container, audio};

/// A tag's name in FLAC, in WAV's `INFO` list and in ID3. Any other keeps the name that it has.
const NAMES: [[&str; 3]; 17] = [
    ["TITLE", "INAM", "TIT2"],
    ["ARTIST", "IART", "TPE1"],
    ["ALBUM", "IPRD", "TALB"],
    ["ALBUMARTIST", "", "TPE2"],
    ["COMPOSER", "IMUS", "TCOM"],
    ["GENRE", "IGNR", "TCON"],
    ["DATE", "ICRD", "TDRC"],
    ["TRACKNUMBER", "ITRK", "TRCK"],
    ["COMMENT", "ICMT", "COMM"],
    ["COPYRIGHT", "ICOP", "TCOP"],
    ["KEYWORDS", "IKEY", ""],
    ["DISCNUMBER", "", "TPOS"],
    ["PUBLISHER", "", "TPUB"],
    ["ISRC", "", "TSRC"],
    ["LYRICS", "", "USLT"],
    ["BPM", "", "TBPM"],
    ["KEY", "", "TKEY"],
];
/// Parts of the names of tags that describe the old encoding.
const OUTDATED: [&str; 8] =
    ["ENCODER", "ISFT", "ITUNSMPB", "ITUNNORM", "_BRAND", "MINOR_VERSION", "DURATION", "HANDLER_"];
/// The most that a block of FLAC holds, less room for the fields around a picture.
const FLAC_BLOCK_BYTES: usize = (1 << 24) - 1024;

#[derive(Default)]
pub(super) struct Tags {
    fields: Vec<(String, String)>,
    pictures: Vec<Visual>,
    has_binary: bool,
}

impl Tags {
    pub(super) fn of_container(container: &mut audio::container::Container) -> Self {
        let (mut tags, mut log) = (Self::default(), container.metadata());
        let mut revisions: Vec<_> = std::iter::from_fn(|| log.pop()).collect();
        revisions.extend(log.current().cloned());
        // ID3v1 only repeats a better tag, cut short.
        let is_alone = revisions.len() == 1;
        revisions.retain(|revision| is_alone || revision.info.short_name != "id3v1");
        revisions.iter().for_each(|revision| tags.add_revision(revision));
        tags
    }

    /// Takes in a chunk of a WAV, AIFF or CAF file, or returns false if it holds no tags.
    pub(super) fn read_chunk(&mut self, id: &[u8; 4], body: &[u8]) -> bool {
        match id {
            b"LIST" if body.starts_with(b"INFO") => {
                for (id, range) in listed(body) {
                    let id = text(&id).replace("IPRT", "ITRK");
                    let known = NAMES.iter().find(|names| names[1] == id);
                    self.add(known.map_or(&id, |names| names[0]), &text(&body[range]));
                }
            }
            b"id3 " | b"ID3 " => {
                let bytes = MediaSourceStream::new(Box::new(Cursor::new(body)), Default::default());
                match Id3v2Reader::try_new(bytes, Default::default())
                    .and_then(|mut it| it.read_all())
                {
                    Ok(read) => self.add_revision(&read.revision),
                    Err(_) => return false,
                }
            }
            b"NAME" => self.add("TITLE", &text(body)),
            b"AUTH" => self.add("ARTIST", &text(body)),
            b"ANNO" => self.add("COMMENT", &text(body)),
            b"(c) " => self.add("COPYRIGHT", &text(body)),
            b"info" => {
                let words: Vec<_> = body.get(4..).unwrap_or_default().split(|&b| b == 0).collect();
                words.chunks_exact(2).for_each(|pair| self.add(&text(pair[0]), &text(pair[1])));
            }
            _ => return false,
        }
        true
    }

    /// `symphonia` passes over the comments in which a FLAC file has its chapters.
    pub(super) fn add_chapters(&mut self, block: &Block) {
        let Block::VorbisComment(comment) = block else { return };
        let fields = comment.fields.iter().filter_map(|field| field.split_once('='));
        fields
            .filter(|it| it.0.to_uppercase().starts_with("CHAPTER"))
            .for_each(|it| self.add(it.0, it.1));
    }

    fn add_revision(&mut self, revision: &MetadataRevision) {
        use StandardTag::{DiscNumber, DiscTotal, TrackNumber, TrackTotal};
        let tracks = revision.per_track.iter().map(|track| &track.metadata);
        for metadata in tracks.chain([&revision.media]) {
            for tag in &metadata.tags {
                match &tag.raw.value {
                    // Both come with the whole of "3/9".
                    _ if let Some(
                        TrackNumber(n) | TrackTotal(n) | DiscNumber(n) | DiscTotal(n),
                    ) = tag.std =>
                    {
                        self.add(&name(tag), &n.to_string());
                    }
                    RawValue::Binary(_) => self.has_binary = true,
                    RawValue::StringList(all) => all.iter().for_each(|it| self.add(&name(tag), it)),
                    value => self.add(&name(tag), &value.to_string()),
                }
            }
            self.pictures.extend_from_slice(&metadata.visuals);
        }
    }

    pub(super) fn add(&mut self, name: &str, value: &str) {
        /// Bounds the search for a repeat.
        const MOST: usize = 1024;
        let name = name.to_uppercase().replace(|c| !(' '..='}').contains(&c) || c == '=', "");
        let field = (name, value.replace('\0', ""));
        let is_outdated = OUTDATED.iter().any(|part| field.0.contains(part));
        let is_empty = field.0.is_empty() || field.1.is_empty();
        if !is_outdated && !is_empty && self.fields.len() < MOST && !self.fields.contains(&field) {
            self.fields.push(field);
        }
    }

    /// An `INFO` list, which most programs read, and ID3, which holds everything.
    pub(super) fn for_wave(&self) -> Vec<WaveChunk> {
        let (mut info, mut id3) = (b"INFO".to_vec(), id3::Tag::new());
        let mut names: Vec<&String> = self.fields.iter().map(|(name, _)| name).collect();
        names.sort();
        names.dedup();
        for name in names {
            let values = self.fields.iter().filter(|field| &field.0 == name).map(|field| &*field.1);
            let value = values.collect::<Vec<_>>().join("; ");
            let [_, listed, framed] =
                NAMES.into_iter().find(|it| it[0] == name).unwrap_or_default();
            if !listed.is_empty() {
                info.extend(packed(listed.as_bytes(), &[value.as_bytes(), &[0]].concat()));
            }
            id3.add_frame(match framed {
                "" => frame::ExtendedText { description: name.clone(), value }.into(),
                "COMM" => {
                    frame::Comment { lang: "und".into(), description: String::new(), text: value }
                        .into()
                }
                "USLT" => {
                    frame::Lyrics { lang: "und".into(), description: String::new(), text: value }
                        .into()
                }
                id => id3::Frame::text(id, value),
            });
        }
        for (index, picture) in self.pictures.iter().enumerate() {
            id3.add_frame(frame::Picture {
                mime_type: picture.media_type.clone().unwrap_or_default(),
                picture_type: frame::PictureType::Undefined(kind(picture) as u8),
                // Two of one kind have to differ in this.
                description: if index == 0 { String::new() } else { index.to_string() },
                data: picture.data.to_vec(),
            });
        }
        let mut bytes = Vec::new();
        let has_id3 =
            id3.frames().count() > 0 && id3.write_to(&mut bytes, id3::Version::Id3v24).is_ok();
        let chunks =
            [(info.len() > 4).then_some((*b"LIST", info)), has_id3.then_some((*b"id3 ", bytes))];
        chunks.into_iter().flatten().collect()
    }

    pub(super) fn for_flac(&self, options: Options) -> Options {
        let fields = self.fields.iter().filter(|_| self.fit_flac());
        let options = fields.fold(options, |options, (name, value)| options.tag(name, value));
        self.flac_pictures().fold(options, Options::picture)
    }

    fn fit_flac(&self) -> bool {
        let bytes = self.fields.iter().map(|(name, value)| 5 + name.len() + value.len());
        bytes.sum::<usize>() < FLAC_BLOCK_BYTES
    }

    fn flac_pictures(&self) -> impl Iterator<Item = Picture> {
        let small = self.pictures.iter().filter(|picture| picture.data.len() < FLAC_BLOCK_BYTES);
        small.filter_map(|picture| Picture::new(kind(picture), "", picture.data.to_vec()).ok())
    }

    /// What does not arrive in `container`.
    pub(super) fn lost(&self, container: Container) -> impl Iterator<Item = &'static str> {
        let is_flac = container == Container::Flac;
        let kinds = [
            self.has_binary.then_some("the tags that are not text"),
            (is_flac && !self.fit_flac()).then_some("the tags"),
            (is_flac && self.flac_pictures().count() < self.pictures.len()).then_some("the cover"),
        ];
        kinds.into_iter().flatten()
    }
}

/// FLAC numbers these as ID3 does.
fn kind(picture: &Visual) -> PictureType {
    match picture.usage {
        None | Some(StandardVisualKey::FrontCover) => PictureType::FrontCover,
        Some(StandardVisualKey::BackCover) => PictureType::BackCover,
        Some(_) => PictureType::Other,
    }
}

fn name(tag: &Tag) -> String {
    use StandardTag::*;
    let described = || {
        let field =
            tag.raw.sub_fields.iter().flatten().find(|it| it.field.ends_with("DESCRIPTION"));
        field.map(|field| field.value.to_string()).filter(|name| !name.is_empty())
    };
    // Matroska and MP4 put a scope before the name.
    let own = tag.raw.key.rsplit(['@', ':']).next().unwrap_or_default();
    let name = match tag.std {
        _ if NAMES.iter().any(|names| names[0] == own) => own,
        Some(TrackTitle(_) | MovieTitle(_)) => "TITLE",
        Some(Artist(_)) => "ARTIST",
        Some(Album(_)) => "ALBUM",
        Some(AlbumArtist(_)) => "ALBUMARTIST",
        Some(Composer(_)) => "COMPOSER",
        Some(Genre(_)) => "GENRE",
        Some(RecordingDate(_) | RecordingYear(_) | ReleaseDate(_)) => "DATE",
        Some(TrackNumber(_)) => "TRACKNUMBER",
        Some(TrackTotal(_)) => "TRACKTOTAL",
        Some(Comment(_) | Description(_)) => return described().unwrap_or("COMMENT".into()),
        Some(DiscNumber(_)) => "DISCNUMBER",
        Some(DiscTotal(_)) => "DISCTOTAL",
        Some(Label(_)) => "PUBLISHER",
        Some(IdentIsrc(_)) => "ISRC",
        Some(Lyrics(_)) => "LYRICS",
        Some(Copyright(_)) => "COPYRIGHT",
        Some(Bpm(_)) => "BPM",
        Some(InitialKey(_)) => "KEY",
        Some(Encoder(_) | EncoderSettings(_)) => "ENCODER",
        _ => return described().unwrap_or(own.replace("PART_NUMBER", "TRACKNUMBER")),
    };
    name.into()
}

/// UTF-8, or failing that Latin-1, up to the first zero.
fn text(bytes: &[u8]) -> String {
    let bytes = bytes.split(|&byte| byte == 0).next().unwrap_or_default();
    str::from_utf8(bytes)
        .map_or_else(|_| bytes.iter().copied().map(char::from).collect(), String::from)
}
