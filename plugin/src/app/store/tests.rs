use std::path::Path;

use jiff::{ToSpan, civil::date};
use serde_json::json;
use swingscope_dsp::{
    Ratio,
    practice::{Entry, Reference},
};
use swingscope_gui::{Mode, Value};

use super::*;

/// One copy of the app.
struct Run(Desk, Store);

impl Run {
    fn start(folder: &Path) -> Self {
        let desk = Desk::default();
        let store = Store::open(folder.to_owned(), &desk);
        Self(desk, store)
    }

    /// Plays a take for each of these minutes, which lasts as many seconds.
    fn play(&mut self, minutes: impl IntoIterator<Item = i32>) {
        let entry = |minute: i32| {
            let when = date(2026, 1, 1).at(0, 0, 0, 0) + minute.minutes();
            let take = json!({"number": 0, "duration_s": minute, "tempo": 120, "grid": "1/8", "ratio": 2, "hit_ticks": [], "date": when});
            Entry::deserialize(take).unwrap()
        };
        self.0
            .params
            .shared
            .change_session(|session| session.takes.extend(minutes.into_iter().map(entry)));
        self.save();
    }

    fn save(&mut self) {
        self.1.save(&self.0);
    }

    fn takes(&self) -> Vec<f64> {
        let log = self.0.params.shared.read_session(|session| session.takes.clone());
        log.entries().iter().map(|entry| entry.take.duration_s).collect()
    }
}

#[test]
fn settings_and_ten_thousand_takes_come_back_but_the_mode_does_not() {
    let folder = tempfile::tempdir().unwrap();
    let mut first = Run::start(&folder.path().join("new"));
    [Value::Tempo(97.0), Value::Mode(Mode::Reswing)]
        .into_iter()
        .for_each(|it| first.0.params.set(None, it));
    first.0.app.lock().setup.input = Some("USB \"Mic\"\n".into());
    first.0.extras.lock().set([&"a".into(), &"b".into()], 0.012);
    first
        .0
        .params
        .shared
        .edit_session(|session| session.reference = Some(Reference::Typed(Ratio::HARD)));
    first.play(0..10_000);

    let second = Run::start(&folder.path().join("new"));
    let sessions = [&first, &second].map(|run| run.0.params.shared.read_session(Clone::clone));
    assert!(sessions[0] == sessions[1] && second.takes().len() == 10_000);
    assert_eq!(second.0.app.lock().setup, first.0.app.lock().setup);
    assert_eq!(second.0.extras.lock().get([&"a".into(), &"b".into()]), Some(0.012));
    let params = second.0.params.values();
    assert_eq!((params.tempo_bpm.round(), params.mode), (97.0, Mode::Meter));
}

#[test]
fn two_copies_keep_each_others_takes_deletions_and_settings() {
    let folder = tempfile::tempdir().unwrap();
    let [mut one, mut other] = [(); 2].map(|()| Run::start(folder.path()));
    one.0.params.set(None, Value::Tempo(80.0));
    other.0.app.lock().setup.count_in_bars = 3;
    one.play([1, 2]);
    other.play([3]);
    other
        .0
        .params
        .shared
        .edit_session(|session| session.takes.retain(|it| it.take.duration_s != 1.0));
    other.save();
    one.play([4]);
    other.save();

    let third = Run::start(folder.path());
    for run in [&one, &other, &third] {
        let mut takes = run.takes();
        takes.sort_by(f64::total_cmp);
        assert_eq!(takes, [2.0, 3.0, 4.0]);
    }
    assert_eq!(
        (third.0.params.values().tempo_bpm.round(), third.0.app.lock().setup.count_in_bars),
        (80.0, 3)
    );
}

#[test]
fn a_crash_at_any_byte_of_a_take_loses_no_other() {
    let folder = tempfile::tempdir().unwrap();
    let (mut first, path) = (Run::start(folder.path()), folder.path().join("takes.jsonl"));
    first.play([1]);
    let sound = fs::read(&path).unwrap().len();
    first.play([2]);
    let bytes = fs::read(&path).unwrap();
    for len in (sound..bytes.len()).step_by(23) {
        fs::write(&path, &bytes[..len]).unwrap();
        Run::start(folder.path()).play([3]);
        assert_eq!(Run::start(folder.path()).takes(), [1.0, 3.0], "{len}");
    }
}

#[test]
fn damaged_settings_are_put_aside_and_a_later_versions_fields_are_kept() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("settings.json");
    fs::write(&path, "{\"sett").unwrap();
    drop(Run::start(folder.path()));
    assert_eq!(fs::read(path.with_added_extension("damaged")).unwrap(), b"{\"sett");

    fs::write(&path, r#"{"version": 7, "tuba": 1, "param_tempo": 1e9, "setup": 3}"#).unwrap();
    assert_eq!(Run::start(folder.path()).0.params.values().tempo_bpm, 320.0);
    let saved: serde_json::Value = serde_json::from_slice(&fs::read(&path).unwrap()).unwrap();
    assert_eq!([&saved["version"], &saved["tuba"]], [7, 1]);
}

#[test]
fn a_folder_that_cannot_be_written_is_named_and_nothing_is_lost_once_it_can() {
    let parent = tempfile::tempdir().unwrap();
    let folder = parent.path().join("taken");
    fs::write(&folder, "a file in the way").unwrap();
    let mut run = Run::start(&folder);
    run.play([5]);
    assert!(run.0.unsaved.lock().as_ref().is_some_and(|reason| reason.contains("taken")));
    fs::remove_file(&folder).unwrap();
    run.save();
    assert_eq!((run.0.unsaved.lock().clone(), Run::start(&folder).takes()), (None, vec![5.0]));
}
