//! The steps of a calibration with a microphone, beside its result.

use bs775_core::layout::Speaker;
use bs775_core::monitor_set::Slot;
use bs775_core::settings::{Setting, SideChain};
use bs775_measure::calibration::{Sweep, Take};
use bs775_measure::meter::decibels;
use egui::{Align, Key, KeyboardShortcut, Modifiers, Rect, Ui};

use super::calibration_result;
use crate::editor::calibrator::{Calibrator, Wiring};
use crate::editor::file_dialog::FileRequest;
use crate::editor::keys;
use crate::editor::style::{Cut, GAP, Paint, RADIUS, ROW, Sign, Type, colour, number};
use crate::editor::view_context::ViewContext;
use crate::editor::widgets::{self, Button, Tip};

const LEVEL_STEP_DB: f64 = 6.0;
/// How far the microphone's meter falls in a second.
const FALL_DB: f64 = 24.0;
const CROSSOVERS: [(f64, &str); 4] =
    [(60.0, "60"), (80.0, "80"), (100.0, "100"), (120.0, "120 Hz")];

/// What the view remembers.
#[derive(Default)]
pub struct State {
    calibrator: Calibrator,
    /// The set whose replacement waits for a yes.
    to_replace: Option<Slot>,
    plotted: Option<Speaker>,
    microphone_dbfs: Option<f64>,
}

impl State {
    /// No sweep plays where its Stop cannot be seen.
    pub fn leave(&mut self) {
        self.calibrator.stop();
        self.to_replace = None;
    }
}

pub fn show(ui: &mut Ui, cx: &mut ViewContext, state: &mut State, mut rect: Rect) {
    state.calibrator.poll(cx.shared, ui.ctx().time());
    state.calibrator.follow_slope(cx.model.plan.settings.choice());
    let has_microphone = cx.settings.choice::<SideChain>() == SideChain::Microphone;
    if has_microphone || state.calibrator.is_busy() {
        cx.redraw.request();
    }
    let fallen =
        state.microphone_dbfs.map(|dbfs| dbfs - FALL_DB * f64::from(ui.input(|it| it.stable_dt)));
    let peak = decibels(cx.shared.sweeps.take_microphone_peak());
    state.microphone_dbfs = number::above_floor(peak.into_iter().chain(fallen).reduce(f64::max))
        .filter(|_| has_microphone);
    let mut steps = rect.take_left(372.0);
    microphone(ui, cx, state, steps.take_top(104.0));
    save(ui, cx, state, steps.take_bottom(104.0));
    measure(ui, cx, &mut state.calibrator, steps);
    calibration_result::show(ui, state.calibrator.result.as_ref(), &mut state.plotted, rect);
}

fn microphone(ui: &mut Ui, cx: &mut ViewContext, state: &mut State, rect: Rect) {
    let (mut head, mut inside) = ui.painter().panel(rect, "1  Microphone");
    let (calibrator, dbfs) = (&mut state.calibrator, state.microphone_dbfs);
    let figure = format!("{} dBFS", number::plain(dbfs.unwrap_or(f64::NAN), 0));
    widgets::announce(ui, head, &format!("Microphone: {figure}"));
    ui.painter().write_in(head.cut_right(56.0), Align::Max, &figure, Type::Small, colour::LABEL);
    let fill = if dbfs > Some(-1.0) { colour::ALERT } else { colour::SIGNAL };
    widgets::level_bar(ui.painter(), head.middle(10.0), dbfs, fill);
    widgets::rows(ui, cx, &mut inside, &[Setting::SideChain]);
    let mut row = widgets::captioned(ui, &mut inside, "Its file");
    let help = "The microphone's calibration file: rows of Hz and dB.";
    let button = Button::new("Open…", help).named("Open a microphone file");
    let request = FileRequest {
        title: "Open a microphone file".into(),
        kinds: &[("Text", "txt"), ("Calibration", "cal"), ("Response", "frd"), ("CSV", "csv")],
        folder: None,
        save: None,
    };
    if let Some(path) = widgets::open_button(ui, cx, row.take_right(72.0), button, request) {
        calibrator.load_microphone(&path);
    }
    let name = calibrator.microphone_name().unwrap_or("None: taken as flat");
    ui.painter().write_in(row, Align::Min, name, Type::Body, colour::TEXT);
}

/// Why nothing can be measured now.
fn obstacle(cx: &ViewContext, wiring: Option<&Wiring>, positions: usize) -> Option<&'static str> {
    let setup = cx.model.inputs.setup;
    let obstacles = [
        (setup.side_chain == 0, "Send a microphone to the plugin's side-chain in the host."),
        (
            cx.settings.choice::<SideChain>() != SideChain::Microphone,
            "Set the side-chain to Microphone. It is never heard.",
        ),
        (
            cx.model.plan.settings.is_on(Setting::Headphones),
            "Headphones are on, and the sweeps are for loudspeakers.",
        ),
        (cx.is_on(Setting::Bypass), "The plugin is bypassed."),
        (cx.is_on(Setting::Mute), "Mute is on."),
        (wiring.is_none(), "Each loudspeaker of the room needs an output of its own."),
        (setup.sample_rate < Sweep::LOWEST_RATE, "Calibration needs 44.1 kHz or more."),
        (positions == Take::MOST, "That is as many positions as a calibration takes."),
    ];
    obstacles.into_iter().find_map(|(applies, why)| applies.then_some(why))
}

fn measure(ui: &Ui, cx: &mut ViewContext, calibrator: &mut Calibrator, rect: Rect) {
    let (mut head, mut inside) = ui.painter().panel(rect, "2  Measure");
    let positions = calibrator.positions();
    if positions > 0 && !calibrator.is_busy() {
        let again = Button::new("Start again", "Forgets the positions measured so far.");
        if again.size(Type::Small).show(ui, head.cut_right(84.0)).clicked() {
            calibrator.forget();
        }
    }
    let level_dbfs = calibrator.level_dbfs(&cx.model.plan);
    level(ui, calibrator, level_dbfs, &mut inside);

    let mut place = inside.take_top(ROW + 8.0);
    if let Some((speaker, share)) = calibrator.progress() {
        let stop = Button::new("Stop", "Stops the sweeps at once. So do Escape and Mute.");
        let stop = stop.named("Stop the sweeps").lit(colour::CAUTION).glowing(true);
        let is_escaped =
            keys::shortcut(ui.ctx(), KeyboardShortcut::new(Modifiers::NONE, Key::Escape));
        if stop.show(ui, place).clicked() || is_escaped {
            calibrator.stop();
        }
        let mut bar = inside.take_top(6.0);
        ui.painter().rect_filled(bar, RADIUS, colour::WELL);
        ui.painter().rect_filled(
            bar.cut_left(bar.width() * share.min(1.0) as f32),
            RADIUS,
            colour::CAUTION,
        );
        let text = format!("Sweeping {}. Keep still and quiet.", speaker.room_label());
        return widgets::remark(ui, &mut inside, Sign::Warning, &text);
    }
    if calibrator.is_busy() {
        return ui.painter().paragraph(&mut place, "Analysing…", Type::Body, colour::LABEL);
    }

    let wiring = Wiring::of(&cx.model.plan);
    let obstacle = obstacle(cx, wiring.as_ref(), positions);
    let label = format!("Measure position {}", positions + 1);
    let help = "Plays a sweep on each loudspeaker in turn, past the volume and every filter.";
    let is_clicked =
        Button::new(&label, help).named("Measure").idle(obstacle).show(ui, place).clicked();
    if let Some((sign, message)) = &calibrator.message {
        widgets::remark(ui, &mut inside, *sign, message);
    }
    let Some(wiring) = wiring.filter(|_| obstacle.is_none()) else {
        return widgets::remark(ui, &mut inside, Sign::Warning, obstacle.unwrap_or_default());
    };
    let advice = match positions {
        0 => format!(
            "Put the microphone at the listener's head. The sweeps for {} take {:.0} seconds.",
            wiring.room().usual_name(),
            wiring.sweep.seconds()
        ),
        _ => "For better filters, move the microphone by about 30 cm and measure again.".into(),
    };
    ui.painter().paragraph(&mut inside, &advice, Type::Body, colour::LABEL);
    if is_clicked {
        calibrator.start(cx.shared, wiring, level_dbfs, ui.ctx().time());
    }
}

fn level(ui: &Ui, calibrator: &mut Calibrator, level_dbfs: f64, column: &mut Rect) {
    let mut row = widgets::captioned(ui, column, "Level");
    for (label, step_db) in [("Louder", LEVEL_STEP_DB), ("Quieter", -LEVEL_STEP_DB)] {
        let button = Button::new(
            label,
            "Changes the next sweeps by 6 dB. Raise them until a take is not too noisy.",
        );
        if button.show(ui, row.take_right(72.0)).clicked() {
            let (lowest, highest) = Sweep::LEVELS_DBFS.into_inner();
            calibrator.level_dbfs = Some((level_dbfs + step_db).clamp(lowest, highest));
        }
    }
    let text = format!("{} dBFS", number::plain(level_dbfs, 0));
    ui.painter().write_in(row, Align::Min, &text, Type::Body, colour::TEXT);
    widgets::announce(ui, row, &text);
}

fn save(
    ui: &Ui,
    cx: &mut ViewContext,
    State { calibrator, to_replace, .. }: &mut State,
    rect: Rect,
) {
    let (_, mut inside) = ui.painter().panel(rect, "3  Save as a monitor set");
    let row = widgets::captioned(ui, &mut inside, "Crossover");
    let tip = Tip {
        title: "Crossover to calibrate",
        help: "Where the subwoofer takes over.",
        ..Tip::default()
    };
    if let Some(hz) = widgets::tabs(ui, row, tip, &CROSSOVERS, calibrator.crossover_hz()) {
        calibrator.set_crossover(hz);
    }

    if let Some(slot) = *to_replace {
        let mut row = inside.row();
        if Button::new("Keep", "Leaves the set as it is.").show(ui, row.take_right(64.0)).clicked()
        {
            *to_replace = None;
        }
        let replace = Button::new("Replace", "Its name and lip-sync stay.");
        if replace.show(ui, row.take_right(72.0)).clicked() {
            write(cx, calibrator, slot);
            *to_replace = None;
        }
        let question = format!("Replace set {}?", slot.letter());
        ui.painter().write_in(row, Align::Min, &question, Type::Body, colour::CAUTION);
        return;
    }
    let row = widgets::captioned(ui, &mut inside, "Save as");
    let idle = calibrator.result.is_none().then_some("Nothing has been measured yet.");
    for slot in Slot::ALL {
        let name = format!("Save as set {}", slot.letter());
        let button =
            Button::new(slot.letter(), "Writes the correction as a monitor set of this machine.");
        let place = row.column(slot.index(), Slot::COUNT, GAP);
        if button.named(&name).idle(idle).show(ui, place).clicked() && idle.is_none() {
            match cx.sets[slot].is_free() {
                true => write(cx, calibrator, slot),
                false => *to_replace = Some(slot),
            }
        }
    }
}

fn write(cx: &mut ViewContext, calibrator: &mut Calibrator, slot: Slot) {
    if let Some(set) = calibrator.applied_to(cx.sets[slot].set().cloned().unwrap_or_default()) {
        cx.put_set(slot, Some(set));
        let text = format!("Choose set {} in the top row to hear the result.", slot.letter());
        calibrator.message = Some((Sign::Tick, text));
    }
}
