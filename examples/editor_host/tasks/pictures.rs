//! Screenshots of the editor, with a synthetic mix playing.

use super::{Session, pause};
use crate::display::{NO_CONTROL, start_server};

/// Each page, and the middle of the button that leads there from the one before.
const PAGES: [(&str, u32); 10] = [
    ("monitor", 137),
    ("bass", 204),
    ("delay", 610),
    ("timeline", 274),
    ("dialogue", 610),
    ("room", 358),
    ("sets", 565),
    ("calibrate", 620),
    ("setup", 432),
    ("extras", 630),
];
const COMPACT_BUTTON: (f64, f64) = (935.0, 18.0);

/// Gives the views of bass and room something to show.
const ROOM: [&str; 6] = [
    "listen source",
    "room bus",
    "crossover-surround 120",
    "distance-l 2.4",
    "distance-r 2.1",
    "trim-r -1.5",
];

pub fn screenshot(file: &str) {
    let (_server, display) = start_server(&[]);
    let session = Session::start(&display, "5.1", 1.5);
    session.ask("set room bus");
    session.ask("set listen source");
    session.ask("play 41.9");
    let window = session.window("open");
    // The list of specs, and EBU R128 in it, so that the verdict shows.
    session.click((230.0, 587.0));
    session.click((230.0, 265.0));
    session.point(NO_CONTROL);
    let small = ["-strip", "+dither", "-colors", "255", &format!("PNG8:{file}")];
    session.import(window.id, &small).expect(file);
    println!("Wrote {file}");
    session.stop();
}

/// Every page at the smallest size, and the compact strip, to look for faults of layout.
pub fn views(folder: &str, scale: f64, layouts: &[&str]) {
    std::fs::create_dir_all(folder).expect(folder);
    let laptop = ["-screen", "0", "1366x768x24"];
    let (_server, display) = start_server(if scale == 1.0 { &laptop } else { &[] });
    for layout in if layouts.is_empty() { &["stereo", "5.1", "7.1.4"] } else { layouts } {
        let session = Session::start(&display, layout, scale);
        session.ask("play 40");
        session.window("open");
        let window = session.window("size 1 1");
        let save = |name| {
            session.point(NO_CONTROL);
            pause();
            let file = format!("{folder}/{layout}-{name}-x{scale}.png");
            session.import(window.id, &[&file]).expect(&file);
            println!("Wrote {file}");
        };
        for (page, x) in PAGES {
            if page == "bass" {
                ROOM.iter().for_each(|value| _ = session.ask(&format!("set {value}")));
            }
            session.click((x.into(), 18.0));
            save(page);
        }
        session.click(COMPACT_BUTTON);
        save("compact");
        session.stop();
    }
}
