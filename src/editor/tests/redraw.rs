//! When a frame is due.

use super::*;

/// What a frame would put on the screen.
fn picture(rig: &mut Rig) -> Vec<egui::epaint::ClippedShape> {
    rig.0.run_steps(2);
    rig.0.output().shapes.clone()
}

#[test]
fn whatever_changes_a_page_asks_for_a_frame() {
    let sound = |speaker, time: f64| 0.3 * (TAU * 50.0 * time + speaker as usize as f64).sin();
    for page in all_pages() {
        let mut rig = Rig::new("5.1");
        rig.set("room bus listen source receiver rf drc 50");
        rig.go_to(page);
        rig.restart();
        for (seconds, gain) in [(0.5, 0.1), (0.5, 1.0), (0.5, 5.0), (1.0, 0.0)] {
            let before = picture(&mut rig);
            assert!(!rig.poll(), "{page:?} has just been drawn");
            rig.play(seconds, |speaker, time| gain * sound(speaker, time));
            assert!(rig.poll() || picture(&mut rig) == before, "{page:?} at {gain}");
        }
        picture(&mut rig);
        rig.automate("volume", "-3");
        assert!(rig.poll(), "{page:?} after automation");
    }
}

#[test]
fn a_page_with_no_meter_needs_no_frame_for_the_audio() {
    let mut rig = Rig::new("5.1");
    rig.go_to(Page::Sets);
    rig.play_tone(0.5, 1000.0, -30.0, &[Speaker::C]);
    rig.play(0.5, |_, _| 0.0);
    assert!(!rig.poll());
}
