//! Convolves several inputs into two outputs, with no latency.
//!
//! Time is cut into blocks of 64 frames of the convolver's own count. What earlier blocks add to
//! the present one is worked out from their spectra as it begins; what it adds to itself is
//! convolved directly. So the samples do not depend on how the caller divides the stream.

use std::sync::Arc;

use fearless_simd::{Level, dispatch, prelude::*};
use fearless_simd_macros::simd;

use super::block_transform::{BLOCK, Block, BlockTransform, Spectrum};
use super::narrow;

/// The frames that the direct part works out together.
const RUN: usize = 32;
/// What a run takes of the narrowest vectors. Wider ones leave some unused.
const MOST_VECTORS: usize = RUN / 4;
/// Samples and taps under this are silence, so that no product is denormal.
const SMALLEST: f32 = 1e-12;

/// One input's impulse responses at the two outputs, ready to use.
pub struct StereoResponse {
    first_taps: [[f32; 2]; BLOCK],
    /// What a block adds to each later one.
    partitions: Box<[[Spectrum; 2]]>,
}

impl StereoResponse {
    pub fn new(responses: [&[f64]; 2]) -> StereoResponse {
        let block = |side: usize, number: usize| {
            let mut taps = [0.0; BLOCK];
            narrow(responses[side].get(number * BLOCK..).unwrap_or_default(), &mut taps, SMALLEST);
            taps
        };
        let transform = BlockTransform::new();
        let partition = |number: usize| {
            [0, 1].map(|side| {
                let mut spectrum = Spectrum::ZERO;
                let halves = [number, number + 1]
                    .map(|number| block(side, number).map(|tap| tap / BLOCK as f32));
                dispatch!(Level::new(), simd => transform.forward(simd, halves.each_ref(), &mut spectrum));
                spectrum
            })
        };
        let length = responses[0].len().max(responses[1].len()).max(2);
        let first = [block(0, 0), block(1, 0)];
        StereoResponse {
            first_taps: std::array::from_fn(|tap| [first[0][tap], first[1][tap]]),
            partitions: (0..(length - 1).div_ceil(BLOCK)).map(partition).collect(),
        }
    }
}

struct Input {
    /// A run of silence, then the present block as far as it has come.
    samples: [f32; RUN + BLOCK],
    /// A ring of the spectra of past blocks, in which the older ones follow `newest`.
    spectra: Box<[Spectrum]>,
    newest: usize,
    /// How many of the past blocks count: those since the last rest.
    known: usize,
    /// How many more blocks it sounds for if it stays silent.
    blocks_left: usize,
    is_fed: bool,
}

pub(crate) struct Convolver {
    simd: Level,
    transform: BlockTransform,
    responses: Arc<[StereoResponse]>,
    inputs: Box<[Input]>,
    /// What the earlier blocks add to the present one.
    earlier: [Block; 2],
    position: usize,
}

impl Convolver {
    /// It has an input for each of `responses`.
    pub fn new(simd: Level, responses: Arc<[StereoResponse]>) -> Convolver {
        let input = |response: &StereoResponse| Input {
            samples: [0.0; RUN + BLOCK],
            spectra: vec![Spectrum::ZERO; response.partitions.len()].into(),
            newest: 0,
            known: 0,
            blocks_left: 0,
            is_fed: false,
        };
        Convolver {
            simd,
            transform: BlockTransform::new(),
            inputs: responses.iter().map(input).collect(),
            responses,
            earlier: [[0.0; BLOCK]; 2],
            position: 0,
        }
    }

    /// Adds the result to `outputs`. Each of `inputs` has its number, and is as long as they are.
    pub fn process(&mut self, inputs: &[(usize, &[f64])], outputs: [&mut [f64]; 2]) {
        dispatch!(self.simd, simd => convolve(simd, self, inputs, outputs));
    }

    /// Whether all that it was given has rung out.
    pub fn is_silent(&self) -> bool {
        self.inputs
            .iter()
            .all(|input| input.blocks_left == 0 && input.samples == [0.0; RUN + BLOCK])
    }

    pub fn clear(&mut self) {
        for input in &mut self.inputs {
            input.samples.fill(0.0);
            (input.known, input.blocks_left, input.is_fed) = (0, 0, false);
        }
        (self.earlier, self.position) = ([[0.0; BLOCK]; 2], 0);
    }
}

#[simd]
fn convolve<S: Simd>(
    simd: S,
    convolver: &mut Convolver,
    inputs: &[(usize, &[f64])],
    mut outputs: [&mut [f64]; 2],
) {
    let (frames, mut done) = (outputs[0].len(), 0);
    while done < frames {
        let position = convolver.position;
        let count = (RUN - position % RUN).min(frames - done);
        for &(number, samples) in inputs {
            let input = &mut convolver.inputs[number];
            narrow(&samples[done..][..count], &mut input.samples[RUN + position..], SMALLEST);
            input.is_fed = true;
        }
        let run = direct_part(simd, convolver, position / RUN * RUN);
        for (output, run) in outputs.iter_mut().zip(&run) {
            let pairs = output[done..][..count].iter_mut().zip(&run[position % RUN..]);
            // Adding zero turns −0, which depends on the inputs that were skipped, into 0.
            pairs.for_each(|(output, &sample)| *output += f64::from(sample + 0.0));
        }
        (done, convolver.position) = (done + count, (position + count) % BLOCK);
        if convolver.position == 0 {
            finish_block(simd, convolver);
        }
    }
}

/// The run of output that starts at `start`. Samples that have not come yet are zero, and reach
/// only frames that have not come either.
#[inline(always)]
fn direct_part<S: Simd>(simd: S, convolver: &Convolver, start: usize) -> [[f32; RUN]; 2] {
    let width = S::f32s::LEN;
    let mut sums = [[S::f32s::splat(simd, 0.0); MOST_VECTORS]; 2];
    for (sums, earlier) in sums.iter_mut().zip(&convolver.earlier) {
        for (sum, earlier) in sums.iter_mut().zip(earlier[start..][..RUN].chunks_exact(width)) {
            *sum = S::f32s::from_slice(simd, earlier);
        }
    }
    for (input, response) in convolver.inputs.iter().zip(&*convolver.responses) {
        if !input.is_fed {
            continue;
        }
        let (taps, samples) = (response.first_taps.as_chunks().0, &input.samples);
        for (step, taps) in taps.iter().enumerate().take(start / 8 + 1) {
            add_taps::<S, 0>(simd, &mut sums, taps, &samples[RUN + start - 8 * step - 7..]);
        }
        // The later a tap, the more of the run lies before the block's start, and is left out.
        add_taps::<S, 8>(simd, &mut sums, &taps[start / 8 + 1], &samples[RUN - 15..]);
        add_taps::<S, 16>(simd, &mut sums, &taps[start / 8 + 2], &samples[RUN - 23..]);
        add_taps::<S, 24>(simd, &mut sums, &taps[start / 8 + 3], &samples[RUN - 31..]);
    }
    let mut run = [[0.0; RUN]; 2];
    for (run, sums) in run.iter_mut().zip(&sums) {
        for (place, sum) in run.chunks_exact_mut(width).zip(sums) {
            sum.store_slice(place);
        }
    }
    run
}

/// Adds eight taps to the frames from `FIRST` on. `samples` starts where the last tap reads.
#[inline(always)]
fn add_taps<S: Simd, const FIRST: usize>(
    simd: S,
    sums: &mut [[S::f32s; MOST_VECTORS]; 2],
    taps: &[[f32; 2]; 8],
    samples: &[f32],
) {
    let Some(samples) = samples.first_chunk::<{ RUN + 7 }>() else { return };
    let width = S::f32s::LEN;
    for (age, &[left, right]) in taps.iter().enumerate() {
        for vector in FIRST / width..RUN / width {
            let samples = S::f32s::from_slice(simd, &samples[7 - age + vector * width..][..width]);
            sums[0][vector] += samples * left;
            sums[1][vector] += samples * right;
        }
    }
}

#[inline(always)]
fn finish_block<S: Simd>(simd: S, convolver: &mut Convolver) {
    let mut sums = [Spectrum::ZERO; 2];
    for (input, response) in convolver.inputs.iter_mut().zip(&*convolver.responses) {
        let Some(block) = input.samples.last_chunk_mut::<BLOCK>() else { continue };
        let was_fed = std::mem::take(&mut input.is_fed);
        let sounds = was_fed && block.iter().any(|&sample| sample != 0.0);
        let length = input.spectra.len();
        input.blocks_left = if sounds { length } else { input.blocks_left.saturating_sub(1) };
        if input.blocks_left == 0 {
            input.known = 0;
            continue;
        }
        input.newest = input.newest.checked_sub(1).unwrap_or(length - 1);
        input.known = length.min(input.known + 1);
        convolver.transform.forward(simd, [block, &[0.0; BLOCK]], &mut input.spectra[input.newest]);
        block.fill(0.0);

        let (older, newer) = input.spectra.split_at(input.newest);
        let (early, late) =
            response.partitions[..input.known].split_at(input.known.min(newer.len()));
        add_products(simd, &mut sums, newer, early);
        add_products(simd, &mut sums, older, late);
    }
    for (sum, earlier) in sums.iter().zip(&mut convolver.earlier) {
        convolver.transform.second_half(simd, sum, earlier);
    }
}

/// Adds each past block times its partition. A vector of each sum stays in a register meanwhile.
#[inline(always)]
fn add_products<S: Simd>(
    simd: S,
    sums: &mut [Spectrum; 2],
    pasts: &[Spectrum],
    partitions: &[[Spectrum; 2]],
) {
    for part in 0..BLOCK / S::f32s::LEN {
        let mut kept = [sums[0].vector(simd, part), sums[1].vector(simd, part)];
        for (past, partition) in pasts.iter().zip(partitions) {
            let past = past.vector(simd, part);
            for (sum, filter) in kept.iter_mut().zip(partition) {
                let filter = filter.vector(simd, part);
                sum.0 += past.0 * filter.0 - past.1 * filter.1;
                sum.1 += past.0 * filter.1 + past.1 * filter.0;
            }
        }
        for (sum, (re, im)) in sums.iter_mut().zip(&kept) {
            re.store_slice(&mut sum.re[part * S::f32s::LEN..][..S::f32s::LEN]);
            im.store_slice(&mut sum.im[part * S::f32s::LEN..][..S::f32s::LEN]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::noise;

    const FRAMES: usize = 3000;

    fn convolved(
        simd: Level,
        taps: &[[Vec<f64>; 2]],
        inputs: &[Vec<f64>],
        block: usize,
    ) -> [Vec<f64>; 2] {
        let responses = taps.iter().map(|[left, right]| StereoResponse::new([left, right]));
        let mut convolver = Convolver::new(simd, responses.collect());
        let [mut left, mut right] = [vec![0.0; FRAMES], vec![0.0; FRAMES]];
        for start in (0..FRAMES).step_by(block) {
            let run = start..FRAMES.min(start + block);
            let parts = inputs.iter().map(|input| &input[run.clone()]).enumerate();
            let sounding: Vec<_> =
                parts.filter(|(_, part)| part.iter().any(|&x| x != 0.0)).collect();
            convolver.process(&sounding, [&mut left[run.clone()], &mut right[run]]);
        }
        assert!(convolver.is_silent());
        [left, right]
    }

    #[test]
    fn it_is_plain_convolution_whatever_the_blocks_and_the_cpu() {
        let lengths = [1, 63, 64, 65, 66, 129, 557];
        let taps =
            lengths.map(|length| [0, 1000].map(|seed| noise(seed + length as u64, 0.1, length)));
        let inputs = lengths.map(|seed| {
            let mut input = noise(2000 + seed as u64, 0.5, FRAMES);
            input[300 + seed..1500].fill(0.0);
            input[2200..].fill(0.0);
            input
        });
        let found = convolved(Level::new(), &taps, &inputs, 256);
        for (side, found) in found.iter().enumerate() {
            for (frame, found) in found.iter().enumerate() {
                let products = taps.iter().zip(&inputs).flat_map(|(taps, input)| {
                    taps[side].iter().zip(input[..=frame].iter().rev()).map(|(tap, x)| tap * x)
                });
                assert!((found - products.sum::<f64>()).abs() < 2e-6, "frame {frame}");
            }
        }
        let bits =
            |sides: &[Vec<f64>; 2]| sides.concat().iter().map(|x| x.to_bits()).collect::<Vec<_>>();
        for (simd, block) in [(Level::new(), 1), (Level::new(), 47), (Level::fallback(), 64)] {
            assert!(bits(&convolved(simd, &taps, &inputs, block)) == bits(&found), "{block}");
        }
    }
}
