//! Charts and grooves, from written notes and from synthesized drums.

use super::*;
use crate::{
    Clock, Grid, GridChoice, Ratio,
    hits::Drum,
    meter::{Meter, Method},
    synth::{self, Voice},
};

/// A bar of eighths that no single swing describes.
const PLACES: [f64; 8] = [0.0, 0.6, 1.02, 1.56, 1.99, 2.63, 3.0, 3.58];

fn tempo() -> Tempo {
    Tempo::new(100.0).unwrap()
}

fn chart(notes: impl IntoIterator<Item = f64>, meter: TimeSignature, bars: u8) -> Chart {
    let mut written: Vec<_> = notes.into_iter().map(|it| Written::new(it, None, 0.8)).collect();
    written.sort_by(|a, b| a.quarters.total_cmp(&b.quarters));
    let chart = Chart::of_written(&written, (tempo(), meter), GridChoice::Auto, bars).unwrap();
    let lag_quarters = chart.lag_quarters;
    chart.delayed(lag_quarters)
}

fn in_bars(bars: impl Iterator<Item = u8>, length: f64, places: &[f64]) -> Vec<f64> {
    bars.flat_map(|bar| places.iter().map(move |place| f64::from(bar) * length + place)).collect()
}

#[track_caller]
fn assert_places(groove: &Groove, expected: &[f64], slack: f64) {
    let places: Vec<_> = groove.places_quarters().collect();
    assert_eq!(places.len(), expected.len());
    assert!(places.iter().zip(expected).all(|(a, b)| (a - b).abs() < slack), "{places:.4?}");
}

#[test]
fn fills_in_every_fourth_bar_do_not_bend_a_groove() {
    let grooves = in_bars((0..16).filter(|bar| bar % 4 < 3), 4.0, &PLACES);
    for division in [12, 16, 24] {
        let fill: Vec<_> =
            (0..division).map(|it| 4.0 * f64::from(it) / f64::from(division)).collect();
        let fills = in_bars((3..16).step_by(4), 4.0, &fill);
        let chart = chart(grooves.iter().copied().chain(fills), TimeSignature::COMMON, 1);
        assert_places(&chart.groove(), &PLACES, 1e-4);
    }
}

#[test]
fn a_step_that_only_a_fill_plays_is_assumed_from_the_swing() {
    let ride = in_bars(0..8, 4.0, &[0.0, 1.0, 1.64, 2.0, 3.0, 3.64]);
    let chart = chart(ride.into_iter().chain([12.57, 28.57]), TimeSignature::COMMON, 1);
    let assumed: Vec<_> = chart.groove().steps().iter().map(|step| step.is_assumed).collect();
    assert_eq!(assumed, [false, true, false, false, false, true, false, false]);
    assert_places(&chart.groove(), &[0.0, 0.64, 1.0, 1.64, 2.0, 2.64, 3.0, 3.64], 2e-3);
    assert_eq!(chart.row(None)[1].map(|cell| cell.rate), Some(0.25));
}

#[test]
fn two_bars_of_seven_eight_keep_their_own_steps() {
    let places = [0.0, 0.6, 1.0, 1.6, 2.0, 2.6, 3.02, 3.5, 4.07, 4.5, 5.07, 5.5, 6.07, 6.49];
    let chart = chart(in_bars(0..4, 7.0, &places), TimeSignature::new(7, 8).unwrap(), 2);
    assert_places(&chart.groove(), &places, 1e-4);
    assert_eq!(chart.shape.to_string(), "2 bars of 7/8 in 1/8 steps");
    assert_eq!([6, 7, 8].map(|step| chart.shape.count(step)), ["4", "1", "&"]);
}

#[test]
fn the_meter_charts_each_drum_of_a_late_drummer_and_holds_that_in_silence() {
    const RATE: f64 = 24_000.0;
    let note = |voice, late_s: f64, gain| {
        move |quarters: f64| synth::Note { time_s: 0.6 * quarters + 0.03 + late_s, voice, gain }
    };
    let hats = in_bars(0..6, 4.0, &PLACES).into_iter().map(note(Voice::Hat, 0.0, 0.6));
    let snares = in_bars(0..6, 4.0, &[1.02, 3.0]).into_iter().map(note(Voice::Snare, 0.012, 1.0));
    let audio = synth::render(&hats.chain(snares).collect::<Vec<_>>(), 14.4, RATE);
    let mut meter = Meter::new(RATE, Method::Best);
    meter.process(&[&audio], Clock::Running(Position::new(tempo(), 0.0)));
    meter.process(&[&vec![0.0; 20 * RATE as usize]], Clock::Free(tempo()));

    let chart = meter.chart(1).unwrap();
    let ms = |drum, step: usize| {
        600.0 * (chart.row(Some(drum))[step].unwrap().offset_quarters + chart.lag_quarters) - 30.0
    };
    for (step, place) in PLACES.into_iter().enumerate() {
        let expected_ms = 600.0 * (place - 0.5 * step as f64);
        assert!((ms(Drum::Cymbal, step) - expected_ms).abs() < 1.5, "{step}");
    }
    assert!((ms(Drum::Snare, 6) - 12.0).abs() < 1.5);
    assert_eq!(chart.row(Some(Drum::Snare)).iter().flatten().count(), 2);
    let accents: Vec<_> = chart.groove().steps().iter().flat_map(|step| step.accent).collect();
    assert!(accents[2] > 0.8 && accents[3] < 0.65, "{accents:?}");
}

#[test]
fn a_groove_is_saved_exactly_and_a_damaged_one_is_refused_or_made_safe() {
    let groove = Preset::ALL[0].groove();
    let mut saved = serde_json::to_value(groove).unwrap();
    assert_eq!(serde_json::from_value::<Groove>(saved.clone()).unwrap(), groove);
    saved["steps"][0] =
        serde_json::json!({"offset_quarters": 9.0, "accent": 7.0, "is_assumed": false});
    let first = serde_json::from_value::<Groove>(saved.clone()).unwrap().steps()[0];
    assert!(first.offset_quarters < 0.2 && first.accent == Some(1.0));
    saved["bars"] = 2.into();
    assert!(serde_json::from_value::<Groove>(saved).is_err());
}

#[test]
fn in_another_meter_a_groove_is_cut_off_or_repeated_to_fill_the_bar() {
    let shape = Shape::new(Grid::Eighth, TimeSignature::COMMON, 1).unwrap();
    let groove = Groove::from_fn(shape, |step| Step::new(0.01 * step as f64, None));
    let offset = |beats, bar, quarters| {
        (100.0 * groove.offset_at(TimeSignature::new(beats, 4).unwrap(), bar, quarters)).round()
    };
    assert_eq!(
        [offset(3, 1, 0.0), offset(3, -1, 2.5), offset(5, 0, 4.5), offset(2, 1, 0.0)],
        [0.0, 5.0, 1.0, 4.0]
    );
}

#[test]
fn the_presets_have_distinct_names_and_range_from_straight_to_shuffled() {
    assert!(Preset::ALL.array_windows().all(|[a, b]| a.name < b.name));
    let swings: Vec<_> = Preset::ALL.iter().map(|preset| preset.groove().swing()).collect();
    assert!(
        swings.iter().any(|&it| it <= Ratio::STRAIGHT) && swings.iter().any(|it| it.value() > 1.8)
    );
}
