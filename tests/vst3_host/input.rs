//! Who gets the keys, and how the host hears of an edit.

use std::rc::Rc;
use std::thread;
use std::time::Duration;

use crate::display::*;
use crate::frame::View;
use crate::host::{Call, Host};

const Z: u32 = b'z' as u32;

#[test]
#[ignore = "needs Xvfb"]
fn the_host_gets_every_key_that_the_editor_has_no_use_for() {
    on_a_display(|| {
        let (host, desktop) = (Host::started(), Rc::new(Desktop::new()));
        let _view = View::opened(&host, &desktop);
        desktop.click(NO_CONTROL, 1.0);
        for keys in [&[SPACE][..], &[ENTER], &[ESCAPE], &[CONTROL, Z]] {
            assert_eq!(desktop.press(keys), keys);
        }

        assert!(desktop.type_volume("-6 ", 1.0).is_empty(), "while text is typed");
        assert_eq!(host.shown("volume"), "-6");
        assert_eq!(desktop.press(&[SPACE]), [SPACE]);

        assert_eq!(desktop.press(&[CONTROL, Z]), [CONTROL], "there is something to undo");
        assert_eq!(host.shown("volume"), "0");

        for key in [TAB, SPACE, ESCAPE] {
            assert!(desktop.press(&[key]).is_empty(), "a control is reached by Tab, and left");
        }
        assert_eq!(desktop.press(&[SPACE]), [SPACE]);
    });
}

#[test]
#[ignore = "needs Xvfb"]
fn edits_come_on_the_hosts_thread_and_none_is_lost_in_closing() {
    on_a_display(|| {
        let (host, desktop) = (Host::started(), Rc::new(Desktop::new()));
        // Or the window's own choice would be the first edit.
        assert!(host.load(r#"{"params": {"bounce": {"i32": 1}}}"#));
        let (view, volume) = (View::opened(&host, &desktop), host.parameter("volume"));
        let calls = || host.handler.0.lock().unwrap().clone();
        // The volume runs from -80 to 0 dB.
        let gesture =
            |value| [Call::Begin(volume), Call::Perform(volume, value), Call::End(volume)];

        desktop.type_volume("-20", 1.0);
        assert_eq!(calls(), [], "the host's loop has not run");
        view.run_until("the host hears of it", || calls().len() == 3);
        desktop.type_volume("-40", 1.0);
        assert!(view.remove());

        let expected = [gesture(0.75), gesture(0.5)].concat();
        let here = thread::current().id();
        assert_eq!(calls(), expected.into_iter().map(|call| (call, here)).collect::<Vec<_>>());
    });
}

#[test]
#[ignore = "needs Xvfb"]
fn a_frame_is_drawn_for_a_change_and_none_at_rest_or_while_hidden() {
    on_a_display(|| {
        let (host, desktop) = (Host::started(), Rc::new(Desktop::new()));
        let _view = View::opened(&host, &desktop);
        let pause = || thread::sleep(Duration::from_secs(1));
        let dim =
            |is_on: bool| host.load(&format!(r#"{{"params": {{"dim": {{"bool": {is_on}}}}}}}"#));
        desktop.settle();
        wait_until("it rests", || desktop.count_frames(pause) == 0);
        let mut is_dimmed = false;
        let mut frames_for_a_change = || {
            is_dimmed = !is_dimmed;
            desktop.count_frames(|| {
                assert!(dim(is_dimmed));
                pause();
            })
        };
        wait_until("a change is drawn", || frames_for_a_change() > 0);
        desktop.screen.hide_all();
        wait_until("it rests", || desktop.count_frames(pause) == 0);
        assert_eq!(frames_for_a_change(), 0);
        desktop.show();
        desktop.type_volume("-6", 1.0);
        assert_eq!(host.shown("volume"), "-6");
    });
}
