//! A calibration from the first click to its proposal, with the outputs wired back to the side-chain.

use bs775_core::monitor_set::MonitorSet;

use super::fit::faults;
use super::*;

fn ready() -> Rig {
    let mut rig = Rig::new("5.1");
    rig.set("room 2.1 side-chain microphone");
    rig.go_to(Page::Calibrate);
    rig
}

fn peak(channel: &[f64]) -> f64 {
    channel.iter().fold(0.0, |peak, sample| sample.abs().max(peak))
}

#[test]
fn a_measured_room_gets_its_correction() {
    let mut rig = ready();
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("c.toml"), "room = 4").unwrap();
    rig.shared.sets.use_folder(folder.path().into());
    rig.microphone_gains = vec![1.0, 0.5, 0.0, 2.0];
    rig.click("Measure");
    let output = rig.play(13.5, |_, _| 0.0);
    // It starts at −42 dBFS, on the room's three loudspeakers only.
    for (channel, expected) in output.iter().zip([1.0, 1.0, 0.0, 1.0, 0.0, 0.0]) {
        assert!((peak(channel) - expected * db_to_gain(-42.0)).abs() < 1e-5);
    }
    // The subwoofer is 9 dB over the mean of L and R, on top of the LFE's 10 dB. Its low-pass
    // takes 0.2 dB of that band.
    rig.draw_until("the result", |rig| rig.says("and will be +10.0 dB"));
    assert!(rig.says("in band was +18.9") || rig.says("in band was +18.8"), "{:#?}", rig.texts());
    assert_eq!(faults(&rig), Vec::<String>::new());

    rig.click("Save as set B");
    let saved = || MonitorSet::read(&folder.path().join("b.toml"));
    rig.draw_until("the set's file", |_| saved().is_ok());
    let trim_db = saved().unwrap().settings.get(Setting::Trim(Speaker::L));
    assert!((trim_db + 6.02).abs() < 0.02, "{trim_db}");
    // It asks before it replaces a set, also one that cannot be read.
    for button in ["Save as set B", "Save as set C"] {
        rig.click(button);
        rig.click("Keep");
    }
}

#[test]
fn a_missing_loudspeaker_is_named_and_nothing_can_be_saved() {
    let mut rig = ready();
    rig.microphone_gains = vec![1.0, 0.0, 0.0, 1.0];
    rig.click("Measure");
    rig.play(13.5, |_, _| 0.0);
    rig.draw_until("the refusal", |rig| rig.says("nothing was heard from R;"));
    assert!(!rig.says("in band"));
}

#[test]
fn every_way_to_stop_silences_the_sweep_at_once() {
    let stops: [fn(&mut Rig); 5] = [
        |rig| rig.click("Stop the sweeps"),
        |rig| {
            rig.0.key_press(Key::Escape);
            rig.draw();
        },
        |rig| rig.set("mute on"),
        |rig| rig.go_to(Page::Monitor),
        |rig| rig.app = None,
    ];
    for (way, stop) in stops.into_iter().enumerate() {
        let mut rig = ready();
        rig.click("Measure");
        assert!(peak(&rig.play(1.5, |_, _| 0.0)[0]) > 0.005, "{way}");
        stop(&mut rig);
        let after = rig.play(0.1, |_, _| 0.0);
        assert_eq!(peak(&after[0][960..]), 0.0, "{way}");
    }
}
