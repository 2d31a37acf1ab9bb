//! The CPU time of one frame of each view, from input to triangles, with the meters moving.
//! Run it with `cargo bench --bench editor --features editor-tests`.

#[path = "../examples/editor_host/mix.rs"]
mod mix;

use std::cell::RefCell;

use bs775::editor::TestHost;
use bs775::{Layout, Speaker};
use divan::Bencher;
use egui::{Context, Pos2, RawInput, Rect, vec2};

const VIEWS: [&str; 6] = ["monitor", "bass", "room", "analysis", "dialogue", "setup"];
const FRAME_SECONDS: f64 = 0.03;

fn main() {
    divan::main();
}

/// `before_frame` is not timed, and nor is the audio that plays between two frames.
fn frames(bencher: Bencher, layout: &str, view: &str, before_frame: impl Fn(&TestHost, u64)) {
    let mut plugin = TestHost::new(Layout::named(layout).expect("a layout"), None);
    plugin.automate("room", layout);
    plugin.load_editor_state(&format!(r#"{{"view": "{view}"}}"#));
    let mut voices = Speaker::ALL.map(mix::Voice::new);
    plugin.play(60.0, |speaker, _| voices[speaker as usize].sample());

    let context = Context::default();
    TestHost::prepare(&context);
    let plugin = RefCell::new(plugin);
    let draw = || {
        let screen_rect = Some(Rect::from_min_size(Pos2::ZERO, vec2(1240.0, 660.0)));
        let input = RawInput { screen_rect, ..RawInput::default() };
        let mut output = context.run_ui(input, |ui| plugin.borrow_mut().show(ui));
        output.textures_delta.clear();
        context.tessellate(output.shapes, output.pixels_per_point)
    };
    draw();
    bencher
        .with_inputs(|| {
            let mut plugin = plugin.borrow_mut();
            before_frame(&plugin, context.cumulative_frame_nr());
            plugin.play(FRAME_SECONDS, |speaker, _| voices[speaker as usize].sample());
            plugin.poll();
        })
        .bench_local_values(|()| draw());
}

#[divan::bench(args = VIEWS, sample_size = 1, sample_count = 200)]
fn five_one(bencher: Bencher, view: &str) {
    frames(bencher, "5.1", view, |_, _| {});
}

#[divan::bench(args = VIEWS, sample_size = 1, sample_count = 200)]
fn nine_one_six(bencher: Bencher, view: &str) {
    frames(bencher, "9.1.6", view, |_, _| {});
}

/// A change of a setting in every frame has the plan and the curves worked out anew.
#[divan::bench(args = ["monitor", "bass"], sample_size = 1, sample_count = 200)]
fn seven_one_four_while_dragging(bencher: Bencher, view: &str) {
    frames(bencher, "7.1.4", view, |plugin, frame| {
        plugin.automate("crossover-front", &(50 + frame % 100).to_string());
    });
}
