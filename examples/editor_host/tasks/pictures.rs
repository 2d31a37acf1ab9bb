//! Screenshots of the editor, with a synthetic mix playing.

use super::{Session, pause};
use crate::display::start_server;

/// Each view, and the middle of its tab.
const TABS: [(&str, u32); 9] = [
    ("monitor", 137),
    ("analysis", 214),
    ("dialogue", 294),
    ("bass", 389),
    ("room", 475),
    ("sets", 535),
    ("calibrate", 604),
    ("setup", 677),
    ("presets", 746),
];

/// Gives the views of bass and room something to show.
const ROOM: [&str; 6] = [
    "to source",
    "room bus",
    "crossover-surround 120",
    "distance-l 2.4",
    "distance-r 2.1",
    "trim-r -1.5",
];

pub fn screenshot(file: &str) {
    let (_server, display) = start_server(&[]);
    let session = Session::start(&display, "5.1", 1.5);
    session.ask("play 41.9");
    let window = session.window("open");
    // The list of specs, and EBU R128 in it, so that the verdict shows.
    session.click((230.0, 587.0));
    session.click((230.0, 265.0));
    session.point((7.0, 3.0));
    let small = ["-strip", "+dither", "-colors", "255", &format!("PNG8:{file}")];
    session.import(window.id, &small).expect(file);
    println!("Wrote {file}");
    session.stop();
}

/// Every view at the smallest size, to look for faults of layout.
pub fn views(folder: &str, scale: f64, layouts: &[&str]) {
    std::fs::create_dir_all(folder).expect(folder);
    let (_server, display) = start_server(&[]);
    for layout in if layouts.is_empty() { &["stereo", "5.1", "7.1.4"] } else { layouts } {
        let session = Session::start(&display, layout, scale);
        session.ask("play 40");
        session.window("open");
        let window = session.window("size 1 1");
        for (view, x) in TABS {
            if view == "bass" {
                ROOM.iter().for_each(|value| _ = session.ask(&format!("set {value}")));
            }
            session.click((x.into(), 18.0));
            session.point((900.0, 4.0));
            pause();
            let file = format!("{folder}/{layout}-{view}-x{scale}.png");
            session.import(window.id, &[&file]).expect(&file);
            println!("Wrote {file}");
        }
        session.stop();
    }
}
