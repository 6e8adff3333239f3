//! Gives an input to its parser, and checks whatever comes out.

use std::{
    collections::BTreeMap,
    fs,
    ops::ControlFlow::{self, Break, Continue},
    panic,
    path::Path,
    sync::{Arc, Once},
};

use nice_plug::prelude::{Params, Plugin};
use swingscope_dsp::{Tempo, Timeline, reswing::Controls};
use swingscope_files::{self as files, AudioReader, ClockSource, GrooveQuery};
use swingscope_plugin::Swingscope;

pub(crate) fn run(input: &[u8]) {
    accepts(input);
}

/// Whether the input was read. A refusal is as good, but a panic of ours ends the process.
pub(crate) fn accepts(input: &[u8]) -> bool {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| panic::set_hook(Box::new(end_unless_in_a_decoder)));
    let [parser, bytes @ ..] = input else { return false };
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("input");
    fs::write(&path, bytes).unwrap();
    match parser {
        b'a' => audio(&path),
        b'c' => copy(&path),
        b't' => times(&path),
        b'g' => groove(&path),
        b's' => state(&String::from_utf8_lossy(bytes)),
        _ => false,
    }
}

/// The product turns a panic inside a decoder into an error, which would hide one of its own too.
fn end_unless_in_a_decoder(panic: &panic::PanicHookInfo) {
    let file = panic.location().map_or("", |place| place.file());
    if Path::new(file).is_relative() {
        eprintln!("{panic}");
        std::process::abort();
    }
}

/// A few bytes may stand for hours of silence.
fn soon_over() -> impl FnMut(f32) -> ControlFlow<()> {
    let mut blocks = 0..64;
    move |_| blocks.next().map_or(Break(()), |_| Continue(()))
}

fn audio(path: &Path) -> bool {
    let Ok(reader) = AudioReader::open(path) else { return false };
    let channels = reader.format().channels;
    let check = |block: &[&[f32]]| {
        assert!(block.len() == channels && block.iter().all(|it| it.len() == block[0].len()));
    };
    reader.stream(&mut soon_over(), check).is_ok()
}

/// The tags and the marks, into either format.
fn copy(path: &Path) -> bool {
    let is_small = |it: AudioReader| it.format().channels <= 2 && it.format().sample_rate <= 48_000;
    let time = ClockSource::Grid { tempo: Tempo::new(120.0).unwrap(), first_beat_s: 0.0 }.into();
    let write = |output: &Path| {
        let controls = (Controls::default(), None);
        let outcome = files::reswing_take(&[(path, output)], &time, controls, &mut soon_over());
        // Built for fuzzing, `symphonia` skips a checksum, and takes samples of FLAC for headers.
        let is_blind = cfg!(fuzzing) && output.extension().is_some_and(|it| it == "flac");
        outcome.inspect(|_| assert!(is_blind || audio(output), "its own output is refused")).is_ok()
    };
    AudioReader::open(path).is_ok_and(is_small)
        && write(&path.with_extension("wav"))
        && unless_negation_overflows(|| write(&path.with_extension("flac")))
}

/// `flac-codec` 1.3.3 negates a residual of `i32::MIN`. Without overflow checks, as it is shipped,
/// that wraps to the right code.
fn unless_negation_overflows(write: impl FnOnce() -> bool + panic::UnwindSafe) -> bool {
    panic::catch_unwind(write).unwrap_or_else(|panic| match panic.downcast_ref() {
        Some(&"attempt to negate with overflow") => false,
        _ => panic::resume_unwind(panic),
    })
}

fn times(path: &Path) -> bool {
    if let Ok((beats, _)) = files::read_and_mend_beats(path) {
        assert!(beats.is_sorted_by(|a, b| a.time_s <= b.time_s));
        for (_, clock) in Timeline::through(&beats).blocks(0..10_000, 100.0) {
            assert!(clock.position().is_some_and(|place| place.quarters_in_bar().is_finite()));
        }
    }
    files::read_taps(path).inspect(|taps| assert!(taps.len() > 1 && taps.is_sorted())).is_ok()
}

fn groove(path: &Path) -> bool {
    let find = |path: &Path| files::find_groove(path, &GrooveQuery::default(), &mut |_| Break(()));
    let Ok(found) = find(path) else { return false };
    assert!(found.groove.places_quarters().all(f64::is_finite));
    for ending in ["mid", "rgt"] {
        files::write_groove(&path.with_extension(ending), &found.groove, found.tempo).unwrap();
    }
    true
}

/// What has loaded is saved so that it loads again as it is.
fn state(session: &str) -> bool {
    thread_local!(static PARAMS: Arc<dyn Params> = Swingscope::default().params());
    let reload = |session: &str| {
        PARAMS.with(|params| {
            params.deserialize_fields(&BTreeMap::from([("session".into(), session.into())]));
            params.serialize_fields().remove("session").unwrap()
        })
    };
    let (fresh, saved) = (reload("{}"), reload(session));
    serde_json::from_str::<serde_json::Value>(&saved).unwrap();
    assert_eq!(reload(&saved), saved);
    saved != fresh
}
