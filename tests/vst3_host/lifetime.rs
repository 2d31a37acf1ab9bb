//! Opening and closing leave nothing behind, in any order, and no fault reaches the host.

use std::rc::Rc;

use nice_plug::wrapper::vst3::vst3::Steinberg::FUnknown;
use nice_plug::wrapper::vst3::vst3::{Class, ComWrapper};

use crate::display::*;
use crate::frame::View;
use crate::host::Host;
use crate::signals::{noise, peak};

/// How many references there are to one of the host's objects.
fn references<T: Class>(object: &ComWrapper<T>) -> u32 {
    let unknown = object.as_com_ref::<FUnknown>().unwrap().as_ptr();
    // SAFETY: the object is alive, and ends with as many references as it had.
    unsafe {
        ((*(*unknown).vtbl).addRef)(unknown);
        ((*(*unknown).vtbl).release)(unknown)
    }
}

/// After a first opening, in which the graphics driver takes what it keeps for good.
fn resources_at_rest(desktop: &Rc<Desktop>) -> [usize; 2] {
    let _ = (View::opened(&Host::started(), desktop), desktop.settle());
    // The system takes a moment to forget a thread that has ended.
    std::thread::sleep(std::time::Duration::from_millis(200));
    resources()
}

#[track_caller]
fn assert_no_more_than(before: [usize; 2]) {
    wait_until("descriptors and threads are given back", || {
        resources().iter().zip(before).all(|(&now, before)| now <= before)
    });
}

fn assert_audio_goes_on(host: &Host) {
    assert!(peak(&host.run(&noise(6, 480), [])[0]) > 0.05);
}

#[test]
#[ignore = "needs Xvfb"]
fn two_hundred_openings_leave_nothing() {
    on_a_display(|| {
        let (host, desktop) = (Host::started(), Rc::new(Desktop::new()));
        let before = resources_at_rest(&desktop);
        for opening in 0..200 {
            let view = View::opened(&host, &desktop);
            // Drawing in software is what takes the time.
            if opening % 50 == 0 {
                desktop.settle();
            }
            assert!(view.remove());
            view.take_frame_away();
            assert!(view.frame.timers.borrow().is_empty() && references(&view.frame) == 1);
            assert_eq!(desktop.editor(), None);
        }
        assert_no_more_than(before);
        assert_audio_goes_on(&host);
    });
}

#[derive(Clone, Copy, Debug)]
enum Step {
    Remove,
    TakeFrameAway,
    ReleaseView,
    Terminate,
    ReleasePlugin,
}

/// Every merge of two sequences.
fn interleavings(left: &[Step], right: &[Step]) -> Vec<Vec<Step>> {
    let starting = |first: &[Step], other| {
        let rests = interleavings(&first[1..], other).into_iter();
        rests.map(|rest| [&first[..1], &rest].concat()).collect::<Vec<_>>()
    };
    if left.is_empty() || right.is_empty() {
        return vec![[left, right].concat()];
    }
    [starting(left, right), starting(right, left)].concat()
}

fn tear_down(desktop: &Rc<Desktop>, is_attached: bool, steps: &[Step]) {
    let host = Host::started();
    let view = if is_attached { View::opened(&host, desktop) } else { View::new(&host, desktop) };
    let (frame, handler) = (view.frame.clone(), host.handler.clone());
    let (mut host, mut view) = (Some(host), Some(view));
    for step in steps {
        match step {
            Step::Remove => assert_eq!(view.as_ref().unwrap().remove(), is_attached),
            Step::TakeFrameAway => view.as_ref().unwrap().take_frame_away(),
            Step::ReleaseView => view = None,
            Step::Terminate => host.as_ref().unwrap().terminate(),
            Step::ReleasePlugin => host = None,
        }
        if let Some(view) = &view {
            view.run_until("the loop has run", || true);
        }
    }
    assert!(frame.timers.borrow().is_empty(), "{steps:?}");
    assert_eq!([references(&frame), references(&handler)], [1, 1], "{steps:?}");
    assert_eq!(desktop.editor(), None, "{steps:?}");
}

#[test]
#[ignore = "needs Xvfb"]
fn the_view_and_the_plugin_may_go_in_any_order() {
    use Step::*;
    on_a_display(|| {
        let desktop = Rc::new(Desktop::new());
        let before = resources_at_rest(&desktop);
        let ends: [&[Step]; 5] = [
            &[Remove, TakeFrameAway, ReleaseView],
            &[TakeFrameAway, Remove, ReleaseView],
            &[Remove, ReleaseView],
            &[TakeFrameAway, ReleaseView],
            &[ReleaseView],
        ];
        for steps in ends.iter().flat_map(|end| interleavings(end, &[Terminate, ReleasePlugin])) {
            tear_down(&desktop, false, &steps);
            tear_down(&desktop, true, &steps);
        }
        assert_no_more_than(before);
    });
}

#[test]
#[ignore = "needs Xvfb"]
fn a_view_may_be_attached_again_and_beside_another() {
    on_a_display(|| {
        let host = Host::started();
        let (other, desktop) = (Rc::new(Desktop::new()), Rc::new(Desktop::new()));
        let (beside, view) = (View::opened(&host, &other), View::opened(&host, &desktop));
        assert!(!view.attach() && view.remove() && !view.remove());
        view.take_frame_away();
        assert!(view.attach());
        drop(beside);
        desktop.type_volume("-3", 1.0);
        assert_eq!(host.shown("volume"), "-3");
    });
}

#[test]
#[ignore = "needs Xvfb"]
fn closing_at_once_returns_on_a_busy_machine() {
    on_a_display(|| {
        let (host, desktop) = (Host::started(), Rc::new(Desktop::new()));
        on_a_busy_machine(|| (0..20).for_each(|_| drop(View::opened(&host, &desktop))));
        assert_eq!(desktop.editor(), None);
    });
}

#[test]
#[ignore = "needs Xvfb"]
fn the_host_may_destroy_its_window_first() {
    isolated(&[], || {
        let host = Host::started();
        for _ in 0..3 {
            let desktop = Rc::new(Desktop::new());
            let view = View::opened(&host, &desktop);
            desktop.settle();
            desktop.destroy();
            view.frame.is_resizable.set(false);
            view.set_scale(1.5);
            assert!(view.remove());
        }
        assert_audio_goes_on(&host);
    });
}

#[test]
#[ignore = "needs Xvfb"]
fn without_opengl_there_is_no_editor_and_the_log_says_why() {
    let log = isolated(&["-extension", "GLX"], || {
        // SAFETY: this process has no other thread that reads the environment.
        unsafe { std::env::set_var("__EGL_VENDOR_LIBRARY_FILENAMES", "/no/driver.json") };
        let (host, desktop) = (Host::started(), Rc::new(Desktop::new()));
        let view = View::new(&host, &desktop);
        assert!(!view.attach() && view.frame.timers.borrow().is_empty());
        assert_audio_goes_on(&host);
    });
    if let Some(log) = log {
        assert!(log.contains("the editor could not be opened with OpenGL: "), "{log}");
    }
}

#[cfg(feature = "editor-tests")]
#[test]
#[ignore = "needs Xvfb"]
fn a_panic_in_the_editor_is_logged_and_stops_nothing_else() {
    let log = isolated(&[], || {
        let (host, desktop) = (Host::started(), Rc::new(Desktop::new()));
        let load = |editor| {
            let fields = format!(r#""fields":{{"editor":"{editor}"}}"#);
            assert!(host.load(&format!(r#"{{"params":{{"dim":{{"bool":false}}}},{fields}}}"#)));
        };
        let view = View::opened(&host, &desktop);
        desktop.click(NO_CONTROL, 1.0);
        load("panic");
        let log =
            std::path::Path::new(&std::env::var("FOLD775_CONFIG").unwrap()).join("plugin.log");
        view.run_until("it has panicked", || log.exists());
        assert_eq!(desktop.press(&[SPACE]), [SPACE]);
        assert_audio_goes_on(&host);

        load("");
        assert!(view.remove() && view.attach());
        desktop.type_volume("-3", 1.0);
        assert_eq!(host.shown("volume"), "-3");
    });
    if let Some(log) = log {
        assert_eq!(log.matches("a test asked for this").count(), 1, "{log}");
    }
}
