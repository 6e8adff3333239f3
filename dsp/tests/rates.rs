//! What every constructor does with a sample rate that is none.

use swingscope_dsp::{
    Clock, GridChoice, Timeline,
    beats::{LiveTracker, Style, Tracker},
    hits::Detector,
    meter::{Analysis, Meter, Method},
    practice::{Click, Echo},
    reswing::{Controls, Render, Reswing, Survey},
};

fn timeline() -> Timeline {
    Timeline::steady(Clock::Unknown, 0.0)
}

#[test]
fn constructors_refuse_a_rate_that_is_not_a_positive_number() {
    let constructors: [fn(f64); 10] = [
        |rate| drop(Detector::new(rate)),
        |rate| drop(Meter::new(rate, Method::Best)),
        |rate| drop(Analysis::new(rate, timeline(), Method::Best, GridChoice::Auto)),
        |rate| drop(Tracker::new(rate, Style::General)),
        |rate| drop(LiveTracker::new(rate)),
        |rate| drop(Reswing::new(rate, 2)),
        |rate| drop(Survey::new(rate, timeline(), Controls::default())),
        |rate| drop(Render::of_sections(rate, 2, timeline(), Controls::default(), &[])),
        |rate| drop(Click::new(rate)),
        |rate| drop(Echo::new(rate)),
    ];
    for new in constructors {
        new(8_000.0);
        for rate in [f64::NAN, f64::INFINITY, 0.0, -48_000.0] {
            let refusal = std::panic::catch_unwind(|| new(rate)).unwrap_err();
            assert_eq!(refusal.downcast_ref(), Some(&format!("{rate} is not a sample rate")));
        }
    }
}
