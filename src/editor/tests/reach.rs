//! Every setting has a control, with a role, a name and help, that sets it within a gesture.

use egui::Role;

use super::*;

/// Works the control for `setting` in the present view, if it has one.
fn work(rig: &mut Rig, setting: Setting) -> bool {
    let (name, option) = (setting.name(), format!("{}: ", setting.name()));
    let is_unchosen = |node: &Node| node.accesskit_node().toggled() == Some(false.into());
    let labelled = |node: &Node, test: &dyn Fn(&str) -> bool| {
        node.accesskit_node().label().is_some_and(|it| test(&it))
    };
    let found = rig.0.root().children_recursive().find(|node| {
        labelled(node, &|label| label == name)
            || (is_unchosen(node) && labelled(node, &|label| label.starts_with(&option)))
    });
    let Some(control) = found else { return false };
    let description = control.accesskit_node().description().unwrap_or_default();
    assert!(!description.is_empty(), "{name} has no help");

    match control.accesskit_node().role() {
        Role::Slider => {
            let (min, max) = setting.range();
            control.set_value_accesskit(min + 0.375 * (max - min));
        }
        Role::Switch | Role::RadioButton => control.click_accesskit(),
        Role::ComboBox => {
            control.click_accesskit();
            rig.draw();
            if let Some(more) = rig.0.query_by_label_contains("More formats") {
                more.click_accesskit();
                rig.draw();
            }
            let item = format!("{name} list: ");
            let items: Vec<_> = rig.0.query_all_by_label_contains(&item).collect();
            assert_eq!(items.len(), setting.range().1 as usize + 1, "{name} lists every value");
            items.into_iter().find(is_unchosen).unwrap().click_accesskit();
        }
        role => panic!("{name} has the role {role:?}"),
    }
    rig.0.run_steps(2);
    true
}

#[test]
fn every_setting_is_reachable() {
    // An empty set has no button, so the tests of sets reach `monitor`.
    let mut unreached: Vec<_> = Setting::all().filter(|&it| it != Setting::Monitor).collect();
    // Between them these have every speaker.
    for bus in ["9.1.6", "sdds", "6.1"] {
        let mut rig = Rig::new(bus);
        rig.set("bounce everything");
        for view in all_pages() {
            rig.go_to(view);
            unreached.retain(|&setting| {
                if !work(&mut rig, setting) {
                    return true;
                }
                let value = rig.shared.settings().get(setting);
                assert_ne!(value, setting.default(), "{}", setting.name());
                let mut told = rig.take_told();
                told.retain(|told| *told != Told::Restart);
                let [Told::Begin(begun), Told::Set(set, sent), Told::End(ended)] = told[..] else {
                    panic!("{}: {told:?}", setting.name())
                };
                assert_eq!([begun, set, ended], [setting; 3]);
                assert!(
                    (f64::from(sent) - value).abs() <= 1e-4 * value.abs(),
                    "{sent} for {value}"
                );
                rig.automate(setting.id(), &setting.text(setting.default()));
                rig.0.step();
                false
            });
        }
    }
    assert_eq!(unreached, []);
}
