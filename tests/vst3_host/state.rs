//! Saving and loading a project. The CLAP host has the cases that do not depend on the format.

use crate::host::Host;
use crate::released_project;
use crate::signals::{peak, silence};
use crate::streams::Point;

#[test]
fn a_project_of_the_first_release_sounds_as_it_should() {
    released_project::check(|is_offline, input| {
        let mut host = Host::started();
        assert!(host.load(released_project::STATE));
        host.is_offline = is_offline;
        host.run(input, [])
    });
}

#[test]
fn a_state_comes_back_as_it_was_saved_and_another_plugins_is_refused() {
    let (saved, loaded) = (Host::started(), Host::started());
    saved.run(&silence(6, 64), [saved.typed("volume", "-40"), saved.typed("room", "5.1")]);
    assert!(loaded.load(&saved.save()));
    assert!(!loaded.load(r#"{"version":"1.2.0","params":{"gain":{"f32":0.5}},"fields":{}}"#));
    assert!(!loaded.load(""));
    assert_eq!(loaded.save(), saved.save());
    assert_eq!([loaded.shown("volume"), loaded.shown("room")], ["-40", "3/2.1"]);
}

#[test]
fn a_loaded_generator_is_silent_however_often_the_host_repeats_its_values() {
    let host = Host::started();
    assert!(host.load(released_project::STATE));
    let is_silent =
        |points: Vec<Point>| peak(host.run(&silence(6, 4800), points).iter().flatten()) == 0.0;
    for _ in 0..3 {
        assert!(is_silent(host.parameters().map(|it| Point(it.id, host.value(it.id))).collect()));
    }
    assert!(!is_silent(vec![host.typed("signal", "pink")]));
}
