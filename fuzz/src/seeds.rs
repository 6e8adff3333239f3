//! A small valid input of each kind, after the letter that picks its parser.

const SAMPLES: [u8; 96] = [0x11; 96];

pub(crate) fn all() -> Vec<Vec<u8>> {
    let sounds = [wave(), wave64(), aiff(), caf(), mp4(), matroska()];
    let texts: [&[u8]; 5] = [
        b"t#,Name,Start\nM1,1,0.0\nM2,2,0.5\nM3,3,1.0\nM4,1,1.5\nM5,3,2.5\nM6,1,2.75\nM7,2,3.0\n",
        b"ttime (ms);\"a\nb\"\n500,5;1\n1000;2\n1500;\"3\"\n",
        b"t0:01.0\t1\n1.5\t2\n2.25\t1\n2.75\t2\n3.5\t1\n4\t2\n4.75\t1\n",
        b"gVersion: 1\nNumber of beats in groove: 2\nGroove: 4 positions\n0 0.9\n0.62 0.5\n1 -1\n1.6 0.4\n",
        b"gMThd\0\0\0\x06\0\0\0\x01\0\x18MTrk\0\0\0\x2C\0\xFF\x51\x03\x07\xA1\x20\0\xFF\x58\x04\x04\x02\x18\x08\
          \0\x99\x24\x70\x0E\x2A\x40\x0A\x26\x70\x0E\x2A\x40\x0A\x24\x70\x0E\x2A\x40\x0A\x26\x70\x0E\x2A\x40\x0A\xFF\x2F\0",
    ];
    let states = [
        include_str!("../../tests/fixtures/state-1.json"),
        include_str!("../../tests/fixtures/state-2.json"),
    ];
    let session = |state: &str| {
        let state: serde_json::Value = serde_json::from_str(state).expect("a fixture is JSON");
        format!("s{}", state["fields"]["session"].as_str().unwrap_or_default()).into_bytes()
    };
    let read = sounds.iter().map(|sound| [b"a", &sound[..]].concat());
    let copied = [wave(), aiff(), matroska()].map(|sound| [b"c", &sound[..]].concat());
    read.chain(copied).chain(texts.map(Vec::from)).chain(states.map(session)).collect()
}

fn little(fields: &[u32]) -> Vec<u8> {
    fields.iter().flat_map(|field| field.to_le_bytes()).collect()
}

fn big(fields: &[u32]) -> Vec<u8> {
    fields.iter().flat_map(|field| field.to_be_bytes()).collect()
}

/// Mono at 8 kHz, with 24 bits in four bytes.
fn wave_format() -> Vec<u8> {
    little(&[1 << 16 | 1, 8000, 32_000, 24 << 16 | 4])
}

fn wave() -> Vec<u8> {
    let chunk = |id: &[u8], body: &[u8]| [id, &little(&[body.len() as u32]), body].concat();
    let chunks = [
        chunk(b"ds64", &little(&[0, 0, 96, 0, 24, 0, 0])),
        chunk(b"fmt ", &wave_format()),
        chunk(b"data", &SAMPLES),
        chunk(b"acid", &little(&[0, 60, 0, 4, 4 << 16 | 4, 120f32.to_bits()])),
        chunk(b"cue ", &little(&[1, 1, 9, 0, 0, 0, 9])),
        chunk(b"smpl", &little(&[0, 0, 0, 60, 0, 0, 0, 1, 0, 1, 0, 2, 20, 0, 0])),
        chunk(b"LIST", &[&b"adtl"[..], &chunk(b"ltxt", &little(&[1, 5]))].concat()),
        chunk(b"LIST", &[&b"INFO"[..], &chunk(b"INAM", b"Fun\0")].concat()),
        chunk(b"id3 ", b"ID3\x04\0\0\0\0\0\x0ETBPM\0\0\0\x04\0\0\x03120"),
    ];
    chunk(b"RIFF", &[b"WAVE", &chunks.concat()[..]].concat())
}

fn wave64() -> Vec<u8> {
    let chunk = |id: &[u8], body: &[u8]| {
        [id, &little(&[1, 2, 3, body.len() as u32 + 24, 0]), body].concat()
    };
    let chunks = [chunk(b"fmt ", &wave_format()), chunk(b"data", &SAMPLES)].concat();
    chunk(b"riff", &[&b"wave"[..], &[1; 12], &chunks].concat())
}

fn aiff() -> Vec<u8> {
    let chunk = |id: &[u8], body: &[u8]| [id, &big(&[body.len() as u32]), body].concat();
    let chunks = [
        chunk(b"COMM", b"\0\x01\0\0\0\x30\0\x10\x40\x0B\xFA\0\0\0\0\0\0\0"),
        chunk(b"MARK", b"\0\x02\0\x01\0\0\0\x04\x01a\0\x02\0\0\0\x20\x01b"),
        chunk(b"INST", &big(&[60 << 24, 0, 1 << 16 | 1, 2 << 16, 0])),
        chunk(b"NAME", b"Funk"),
        chunk(b"SSND", &[&[0; 8], &SAMPLES[..]].concat()),
    ];
    chunk(b"FORM", &[b"AIFF", &chunks.concat()[..]].concat())
}

fn caf() -> Vec<u8> {
    let chunk = |id: &[u8], body: &[u8]| [id, &big(&[0, body.len() as u32]), body].concat();
    let format = [&8000f64.to_be_bytes()[..], b"lpcm", &big(&[2, 4, 1, 2, 16])].concat();
    let samples = [&[0; 4], &SAMPLES[..]].concat();
    [b"caff\0\x01\0\0".to_vec(), chunk(b"desc", &format), chunk(b"data", &samples)].concat()
}

/// One track of PCM, with an edit list and a tag that is not Apple's delay.
fn mp4() -> Vec<u8> {
    let boxed = |id: &[u8], parts: &[&[u8]]| {
        [&big(&[parts.concat().len() as u32 + 8]), id, &parts.concat()].concat()
    };
    let leaf = |id: &[u8], fields: &[u32]| boxed(id, &[&big(fields)]);
    let entry = leaf(b"sowt", &[0, 1, 0, 0, 1 << 16 | 16, 0, 8000 << 16]);
    let tables = [
        boxed(b"stsd", &[&big(&[0, 1]), &entry]),
        leaf(b"stts", &[0, 1, 48, 1]),
        leaf(b"stsc", &[0, 1, 1, 48, 1]),
        leaf(b"stsz", &[0, 2, 48]),
        leaf(b"stco", &[0, 1, 24]),
    ];
    let media = [
        leaf(b"mdhd", &[0, 0, 0, 8000, 48, 0]),
        boxed(b"hdlr", &[&[0; 8], b"soun", &[0; 13]]),
        boxed(b"minf", &[&boxed(b"stbl", &[&tables.concat()])]),
    ];
    let track = [
        boxed(b"tkhd", &[&big(&[1, 0, 0, 1, 0, 48]), &[0; 60]]),
        boxed(b"edts", &[&leaf(b"elst", &[0, 1, 40, 8, 1 << 16])]),
        boxed(b"mdia", &[&media.concat()]),
    ];
    let delay = boxed(b"data", &[&big(&[1, 0]), b" 0 8 0 28"]);
    let tag = boxed(b"----", &[&boxed(b"name", &[&[0; 4], b"iTunSMPC"]), &delay]);
    let movie = [
        boxed(b"mvhd", &[&big(&[0, 0, 0, 8000, 48]), &[0; 80]]),
        boxed(b"trak", &[&track.concat()]),
        boxed(b"udta", &[&boxed(b"meta", &[&[0; 4], &boxed(b"ilst", &[&tag])])]),
    ];
    [
        boxed(b"ftyp", &[b"M4A \0\0\0\0"]),
        boxed(b"mdat", &[&SAMPLES]),
        boxed(b"moov", &[&movie.concat()]),
    ]
    .concat()
}

/// One spare track of PCM, with a title, and 2 ms of padding at its end.
fn matroska() -> Vec<u8> {
    let element = |id: &[u8], parts: &[&[u8]]| {
        [id, &(0x4000 | parts.concat().len() as u16).to_be_bytes(), &parts.concat()].concat()
    };
    let leaf = |id: &[u8], value: u32| element(id, &[&value.to_be_bytes()]);
    let audio = [leaf(b"\xB5", 8000f32.to_bits()), leaf(b"\x9F", 1), leaf(b"\x62\x64", 16)];
    let track = [
        leaf(b"\xD7", 1),
        leaf(b"\x73\xC5", 1),
        leaf(b"\x83", 2),
        leaf(b"\x88", 0),
        element(b"\x86", &[b"A_PCM/INT/LIT"]),
        element(b"\xE1", &[&audio.concat()]),
    ];
    let texts = [b"\x7B\xA9", b"\x4D\x80", b"\x57\x41"].map(|id| element(id, &[b"Funk"]));
    let block = element(b"\xA1", &[b"\x81\0\0\0", &SAMPLES]);
    let group = element(b"\xA0", &[&block, &leaf(b"\x75\xA2", 2_000_000)]);
    let segment = [
        element(b"\x15\x49\xA9\x66", &[&texts.concat()]),
        element(b"\x16\x54\xAE\x6B", &[&element(b"\xAE", &[&track.concat()])]),
        element(b"\x1F\x43\xB6\x75", &[&leaf(b"\xE7", 0), &group]),
    ];
    let head = element(b"\x1A\x45\xDF\xA3", &[&element(b"\x42\x82", &[b"matroska"])]);
    [head, element(b"\x18\x53\x80\x67", &[&segment.concat()])].concat()
}
