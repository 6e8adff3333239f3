//! A groove as text: a line for each step.

use std::path::Path;

use swingscope_dsp::hits::Drum;
use swingscope_files::FoundGroove;

use super::{cell, describe, ms, swing};
use crate::{console, json::round};

const TITLES: [&str; 7] = ["bar", "step", "place", "late ms", "accent", "spread ms", "played %"];

pub(super) fn text(path: &Path, found: &FoundGroove) -> String {
    let (groove, shape, (ratio, hosts)) = (&found.groove, found.groove.shape(), swing(found));
    let mut text = console::one_line(format!("{}: {}", path.display(), describe(found)));
    text += &format!("\nSwing {}: {hosts}\n\n", console::swing(ratio));

    let is_heard =
        |drum: &Drum| (0..shape.steps()).any(|it| cell(found, Some(*drum), it).is_some());
    let drums: Vec<_> = Drum::ALL.iter().copied().filter(is_heard).collect();
    let titles =
        TITLES.map(String::from).into_iter().chain(drums.iter().map(|it| format!("{it} ms")));
    let titles: Vec<_> = titles.collect();
    let line = |cells: &[String]| {
        let pad = |(cell, title): (&String, &String)| format!("{cell:>0$}", title.len().max(6));
        cells.iter().zip(&titles).map(pad).collect::<Vec<_>>().join("  ")
    };
    text += &(line(&titles) + "\n");

    let number = |value: Option<f64>, places: usize| {
        value.map_or("-".into(), |value| format!("{:.places$}", round(value, places as i32)))
    };
    for (index, (step, place)) in groove.steps().iter().zip(groove.places_quarters()).enumerate() {
        let kit = cell(found, None, index);
        let mut cells = vec![
            (index / shape.steps_in_bar() + 1).to_string(),
            shape.count(index),
            number(Some(place), 3),
            number(ms(found, step.offset_quarters), 1),
            number(step.accent.map(|accent| 127.0 * f64::from(accent)), 0),
            number(kit.and_then(|cell| cell.spread_ms), 1),
            number(kit.map(|cell| 100.0 * f64::from(cell.rate)), 0),
        ];
        let late_ms = |&drum| ms(found, cell(found, Some(drum), index)?.offset_quarters);
        cells.extend(drums.iter().map(|drum| number(late_ms(drum), 1)));
        text += &(line(&cells) + if step.is_assumed { "  *\n" } else { "\n" });
    }
    if groove.steps().iter().any(|step| step.is_assumed) {
        text += "\n* Not played, or only in fills: its place is from the swing.\n";
    }
    text
}
