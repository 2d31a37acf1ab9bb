//! At the smallest size no text is cut short, leaves the window or lies on another.

use bs775_core::settings::Kind;
use bs775_measure::meter::Instrument;
use egui::{Rect, Shape};

use super::*;
use crate::editor::preferences::Preferences;

pub fn faults(rig: &Rig) -> Vec<String> {
    let window = Rect::from_min_size(Pos2::ZERO, SMALLEST);
    let mut seen: Vec<(Rect, &str)> = Vec::new();
    let mut faults = Vec::new();
    for clipped in &rig.0.output().shapes {
        let Shape::Text(shape) = &clipped.shape else { continue };
        // The bounds, less the soft edge of a glyph.
        let (bounds, text) = (shape.visual_bounding_rect().shrink(0.6), shape.galley.text());
        if !bounds.is_positive() {
            continue;
        }
        if shape.galley.elided {
            faults.push(format!("{text:?} is cut short"));
        }
        if !window.intersect(clipped.clip_rect).contains_rect(bounds) {
            faults.push(format!("{text:?} is cut off"));
        }
        let covered = seen.iter().filter(|(other, _)| other.intersects(bounds));
        faults.extend(covered.map(|(_, other)| format!("{text:?} lies on {other:?}")));
        seen.push((bounds, text));
    }
    faults
}

fn faults_in(rig: &mut Rig, preferences: Preferences) -> Vec<String> {
    rig.load_editor_state(&preferences.text());
    rig.0.step();
    faults(rig).into_iter().map(|fault| format!("{:?}: {fault}", preferences.page)).collect()
}

#[test]
fn every_view_fits_from_the_narrowest_bus_to_the_widest() {
    let mut faults = Vec::new();
    for (index, bus) in
        ["mono", "stereo", "3/1.1", "5.1", "sdds", "7.1.4", "9.1.6"].into_iter().enumerate()
    {
        let mut rig = Rig::new(bus);
        let cases = [
            ("to source room bus dim on volume -10.5", &all_pages()[..]),
            ("to ltrt2 room 5.1 lfe mix", &[Page::Monitor]),
            ("to 9.1.6 lfe auto", &[Page::Monitor]),
        ];
        for (settings, pages) in cases {
            rig.automate_all(settings);
            rig.play(0.02, |_, time| 0.25 * (TAU * 997.0 * time).sin());
            for &page in pages {
                let preferences =
                    Preferences { page, linear_matrix: index % 2 == 1, ..Default::default() };
                let found = faults_in(&mut rig, preferences);
                faults.extend(found.into_iter().map(|fault| format!("{bus}, {settings}, {fault}")));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn every_instrument_fits_also_in_overload() {
    let mut rig = Rig::new("5.1");
    rig.play_tone(3.5, 997.0, 3.0, &Speaker::ALL);
    for instrument in Instrument::ALL {
        assert_eq!(faults_in(&mut rig, Preferences { instrument, ..Default::default() }), [""; 0]);
    }
}

#[test]
fn every_value_of_every_list_and_the_ends_of_every_range_fit() {
    let mut rig = Rig::new("5.1");
    let mut faults = Vec::new();
    for round in 0..=Setting::To.range().1 as usize {
        for setting in Setting::all() {
            let value = match setting.kind() {
                Kind::Choice(names) => (round % names.len()) as f64,
                _ => <[f64; 2]>::from(setting.range())[round % 2],
            };
            rig.automate(setting.id(), &setting.text(value));
        }
        // Only the layouts have more values than this, and the header shows those in any view.
        let pages = if round < 9 {
            &[Page::Monitor, Page::Bass, Page::Room, Page::Setup, Page::Extras][..]
        } else {
            &[Page::Monitor]
        };
        for &page in pages {
            let found = faults_in(&mut rig, Preferences { page, ..Default::default() });
            faults.extend(found.into_iter().map(|fault| format!("round {round}, {fault}")));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
