use swingscope_dsp::{
    hits::Drum,
    practice::{ClickMode, Gaps, Reference},
    synth::{Groove, noise},
};
use swingscope_gui::Setup;

use super::*;

const RATE: f64 = 22_050.0;
const BLOCK: usize = 2205;

struct Rig {
    analyzer: Analyzer,
    shared: Shared,
    groove: Groove,
}

impl Rig {
    /// One that has a reading.
    fn played() -> Self {
        let groove = Groove::shuffle(120.0, 1.6);
        let mut rig = Self { analyzer: Analyzer::new(RATE), shared: Shared::default(), groove };
        rig.play(8.0);
        rig
    }

    fn play(&mut self, seconds: f64) {
        self.hear(&self.groove.render(seconds, RATE), self.groove.clock(0.0));
    }

    fn rest(&mut self, seconds: f64) {
        self.hear(&vec![0.0; (seconds * RATE) as usize], Clock::Free(self.groove.tempo));
    }

    fn hear(&mut self, audio: &[f32], clock: Clock) {
        for (index, block) in audio.chunks(BLOCK).enumerate() {
            let clock = clock.after((index * BLOCK) as f64 / RATE);
            let context = Context { host: clock, clock, ..Context::default() };
            self.analyzer.hear(Block { lost_frames: 0, channels: &[block], context }, &self.shared);
        }
    }

    fn shown(&mut self) -> Snapshot {
        self.analyzer.answer(Request::Show, &self.shared);
        self.shared.display.lock().snapshot.clone()
    }
}

#[test]
fn after_a_stop_the_plots_stand_still_beside_the_held_reading() {
    let mut rig = Rig::played();
    rig.rest(3.0);
    let stopped = rig.shown();
    assert_eq!(stopped.status, Status::Held);
    assert!(stopped.hits.len() > 16 && stopped.correlogram.is_some());
    rig.rest(40.0);
    assert_eq!(rig.shown(), stopped);
}

#[test]
fn the_history_has_a_gap_where_nobody_played() {
    let mut rig = Rig::played();
    rig.rest(12.0);
    rig.play(6.0);
    let ends_s: Vec<f64> = rig.shown().history.iter().map(|frame| frame.end_s).collect();
    assert!(ends_s.contains(&8.0) && ends_s.contains(&26.0), "{ends_s:?}");
    assert!(!ends_s.iter().any(|end_s| (9.0..=20.0).contains(end_s)), "{ends_s:?}");
}

#[test]
fn a_saved_reading_stays_on_show_through_hiss_and_gives_way_to_playing() {
    let hiss: Vec<f32> = noise(3, 10.0, RATE).iter().map(|sample| 0.002 * sample).collect();
    let mut rig = Rig::played();
    let saved = rig.shared.read_session(|session| session.last.unwrap().readings);
    for clock in [Clock::Free(rig.groove.tempo), Clock::Unknown] {
        rig.analyzer = Analyzer::new(RATE);
        rig.hear(&hiss, clock);
        let shown = rig.shown();
        assert_eq!((shown.status, shown.readings), (Status::Held, saved), "{clock:?}");
    }
    rig.hear(&rig.groove.render(3.0, RATE), Clock::Unknown);
    assert_eq!(rig.shown().status, Status::NoTempo);
}

#[test]
fn a_reset_is_not_undone_by_audio_that_was_waiting() {
    let mut rig = Rig::played();
    rig.shared.edit_session(|session| session.last = None);
    rig.play(2.0);
    rig.analyzer.answer(Request::Reset, &rig.shared);
    rig.rest(3.0);
    assert_eq!(rig.shown().readings.window, None);
}

#[test]
fn another_drum_is_followed_at_once_even_after_a_stop() {
    let mut rig = Rig::played();
    rig.rest(3.0);
    let mut follow = |drum| {
        rig.shared.edit_session(|session| session.follow = drum);
        rig.analyzer.answer(Request::Follow, &rig.shared);
        let ratio =
            rig.shown().readings.window.map(|reading| format!("{:.1}", reading.ratio.value()));
        (ratio, rig.shared.display.lock().kit.drums.len())
    };
    assert_eq!(follow(Some(Drum::Snare)), (None, 4), "it plays no off-beats");
    assert_eq!(follow(Some(Drum::Cymbal)), (Some("1.6".into()), 4));
}

#[test]
fn the_output_is_measured_by_itself_and_only_while_an_editor_asks() {
    let mut rig = Rig::played();
    assert!(!rig.shared.is_watched());
    rig.shown();
    assert!(rig.shared.is_watched());
    let mut hear = |ratio, changes, seconds| {
        let groove = Groove::shuffle(120.0, ratio);
        let context =
            Context { clock: groove.clock(0.0), output: Some(changes), ..Context::default() };
        let channels = &[&groove.render(seconds, RATE)[..]];
        rig.analyzer.hear(Block { lost_frames: 0, channels, context }, &rig.shared);
        let input = rig.shown().readings.window.unwrap().ratio;
        [input, rig.shared.display.lock().output.unwrap()].map(|it| format!("{:.1}", it.value()))
    };
    assert_eq!(hear(2.2, 0, 16.0), ["1.6", "2.2"]);
    assert_eq!(hear(1.9, 1, 6.0), ["1.6", "1.9"], "soon after a control has changed");
    rig.play(6.0);
    assert!(!rig.shared.is_watched());
}

#[test]
fn each_rung_of_a_ladder_in_the_pocket_is_a_dated_take_and_a_wrong_swing_climbs_none() {
    let mut rig = Rig::played();
    rig.rest(1.0);
    let mut ladder = Setup::default().ladder;
    (ladder.bars, ladder.step_bpm) = (3, 10);
    rig.shared.ladder.store(Some(ladder));
    rig.shared.edit_session(|session| session.reference = Some(Reference::Typed(rig.groove.ratio)));
    rig.play(8.0);
    assert_eq!(rig.shared.next_bpm.take(), None);
    rig.play(4.0);
    assert_eq!(rig.shared.next_bpm.take(), Some(130.0));

    rig.groove = Groove::shuffle(130.0, 2.0);
    rig.play(20.0);
    assert_eq!(rig.shared.next_bpm.take(), None);
    rig.rest(1.0);
    let log = rig.shared.read_session(|session| session.takes.clone());
    let rungs =
        log.entries().iter().filter(|entry| entry.date.is_some() && entry.take.goal.is_some());
    assert!(
        rungs
            .map(|it| (it.take.tempo.bpm().round(), it.take.in_zone))
            .eq([(120.0, Some(1.0)), (130.0, Some(0.0))])
    );
}

#[test]
fn the_drift_in_the_clicks_gaps_is_shown_and_kept_with_the_take() {
    let mut rig = Rig::played();
    rig.rest(1.0);
    rig.shared.edit_session(|session| {
        (session.gaps, session.settings.click_mode) = (Gaps::new(4, 2), ClickMode::Straight)
    });
    let rushed = Groove::shuffle(122.4, 1.6).render(3.9, RATE);
    rig.hear(
        &[rig.groove.render(8.0, RATE), rushed, vec![0.0; 4 * BLOCK]].concat(),
        rig.groove.clock(0.0),
    );
    rig.shown();
    let gap = rig.shared.display.lock().gap.unwrap();
    assert!((gap.tempo_percent - 2.0).abs() < 0.1, "{gap:?}");
    rig.rest(1.0);
    assert_eq!(
        rig.shared.read_session(|session| session.takes.entries().last().unwrap().gap),
        Some(gap)
    );
}
