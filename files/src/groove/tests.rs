use std::{fs, ops::ControlFlow};

use midly::{Format, Header, MetaMessage, MidiMessage, Smf, Timing, TrackEvent, TrackEventKind};
use swingscope_dsp::{
    Grid, TimeSignature,
    groove::{Preset, Shape, Step},
    hits::Drum,
};

use super::*;

const TICK: f64 = 1.0 / 960.0;
const PLACES: [f64; 8] = [0.0, 0.625, 1.0, 1.583_333, 2.0, 2.625, 3.041_667, 3.583_333];

fn read(name: &str, bytes: impl AsRef<[u8]>) -> Result<FoundGroove, String> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(name), bytes).unwrap();
    let found = find_groove(&folder.path().join(name), &GrooveQuery::default(), &mut |_| {
        ControlFlow::Continue(())
    });
    found.map_err(|error| error.cause.to_string())
}

#[track_caller]
fn assert_places(groove: &Groove, expected: impl IntoIterator<Item = f64>) {
    let (places, expected) = (Vec::from_iter(groove.places_quarters()), Vec::from_iter(expected));
    assert_eq!(places.len(), expected.len(), "{places:.4?}");
    assert!(places.iter().zip(expected).all(|(a, b)| (a - b).abs() <= TICK), "{places:.4?}");
}

#[test]
fn any_groove_survives_both_formats_to_a_tick() {
    let mut rng = fastrand::Rng::with_seed(14);
    let mut grooves: Vec<_> = Preset::ALL.iter().map(Preset::groove).collect();
    for (beats, note) in [(4, 4), (3, 4), (5, 4), (7, 8), (6, 8), (9, 8), (2, 4), (7, 16)] {
        for (grid, bars) in
            [Grid::Eighth, Grid::Sixteenth].into_iter().flat_map(|it| [1, 2, 4].map(|n| (it, n)))
        {
            let grid = if note == 16 { Grid::Sixteenth } else { grid };
            let shape = Shape::new(grid, TimeSignature::new(beats, note).unwrap(), bars).unwrap();
            let mut step =
                |_| Step::new(1.4 * (rng.f64() - 0.5) * grid.step_quarters(), Some(rng.f32()));
            grooves.push(Groove::from_fn(shape, &mut step));
        }
    }
    for groove in grooves {
        let as_midi = read("a.mid", midi::write(&groove, None)).unwrap().groove;
        assert_eq!(as_midi.shape(), groove.shape());
        for back in [as_midi, read("a.rgt", rgt::write(&groove)).unwrap().groove] {
            assert_places(&back, groove.places_quarters());
            let mut accents = back.steps().iter().zip(groove.steps());
            assert!(accents.all(|(a, b)| (a.accent.unwrap() - b.accent.unwrap()).abs() < 0.008));
        }
    }
}

#[test]
fn a_rgt_file_may_leave_velocities_and_be_saved_as_people_save_text() {
    let plain = "Version: 1\nNumber of beats in groove: 2\nGroove: 4 positions\n0.0 0.9\n0.62 -1\n1.0 0.5\n1.6 0.25\n";
    let expected = read("a.rgt", plain).unwrap().groove;
    assert_places(&expected, [0.0, 0.62, 1.0, 1.6]);
    assert_eq!(
        expected.steps().iter().map(|it| it.accent).collect::<Vec<_>>(),
        [Some(0.9), None, Some(0.5), Some(0.25)]
    );
    let utf16: Vec<u8> =
        format!("\u{FEFF}{plain}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let edits = [("\n", "\r\n"), ("\n", " \n\n"), (".", ","), (" ", "\t"), ("Version", "VERSION")];
    for bytes in
        edits.map(|(old, new)| plain.replace(old, new).into_bytes()).into_iter().chain([utf16])
    {
        assert_eq!(read("a.RGT", bytes).unwrap().groove, expected);
    }
    assert_eq!(read("no ending", plain).unwrap().groove, expected);

    let old =
        read("a.rgt", "Version: 0\nNumber of beats in groove: 1\nGroove: 2 positions\n0\n0.6")
            .unwrap();
    assert!(old.groove.steps().iter().all(|step| step.accent.is_none()));
}

#[test]
fn a_rgt_file_with_steps_left_out_gets_them_from_its_swing() {
    let text =
        "Version: 0\nNumber of beats in groove: 4\nGroove: 6 positions\n0\n1\n1.65\n2\n3\n3.65\n";
    assert_places(
        &read("a.rgt", text).unwrap().groove,
        [0.0, 0.65, 1.0, 1.65, 2.0, 2.65, 3.0, 3.65],
    );
}

#[test]
fn a_spoilt_rgt_file_is_refused_with_its_line() {
    let head = "Version: 1\nNumber of beats in groove: 1\nGroove: 2 positions\n";
    for (text, words) in [
        ("shopping list".to_owned(), "line 1: expected \"Version:\""),
        (head.replace("n: 1", "n: 2"), "line 1: "),
        (head.replace("e: 1", "e: 0"), "line 2: "),
        (head.into(), "it has no positions"),
        (format!("{head}0 1\n"), "more or fewer positions"),
        (
            format!("{head}0 1\n0.6 100\n"),
            "line 5: expected a place in quarter notes and a velocity",
        ),
        (format!("{head}0 1\nNaN 1\n"), "line 5: "),
        (format!("{head}0 1\n576 1\n"), "line 5: expected a place within"),
    ] {
        let message = read("a.rgt", &text).unwrap_err();
        assert!(message.contains(words), "{text:?}: {message}");
    }
}

/// An event, and its place in quarter notes.
type Event = (f64, TrackEventKind<'static>);

fn note(quarters: f64, channel: u8, key: u8, velocity: u8) -> Event {
    let message = MidiMessage::NoteOn { key: key.into(), vel: velocity.into() };
    (quarters, TrackEventKind::Midi { channel: channel.into(), message })
}

fn meter(quarters: f64, beats: u8) -> Event {
    (quarters, TrackEventKind::Meta(MetaMessage::TimeSignature(beats, 2, 24, 8)))
}

fn file(ticks_per_quarter: u16, tracks: Vec<Vec<Event>>) -> Vec<u8> {
    let track = |mut events: Vec<Event>| {
        events.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut now = 0;
        let timed = |(quarters, kind): Event| {
            let tick = (quarters * f64::from(ticks_per_quarter)).round() as u32;
            TrackEvent { delta: (tick - std::mem::replace(&mut now, tick)).into(), kind }
        };
        events.into_iter().map(timed).collect()
    };
    let format = if tracks.len() == 1 { Format::SingleTrack } else { Format::Parallel };
    let header = Header::new(format, Timing::Metrical(ticks_per_quarter.into()));
    let mut bytes = Vec::new();
    Smf { header, tracks: tracks.into_iter().map(track).collect() }.write(&mut bytes).unwrap();
    bytes
}

/// Twelve bars of hi-hat and snare, from `start`. Note-offs are notes of velocity 0.
fn drums(start: f64) -> Vec<Event> {
    let places = (0..12).flat_map(|bar| PLACES.map(|place| start + f64::from(4 * bar) + place));
    let hats = places.clone().flat_map(|it| [note(it, 9, 42, 64), note(it + 0.1, 9, 42, 0)]);
    hats.chain(places.skip(2).step_by(4).map(|it| note(it, 9, 38, 127))).collect()
}

#[test]
fn ordinary_midi_files_give_their_groove() {
    let tempo = |quarters, us: u32| (quarters, TrackEventKind::Meta(MetaMessage::Tempo(us.into())));
    let pickup = |start: f64| vec![note(start, 9, 38, 90), note(start + 0.3, 9, 38, 90)];
    let keys = |channel| {
        PLACES.into_iter().flat_map(move |it| [60, 64, 67].map(|key| note(it, channel, key, 64)))
    };
    let bass: Vec<_> = (0..96).map(|step| note(f64::from(step) / 2.0, 1, 40, 100)).collect();
    for (what, bytes) in [
        ("format 0", file(96, vec![drums(0.0)])),
        (
            "a tempo map",
            file(15_360, vec![vec![tempo(0.0, 600_000), tempo(5.3, 300_000)], drums(0.0)]),
        ),
        ("a pickup after a rest", file(480, vec![pickup(3.0), drums(4.0)])),
        (
            "a pickup in its own bar",
            file(480, vec![vec![meter(0.0, 1), meter(1.0, 4)], pickup(0.0), drums(1.0)]),
        ),
        ("a band", file(192, vec![bass, drums(8.0)])),
        ("chords", file(24, vec![keys(0).collect()])),
    ] {
        let groove = read("a.mid", bytes).unwrap().groove;
        assert_eq!(groove.shape().to_string(), "1 bar of 4/4 in 1/8 steps", "{what}");
        assert_places(&groove, PLACES);
        assert_eq!(groove.steps()[1].accent.map(|it| (127.0 * it).round()), Some(64.0), "{what}");
    }
    let chart = read("a.mid", file(96, vec![drums(0.0)])).unwrap().chart.unwrap();
    assert_eq!(chart.row(Some(Drum::Snare)).iter().flatten().count(), 2);
}

#[test]
fn a_file_that_holds_no_groove_says_why_in_one_line() {
    let chords = (0..8).map(|bar| note(f64::from(4 * bar), 0, 60, 80)).collect();
    for (bytes, words) in [
        (file(96, vec![vec![meter(0.0, 4)]]), "because it has no notes"),
        (file(96, vec![chords]), "because too few of its notes"),
        (file(0, vec![drums(0.0)]), "its ticks have no length"),
        (b"MThd\0\0".to_vec(), "damaged"),
        // A frame rate of -128, on which `midly` overflows.
        (b"MThd\0\0\0\x06\0\0\0\x01\x80\x18".to_vec(), "damaged"),
        (b"a letter".to_vec(), "it is not a MIDI file"),
    ] {
        let message = read("a.mid", bytes).unwrap_err();
        assert!(message.contains(words) && !message.contains('\n'), "{message}");
    }
}

#[test]
fn damaged_files_give_a_groove_that_can_be_written_or_an_error() {
    let mut rng = fastrand::Rng::with_seed(3);
    let sound = [
        file(96, vec![vec![meter(0.0, 4)], drums(0.0)]),
        rgt::write(&Preset::ALL[0].groove()).into(),
    ];
    let mut read_whole = 0;
    for (is_text, mut bytes) in (0..600).map(|round| (round % 2 == 1, sound[round % 2].clone())) {
        for _ in 0..rng.usize(1..4) {
            let at = rng.usize(..bytes.len().min(120));
            bytes[at] =
                if is_text { rng.choice(*b"0123456789-.e \n").unwrap() } else { rng.u8(..) };
        }
        let read = if is_text { rgt::read } else { midi::read };
        if let Ok(found) = read(&bytes, &GrooveQuery::default()) {
            assert!(midi::begins(&midi::write(&found.groove, found.tempo)));
            read_whole += 1;
        }
    }
    assert!((100..500).contains(&read_whole), "{read_whole}");
}
