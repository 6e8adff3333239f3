//! The wait-free ring from the audio thread to the worker.
//!
//! Only [`ring`] allocates on the sending side. Audio that does not fit is dropped whole and
//! counted, and the next block that fits says how much was lost before it.

use rtrb::{Consumer, Producer, RingBuffer};
use swingscope_dsp::{Clock, GridChoice, Position, reswing};

/// 5.4 s of stereo at 48 kHz, and 1.4 s at 192 kHz.
const SAMPLES: usize = 1 << 19;
/// Enough for the worker's longest sleep at 192 kHz in blocks of 8.
const BLOCKS: usize = 1 << 13;
/// Longer blocks are sent in parts, so that no block size is too large for the ring.
const MAX_FRAMES: usize = 8192;

/// How things stood on the audio thread at a block's first frame.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Context {
    /// The host's clock, whichever tempo source is chosen. Its position is not kept up to date.
    pub(crate) host: Clock,
    /// The chosen source's clock.
    pub(crate) clock: Clock,
    /// Whether the meter is to find its own clock instead.
    pub(crate) detects: bool,
    pub(crate) grid: GridChoice,
    pub(crate) offset_s: f64,
    pub(crate) reswing: reswing::Report,
    /// For a block of the re-swing's output, how often its controls have changed. `None` for input.
    pub(crate) output: Option<u32>,
}

/// One block, as the worker gets it.
pub(crate) struct Block<'a> {
    /// Frames that were dropped just before it.
    pub(crate) lost_frames: u64,
    pub(crate) channels: &'a [&'a [f32]],
    pub(crate) context: Context,
}

/// Goes into its ring after the samples that it describes, so they are there when it is seen.
#[derive(Clone, Copy)]
struct Header {
    lost_frames: u64,
    frames: usize,
    channels: usize,
    context: Context,
}

impl Header {
    /// Whether the meter would make the same of this block as of more of `earlier`, `after_s` on.
    fn continues(&self, earlier: &Self, after_s: f64) -> bool {
        let (now, then) = (self.context, earlier.context);
        let is_on_time = match (now.clock, then.clock.after(after_s)) {
            (Clock::Running(now), Clock::Running(due)) => {
                (now.quarters - due.quarters).abs() < 1e-6
                    && now == Position { quarters: now.quarters, ..due }
            }
            (now, due) => now == due,
        };
        is_on_time
            && now.host.position().is_some() == then.host.position().is_some()
            && self.lost_frames == 0
            && (self.channels, now.detects, now.grid) == (earlier.channels, then.detects, then.grid)
    }
}

pub(crate) fn ring(sample_rate: f64) -> (Sender, Receiver) {
    let (samples, headers) = (RingBuffer::new(SAMPLES), RingBuffer::new(BLOCKS));
    let sender = Sender { samples: samples.0, headers: headers.0, sample_rate, lost_frames: 0 };
    let block = [(); 2].map(|()| vec![0.0; MAX_FRAMES]);
    (sender, Receiver { samples: samples.1, headers: headers.1, sample_rate, block })
}

pub(crate) struct Sender {
    /// One channel after the other.
    samples: Producer<f32>,
    headers: Producer<Header>,
    sample_rate: f64,
    lost_frames: u64,
}

impl Sender {
    /// Sends a mono or stereo block.
    pub(crate) fn send(&mut self, channels: &[&mut [f32]], context: Context) {
        let channels = &channels[..channels.len().min(2)];
        let len = channels.iter().map(|channel| channel.len()).min().unwrap_or(0);
        for start in (0..len).step_by(MAX_FRAMES) {
            let frames = MAX_FRAMES.min(len - start);
            if self.headers.is_full() || self.samples.slots() < frames * channels.len() {
                self.lost_frames += frames as u64;
                continue;
            }
            // There is room, so none of the pushes fails.
            for channel in channels {
                _ = self.samples.push_entire_slice(&channel[start..][..frames]);
            }
            _ = self.headers.push(Header {
                lost_frames: std::mem::take(&mut self.lost_frames),
                frames,
                channels: channels.len(),
                context: Context {
                    clock: context.clock.after(start as f64 / self.sample_rate),
                    ..context
                },
            });
        }
    }
}

pub(crate) struct Receiver {
    samples: Consumer<f32>,
    headers: Consumer<Header>,
    sample_rate: f64,
    block: [Vec<f32>; 2],
}

impl Receiver {
    /// Gives `sink` the audio that is waiting now, and returns the share of the ring that it filled.
    /// Blocks that only go on from each other are joined, since long ones are cheaper to analyse.
    pub(crate) fn drain(&mut self, mut sink: impl FnMut(Block)) -> f64 {
        let mut waiting = self.headers.slots();
        let filled =
            (waiting as f64 / BLOCKS as f64).max(self.samples.slots() as f64 / SAMPLES as f64);
        while waiting > 0
            && let Ok(&first) = self.headers.peek()
        {
            let (mut frames, mut context) = (0, first.context);
            while waiting > 0
                && let Ok(&next) = self.headers.peek()
                && frames + next.frames <= MAX_FRAMES
                && (frames == 0 || next.continues(&first, frames as f64 / self.sample_rate))
            {
                for channel in &mut self.block[..next.channels] {
                    let popped =
                        self.samples.pop_entire_slice(&mut channel[frames..][..next.frames]);
                    popped.expect("samples go in before their header");
                }
                _ = self.headers.pop();
                context = Context { clock: first.context.clock, ..next.context };
                (frames, waiting) = (frames + next.frames, waiting - 1);
            }
            let channels =
                &self.block.each_ref().map(|channel| &channel[..frames])[..first.channels];
            sink(Block { lost_frames: first.lost_frames, channels, context });
        }
        filled
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Sends stereo whose samples are the frame numbers from `first` on.
    fn send(sender: &mut Sender, first: usize, frames: usize) {
        let mut left: Vec<f32> = (first..first + frames).map(|frame| frame as f32).collect();
        sender.send(&[&mut left.clone(), &mut left], Context::default());
    }

    #[test]
    fn blocks_are_joined_up_to_a_jump_of_the_transport() {
        let (mut sender, mut receiver) = ring(48_000.0);
        let tempo = swingscope_dsp::Tempo::new(120.0).unwrap();
        for quarters in [3.98, 3.99, 0.0, 0.01, 0.02] {
            let clock = Clock::Running(Position::new(tempo, quarters));
            sender.send(&[&mut [0.0; 240]], Context { clock, ..Context::default() });
        }
        let mut blocks = Vec::new();
        receiver.drain(|block| {
            blocks.push((block.context.clock.position().unwrap().quarters, block.channels[0].len()))
        });
        assert_eq!(blocks, [(3.98, 480), (0.0, 720)]);
    }

    #[test]
    fn a_stalled_worker_gets_a_counted_gap_and_never_spliced_audio() {
        for frames in [1, 500, 100_000] {
            let (mut sender, mut receiver) = ring(48_000.0);
            let (mut sent, mut next, mut gaps) = (0, 0, 0);
            for blocks in [SAMPLES / frames, 1] {
                for _ in 0..blocks {
                    send(&mut sender, sent, frames);
                    sent += frames;
                }
                receiver.drain(|block| {
                    gaps += usize::from(block.lost_frames > 0);
                    next += block.lost_frames as usize;
                    assert_eq!(
                        (block.channels[0][0], block.channels[1][0]),
                        (next as f32, next as f32)
                    );
                    next += block.channels[0].len();
                });
            }
            assert!(gaps > 0, "blocks of {frames}");
            assert_eq!(next, sent, "blocks of {frames}");
        }
    }
}
