//! The display's scale and the user's zoom: the plugin, the frame and the window agree on a size.

use std::rc::Rc;

use crate::display::{Desktop, USUAL, isolated, on_a_display, scaled};
use crate::frame::View;
use crate::host::Host;

/// Volume is in the top right corner, so it can be clicked only if the drawing has the scale too.
#[track_caller]
fn assert_drawn_at(scale: f64, host: &Host, view: &View, desktop: &Desktop) {
    let size = scaled(USUAL, scale);
    view.run_until("the sizes agree", || desktop.sizes() == [size; 2] && view.size() == size);
    let lower = host.shown("volume").parse::<i32>().unwrap() - 1;
    desktop.type_volume(&lower.to_string(), scale);
    assert_eq!(host.shown("volume"), lower.to_string());
    assert_eq!(desktop.sizes(), [size; 2]);
}

fn load_zoom(host: &Host, zoom: f64) {
    let editor = format!(r#""editor":"{{\"zoom\":{zoom}}}""#);
    assert!(
        host.load(&format!(r#"{{"params":{{"dim":{{"bool":false}}}},"fields":{{{editor}}}}}"#))
    );
}

#[test]
#[ignore = "needs Xvfb"]
fn the_hosts_scale_counts_before_and_after_attaching() {
    on_a_display(|| {
        let (host, desktop) = (Host::started(), Rc::new(Desktop::new()));
        let view = View::new(&host, &desktop);
        desktop.resize(view.size());
        assert!([f32::NAN, 0.0, -1.0, 100.0].iter().all(|&scale| !view.set_scale(scale)));
        assert!(view.set_scale(1.5));
        assert_eq!(view.size(), (1860, 990));
        assert!(view.attach());
        assert_drawn_at(1.5, &host, &view, &desktop);

        assert!(view.set_scale(1.0));
        assert_eq!(view.size(), USUAL);
        assert_drawn_at(1.0, &host, &view, &desktop);
    });
}

#[test]
#[ignore = "needs Xvfb"]
fn the_desktops_scale_counts_until_the_host_gives_one() {
    on_a_display(|| {
        let (host, desktop) = (Host::started(), Rc::new(Desktop::new()));
        desktop.set_dpi(144);
        let view = View::new(&host, &desktop);
        assert_eq!(view.size(), (1860, 990));
        desktop.resize(view.size());
        assert!(view.attach());
        assert_drawn_at(1.5, &host, &view, &desktop);

        assert!(view.set_scale(1.25));
        assert_drawn_at(1.25, &host, &view, &desktop);
    });
}

#[test]
#[ignore = "needs Xvfb"]
fn a_zoom_resizes_the_frame_and_is_saved_with_the_size() {
    on_a_display(|| {
        let (host, desktop) = (Host::started(), Rc::new(Desktop::new()));
        let view = View::opened(&host, &desktop);
        for zoom in [2.0, 0.75] {
            desktop.settle();
            load_zoom(&host, zoom);
            assert_drawn_at(zoom, &host, &view, &desktop);
        }
        assert_eq!(view.drag_to((10, 10)), (870, 480), "three quarters of the smallest size");
        assert_eq!(view.drag_to((1200, 600)), (1200, 600));
        desktop.settle();
        drop(view);

        let reopened = Host::started();
        assert!(reopened.load(&host.save()));
        assert_eq!(View::new(&reopened, &desktop).size(), (1200, 600));
    });
}

#[test]
#[ignore = "needs Xvfb"]
fn a_zoom_never_outgrows_the_screen() {
    let log = isolated(&["-screen", "0", "1366x768x24"], || {
        let (host, desktop) = (Host::started(), Rc::new(Desktop::new()));
        let view = View::opened(&host, &desktop);
        desktop.settle();
        load_zoom(&host, 1.5);
        view.run_until("it has grown", || {
            view.size() != USUAL && desktop.sizes() == [view.size(); 2]
        });
        let (width, height) = view.size();
        assert!(width <= 1366 && height < 768, "{width} by {height}");
        drop(view);
        assert_eq!(View::new(&host, &desktop).size(), (width, height));
    });
    assert_eq!(log.unwrap_or_default(), "");
}

#[test]
#[ignore = "needs Xvfb"]
fn the_compact_strip_shrinks_the_frame_and_expands_to_the_size_before() {
    on_a_display(|| {
        let (host, desktop) = (Host::started(), Rc::new(Desktop::new()));
        let view = View::opened(&host, &desktop);
        desktop.click((f64::from(USUAL.0) - 225.0, 18.0), 1.0);
        view.run_until("it has shrunk", || desktop.sizes() == [(600, 120); 2]);
        desktop.click((570.0, 30.0), 1.0);
        assert_drawn_at(1.0, &host, &view, &desktop);
    });
}

#[test]
#[ignore = "needs Xvfb"]
fn nothing_is_cut_off_in_a_frame_that_will_not_grow() {
    on_a_display(|| {
        let (host, desktop) = (Host::started(), Rc::new(Desktop::new()));
        let view = View::new(&host, &desktop);
        view.frame.is_resizable.set(false);
        desktop.resize(view.size());
        assert!(view.set_scale(2.0) && view.attach());
        assert_eq!(desktop.sizes(), [USUAL; 2]);
        desktop.type_volume("-9", 1.0);
        assert_eq!(host.shown("volume"), "-9");
    });
}

#[test]
#[ignore = "needs Xvfb"]
fn a_zoom_resizes_a_frame_that_holds_its_child_and_its_opening_size() {
    on_a_display(|| {
        let (host, desktop) = (Host::started(), Rc::new(Desktop::new()));
        let view = View::opened(&host, &desktop);
        view.frame.floor.set(Some(USUAL));
        desktop.hold_children();
        for zoom in [1.25, 0.75] {
            desktop.settle();
            load_zoom(&host, zoom);
            view.run_until("it has resized", || desktop.sizes() == [scaled(USUAL, zoom); 2]);
        }
    });
}
