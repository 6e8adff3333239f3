//! Folders of recordings whose tempo is known.

use std::{
    collections::{BTreeSet, HashMap},
    ops::ControlFlow,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result};
use fastrand::Rng;
use swingscope_dsp::{Beat, Tempo};
use swingscope_files::{AudioReader, read_beats};

/// One row of a folder's `labels.csv`.
pub(crate) struct Recording {
    pub(crate) path: PathBuf,
    pub(crate) tempo: Tempo,
    /// Whoever plays it. Nothing that is scored has an artist that was fitted.
    pub(crate) artist: String,
    pub(crate) swings: bool,
}

pub(crate) fn read(folder: &Path) -> Result<Vec<Recording>> {
    let path = folder.join("labels.csv");
    let context = || format!("cannot read {}", path.display());
    let rows = csv::Reader::from_path(&path).with_context(context)?.into_deserialize();
    let recording = |row: csv::Result<HashMap<String, String>>| {
        let row = row?;
        let cell = |name: &str| row.get(name).with_context(|| format!("it has no column {name}"));
        anyhow::Ok(Recording {
            path: folder.join(cell("file")?),
            tempo: Tempo::new(cell("bpm")?.parse()?).context("a tempo is out of range")?,
            artist: cell("artist").map_or_else(|_| folder.display().to_string(), String::clone),
            swings: cell("swing").is_ok_and(|swing| swing == "yes"),
        })
    };
    rows.map(recording).collect::<Result<_>>().with_context(context)
}

impl Recording {
    /// Its sample rate and its channels.
    pub(crate) fn audio(&self) -> Result<(f64, Vec<Vec<f32>>)> {
        let reader = AudioReader::open(&self.path)?;
        let format = reader.format();
        let mut channels = vec![Vec::new(); format.channels];
        reader.stream(&mut |_| ControlFlow::Continue(()), |block| {
            channels.iter_mut().zip(block).for_each(|(all, new)| all.extend_from_slice(new));
        })?;
        Ok((format.sample_rate.into(), channels))
    }

    /// Those of its `.beats` file, if it has one.
    pub(crate) fn beats(&self) -> Result<Option<Vec<Beat>>> {
        let path = self.path.with_extension("beats");
        Ok(path.exists().then(|| read_beats(&path)).transpose()?)
    }
}

/// Deals `artists` into `count` folds, the same way each time.
pub(crate) fn folds<'a>(
    artists: impl Iterator<Item = &'a str>,
    count: usize,
) -> HashMap<&'a str, usize> {
    let mut artists: Vec<_> = artists.collect::<BTreeSet<_>>().into_iter().collect();
    Rng::with_seed(2015).shuffle(&mut artists);
    artists.into_iter().zip((0..count).cycle()).collect()
}
