//! A small convolutional network that tells speech from other sound, a frame at a time.
//!
//! `xtask/training` makes its weights. Sums have a fixed order and no fused multiply-add, so the
//! same features give the same bits on every CPU.

use std::sync::LazyLock;

use super::features::FEATURES;
use crate::analysis::filterbank::{BASS_DELAY, HOPS_PER_FRAME};

const HOP_WIDTH: usize = 32;
const WIDTH: usize = 48;
/// Each block sees its input now, and once and twice this many frames ago: 2.6 s in all.
const DILATIONS: [usize; 4] = [1, 2, 4, 8];
const HISTORY: usize = 32;

/// A verdict is on the frame this many before the newest, which is the one that is being judged.
const LOOK_AHEAD: usize = 3;
const _: () = assert!(LOOK_AHEAD == BASS_DELAY);

static LAYERS: LazyLock<Layers> = LazyLock::new(|| {
    let (words, _) = include_bytes!("../../../../../assets/speech/weights.bin").as_chunks();
    let values = &mut words.iter().copied().map(f32::from_le_bytes);
    let layers = Layers {
        hop: Layer::read(values, FEATURES),
        frame: Layer::read(values, HOPS_PER_FRAME * HOP_WIDTH),
        blocks: DILATIONS.map(|_| Layer::read(values, 3 * WIDTH)),
        verdict: Layer::read(values, WIDTH),
    };
    assert!(values.next().is_none(), "the weights are those of a larger model");
    layers
});

struct Layers {
    hop: Layer<HOP_WIDTH>,
    frame: Layer<WIDTH>,
    blocks: [Layer<WIDTH>; DILATIONS.len()],
    verdict: Layer<1>,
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

/// The network's memory of one signal.
pub(super) struct Model {
    hops: [[f32; HOP_WIDTH]; HOPS_PER_FRAME],
    /// The inputs of each block, in a ring.
    history: Box<[[[f32; WIDTH]; HISTORY]; DILATIONS.len()]>,
    now: usize,
}

impl Model {
    pub(super) fn new() -> Model {
        Model { hops: [[0.0; _]; _], history: Box::new([[[0.0; _]; _]; _]), now: 0 }
    }

    #[inline(always)]
    pub(super) fn add_hop(&mut self, features: &[f32; FEATURES]) {
        self.hops.copy_within(1.., 0);
        self.hops[HOPS_PER_FRAME - 1] = LAYERS.hop.rectified(features);
    }

    /// The probability of speech [`LOOK_AHEAD`] frames ago.
    #[inline(always)]
    pub(super) fn end_frame(&mut self) -> f32 {
        let layers = &*LAYERS;
        self.now = (self.now + 1) % HISTORY;
        let mut state = layers.frame.rectified(self.hops.as_flattened());
        for (index, dilation) in DILATIONS.into_iter().enumerate() {
            let history = &mut self.history[index];
            history[self.now] = state;
            let ago = |frames: usize| history[(self.now + HISTORY - frames) % HISTORY];
            let taps = [state, ago(dilation), ago(2 * dilation)];
            let changes = layers.blocks[index].rectified(taps.as_flattened());
            state.iter_mut().zip(changes).for_each(|(state, change)| *state += change);
        }
        1.0 / (1.0 + libm::expf(-layers.verdict.sums(&state)[0]))
    }
}
