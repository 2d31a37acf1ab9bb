//! Runs the product's own feature code for `train.py`, which compiles this file with `rustc`.
//!
//! Takes the width of a bin in Hz and the bins in a spectrum as arguments. Reads power spectra and
//! writes features, both as little-endian `f32`.

#[path = "../../crates/measure/src/analysis/speech/features.rs"]
mod features;

use std::error::Error;
use std::io::{Read, Write, stdin, stdout};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [bin_hz, bins] = &arguments[..] else { return Err("usage: features BIN_HZ BINS".into()) };
    let mut bytes = Vec::new();
    stdin().read_to_end(&mut bytes)?;
    let powers: Vec<f32> = bytes.as_chunks().0.iter().copied().map(f32::from_le_bytes).collect();
    let mut features = features::Features::new(bin_hz.parse()?);
    let values = powers.chunks_exact(bins.parse()?).flat_map(|powers| features.next(powers));
    Ok(stdout().write_all(&values.flat_map(f32::to_le_bytes).collect::<Vec<_>>())?)
}
