//! What `cargo xtask train hits` needs of the detector.

use super::{FRAME_CELLS, cells::Cells, features::Features, network::Network};
pub use super::{
    features::FEATURES,
    weights::{LAYERS, LOOK_AHEAD, Layer, OUTPUTS, SOUNDS, WEIGHT_BITS},
};

/// A recording, as the network is told of it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Frames {
    /// The length of a frame. The first begins with the recording.
    pub frame_s: f64,
    /// The network's input for each frame.
    pub features: Vec<[f32; FEATURES]>,
    /// The level that each frame's features are measured from.
    pub peaks_db: Vec<f32>,
}

/// The frames of mono `audio`.
pub fn frames(audio: &[f32], sample_rate: f64) -> Frames {
    let (mut cells, mut state) = (Cells::new(sample_rate), Features::new());
    let frame_s = (FRAME_CELLS as usize * cells.cell_len()) as f64 / sample_rate;
    let mut frames = Frames { frame_s, features: Vec::new(), peaks_db: Vec::new() };
    let (mut done, mut cell) = (0, 0);
    while done < audio.len() {
        done += cells.push(&[audio], done..audio.len());
        while cell + FRAME_CELLS <= cells.end() {
            frames.features.push(state.of(&cells.mean(cell..cell + FRAME_CELLS)));
            frames.peaks_db.push(state.peak_db());
            cell += FRAME_CELLS;
        }
    }
    frames
}

/// What the embedded network makes of `features`.
pub fn infer(features: &[[f32; FEATURES]]) -> Vec<[f32; OUTPUTS]> {
    let (mut network, mut outputs) = (Network::new(), vec![[0.0; OUTPUTS]; features.len()]);
    for (features, outputs) in features.chunks(5).zip(outputs.chunks_mut(5)) {
        network.run(features, outputs);
    }
    outputs
}
