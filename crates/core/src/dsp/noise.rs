//! Repeatable white noise.

const STEP: u64 = 0x9E37_79B9_7F4A_7C15;

/// SplitMix64. It is written out here because rendered files must never change with a dependency.
#[derive(Clone, Debug)]
pub struct Noise(u64);

impl Noise {
    /// Different seeds give unrelated noise.
    pub const fn new(seed: u64) -> Noise {
        Noise(scramble(seed))
    }

    /// The next sample, uniform from −1 to 1.
    #[inline]
    pub fn sample(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(STEP);
        (scramble(self.0) as i64 >> 11) as f64 / (1_u64 << 52) as f64
    }
}

/// The sample at `index` of a noise with a triangular density over ±1.
#[inline(always)]
pub fn triangular_noise(index: u64) -> f64 {
    let bits = scramble((index + 1).wrapping_mul(STEP));
    (f64::from(bits as i32) + f64::from((bits >> 32) as i32)) / (1_u64 << 32) as f64
}

#[inline(always)]
const fn scramble(mut bits: u64) -> u64 {
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    bits ^ (bits >> 31)
}
