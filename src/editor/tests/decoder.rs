//! The viewer's decoder.

use egui::OutputCommand;

use super::*;

#[test]
fn a_mode_is_one_click_and_the_meter_tells_the_profile_from_overload_protection() {
    let mut rig = Rig::new("5.1");
    rig.set("receiver-profile none dialnorm -31");
    rig.click("Receiver: Line");
    // Together these fold to 7.7 dB over each.
    rig.play_tone(1.0, 1000.0, -3.0, &Speaker::ALL);
    rig.assert_says("Decoder gain: 0.0 dB by its profile, −");
    rig.set("receiver-profile film-standard");
    rig.play_tone(30.0, 1000.0, -16.0, &[Speaker::C]);
    rig.assert_says("by its profile, 0.0 dB against overload");
    assert!(!rig.says("gain: 0.0 dB"));
    rig.click("Receiver: Off");
    assert_eq!(rig.get("receiver"), "off");
}

#[test]
fn one_click_takes_dialnorm_from_the_dialogue_and_the_encoder_gets_it() {
    let mut rig = Rig::new("5.1");
    rig.set("side-chain dialogue");
    rig.go_to(Page::Setup);
    rig.click("Take dialnorm");
    assert_eq!(rig.get("dialnorm"), "-24 dB", "nothing has been measured");
    // A sine at 1 kHz on one channel reads 3 LU under its peak (BS.1770).
    rig.play_tone(20.0, 1000.0, -24.0, &[Speaker::C]);
    rig.click("Take dialnorm");
    rig.control("For E-AC-3").click();
    rig.0.step();
    let [OutputCommand::CopyText(options)] = &rig.0.output().platform_output.commands[..] else {
        panic!("nothing was copied")
    };
    assert!(options.contains("-dialnorm -27"), "{options}");
}
