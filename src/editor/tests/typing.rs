//! What becomes of a number that is typed and then left without Enter.

use bs775_core::monitor_set::Slot;

use super::*;

fn begin_typing(rig: &mut Rig, text: &str) {
    rig.go_to(Page::Room);
    rig.click("Trim C");
    rig.0.key_press_modifiers(Modifiers::COMMAND, Key::A);
    rig.0.event(Event::Text(text.into()));
    rig.draw();
}

#[test]
fn a_click_on_another_view_enters_the_number_at_once() {
    let mut rig = Rig::new("5.1");
    begin_typing(&mut rig, "-6");
    rig.go_to(Page::Monitor);
    assert_eq!(rig.get("trim-c"), "-6 dB");
}

#[test]
fn a_number_whose_field_has_gone_is_not_entered_when_it_returns() {
    let mut rig = Rig::new("5.1");
    begin_typing(&mut rig, "20");
    rig.load_editor_state(r#"{"view": "analysis"}"#);
    rig.draw();
    rig.go_to(Page::Room);
    assert_eq!(rig.get("trim-c"), "0 dB");
}

#[test]
fn a_number_typed_for_one_set_never_goes_to_another() {
    let (mut rig, _folder) =
        Rig::with_sets("5.1", &[("a.toml", "room = '5.1'"), ("b.toml", "room = '5.1'")]);
    rig.set("monitor a");
    begin_typing(&mut rig, "20");
    rig.click("Monitor: B");
    assert_eq!(rig.get("monitor"), "b");
    let sets = rig.shared.sets.shown();
    assert_eq!(sets[Slot::ALL[1]].set().unwrap().settings.get(Setting::Trim(Speaker::C)), 0.0);
}
