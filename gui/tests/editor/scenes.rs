//! Models for the tests and the screenshots, from synthesized drums played through the real meter.

use jiff::{ToSpan, civil::date};
use swingscope_dsp::groove::Preset;
use swingscope_dsp::meter::{Feel, Meter, Method, Reading, Snapshot, Status};
use swingscope_dsp::practice::{
    ClickMode, Entry, GapDrift, Gaps, Log, Passage, Record, Recorder, Reference, Take,
};
use swingscope_dsp::reswing::{self, Aim, Reach, Reswing};
use swingscope_dsp::synth::{self, Groove, Voice};
use swingscope_dsp::{Beat, Clock, Grid, GridChoice, Ratio, Tempo};
use swingscope_gui::{
    App, HostState, Loader, Mode, Model, NamedGroove, Notice, Page, ReswingState, RoundTrip, Scene,
    TempoSource, Track, Unit, View,
};

const SAMPLE_RATE: f64 = 24_000.0;
const BLOCK: usize = 2400;

/// Does the plugin's work: plays audio to the meter, and keeps the takes.
struct Studio {
    meter: Meter,
    recorder: Recorder,
    model: Model,
}

impl Studio {
    fn new() -> Self {
        let meter = Meter::new(SAMPLE_RATE, Method::Best);
        Self { meter, recorder: Recorder::default(), model: Model::default() }
    }

    /// Plays `audio` from the song's start, where the host's clock is `clock`.
    fn play(&mut self, audio: &[f32], clock: Clock) {
        let model = &mut self.model;
        self.recorder.set_goal(model.settings.goal(model.reference.as_ref()));
        let mut takes = Vec::from_iter(self.recorder.set_clock(clock));
        for (index, block) in audio.chunks(BLOCK).enumerate() {
            self.meter.process(&[block], clock.after((index * BLOCK) as f64 / SAMPLE_RATE));
            takes.extend(self.meter.events().filter_map(|event| self.recorder.push(event)));
        }
        takes.into_iter().for_each(|take| model.takes.push(take));
        model.snapshot = self.meter.snapshot();
    }
}

/// `groove` for `seconds`, with its swing following `ratio` of the time, bar by bar. The snare is
/// laid back, and the kick a little ahead.
fn perform(groove: Groove, seconds: f64, ratio: impl Fn(f64) -> f64) -> Vec<f32> {
    let bar_s = 4.0 * groove.tempo.quarter_s();
    let notes = (0..(seconds / bar_s).ceil() as u32).flat_map(|bar| {
        let start_s = f64::from(bar) * bar_s;
        let ratio = Ratio::new(ratio(start_s)).expect("a positive ratio");
        let bar =
            Groove { ratio, seed: 1000 * groove.seed + u64::from(bar), lag_ms: 12.0, ..groove };
        let notes = bar.notes(bar_s - 1e-6).into_iter();
        let late_s = |voice| match voice {
            Voice::Snare => 0.014,
            Voice::Kick => -0.005,
            _ => 0.0,
        };
        notes.map(move |note| synth::Note {
            time_s: note.time_s + start_s + late_s(note.voice),
            ..note
        })
    });
    synth::render(&notes.collect::<Vec<_>>(), seconds, SAMPLE_RATE)
}

pub(crate) fn mix() -> Model {
    drummer().model
}

/// A drummer who leans into the chorus, being re-swung to triplet feel.
pub(crate) fn drummer() -> Scene {
    let groove = Groove { jitter_ms: 4.0, ..Groove::shuffle(112.0, 1.5) };
    let swing = |time_s: f64| match time_s {
        ..35.0 => 1.36,
        ..70.0 => 1.75,
        _ => 1.58,
    };
    let mut audio = perform(groove, 124.0, swing);
    let mut studio = Studio::new();
    studio.play(&audio, groove.clock(0.0));

    let mut model = studio.model;
    (model.params.mode, model.params.tighten) = (Mode::Reswing, 0.3);
    let settings = reswing::Settings {
        grid: model.params.grid,
        target: model.params.target,
        amount: model.params.amount,
        tighten: model.params.tighten,
        from: None,
        bypass: false,
    };
    let mut reswing = Reswing::new(SAMPLE_RATE, 1);
    reswing.set_reach(Reach::Full);
    reswing.process(&mut [&mut audio], groove.clock(0.0), &settings);
    model.reswing = reswing.report().into();
    model.latency_ms = 1000.0 * reswing.latency_frames() as f64 / SAMPLE_RATE;
    let mut output = Meter::new(SAMPLE_RATE, Method::Best);
    let last = &audio[audio.len() - 16 * SAMPLE_RATE as usize..];
    output.process(&[last], groove.clock(108.0 - model.latency_ms / 1000.0));
    let mut scene = Scene::from(model);
    scene.output = output.status().1.window.map(|reading| reading.ratio);
    scene.kit = studio.meter.kit();
    scene
}

/// A funk drummer's bar, under a preset that it is being given.
pub(crate) fn funk() -> Scene {
    let groove = Groove { jitter_ms: 5.0, ..Groove::funk(96.0, 1.25) };
    let mut studio = Studio::new();
    studio.play(&perform(groove, 20.0, |_| 1.25), groove.clock(0.0));
    let mut scene = Scene::from(studio.model);
    (scene.page, scene.chart, scene.kit) =
        (Some(Page::Groove), studio.meter.chart(1), studio.meter.kit());
    let preset =
        Preset::ALL.iter().find(|it| it.name.starts_with("New Orleans")).expect("a preset");
    scene.groove = Some(NamedGroove::new(preset.name, "Groove MIDI Dataset", preset.groove()));
    (scene.effect.aim, scene.effect.accent, scene.host) = (Aim::Groove, 0.4, HostState::Playing);
    (scene.model.params.mode, scene.model.latency_ms) = (Mode::Reswing, 300.0);
    scene.model.reswing = ReswingState::Waiting;
    scene
}

/// A mix whose loop disagrees with the drums, and whose bass has been brought into line.
pub(crate) fn band() -> Scene {
    let mut scene = Scene::default();
    set_reading(&mut scene.model, reading(1.62));
    let parts = [
        ("Drums", Some(1.62), None),
        ("Bass", Some(1.21), Ratio::new(1.62)),
        ("Shaker loop", Some(1.38), None),
        ("Keys", Some(1.66), None),
        ("Track 5", None, None),
    ];
    let track = |(id, (name, ratio, output)): (u64, (&str, Option<f64>, _))| {
        let mut track = Track::default();
        (track.id, track.name, track.is_this, track.is_live) = (id, name.into(), id == 1, true);
        (track.reading, track.output) = (ratio.map(reading), output);
        track.groove = ratio.map(|_| Preset::ALL[id as usize].groove());
        track
    };
    (scene.page, scene.tracks) = (Some(Page::Tracks), (1..).zip(parts).map(track).collect());
    scene.model.params.target = reading(1.62).ratio;
    scene
}

/// A student who works toward a captured ride pattern at several tempi, and is playing now.
pub(crate) fn lesson() -> Model {
    student().model
}

/// The same, with twelve weeks of practice behind them and a click with gaps.
pub(crate) fn student() -> Scene {
    let mut studio = Studio::new();
    let teacher = Groove { jitter_ms: 2.0, ..Groove::shuffle(132.0, 1.8) };
    studio.play(&teacher.render(17.0, SAMPLE_RATE), teacher.clock(0.0));
    studio.model.reference = studio.model.snapshot.readings.window.map(Reference::Captured);
    _ = studio.recorder.finish();

    let takes = [
        (88.0, 2.25, 9.0, 21.0),
        (100.0, 2.0, 8.0, 26.0),
        (168.0, 1.45, 8.0, 19.0),
        (148.0, 1.6, 7.0, 24.0),
        (120.0, 1.86, 6.0, 31.0),
        (120.0, 1.79, 5.0, 34.0),
        (132.0, 1.55, 5.0, 18.0),
    ];
    for (seed, (bpm, ratio, jitter_ms, seconds)) in (1..).zip(takes) {
        let groove = Groove { jitter_ms, seed, ..Groove::shuffle(bpm, ratio) };
        studio.play(&[0.0; 2 * SAMPLE_RATE as usize], Clock::Free(groove.tempo));
        studio.play(&perform(groove, seconds, |_| ratio), groove.clock(0.0));
    }
    let mut model = studio.model;
    model.current_take = studio.recorder.current();
    (model.settings.view, model.settings.click_mode) = (View::Practice, ClickMode::Straight);

    let (takes, mut log) = (model.takes.as_slice(), Log::keeping_all());
    for (day, take) in (0..84).step_by(2).zip(takes.iter().cycle()) {
        let skill = f64::from(day) / 84.0;
        let (in_zone, spread_ms) =
            (take.in_zone.map(|it| 0.5 * it + 0.6 * skill), Some(11.0 - 6.0 * skill));
        let mut entry = Entry::from(Take {
            number: 0,
            in_zone: in_zone.map(|it| it.min(1.0)),
            spread_ms,
            ..take.clone()
        });
        entry.date = Some(date(2026, 9, 28).at(18, 0, 0, 0) + day.days());
        log.push(entry);
    }
    let (mut scene, mut gap) = (Scene::from(model), GapDrift::default());
    (gap.tempo_percent, gap.late_ms, gap.swing_ms) = (1.2, -43.0, Some(-5.0));
    (scene.log, scene.gaps, scene.gap) = (Some(log), Gaps::new(4, 2), Some(gap));
    (scene.kit, scene.host) = (studio.meter.kit(), HostState::Playing);
    scene
}

/// That student in the app, on a ladder, with a passage of a record as the reference.
pub(crate) fn in_the_app() -> Scene {
    let (mut scene, mut app, mut passage) = (student(), App::default(), Passage::default());
    app.inputs = ["Built-in microphone", "USB Audio"].map(String::from).into();
    app.outputs = ["Speakers", "Headphones"].map(String::from).into();
    (app.format, app.level, app.round_trip) = (Some((2, 44_100)), 0.7, RoundTrip::Measured(163.0));
    (app.is_playing, app.place, app.pocket_bars, app.setup.ladder.is_on) =
        (true, Some((10, 3)), 3, true);
    scene.model.params.tempo_bpm = 132.0;

    let groove = Groove { jitter_ms: 2.0, ..Groove::shuffle(132.0, 1.8) };
    let peak = |part: &[f32]| part.iter().fold(0.0, |peak: f32, sample| peak.max(sample.abs()));
    let peaks: Vec<_> = groove.render(40.0, SAMPLE_RATE).chunks(240).map(peak).collect();
    let beat = |index: u8| Beat {
        time_s: f64::from(index) * groove.tempo.quarter_s(),
        number: Some(index % 4 + 1),
    };
    passage.tempo = Some(groove.tempo);
    passage.span_s = Some(beat(32).time_s..beat(56).time_s);
    scene.record = Some(Record::new(&peaks, 40.0, passage, &Vec::from_iter((0..24).map(beat))));
    let reading = Reading { tempo: groove.tempo, ..reading(1.8) };
    scene.model.reference =
        Some(Reference::File { name: "Shuffle.flac".into(), reading, bar_one_s: Some(14.55) });
    scene.record.iter_mut().for_each(|record| record.has_swing = true);
    scene.app = Some(app);
    scene
}

/// A plain reading of `ratio` on eighths at 120 BPM.
pub(crate) fn reading(ratio: f64) -> Reading {
    let share = ratio / (1.0 + ratio);
    Reading {
        ratio: Ratio::from_share(share),
        interval: Some((Ratio::from_share(share - 0.005), Ratio::from_share(share + 0.005))),
        spread_ms: Some(4.2),
        feel: Feel::Swing,
        grid: Grid::Eighth,
        tempo: Tempo::new(120.0).expect("a tempo in range"),
    }
}

/// Makes `reading` the live one on all three time scales.
pub(crate) fn set_reading(model: &mut Model, reading: Reading) {
    let Snapshot { readings, status, tempo, .. } = &mut model.snapshot;
    (readings.recent, readings.window, readings.take) =
        (Some(reading), Some(reading), Some(reading));
    (*status, *tempo) = (Status::Live, Some(reading.tempo));
}

/// Every state of both views, by name.
pub(crate) fn every_state() -> Vec<(&'static str, Model)> {
    let (mix, lesson, new) = (mix(), lesson(), Model::default());
    let with = |base: &Model, change: &dyn Fn(&mut Model)| {
        let mut model = base.clone();
        change(&mut model);
        model
    };
    let status = |status| with(&new, &|model| model.snapshot.status = status);
    let file = |model: &mut Model| {
        let name = "Blue Shuffle (take 2).flac".into();
        let bar_one_s = Some(1.24);
        model.reference = Some(Reference::File { name, reading: reading(1.8), bar_one_s });
    };
    vec![
        ("meter", mix.clone()),
        ("no-signal", new.clone()),
        ("no-tempo", status(Status::NoTempo)),
        ("listening", status(Status::Listening)),
        ("no-off-beats", status(Status::NoOffBeats)),
        (
            "no-pulse",
            with(&status(Status::NoTempo), &|m| m.params.tempo_source = TempoSource::Detect),
        ),
        ("failed", with(&mix, &|m| m.failure = Some("index out of bounds".into()))),
        (
            "held",
            with(&mix, &|m| (m.snapshot.status, m.reswing) = (Status::Held, ReswingState::NoGrid)),
        ),
        ("bypassed", with(&mix, &|m| (m.params.bypass, m.settings.unit) = (true, Unit::Percent))),
        ("waiting", with(&mix, &|m| m.reswing = ReswingState::Waiting)),
        ("manual", with(&mix, &|m| m.params.tempo_source = TempoSource::Manual)),
        (
            "straight",
            with(&mix, &|m| {
                m.params.mode = Mode::Meter;
                set_reading(m, Reading { feel: Feel::Straight, ..reading(1.0) });
            }),
        ),
        (
            "pushed",
            with(&mix, &|m| {
                m.params.grid = GridChoice::Fixed(Grid::Sixteenth);
                set_reading(
                    m,
                    Reading { feel: Feel::Pushed, grid: Grid::Sixteenth, ..reading(0.7) },
                );
            }),
        ),
        (
            "triplets",
            with(&mix, &|m| set_reading(m, Reading { feel: Feel::Triplets, ..reading(2.0) })),
        ),
        (
            "out-of-reach",
            with(&mix, &|m| {
                (m.params.mode, m.params.target, m.latency_ms) =
                    (Mode::ReswingLive, Ratio::STRAIGHT, 8.0);
                let input = reading(1.58).ratio;
                m.reswing = ReswingState::Moving { input, output: input, out_of_reach: true };
            }),
        ),
        (
            "crowded",
            with(&mix, &|m| {
                set_reading(
                    m,
                    Reading { tempo: Tempo::nearest(2.0), spread_ms: Some(123.4), ..reading(4.0) },
                );
                (m.settings.unit, m.settings.click_mode) = (Unit::Milliseconds, ClickMode::Swung);
                (m.params.tempo_source, m.snapshot.gaps) = (TempoSource::Detect, 12_345);
                m.notice = Some(Notice::Failed("takes.csv: Permission denied".into()));
            }),
        ),
        ("practice", lesson.clone()),
        (
            "practice-new",
            with(&new, &|m| {
                (m.settings.view, m.settings.click_mode) = (View::Practice, ClickMode::Swung)
            }),
        ),
        (
            "practice-silent",
            with(&lesson, &|m| (m.snapshot, m.current_take) = (Snapshot::default(), None)),
        ),
        (
            "practice-pocket",
            with(&lesson, &|m| {
                file(m);
                set_reading(m, reading(1.83));
            }),
        ),
        (
            "practice-too-much",
            with(&lesson, &|m| {
                m.reference = Some(Reference::Typed(Ratio::STRAIGHT));
                (m.settings.unit, m.settings.tolerance_ms) = (Unit::Percent, 12.5);
                set_reading(m, reading(3.0));
                for _ in 0..60 {
                    let long = Take {
                        duration_s: 30_000.0,
                        spread_ms: Some(23.4),
                        ..lesson.takes.as_slice()[0].clone()
                    };
                    m.takes.push(Take { drift_ms: Some(-108.0), in_zone: Some(1.0), ..long });
                }
            }),
        ),
        (
            "practice-held",
            with(&lesson, &|m| {
                (m.snapshot.status, m.current_take) = (Status::Held, None);
                m.notice = Some(Notice::Done("Exported 6 takes to takes.csv".into()));
            }),
        ),
        (
            "practice-loading",
            with(&lesson, &|m| {
                m.loader =
                    Loader::Loading { name: "Blue Shuffle.flac".into(), progress: Some(0.42) };
            }),
        ),
        (
            "practice-load-failed",
            with(&lesson, &|m| {
                let reason = "notes.pdf: not audio in a supported format (WAV, AIFF, FLAC, Ogg Vorbis, MP3, AAC or ALAC)";
                (m.loader, m.params.bypass) = (Loader::Failed(reason.into()), true);
            }),
        ),
        ("practice-failed", with(&lesson, &|m| m.failure = Some("index out of bounds".into()))),
    ]
}
