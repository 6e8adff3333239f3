//! Derives the grooves that ship from the Groove MIDI Dataset, with the product's own estimator.
//!
//! Each style's groove is that of the steadiest of its typical takes, and the styles with the most takes are kept.

use std::{collections::BTreeMap, fs, ops::ControlFlow, path::Path};

use anyhow::{Context, Result, ensure};
use swingscope_dsp::groove::Chart;
use swingscope_files::{GrooveQuery, find_groove};

use crate::sources;

const TABLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../dsp/src/groove/library/table.rs");
const COUNT: usize = 20;
/// So that one family, such as the Latin styles, does not crowd out the others.
const MOST_OF_A_FAMILY: usize = 3;
const FEWEST_QUARTERS: f64 = 48.0;
/// The share of the steps that a take has to play.
const FULL: f64 = 0.75;

struct Take {
    file: String,
    style: String,
    bpm: u32,
    chart: Chart,
    /// The mean spread of its steps.
    spread_ms: f64,
}

pub(crate) fn derive(folder: &Path) -> Result<()> {
    let mut takes = Vec::new();
    for path in sources::files_in(folder)? {
        takes.extend(Take::read(&path)?);
    }
    let styles: Vec<_> = takes.iter().map(Take::style_name).collect();
    let count = |take: &Take| styles.iter().filter(|style| **style == take.style_name()).count();
    takes.sort_by(|a, b| count(b).cmp(&count(a)).then(a.spread_ms.total_cmp(&b.spread_ms)));
    let mut chosen = BTreeMap::new();
    for take in takes.iter().filter(|take| take.is_typical_of(&takes)) {
        let kin = chosen.values().filter(|other: &&&Take| other.family() == take.family()).count();
        if chosen.len() < COUNT && kin < MOST_OF_A_FAMILY {
            chosen.entry(take.style_name()).or_insert(take);
        }
    }
    ensure!(!chosen.is_empty(), "{} has no takes of the Groove MIDI Dataset", folder.display());

    let mut table = "//! Written by `cargo xtask train grooves`.\n\nuse super::Preset;\n\n\
                     pub(super) const PRESETS: &[Preset] = &[\n"
        .to_owned();
    for (style, Take { file, bpm, chart, spread_ms, .. }) in chosen {
        let groove = chart.groove();
        println!(
            "{style} {bpm}: {}, {:.1} %, spread {spread_ms:.1} ms",
            chart.shape,
            groove.swing().percent()
        );
        table += &format!("    Preset {{ name: \"{style} {bpm}\", take: {file:?}, steps: &[\n");
        for beat in groove.steps().chunks(4) {
            let steps = beat.iter().map(|step| {
                let (ticks, velocity) =
                    (960.0 * step.offset_quarters, 127.0 * step.accent.unwrap_or(1.0));
                format!(" {:?},", (ticks.round() as i16, velocity.round() as u8, step.is_assumed))
            });
            table += &format!("       {}\n", steps.collect::<String>());
        }
        table += "    ] },\n";
    }
    fs::write(TABLE, table + "];\n").with_context(|| format!("cannot write {TABLE}"))
}

impl Take {
    /// `None` for a file that is no long, full beat in 4/4.
    fn read(path: &Path) -> Result<Option<Self>> {
        let file = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let Some((style, bpm, "4-4")) = sources::describe(&file) else { return Ok(None) };
        let is_long = sources::notes(path)?.last().is_some_and(|it| it.quarters >= FEWEST_QUARTERS);
        let mut query = GrooveQuery::default();
        query.bars = Some(1);
        let found = find_groove(path, &query, &mut |_| ControlFlow::Continue(())).ok();
        let Some(chart) = found.and_then(|found| found.chart).filter(|_| is_long) else {
            return Ok(None);
        };

        let regular = chart.row(None).iter().flatten().filter(|cell| cell.is_regular());
        let spreads: Vec<f64> = regular.filter_map(|cell| cell.spread_ms).collect();
        let is_full = spreads.len() as f64 >= FULL * chart.shape.steps() as f64;
        // How far the drummer was from the click is no part of the groove.
        let on_beats =
            chart.groove().steps().iter().step_by(2).map(|it| it.offset_quarters).sum::<f32>();
        let lag_quarters = 2.0 * f64::from(on_beats) / chart.shape.steps() as f64;
        let spread_ms = spreads.iter().sum::<f64>() / spreads.len() as f64;
        let (style, chart) = (style.to_owned(), chart.delayed(-lag_quarters));
        Ok(is_full.then_some(Self { file, style, bpm, chart, spread_ms }))
    }

    /// Whether its swing is near the median of its style, and one that hosts can be set to.
    fn is_typical_of(&self, takes: &[Self]) -> bool {
        const NEAR_PERCENT: f64 = 3.0;
        let percent = |take: &Self| take.chart.groove().swing().percent();
        let kin = takes.iter().filter(|other| other.style_name() == self.style_name());
        let mut percents: Vec<f64> = kin.map(percent).collect();
        percents.sort_by(f64::total_cmp);
        (percent(self) - percents[percents.len() / 2]).abs() < NEAR_PERCENT && percent(self) <= 75.0
    }

    fn family(&self) -> &str {
        self.style.split('-').next().unwrap_or_default()
    }

    /// The family and the narrowest word for the style, as they are written.
    fn style_name(&self) -> String {
        let spell = |word: &str| match word {
            "neworleans" => "New Orleans".to_owned(),
            "hiphop" => "hip-hop".to_owned(),
            "afrocuban" => "Afro-Cuban".to_owned(),
            "middleeastern" => "Middle Eastern".to_owned(),
            "secondline" => "2nd line".to_owned(),
            "sambareggae" => "samba-reggae".to_owned(),
            "mediumfast" => "medium fast".to_owned(),
            "halftime" => "half-time".to_owned(),
            "latin" => "Latin".to_owned(),
            "motown" => "Motown".to_owned(),
            word => word.to_owned(),
        };
        let mut name = spell(self.family());
        if let Some((_, kind)) = self.style.rsplit_once('-') {
            name = format!("{name} {}", spell(kind));
        }
        let mut letters = name.chars();
        letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
    }
}
