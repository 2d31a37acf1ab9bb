//! Two small convolutional networks that tell speech from other sound, a frame at a time. They make
//! different mistakes, so the verdict is their mean.
//!
//! `xtask/training` makes their weights. Sums have a fixed order and no fused multiply-add, so the
//! same features give the same bits on every CPU.

use std::iter::zip;
use std::sync::LazyLock;

use super::features::FEATURES;
use crate::analysis::filterbank::{BASS_DELAY, HOPS_PER_FRAME};

const NETWORKS: usize = 2;
const HOP_WIDTH: usize = 32;
const WIDTH: usize = 48;
/// Each block sees its input now, and once and twice this many frames ago: 5.3 s in all.
const DILATIONS: [usize; 5] = [1, 2, 4, 8, 16];
const HISTORY: usize = 64;

/// Each verdict is on the frame this many before the newest. The prompt one is on the frame that is
/// being judged. The late one has heard how the sound goes on, and is more often right.
pub(super) const LOOK_AHEADS: [usize; 2] = [3, 14];
const _: () = assert!(LOOK_AHEADS[0] == BASS_DELAY);

static LAYERS: LazyLock<[Layers; NETWORKS]> = LazyLock::new(|| {
    let (words, _) = include_bytes!("../../../../../assets/speech/weights.bin").as_chunks();
    let values = &mut words.iter().copied().map(f32::from_le_bytes);
    let layers = [(); NETWORKS].map(|()| Layers {
        hop: Layer::read(values, FEATURES),
        motion: Layer::read(values, 3 * HOP_WIDTH),
        blocks: DILATIONS.map(|_| Layer::read(values, 3 * WIDTH)),
        verdict: Layer::read(values, WIDTH),
    });
    assert!(values.next().is_none(), "the weights are those of a larger model");
    layers
});

struct Layers {
    hop: Layer<HOP_WIDTH>,
    /// It sees three hops.
    motion: Layer<WIDTH>,
    blocks: [Layer<WIDTH>; DILATIONS.len()],
    verdict: Layer<{ LOOK_AHEADS.len() }>,
}

struct Layer<const OUTPUTS: usize> {
    biases: [f32; OUTPUTS],
    weights: Vec<[f32; OUTPUTS]>,
}

impl<const OUTPUTS: usize> Layer<OUTPUTS> {
    fn read(values: &mut impl Iterator<Item = f32>, inputs: usize) -> Self {
        let mut row = || [(); OUTPUTS].map(|()| values.next().expect("a weight for every input"));
        Layer { biases: row(), weights: (0..inputs).map(|_| row()).collect() }
    }

    #[inline(always)]
    fn sums(&self, inputs: &[f32]) -> [f32; OUTPUTS] {
        let mut sums = self.biases;
        for (weights, input) in self.weights.iter().zip(inputs) {
            for output in 0..OUTPUTS {
                sums[output] += weights[output] * input;
            }
        }
        sums
    }

    #[inline(always)]
    fn rectified(&self, inputs: &[f32]) -> [f32; OUTPUTS] {
        let mut sums = self.sums(inputs);
        sums.iter_mut().for_each(|sum| *sum = sum.max(0.0));
        sums
    }
}

/// The model's memory of one signal.
pub(super) struct Model([Network; NETWORKS]);

impl Model {
    pub(super) fn new() -> Model {
        Model([(); _].map(|()| Network::new()))
    }

    #[inline(always)]
    pub(super) fn add_hop(&mut self, features: &[f32; FEATURES]) {
        for (network, layers) in zip(&mut self.0, &*LAYERS) {
            network.add_hop(layers, features);
        }
    }

    /// The probability of speech for each of [`LOOK_AHEADS`].
    #[inline(always)]
    pub(super) fn end_frame(&mut self) -> [f32; 2] {
        let mut sums = [0.0; 2];
        for (network, layers) in zip(&mut self.0, &*LAYERS) {
            zip(&mut sums, network.end_frame(layers)).for_each(|(sum, logit)| *sum += logit);
        }
        sums.map(|sum| 1.0 / (1.0 + libm::expf(-sum / NETWORKS as f32)))
    }
}

struct Network {
    /// The newest first.
    hops: [[f32; HOP_WIDTH]; 3],
    /// The mean over its hops, which hardly depends on where the frame begins.
    frame: [f32; WIDTH],
    /// The inputs of each block, in a ring.
    history: Box<[[[f32; WIDTH]; HISTORY]; DILATIONS.len()]>,
    now: usize,
}

impl Network {
    fn new() -> Network {
        let history = Box::new([[[0.0; _]; _]; _]);
        Network { hops: [[0.0; _]; _], frame: [0.0; _], history, now: 0 }
    }

    #[inline(always)]
    fn add_hop(&mut self, layers: &Layers, features: &[f32; FEATURES]) {
        self.hops = [layers.hop.rectified(features), self.hops[0], self.hops[1]];
        let motion = layers.motion.rectified(self.hops.as_flattened());
        self.frame.iter_mut().zip(motion).for_each(|(sum, it)| *sum += it / HOPS_PER_FRAME as f32);
    }

    #[inline(always)]
    fn end_frame(&mut self, layers: &Layers) -> [f32; 2] {
        self.now = (self.now + 1) % HISTORY;
        let mut state = std::mem::replace(&mut self.frame, [0.0; _]);
        for (index, dilation) in DILATIONS.into_iter().enumerate() {
            let history = &mut self.history[index];
            history[self.now] = state;
            let ago = |frames: usize| history[(self.now + HISTORY - frames) % HISTORY];
            let taps = [state, ago(dilation), ago(2 * dilation)];
            let changes = layers.blocks[index].rectified(taps.as_flattened());
            state.iter_mut().zip(changes).for_each(|(state, change)| *state += change);
        }
        layers.verdict.sums(&state)
    }
}
