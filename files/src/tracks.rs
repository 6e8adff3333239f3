//! Several files of one take, read side by side as the channels of one recording.

use std::path::Path;

use crate::{AudioReader, Cause, Error, Format, Progress, Warning};

/// Open files at one sample rate. Those that end early go on as silence.
pub(crate) struct Tracks(Vec<AudioReader>);

impl Tracks {
    /// Opens `paths`, of which there is at least one.
    pub(crate) fn open(paths: &[&Path]) -> Result<Self, Error> {
        let readers: Vec<_> =
            paths.iter().map(|path| AudioReader::open(path)).collect::<Result<_, _>>()?;
        let rate = |reader: &AudioReader| reader.format().sample_rate;
        match readers.iter().zip(paths).find(|(reader, _)| rate(reader) != rate(&readers[0])) {
            Some((reader, path)) => Err(Cause::OtherRate(rate(reader), rate(&readers[0])).of(path)),
            None => Ok(Self(readers)),
        }
    }

    pub(crate) fn formats(&self) -> Vec<Format> {
        self.0.iter().map(AudioReader::format).collect()
    }

    pub(crate) fn sample_rate(&self) -> f64 {
        self.0[0].format().sample_rate.into()
    }

    /// The length of the longest, if all say what it is.
    pub(crate) fn length_s(&self) -> Option<f64> {
        self.0.iter().try_fold(0.0, |longest_s, reader| Some(reader.length_s()?.max(longest_s)))
    }

    /// Hands all channels to `take`, block by block.
    pub(crate) fn stream(
        self,
        progress: Progress,
        mut take: impl FnMut(&[&[f32]]),
    ) -> Result<Vec<Vec<Warning>>, Error> {
        self.try_stream(progress, |block, _| {
            take(block);
            Ok(())
        })
    }

    /// The same, with the frames that each file has had so far. It stops at `take`'s first error.
    pub(crate) fn try_stream(
        mut self,
        progress: Progress,
        mut take: impl FnMut(&[&[f32]], &[u64]) -> Result<(), Error>,
    ) -> Result<Vec<Vec<Warning>>, Error> {
        let mut queues: Vec<_> = self.0.iter().map(Queue::new).collect();
        loop {
            for (queue, reader) in queues.iter_mut().zip(&mut self.0) {
                queue.fill(reader)?;
            }
            let Some(len) = queues.iter().filter_map(Queue::len).min() else { break };
            let block: Vec<_> = queues.iter_mut().flat_map(|queue| queue.take(len)).collect();
            take(&block, &self.0.iter().map(AudioReader::frames_read).collect::<Vec<_>>())?;
            if let Some(slowest) = self.0.iter().min_by(|a, b| a.done().total_cmp(&b.done())) {
                slowest.report(progress)?;
            }
        }
        self.0.into_iter().map(AudioReader::finish).collect()
    }
}

/// What has been read of one file and not yet handed on.
struct Queue {
    block: Vec<Vec<f32>>,
    taken: usize,
    has_ended: bool,
}

impl Queue {
    fn new(reader: &AudioReader) -> Self {
        Self { block: vec![Vec::new(); reader.format().channels], taken: 0, has_ended: false }
    }

    /// `None` once the file has ended.
    fn len(&self) -> Option<usize> {
        (!self.has_ended).then(|| self.block[0].len() - self.taken)
    }

    fn fill(&mut self, reader: &mut AudioReader) -> Result<(), Error> {
        if self.len() == Some(0) {
            (self.taken, self.has_ended) = (0, !reader.read(&mut self.block)?);
        }
        Ok(())
    }

    fn take(&mut self, len: usize) -> impl Iterator<Item = &[f32]> {
        if self.has_ended {
            self.block.fill(vec![0.0; len]);
            self.taken = 0;
        }
        let part = self.taken..self.taken + len;
        self.taken = part.end;
        self.block.iter().map(move |channel| &channel[part.clone()])
    }
}
