//! `fold775 state`. tests/hosts loads its files in a host.

use serde_json::{Value, json};

use crate::support::Folder;

#[test]
fn the_file_is_a_vst3_preset_with_every_setting() {
    let folder = Folder::new();
    folder.run("state --preset music --centre 0.6 --to mono --dim -o a.vstpreset").succeeds();
    let bytes = folder.bytes("a.vstpreset");
    let number = |at: usize| u64::from_le_bytes(bytes[at..at + 8].try_into().unwrap()) as usize;
    let list = number(40);
    assert_eq!(&bytes[..8], b"VST3\x01\0\0\0");
    assert_eq!(&bytes[list..list + 12], b"List\x01\0\0\0Comp");

    let state: Value =
        serde_json::from_slice(&bytes[number(list + 12)..][..number(list + 20)]).unwrap();
    let params = state["params"].as_object().unwrap();
    assert_eq!(params.len(), bs775::Setting::all().count());
    assert_eq!(params["centre"], json!({ "f32": 0.6 }));
    assert_eq!(params["lfe-gain"], json!({ "f32": 0.0 }));
    assert_eq!(params["dim"], json!({ "bool": true }));
}

#[test]
fn nothing_is_overwritten_and_a_signal_that_will_not_sound_is_warned_of() {
    let folder = Folder::new();
    folder.write("mine.toml", "centre = 0.5");
    folder.refuses("state -o mine.toml", &["mine.toml", "--force"]);
    folder.refuses("state --preset mine.toml -o mine.toml --force", &["mine.toml"]);
    folder.run("state --signal pink -o a.vstpreset").succeeds().says(&["never starts"]);
}
