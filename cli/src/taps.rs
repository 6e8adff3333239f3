//! `swingscope taps`: how precise tapped beats are, without knowing the true ones.

use std::path::{Path, PathBuf};

use serde::Serialize;
use swingscope_dsp::taps::{MatchError, Normality, Passes, Source, Spread};
use swingscope_files::read_taps;

use crate::{
    Failure, console,
    json::{self, round},
    wildcards,
};

/// On Windows one word may name every pass, by a wildcard.
const FEWEST_WORDS: usize = if cfg!(windows) { 1 } else { 2 };

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Tap times in seconds, from passes made in the same way over the same music
    #[arg(required = true, num_args = FEWEST_WORDS.., value_name = "PASS")]
    passes: Vec<PathBuf>,
    /// One pass from a further source, such as a foot or a beat tracker, to measure against them
    #[arg(long, value_name = "FILE")]
    source: Option<PathBuf>,
    /// Print one line of JSON
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(mut args: Args) -> Result<(), Failure> {
    let passes = args.passes.iter().map(|path| wildcards::expand(path));
    args.passes = passes.collect::<Result<Vec<_>, _>>().map_err(Failure::Message)?.concat();
    if args.passes.len() < 2 {
        return Err(Failure::Usage("2 values are required for <PASS>, and there is only 1".into()));
    }
    measure(&args)
}

fn measure(args: &Args) -> Result<(), Failure> {
    let times_s = args.passes.iter().map(|path| read_taps(path)).collect::<Result<Vec<_>, _>>()?;
    let lists: Vec<&[f64]> = times_s.iter().map(Vec::as_slice).collect();
    let passes = Passes::new(&lists).map_err(|error| {
        // The pass at fault is the first with which the matching fails.
        let culprit = (1..lists.len()).find(|&last| Passes::new(&lists[..=last]).is_err());
        mismatch(&args.passes[culprit.unwrap_or(1)], &args.passes[0], error)
    })?;
    for (index, path) in args.passes.iter().enumerate() {
        if lists[..index].contains(&lists[index]) {
            console::warn(path, "it repeats an earlier pass exactly, so the spread reads too low");
        }
    }
    let source = args.source.as_deref().map(|path| {
        passes.source(&read_taps(path)?).map_err(|error| mismatch(path, &args.passes[0], error))
    });
    let source = source.transpose()?;
    let steady = Passes::without_lapses(&lists).ok().filter(|it| it.beats() < passes.beats());
    let steady_ms = steady.map(|steady| steady.spread().sigma_ms);
    let text = if args.json {
        as_json(&passes, steady_ms, source)
    } else {
        as_text(args, &passes, steady_ms, source)
    };
    Ok(console::print(&text)?)
}

fn mismatch(path: &Path, first: &Path, error: MatchError) -> Failure {
    Failure::Message(format!("{} and {}: {error}", first.display(), path.display()))
}

fn as_text(args: &Args, passes: &Passes, steady_ms: Option<f64>, source: Option<Source>) -> String {
    let spread = |spread: Spread| {
        format!("{:.1} ms (standard error {:.1} ms)", spread.sigma_ms, spread.standard_error_ms)
    };
    let pass = |path: &Path, offset_ms: f64, dropped: usize| {
        let taps = if dropped == 1 { "tap" } else { "taps" };
        let name = console::one_line(path.display());
        format!("  {name}: offset {offset_ms:+.1} ms, {dropped} {taps} dropped\n")
    };
    let normality = |normality: Option<Normality>| {
        normality.map_or_else(String::new, |test| {
            let verdict = if test.is_plausible() {
                "The errors look normal"
            } else {
                "The errors do not look normal, so the standard error is only a guide"
            };
            format!("  {verdict} (Shapiro-Wilk W = {:.4}, p = {:.3})\n", test.w, test.p_value)
        })
    };

    let mut text = format!(
        "Spread of the passes: {} over {} beats\n",
        spread(passes.spread()),
        passes.beats()
    );
    for ((path, offset_ms), &dropped) in
        args.passes.iter().zip(passes.offsets_ms()).zip(passes.dropped())
    {
        text += &pass(path, offset_ms, dropped);
    }
    text += &normality(passes.normality());
    text.extend(steady_ms.map(|ms| format!("  Without the lapses, it is {ms:.1} ms\n")));
    if let Some((path, source)) = args.source.as_ref().zip(source) {
        let size = source.spread.map_or("too small to resolve".to_owned(), spread);
        text += &format!("Spread of the source: {size} over {} beats\n", source.beats);
        text += &pass(path, source.offset_ms, source.dropped);
        text += &normality(source.normality);
    }
    text
}

#[derive(Serialize)]
struct PassesJson<'a> {
    sigma_ms: f64,
    standard_error_ms: f64,
    sigma_without_lapses_ms: f64,
    beats: usize,
    dropped: &'a [usize],
    offsets_ms: Vec<f64>,
    normality: Option<NormalityJson>,
    #[serde(flatten)]
    source: Option<SourceJson>,
}

#[derive(Serialize)]
struct SourceJson {
    source_sigma_ms: Option<f64>,
    source_standard_error_ms: Option<f64>,
    source_beats: usize,
    source_dropped: usize,
    source_offset_ms: f64,
    source_normality: Option<NormalityJson>,
}

#[derive(Serialize)]
struct NormalityJson {
    w: f64,
    p_value: f64,
}

fn as_json(passes: &Passes, steady_ms: Option<f64>, source: Option<Source>) -> String {
    let normality =
        |test: Normality| NormalityJson { w: round(test.w, 5), p_value: round(test.p_value, 5) };
    json::line(&PassesJson {
        sigma_ms: round(passes.spread().sigma_ms, 3),
        standard_error_ms: round(passes.spread().standard_error_ms, 3),
        sigma_without_lapses_ms: round(steady_ms.unwrap_or(passes.spread().sigma_ms), 3),
        beats: passes.beats(),
        dropped: passes.dropped(),
        offsets_ms: passes.offsets_ms().into_iter().map(|ms| round(ms, 3)).collect(),
        normality: passes.normality().map(normality),
        source: source.map(|source| SourceJson {
            source_sigma_ms: source.spread.map(|spread| round(spread.sigma_ms, 3)),
            source_standard_error_ms: source.spread.map(|s| round(s.standard_error_ms, 3)),
            source_beats: source.beats,
            source_dropped: source.dropped,
            source_offset_ms: round(source.offset_ms, 3),
            source_normality: source.normality.map(normality),
        }),
    })
}
