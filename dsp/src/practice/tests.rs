//! Takes, from the meter's events to the saved list.

use super::*;
use crate::meter::{Event, Feel, Frame, Meter, Method, PlacedStroke, Reading, Readings};
use crate::synth::{self, Groove};
use crate::{Clock, Ratio};

/// Feeds a recorder what a faultless meter would.
#[derive(Default)]
struct Session {
    recorder: Recorder,
    takes: Takes,
    now_s: f64,
}

impl Session {
    fn send(&mut self, event: Event) {
        let ended = self.recorder.push(event);
        self.keep(ended);
    }

    fn keep(&mut self, take: Option<Take>) {
        take.into_iter().for_each(|take| self.takes.push(take));
    }

    fn transport(&mut self, clock: Clock) {
        let ended = self.recorder.set_clock(clock);
        self.keep(ended);
    }

    fn end_second(&mut self, recent: Option<Reading>) {
        self.now_s += 1.0;
        let readings = Readings { recent, ..Readings::default() };
        self.send(Event::Frame(Frame { end_s: self.now_s, readings }));
    }

    fn rest(&mut self, seconds: u32) {
        (0..seconds).for_each(|_| self.end_second(None));
    }

    /// Plays `groove` from the song position `from`, with the meter reading `share` of the second.
    fn play(&mut self, groove: &Groove, from: f64, seconds: u32, share: impl Fn(f64) -> f64) {
        let mut times_s: Vec<f64> = groove.notes(seconds.into()).iter().map(|n| n.time_s).collect();
        times_s.dedup();
        let start_s = self.now_s;
        for second in (0..seconds).map(f64::from) {
            for &time_s in times_s.iter().filter(|time_s| time_s.floor() == second) {
                let quarters = Some(from + time_s / groove.tempo.quarter_s());
                let time_s = start_s + time_s;
                self.send(Event::Hit(PlacedStroke {
                    time_s,
                    quarters,
                    phase: None,
                    strength: 1.0,
                }));
            }
            self.end_second(Some(Reading {
                ratio: Ratio::from_share(share(second)),
                interval: None,
                spread_ms: Some(groove.jitter_ms),
                feel: Feel::Swing,
                grid: groove.grid,
                tempo: groove.tempo,
            }));
        }
    }

    fn play_to_stop(&mut self, groove: &Groove, from: f64, seconds: u32) {
        self.transport(groove.clock(0.0));
        self.play(groove, from, seconds, |_| groove.ratio.share());
        self.transport(Clock::Free(groove.tempo));
    }

    fn last(&self) -> &Take {
        self.takes.as_slice().last().unwrap()
    }

    fn numbers(&self) -> Vec<u32> {
        self.takes.as_slice().iter().map(|take| take.number).collect()
    }
}

fn shuffle() -> Groove {
    Groove::shuffle(120.0, 1.5)
}

#[test]
fn a_play_to_stop_is_one_take_however_long_its_rests() {
    let (mut session, groove) = (Session::default(), shuffle());
    session.transport(groove.clock(0.0));
    session.play(&groove, 0.0, 10, |_| 0.6);
    session.rest(20);
    session.play(&groove, 60.0, 10, |_| 0.6);
    assert!(session.numbers().is_empty() && session.recorder.current().is_some());
    session.transport(Clock::Free(groove.tempo));
    assert_eq!(session.numbers(), [1]);
    assert!((session.last().duration_s - 39.8).abs() < 1e-6);
    assert!((session.last().ratio.value() - 1.5).abs() < 1e-9);
}

#[test]
fn with_no_transport_silences_part_the_takes_and_a_false_start_is_dropped() {
    let mut session = Session::default();
    for seconds in [12, 3, 12] {
        session.play(&shuffle(), 0.0, seconds, |_| 0.6);
        session.rest(5);
    }
    assert_eq!(session.numbers(), [1, 2]);
    assert!(session.last().hit_ticks.is_empty());
}

#[test]
fn the_real_meter_in_a_noisy_room_gives_a_take_for_each_stretch_of_playing() {
    const RATE: f64 = 24_000.0;
    let mut audio = Vec::new();
    for ratio in [1.3, 2.2] {
        audio.extend(Groove { jitter_ms: 3.0, ..Groove::ride(120.0, ratio) }.render(20.0, RATE));
        audio.extend([0.0; 8 * RATE as usize]);
    }
    audio.iter_mut().zip(synth::noise(1, 56.0, RATE)).for_each(|(out, hiss)| *out += 0.004 * hiss);

    let (mut session, mut meter) = (Session::default(), Meter::new(RATE, Method::Best));
    meter.process(&[&audio], Clock::Free(shuffle().tempo));
    meter.events().for_each(|event| session.send(event));
    assert_eq!(session.numbers(), [1, 2]);
    for (take, ratio) in session.takes.as_slice().iter().zip([1.3, 2.2]) {
        let goal = Some(Goal { ratio: Ratio::new(ratio).unwrap(), tolerance_ms: 3.0 });
        assert_eq!(Take { goal, ..take.clone() }.verdict().unwrap().zone, Zone::InThePocket);
        assert!((take.duration_s - 20.0).abs() < 0.5, "{take:?}");
    }
}

#[test]
fn readings_left_over_from_earlier_playing_do_not_count() {
    let mut session = Session::default();
    session.recorder.set_goal(Some(Goal { ratio: Ratio::from_share(0.6), tolerance_ms: 6.0 }));
    session.play(&shuffle(), 0.0, 6, |second| if second < 3.0 { 0.75 } else { 0.6 });
    assert_eq!(session.recorder.finish().unwrap().in_zone, Some(1.0));
}

#[test]
fn drift_and_time_in_the_zone_follow_a_creeping_swing_despite_a_fill() {
    let mut session = Session::default();
    session.recorder.set_goal(Some(Goal { ratio: Ratio::from_share(0.6), tolerance_ms: 10.1 }));
    // Half a millisecond later each second, from the goal at the first settled reading.
    let share = |second: f64| if second == 40.0 { 0.5 } else { 0.6 + 0.001 * (second - 3.0) };
    session.play(&shuffle(), 0.0, 45, share);
    let take = session.recorder.finish().unwrap();
    assert!((take.drift_ms.unwrap() - 20.5).abs() < 1e-6);
    assert_eq!(take.in_zone, Some(0.5));
}

#[test]
fn hours_of_playing_keep_a_bounded_number_of_hits_and_takes() {
    let mut session = Session::default();
    session.transport(shuffle().clock(0.0));
    for minute in 0..120 {
        session.play(&shuffle(), 120.0 * f64::from(minute), 60, |_| 0.6);
    }
    assert_eq!(session.recorder.finish().unwrap().hit_ticks.len(), take::MAX_HITS);
    (0..60).for_each(|_| session.play_to_stop(&shuffle(), 0.0, 8));
    assert_eq!(session.numbers(), (11..=60).collect::<Vec<_>>());
}

#[test]
fn two_takes_over_the_same_bars_measure_the_noise_and_not_the_feel() {
    let mut session = Session::default();
    let groove = Groove { jitter_ms: 7.0, ..Groove::shuffle(120.0, 2.4) };
    session.play_to_stop(&groove, 0.0, 60);
    session.play_to_stop(&Groove { seed: 2, lag_ms: 25.0, ..groove }, 16.0, 60);
    let repeats = session.takes.repeatability(session.last()).unwrap();
    assert_eq!(repeats.other, 1);
    assert!((repeats.sigma_ms - 7.0).abs() < 3.0 * repeats.standard_error_ms, "{repeats:?}");
    assert!(repeats.standard_error_ms < 0.5 && repeats.dropped <= 2, "{repeats:?}");
}

#[test]
fn a_seek_at_the_start_or_a_loop_leaves_one_pass_of_hits() {
    let mut session = Session::default();
    session.transport(shuffle().clock(0.0));
    for (from, seconds) in [(400.0, 1), (0.0, 8), (0.0, 8)] {
        session.play(&shuffle(), from, seconds, |_| 0.6);
    }
    let ticks = session.recorder.finish().unwrap().hit_ticks;
    assert_eq!((ticks[0], ticks.len()), (0, 32));
}

#[test]
fn takes_over_other_bars_or_at_another_tempo_are_not_compared() {
    let mut session = Session::default();
    session.play_to_stop(&shuffle(), 0.0, 20);
    for (groove, from) in [(shuffle(), 400.0), (Groove::shuffle(100.0, 1.5), 0.0)] {
        session.play_to_stop(&groove, from, 20);
        assert_eq!(session.takes.repeatability(session.last()), None);
    }
    session.play_to_stop(&shuffle(), 0.0, 20);
    assert_eq!(session.takes.repeatability(session.last()).map(|it| it.other), Some(1));
}

#[test]
fn saved_takes_keep_their_numbers_and_a_damaged_one_spares_the_rest() {
    let mut session = Session::default();
    (0..3).for_each(|_| session.play_to_stop(&shuffle(), 0.0, 8));
    let mut saved = serde_json::to_value(&session.takes).unwrap();
    assert_eq!(serde_json::from_value::<Takes>(saved.clone()).unwrap(), session.takes);
    saved[1]["tempo"] = "fast".into();
    session.takes.remove(2);
    assert_eq!(serde_json::from_value::<Takes>(saved).unwrap(), session.takes);
}
