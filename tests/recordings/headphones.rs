//! Music on headphones, against its stereo fold.

use std::iter::zip;
use std::process::Command;

use crate::audio::{Audio, delayed, stereo_tracks};

const KEMAR: &str = "/usr/share/libmysofa/default.sofa";

fn on_headphones(mix: &Audio, sofa: &str) -> Audio {
    let folder = tempfile::TempDir::new().unwrap();
    mix.save(&folder.path().join("mix.wav"));
    let set = format!("headphones = true\nsofa = '{sofa}'");
    std::fs::write(folder.path().join("set.toml"), set).unwrap();
    let words = "render mix.wav -o ears.wav --to source --monitor-file set.toml --quiet";
    let mut command = Command::new(crate::command::fold775());
    assert!(command.current_dir(&folder).args(words.split(' ')).status().unwrap().success());
    Audio::decode(&folder.path().join("ears.wav"), 2, 60)
}

#[test]
#[ignore = "needs ffmpeg, the recordings and libmysofa's KEMAR"]
fn music_on_headphones_is_within_1_5_lu_of_its_fold_unless_its_sides_cancel() {
    let mut in_phase = 0;
    for path in stereo_tracks().iter().step_by(8) {
        let stereo = Audio::decode(path, 2, 20).times(0.25);
        let late = |side: usize| delayed(&stereo.times(0.5).0[side], 1000);
        let silence = vec![0.0; stereo.frames()];
        let surround = [&stereo.0[..], &[silence.clone(), silence, late(0), late(1)]].concat();
        for mix in [&stereo, &Audio(surround)] {
            let fold = mix.folded();
            // What L and R have in opposite phase cancels at the ears, as it does in a room.
            let cancels = zip(&fold.0[0], &fold.0[1]).map(|(l, r)| l * r).sum::<f32>() < 0.0;
            in_phase += usize::from(!cancels);
            for sofa in ["", KEMAR] {
                let difference = on_headphones(mix, sofa).loudness().0 - fold.loudness().0;
                println!("{difference:+.2} LU: {} channels, {sofa:?}, {path:?}", mix.0.len());
                assert!(difference <= 1.5 && (cancels || difference >= -1.5));
            }
        }
    }
    assert!(in_phase >= 8);
}
