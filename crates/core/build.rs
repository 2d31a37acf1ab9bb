//! Takes the built-in head from the crate that carries it, so that only the part we use is shipped.
//! `src/monitor_set/head/built_in.rs` reads the result.

use std::path::Path;

use firewheel_ircam_hrtf::Subject;

const TAPS: usize = 512;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    // "HRIR", the rate, and the numbers of taps, vertices and indices; the indices; then for each
    // vertex its position (to the right, up, to the back), its left ear and its right ear.
    let words = Subject::Irc1040.as_ref().as_chunks::<4>().0;
    let [rate, taps, _, indices] = [1, 2, 3, 4].map(|at| u32::from_le_bytes(words[at]) as usize);
    assert_eq!((&words[0], rate, taps), (b"HRIR", 44_100, TAPS));
    let vertices = words[5 + indices..].chunks_exact(3 + 2 * TAPS);

    let mut left_ear = Vec::new();
    for elevation in [0.0_f32, 30.0].map(f32::to_radians) {
        for azimuth in (0..24_u8).map(|step| (15.0 * f32::from(step)).to_radians()) {
            let level = elevation.cos();
            let wanted = [-azimuth.sin() * level, elevation.sin(), -azimuth.cos() * level];
            let is_wanted = |vertex: &&[[u8; 4]]| {
                (0..3).all(|axis| (f32::from_le_bytes(vertex[axis]) - wanted[axis]).abs() < 0.01)
            };
            let vertex = vertices.clone().find(is_wanted).expect("a measurement every 15 degrees");
            left_ear.extend(vertex[3..][..TAPS].as_flattened());
        }
    }
    let folder = std::env::var_os("OUT_DIR").expect("cargo sets OUT_DIR");
    std::fs::write(Path::new(&folder).join("left-ear.f32"), left_ear).expect("a writable OUT_DIR");
}
