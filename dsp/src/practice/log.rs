//! Takes with their dates, any number of them, and what they come to week by week.

use std::{collections::BTreeMap, sync::Arc};

use jiff::{
    ToSpan,
    civil::{Date, DateTime},
};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de::IgnoredAny};

use super::{GapDrift, Repeatability, Take, Takes, take::number_after};

/// A take, with what a [`Take`] has no room for.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Entry {
    /// Its figures.
    #[serde(flatten)]
    pub take: Take,
    /// When it ended, by the player's own clock.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub date: Option<DateTime>,
    /// The typical drift in the gaps of the click.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub gap: Option<GapDrift>,
}

impl From<Take> for Entry {
    fn from(take: Take) -> Self {
        Self { take, date: None, gap: None }
    }
}

/// What the takes of one week come to. Each counts for as long as it lasts.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Week {
    /// Its Monday.
    pub start: Date,
    /// The time played.
    pub duration_s: f64,
    /// The share of the time with a reference that was in its pocket.
    pub in_zone: Option<f64>,
    /// The mean spread.
    pub spread_ms: Option<f64>,
}

/// Takes, oldest first, with rising numbers. A copy costs next to nothing, and nor does comparing
/// with one. By default it keeps the newest [`Takes::MAX`].
#[derive(Clone, Debug, Default)]
pub struct Log {
    entries: Arc<Vec<Arc<Entry>>>,
    keeps_all: bool,
}

impl Log {
    /// An empty one that never drops a take.
    pub fn keeping_all() -> Self {
        Self { keeps_all: true, ..Self::default() }
    }

    /// Numbers `entry`, unless it has a later number than the last, and adds it.
    pub fn push(&mut self, mut entry: Entry) {
        number_after(self.entries.last().map(|last| &last.take), &mut entry.take);
        let entries = Arc::make_mut(&mut self.entries);
        if !self.keeps_all && entries.len() == Takes::MAX {
            entries.remove(0);
        }
        entries.push(Arc::new(entry));
    }

    /// Deletes every entry but those to `keep`.
    pub fn retain(&mut self, keep: impl Fn(&Entry) -> bool) {
        Arc::make_mut(&mut self.entries).retain(|entry| keep(entry));
    }

    /// The entries, oldest first.
    pub fn entries(&self) -> &[Arc<Entry>] {
        &self.entries
    }

    /// Where the take with this `number` is among the entries.
    pub fn index_of(&self, number: u32) -> Option<usize> {
        self.entries.binary_search_by_key(&number, |entry| entry.take.number).ok()
    }

    /// Compares the take with this `number` with the nearest that covers the same bars at its tempo.
    pub fn repeatability(&self, number: u32) -> Option<Repeatability> {
        let (index, mut near) = (self.index_of(number)?, Takes::default());
        let first =
            index.saturating_sub(Takes::MAX / 2).min(self.entries.len().saturating_sub(Takes::MAX));
        self.entries[first..]
            .iter()
            .take(Takes::MAX)
            .for_each(|entry| near.push(entry.take.clone()));
        near.repeatability(&self.entries[index].take)
    }

    /// The weeks that have a take, in order.
    pub fn weeks(&self) -> Vec<Week> {
        let mut weeks: BTreeMap<Date, Vec<&Take>> = BTreeMap::new();
        for entry in self.entries() {
            let monday =
                |date: Date| date.saturating_sub(date.weekday().to_monday_zero_offset().days());
            if let Some(date) = entry.date {
                weeks.entry(monday(date.date())).or_default().push(&entry.take);
            }
        }
        let week = |(start, takes): (Date, Vec<&Take>)| {
            let mean = |figure: fn(&Take) -> Option<f64>| {
                let known = takes.iter().filter_map(|take| Some((figure(take)?, take.duration_s)));
                let (sum, time_s) =
                    known.fold((0.0, 0.0), |(sum, all_s), (it, s)| (sum + it * s, all_s + s));
                (time_s > 0.0).then(|| sum / time_s)
            };
            let duration_s = takes.iter().map(|take| take.duration_s).sum();
            Week {
                start,
                duration_s,
                in_zone: mean(|it| it.in_zone),
                spread_ms: mean(|it| it.spread_ms),
            }
        };
        weeks.into_iter().map(week).collect()
    }
}

impl PartialEq for Log {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.entries, &other.entries) || self.entries == other.entries
    }
}

impl Extend<Entry> for Log {
    fn extend<I: IntoIterator<Item = Entry>>(&mut self, entries: I) {
        entries.into_iter().for_each(|entry| self.push(entry));
    }
}

impl From<&Takes> for Log {
    fn from(takes: &Takes) -> Self {
        let mut log = Self::default();
        log.extend(takes.as_slice().iter().cloned().map(Entry::from));
        log
    }
}

/// As a list that [`Takes`] can read too.
impl Serialize for Log {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.entries.iter().map(|entry| &**entry))
    }
}

/// A damaged take is left out, and the others are kept.
impl<'de> Deserialize<'de> for Log {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        #[serde(untagged)]
        enum Saved {
            Sound(Box<Entry>),
            Damaged(IgnoredAny),
        }

        let mut log = Self::default();
        for saved in Vec::deserialize(deserializer)? {
            if let Saved::Sound(entry) = saved {
                log.push(*entry);
            }
        }
        Ok(log)
    }
}

#[cfg(test)]
mod tests {
    use jiff::civil::date;

    use super::*;
    use crate::{Grid, Ratio, Tempo};

    fn entry(day: i8, duration_s: f64, in_zone: Option<f64>) -> Entry {
        let (tempo, grid, ratio) = (Tempo::new(120.0).unwrap(), Grid::Eighth, Ratio::TRIPLET);
        let (spread_ms, hit_ticks) = (Some(duration_s / 10.0), Vec::new());
        let take = Take {
            number: 0,
            duration_s,
            tempo,
            grid,
            ratio,
            spread_ms,
            drift_ms: None,
            goal: None,
            in_zone,
            hit_ticks,
        };
        Entry { date: Some(date(2026, 12, day).at(23, 59, 0, 0)), ..take.into() }
    }

    #[test]
    fn weeks_run_from_monday_and_weigh_takes_by_their_length() {
        let mut log = Log::default();
        log.extend([entry(7, 30.0, Some(1.0)), entry(13, 90.0, Some(0.2)), entry(28, 50.0, None)]);
        log.push(Entry { date: None, ..entry(8, 999.0, Some(0.0)) });
        let weeks = log
            .weeks()
            .into_iter()
            .map(|it| (it.start.day(), it.duration_s, it.in_zone, it.spread_ms));
        assert!(weeks.eq([(7, 120.0, Some(0.4), Some(7.5)), (28, 50.0, None, Some(5.0))]));
    }

    #[test]
    fn a_project_keeps_fifty_with_their_dates_in_the_first_releases_list() {
        let (mut some, mut all) = (Log::default(), Log::keeping_all());
        [&mut some, &mut all].into_iter().for_each(|log| log.extend(vec![entry(1, 9.0, None); 60]));
        assert_eq!([&some, &all].map(|log| log.index_of(60)), [Some(49), Some(59)]);
        let saved = serde_json::to_string(&some).unwrap();
        assert_eq!(serde_json::from_str::<Log>(&saved).unwrap(), some);
        assert_eq!(
            serde_json::from_str::<Takes>(&saved).unwrap().as_slice()[49],
            some.entries()[49].take
        );
    }
}
