//! Screenshots of the editor, with a synthetic mix playing.

use std::path::Path;

use anyhow::{Context, Result};

use super::display::Display;
use super::host::Host;
use crate::workspace::run;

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

pub fn screenshot(file: &Path) -> Result<()> {
    let display = Display::start()?;
    let host = Host::start(&display, "5.1", "1.5")?;
    host.ask("play 41.9")?;
    let window = host.open()?;
    display.xdotool("sleep 1")?;
    // The list of specs, and EBU R128 in it, so that the verdict shows.
    display.click((345, 880))?;
    display.click((345, 398))?;
    display.xdotool("mousemove 10 4 sleep 1")?;
    let small = ["-strip", "+dither", "-colors", "255", &format!("PNG8:{}", file.display())];
    run(display.import(&window.id).args(small))?;
    println!("Wrote {}", file.display());
    host.stop()
}

/// Every view at the smallest size, to look for faults of layout.
pub fn views(folder: &Path, scale: &str, layouts: &[&str]) -> Result<()> {
    let factor: f64 = scale.parse().with_context(|| format!("{scale:?} is not a scale"))?;
    let scaled = |length: u32| (f64::from(length) * factor) as u32;
    std::fs::create_dir_all(folder)?;
    let display = Display::start()?;
    for layout in if layouts.is_empty() { &["stereo", "5.1", "7.1.4"] } else { layouts } {
        let host = Host::start(&display, layout, scale)?;
        host.ask("play 40")?;
        host.open()?;
        let window = host.resize((1, 1))?;
        for (view, x) in TABS {
            if view == "bass" {
                ROOM.iter().try_for_each(|value| host.ask(&format!("set {value}")).map(drop))?;
            }
            display.click((scaled(x), scaled(18)))?;
            display.xdotool(&format!("mousemove {} 4 sleep 1.5", scaled(900)))?;
            let file = folder.join(format!("{layout}-{view}-x{scale}.png"));
            run(display.import(&window.id).arg(&file))?;
            println!("Wrote {}", file.display());
        }
        host.stop()?;
    }
    Ok(())
}
