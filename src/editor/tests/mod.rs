//! The editor, driven by pointer and keyboard on the real plugin. The harness also fails any test
//! in which a character has no glyph or a control has no name.

mod bass;
mod calibration;
mod compact;
mod controls;
mod decoder;
mod escape;
mod export;
mod files;
mod fit;
mod history;
mod loudness;
mod measuring;
mod presets;
mod reach;
mod redraw;
mod room;
mod sets;
mod typing;
mod words;

use std::f64::consts::TAU;
use std::ops::{Deref, DerefMut};
use std::path::PathBuf;

use bs775_core::dsp::db_to_gain;
use bs775_core::layout::{Layout, Speaker};
use bs775_core::settings::Setting;
use egui::{Event, Key, Modifiers, PointerButton, Pos2, Vec2};
use egui_kittest::kittest::{NodeT, Queryable};
use egui_kittest::{Harness, Node};

use super::TestHost;
use super::page::{Page, VIEWS};
use super::preferences::SMALLEST;
use super::test_host::Told;

struct Rig(Harness<'static, TestHost>);

impl Deref for Rig {
    type Target = TestHost;

    fn deref(&self) -> &TestHost {
        self.0.state()
    }
}

impl DerefMut for Rig {
    fn deref_mut(&mut self) -> &mut TestHost {
        self.0.state_mut()
    }
}

impl Rig {
    fn new(bus: &str) -> Rig {
        Rig::with_presets(bus, None)
    }

    fn with_presets(bus: &str, folder: Option<PathBuf>) -> Rig {
        let rig = Rig::showing(TestHost::new(Layout::named(bus).unwrap(), folder));
        // The editor has chosen `bounce`.
        rig.take_told();
        rig
    }

    fn showing(plugin: TestHost) -> Rig {
        let builder = Harness::builder().with_size(SMALLEST).with_step_dt(0.04);
        let builder = builder.with_context_setup(TestHost::prepare);
        let mut rig = Rig(builder.build_ui_state(
            |ui, plugin| {
                plugin.poll();
                plugin.show(ui);
            },
            plugin,
        ));
        rig.draw();
        rig
    }

    /// With these files in the folder of monitor sets, which lasts as long as the second result.
    fn with_sets(bus: &str, files: &[(&str, &str)]) -> (Rig, tempfile::TempDir) {
        let folder = tempfile::tempdir().unwrap();
        for (name, text) in files {
            std::fs::write(folder.path().join(name), text).unwrap();
        }
        let mut rig = Rig::new(bus);
        rig.shared.sets.use_folder(folder.path().into());
        rig.draw();
        (rig, folder)
    }

    /// Takes the queued events, and lets their effects show.
    fn draw(&mut self) {
        self.0.run_steps(3);
    }

    /// For what another thread does. Fails after 30 seconds.
    #[track_caller]
    fn draw_until(&mut self, what: &str, has_happened: impl Fn(&Rig) -> bool) {
        for _ in 0..3000 {
            self.0.step();
            if has_happened(self) {
                return;
            }
            std::thread::sleep(std::time::Duration::from_millis(10));
        }
        panic!("waited in vain for {what}: {:#?}", self.texts());
    }

    fn set(&mut self, settings: &str) {
        self.automate_all(settings);
        self.draw();
    }

    fn get(&self, id: &str) -> String {
        let setting = Setting::from_id(id).unwrap();
        setting.text(self.shared.settings().get(setting))
    }

    /// The settings, but for the `bounce` that the editor has chosen.
    fn settings(&self) -> bs775_core::settings::Settings {
        self.shared.settings().with_defaults(|setting| setting == Setting::Bounce)
    }

    fn control<'a>(&'a self, name: &'a str) -> Node<'a> {
        self.0.get_by_label(name)
    }

    fn centre(&self, name: &str) -> Pos2 {
        self.control(name).rect().center()
    }

    fn press(&self, pos: Pos2, pressed: bool, modifiers: Modifiers) {
        self.0.event(Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers,
        });
    }

    /// Keeps one click from making a double click with the next.
    fn wait(&mut self) {
        let later = self.0.ctx.time() + 1.0;
        self.0.input_mut().time = Some(later);
        self.0.step();
        self.0.input_mut().time = None;
    }

    fn clicks(&mut self, name: &str, count: usize) {
        let at = self.centre(name);
        self.0.hover_at(at);
        for pressed in [true, false].repeat(count) {
            self.press(at, pressed, Modifiers::NONE);
        }
        self.0.remove_cursor();
        self.draw();
        self.wait();
    }

    fn click(&mut self, name: &str) {
        self.clicks(name, 1);
    }

    fn go_to(&mut self, page: Page) {
        let view = VIEWS.iter().find(|view| view.pages.contains(&page)).unwrap();
        self.click(&format!("{} view", view.title));
        if page != view.pages[0] {
            self.click(&format!("Page: {}", page.title()));
        }
    }

    /// Presses on a control and moves, in four steps, without letting go.
    fn hold_and_move(&mut self, name: &str, by: Vec2) -> Pos2 {
        let from = self.centre(name);
        self.0.hover_at(from);
        self.press(from, true, Modifiers::NONE);
        for step in 1..=4 {
            self.0.hover_at(from + by * step as f32 / 4.0);
        }
        self.draw();
        from + by
    }

    fn drag(&mut self, name: &str, by: Vec2) {
        let end = self.hold_and_move(name, by);
        self.press(end, false, Modifiers::NONE);
        self.draw();
        self.wait();
    }

    /// Replaces what a field holds, and ends with `key`.
    fn type_in(&mut self, name: &str, text: &str, key: Key) {
        self.click(name);
        self.0.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.0.event(Event::Text(text.into()));
        self.0.key_press(key);
        self.draw();
    }

    /// Everything that a screen reader would read out.
    fn texts(&self) -> Vec<String> {
        self.0
            .root()
            .children_recursive()
            .filter_map(|node| node.accesskit_node().value())
            .collect()
    }

    fn says(&self, words: &str) -> bool {
        self.texts().iter().any(|text| text.contains(words))
    }

    #[track_caller]
    fn assert_says(&self, words: &str) {
        assert!(self.says(words), "{words:?} is not among {:#?}", self.texts());
    }

    /// A sine at the given level on each of `speakers`.
    fn play_tone(&mut self, seconds: f64, hz: f64, dbfs: f64, speakers: &[Speaker]) {
        let level = |speaker| if speakers.contains(&speaker) { db_to_gain(dbfs) } else { 0.0 };
        self.play(seconds, |speaker, time| level(speaker) * (TAU * hz * time).sin());
        self.draw();
    }
}

fn all_pages() -> Vec<Page> {
    VIEWS.iter().flat_map(|view| view.pages).copied().collect()
}

/// One whole gesture that sets one value.
fn gesture(setting: Setting, value: f32) -> [Told; 3] {
    [Told::Begin(setting), Told::Set(setting, value), Told::End(setting)]
}
