//! Table 1 of Hockman, Davies and Fujinaga (2012), by their continuity measure (section 3.2).

use std::{f64::consts::TAU, path::Path};

use anyhow::{Context, Result, ensure};
use fastrand::Rng;
use swingscope_dsp::{
    Beat,
    beats::{
        Style, Tracker,
        training::{Cues, downbeats_s},
    },
};
use swingscope_files::read_beats;

/// A sixteenth note, as a share of the bar.
const TOLERANCE: f64 = 0.0625;
/// Each recording is also made harder in so many ways, and then cut to this length.
const HARDER: u64 = 8;
const HARDER_S: f64 = 12.0;

const ROWS: [(&str, Cues); 5] = [
    ("L", Cues { regression: false, beats: false, template: false }),
    ("L, E", Cues { regression: true, beats: false, template: false }),
    ("L, U", Cues { regression: false, beats: true, template: false }),
    ("L, E, U", Cues { regression: true, beats: true, template: false }),
    ("L, E, U, T", Cues { regression: true, beats: true, template: true }),
];

/// Prints the table for the labelled recordings in `folder`.
pub(crate) fn run(folder: &Path) -> Result<()> {
    let is_labelled_audio = |path: &Path| {
        let labels = path.with_extension("beats");
        labels != path && labels.exists()
    };
    let mut recordings = crate::sources::files_in(folder)?;
    recordings.retain(|path| is_labelled_audio(path));
    ensure!(!recordings.is_empty(), "{} has no audio file beside a .beats file", folder.display());

    let mut table = [[0.0; 6]; ROWS.len()];
    for path in &recordings {
        let labels = read_beats(&path.with_extension("beats"))?;
        let (audio, rate) = crate::sources::sound(path)?;
        let score = |audio: &[f32], labels: &[Beat]| {
            let mut tracker = Tracker::new(rate, Style::Breakbeat);
            tracker.push(&[audio]);
            let rows =
                ROWS.iter().map(|(_, cues)| statistics(&downbeats_s(&tracker, *cues), labels));
            rows.collect::<Option<Vec<_>>>().with_context(|| {
                format!("the labels of {} number fewer than four bars", path.display())
            })
        };
        let percent = 100.0 / recordings.len() as f64;
        for (totals, shares) in table.iter_mut().zip(score(&audio, &labels)?) {
            totals.iter_mut().zip(shares).for_each(|(total, share)| *total += percent * share);
        }
        let early: Vec<Beat> = labels.iter().copied().filter(|it| it.time_s < HARDER_S).collect();
        for seed in 0..HARDER {
            for (totals, [on_one, ..]) in
                table.iter_mut().zip(score(&harder(&audio, rate, &early, seed), &early)?)
            {
                totals[5] += percent * on_one / HARDER as f64;
            }
        }
    }
    println!("| Cues | On 1 | On 2 | On 3 | On 4 | Half tempo | Harder, on 1 |");
    println!("| --- | ---: | ---: | ---: | ---: | ---: | ---: |");
    for ((name, _), totals) in ROWS.iter().zip(table) {
        println!("| {name} | {} |", totals.map(|total| format!("{total:.1}")).join(" | "));
    }
    Ok(())
}

/// The start of `audio` under a bass line that is louder than all the rest, and whose two bars of
/// notes fall on any eighths alike.
fn harder(audio: &[f32], rate: f64, beats: &[Beat], seed: u64) -> Vec<f32> {
    let mut audio = audio[..audio.len().min((HARDER_S * rate) as usize)].to_vec();
    let level =
        (audio.iter().map(|it| f64::from(it * it)).sum::<f64>() / audio.len() as f64).sqrt();
    let mut rng = Rng::with_seed(seed);
    let line: [_; 16] =
        std::array::from_fn(|_| (rng.f64() < 0.25).then(|| 41.0 * rng.f64().exp2()));
    let eighths_s =
        beats.array_windows().flat_map(|[a, b]| [a.time_s, a.time_s.midpoint(b.time_s)]);
    for (start_s, hz) in
        eighths_s.zip(line.iter().cycle()).filter_map(|(at, hz)| Some((at, (*hz)?)))
    {
        let note = audio.iter_mut().skip((start_s * rate) as usize).take(rate as usize);
        for (sample, time_s) in note.zip((0..).map(|frame| f64::from(frame) / rate)) {
            *sample += (4.0 * level * (TAU * hz * time_s).sin() * (-6.0 * time_s).exp()) as f32;
        }
    }
    audio
}

/// The continuity against each beat of the bar, and against every other downbeat.
fn statistics(found_s: &[f64], labels: &[Beat]) -> Option<[f64; 5]> {
    let against = |number: u8, skip: usize, step: usize| {
        let beats = labels.iter().filter(|beat| beat.number == Some(number));
        continuity(
            found_s,
            &beats.skip(skip).step_by(step).map(|beat| beat.time_s).collect::<Vec<_>>(),
        )
    };
    let on = |number| against(number, 0, 1);
    Some([
        on(1)?,
        on(2).unwrap_or(0.0),
        on(3).unwrap_or(0.0),
        on(4).unwrap_or(0.0),
        against(1, 0, 2)?.max(against(1, 1, 2)?),
    ])
}

/// The share of labelled bars that are found: both of their ends, and their length, are right within
/// the tolerance. `None` without a labelled bar.
fn continuity(found_s: &[f64], labels_s: &[f64]) -> Option<f64> {
    let is_found = |&&[start_s, end_s]: &&[f64; 2]| {
        let close = |a: f64, b: f64| (a - b).abs() <= TOLERANCE * (end_s - start_s);
        found_s
            .array_windows()
            .any(|&[a, b]| close(a, start_s) && close(b, end_s) && close(b - a, end_s - start_s))
    };
    let bars = labels_s.array_windows();
    (bars.len() > 0).then(|| bars.clone().filter(is_found).count() as f64 / bars.len() as f64)
}

#[cfg(test)]
mod tests {
    use super::*;

    const LABELS_S: [f64; 5] = [0.0, 2.0, 4.0, 6.0, 8.0];

    #[test]
    fn one_misplaced_downbeat_costs_both_of_its_bars() {
        assert_eq!(continuity(&[0.1, 2.1, 4.1, 6.1, 8.1], &LABELS_S), Some(1.0));
        assert_eq!(continuity(&[0.0, 2.0, 4.2, 6.0, 8.0], &LABELS_S), Some(0.5));
    }

    #[test]
    fn a_bar_of_the_wrong_length_is_wrong_though_both_ends_are_close() {
        assert_eq!(continuity(&[0.1, 1.9, 4.0, 6.0, 8.0], &LABELS_S), Some(0.75));
    }

    #[test]
    fn errors_are_told_apart_by_the_beat_that_they_fall_on() {
        let beat = |index: u8| Beat { time_s: f64::from(index) / 2.0, number: Some(index % 4 + 1) };
        let labels: Vec<Beat> = (0..16).map(beat).collect();
        assert_eq!(statistics(&[1.0, 3.0, 5.0, 7.0], &labels), Some([0.0, 0.0, 1.0, 0.0, 0.0]));
        assert_eq!(statistics(&[2.0, 6.0], &labels), Some([0.0, 0.0, 0.0, 0.0, 1.0]));
    }
}
