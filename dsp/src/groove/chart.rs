//! A groove as it was played, step by step and drum by drum.

use super::{Fold, Groove, Note, Pairs, Ruler, Shape, Step, Written};
use crate::{
    Grid, GridChoice, Ratio, Tempo, TimeSignature,
    hits::Drum,
    math::{weighted_median, weighted_quantile},
};

/// A step that is played less often than this belongs to the fills. They seldom take up more than
/// one bar in three.
const REGULAR: f32 = 0.35;
/// One that is played less often than this is not shown at all.
const RARE: f32 = 0.1;
/// Fewer regular steps than this are no groove.
const FEWEST_STEPS: usize = 3;

/// How one step is played, by one drum or by the kit.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cell {
    /// How long after its straight place the median note falls.
    pub offset_quarters: f64,
    /// Its median level, on the scale of a [`Step`]'s accent.
    pub accent: f32,
    /// The standard deviation of its notes, by their quartiles, if there are three or more.
    pub spread_ms: Option<f64>,
    /// The share of its turns on which it is played.
    pub rate: f32,
}

impl Cell {
    /// Whether it is part of the groove, and not only of its fills.
    pub fn is_regular(&self) -> bool {
        self.rate >= REGULAR
    }
}

/// A groove as it was played. Offsets count from the player's own on-beats.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Chart {
    /// Its grid, meter and length.
    pub shape: Shape,
    /// Its mean tempo.
    pub tempo: Tempo,
    /// The swing of all its pairs together, if it has off-beats.
    pub swing: Option<Ratio>,
    /// How late the clock would have to be for the offsets to count from it.
    pub lag_quarters: f64,
    /// Where the on-beats of that swing lie.
    on_beat_quarters: f64,
    /// The kit's row, and then one for each drum.
    rows: Vec<Vec<Option<Cell>>>,
}

impl Chart {
    /// The chart of `written` notes, which are in order, over `bars`. Its accents are their
    /// velocities. `None` if hardly any step is played regularly.
    pub fn of_written(
        written: &[Written],
        (tempo, meter): (Tempo, TimeSignature),
        choice: GridChoice,
        bars: u8,
    ) -> Option<Self> {
        Self::new(&Note::of_written(written, tempo, meter), 0.0, choice, bars)
    }

    /// The same of `notes` that were heard about `lag_s` behind the clock. Its loudest step has an
    /// accent of 1.
    pub(crate) fn of_heard(
        notes: &[Note],
        lag_s: f64,
        choice: GridChoice,
        bars: u8,
    ) -> Option<Self> {
        let mut chart = Self::new(notes, lag_s, choice, bars)?;
        let regular = chart.row(None).iter().flatten().filter(|cell| cell.is_regular());
        let loudest = regular.map(|cell| cell.accent).fold(f32::MIN_POSITIVE, f32::max);
        chart.cells().for_each(|cell| cell.accent = (cell.accent / loudest).min(1.0));
        Some(chart)
    }

    fn new(notes: &[Note], lag_s: f64, choice: GridChoice, bars: u8) -> Option<Self> {
        // A bar in another meter has other steps. The one in the middle is the likeliest to last.
        let meter = notes.get(notes.len() / 2)?.meter;
        let mut notes: Vec<Note> = notes.iter().filter(|it| it.meter == meter).copied().collect();
        notes.iter_mut().for_each(|note| note.mark.delay_clock(lag_s));
        let fold: Fold = notes.iter().map(|note| &note.mark).collect();
        let has_half_eighth = (2.0 * meter.bar_quarters()).fract() != 0.0;
        let choice = if has_half_eighth { GridChoice::Fixed(Grid::Sixteenth) } else { choice };
        let (pairs, tempo) = (Pairs::near_the_clock(&fold, choice), fold.tempo()?);
        let swing = pairs.swing.map(|swing| swing.share());
        let shape = Shape::new(pairs.grid, meter, bars)?;
        let ruler = Ruler { shape, share: swing.unwrap_or(0.5), quarter_s: tempo.quarter_s() };

        let on_beat = pairs.on_beat_quarters();
        notes.iter_mut().for_each(|note| note.mark.phase -= on_beat);
        let played: f64 = notes.array_windows().map(|[earlier, note]| note.since(earlier)).sum();
        let turns = ((played + 1.0) / shape.quarters()).floor().max(1.0);
        let drums = [None].into_iter().chain(Drum::ALL.iter().copied().map(Some));
        let mut rows = vec![Vec::new(); 1 + Drum::ALL.len()];
        for step in 0..shape.steps() {
            let offset = ruler.offsets(step);
            let members: Vec<_> =
                notes.iter().filter_map(|it| Some((offset(it.bar, it.mark.phase)?, it))).collect();
            for (row, drum) in rows.iter_mut().zip(drums.clone()) {
                row.push(cell(&members, drum, turns, tempo));
            }
        }
        let regular = rows[0].iter().flatten().filter(|cell| cell.is_regular()).count();
        (regular >= FEWEST_STEPS.min(shape.steps())).then(|| Self {
            shape,
            tempo,
            swing: swing.map(Ratio::from_share),
            lag_quarters: on_beat + lag_s / tempo.quarter_s(),
            on_beat_quarters: 0.0,
            rows,
        })
    }

    /// Each step as one `drum` plays it, or with `None` the whole kit. A step that is played hardly
    /// ever has no cell.
    pub fn row(&self, drum: Option<Drum>) -> &[Option<Cell>] {
        &self.rows[drum.map_or(0, |drum| 1 + drum as usize)]
    }

    /// The kit's groove. A step that is not played regularly takes its place from the swing, and is
    /// as soft as the softest that is.
    pub fn groove(&self) -> Groove {
        let regular = |step: usize| self.rows[0][step].filter(Cell::is_regular);
        let accents = (0..self.shape.steps()).filter_map(regular).map(|cell| cell.accent);
        let softest = accents.reduce(f32::min);
        let share = self.swing.map_or(0.5, Ratio::share);
        let ruler = Ruler { shape: self.shape, share, quarter_s: self.tempo.quarter_s() };
        Groove::from_fn(self.shape, |step| match regular(step) {
            Some(cell) => Step::new(cell.offset_quarters, Some(cell.accent)),
            None => {
                let offset_quarters = self.on_beat_quarters + ruler.swing_quarters(step);
                Step { is_assumed: true, ..Step::new(offset_quarters, softest) }
            }
        })
    }

    /// The same chart, with offsets that count from so many `quarters` earlier.
    pub fn delayed(mut self, quarters: f64) -> Self {
        self.cells().for_each(|cell| cell.offset_quarters += quarters);
        self.on_beat_quarters += quarters;
        self.lag_quarters -= quarters;
        self
    }

    fn cells(&mut self) -> impl Iterator<Item = &mut Cell> {
        self.rows.iter_mut().flatten().flatten()
    }
}

/// What a `drum` makes of a step that had so many `turns`, from the offsets of its strokes.
fn cell(strokes: &[(f64, &Note)], drum: Option<Drum>, turns: f64, tempo: Tempo) -> Option<Cell> {
    let parts = strokes.iter().map(|(offset, note)| (offset, note.part(drum)));
    let (mut offsets, mut accents): (Vec<_>, Vec<_>) = (parts
        .filter(|(_, part)| part.weight > 0.0))
    .map(|(offset, part)| {
        let weight = f64::from(part.weight);
        ((offset + f64::from(part.late_quarters), weight), (f64::from(part.peak.sqrt()), weight))
    })
    .unzip();
    let count: f64 = offsets.iter().map(|(_, weight)| weight).sum();
    let offset_quarters = weighted_median(&mut offsets)?;
    let range = weighted_quantile(&offsets, 0.75)? - weighted_quantile(&offsets, 0.25)?;
    let spread_ms = 1e3 * tempo.quarter_s() * range / crate::math::NORMAL_QUARTILE_RANGE;
    let cell = Cell {
        offset_quarters,
        accent: weighted_median(&mut accents)? as f32,
        spread_ms: (count > 2.5).then_some(spread_ms),
        rate: (count / turns).min(1.0) as f32,
    };
    (cell.rate >= RARE).then_some(cell)
}
