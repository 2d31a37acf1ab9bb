//! The viewer's decoder: its switch and its gain in the top row, and its settings.

use bs775_core::settings::{Codec, EncoderOptions, Setting};
use bs775_measure::meter::Mix;
use egui::{Align, Rect, Role, Sense, Ui, vec2};

use crate::editor::page::Page;
use crate::editor::style::{Axis, Cut, GAP, Paint, RADIUS, Sign, Type, colour, number};
use crate::editor::view_context::ViewContext;
use crate::editor::widgets::{self, Button, Tip};

pub const SWITCH_WIDTH: f32 = 238.0;
const GAINS: Axis = Axis::Linear(-24.0, 15.0);

pub fn switch(ui: &Ui, cx: &mut ViewContext, mut row: Rect) {
    ui.painter().write_in(row.cut_left(58.0), Align::Min, "DECODER", Type::Heading, colour::FAINT);
    widgets::segments(ui, cx, row.cut_left(102.0), Setting::Receiver);
    row.cut_left(4.0);
    let status = cx.readings.status;
    let in_tenths = [status.receiver_db, status.protection_db].map(|db| (10.0 * db).round() / 10.0);
    let [profile_db, protection_db] = in_tenths;
    let [profile, protection] = in_tenths.map(|db| number::signed(db, 1));
    let name =
        format!("Decoder gain: {profile} dB by its profile, {protection} dB against overload");
    let tip = Tip {
        title: &name,
        help: "Amber is the profile's compression. Red is what protects the fold from overload.",
        idle: cx.model.idle(Setting::Dialnorm),
        hint: "Click for its profile and dialnorm.",
    };
    if tip.control(ui, row, "Decoder gain", Role::Button, Sense::CLICK).clicked() {
        cx.preferences.page = Page::Setup;
    }
    let painter = tip.painter(ui);
    painter.rect_filled(row, RADIUS, colour::WELL);
    let mut inside = row.shrink2(vec2(4.0, 2.0));
    let track = inside.cut_bottom(6.0);
    let x = |db: f64| track.left() + track.width() * GAINS.share(db).clamp(0.0, 1.0) as f32;
    let gain = profile_db + protection_db;
    painter.rect_filled(track, 0.0, colour::GRID);
    for (from, to, fill) in [(0.0, profile_db, colour::CAUTION), (profile_db, gain, colour::ALERT)]
    {
        let bar = Rect::from_x_y_ranges(x(from.min(to))..=x(from.max(to)), track.y_range());
        painter.rect_filled(bar, 0.0, fill);
    }
    painter.vline(x(0.0), track.y_range(), (1.0, colour::LABEL));
    let tint = if protection_db < 0.0 { colour::ALERT } else { colour::TEXT };
    let figure = format!("{} dB", number::signed(gain, 1));
    painter.write_in(inside, Align::Center, &figure, Type::Small, tint);
    widgets::announce(ui, track, &name);
}

pub fn show(ui: &mut Ui, cx: &mut ViewContext, rect: Rect) {
    let (_, mut inside) = ui.painter().panel(rect, "The viewer's decoder");
    let about = "An AC-3 or E-AC-3 decoder compresses the mix by the encoder's profile, and ducks it \
                 where the fold would overload. Choose Line or RF in the top row to hear that.";
    ui.painter().paragraph(&mut inside, about, Type::Body, colour::LABEL);
    inside.cut_top(GAP);
    widgets::rows(ui, cx, &mut inside, &[Setting::ReceiverProfile, Setting::Dialnorm]);
    dialnorm_button(ui, cx, widgets::captioned(ui, &mut inside, ""));
    ui.painter().subheading(&mut inside, "Copy ffmpeg's encoder options");
    let row = inside.row();
    for (index, (codec, name)) in
        [(Codec::Ac3, "AC-3"), (Codec::Eac3, "E-AC-3")].into_iter().enumerate()
    {
        let help = "The options that make a stream signal these coefficients and this dialnorm.";
        let label = format!("For {name}");
        if Button::new(&label, help).show(ui, row.column(index, 2, GAP)).clicked() {
            let EncoderOptions { options, warnings } = EncoderOptions::new(codec, &cx.settings);
            ui.ctx().copy_text(options);
            cx.reply = Some(match warnings.is_empty() {
                true => (Sign::Tick, format!("Copied ffmpeg's options for {name}.")),
                false => (
                    Sign::Warning,
                    number::typeset(&format!("Copied, but {}.", warnings.join("; "))),
                ),
            });
        }
    }
}

/// Takes dialnorm from the measured dialogue.
fn dialnorm_button(ui: &Ui, cx: &mut ViewContext, rect: Rect) {
    let dialogue = cx.programme.outcome.report.dialogue.as_ref();
    let lufs = dialogue.and_then(|dialogue| dialogue.lufs[Mix::Source as usize]);
    let dialnorm = lufs.map(|lufs| Setting::Dialnorm.snap(lufs.round()));
    let label = lufs.map_or("Take it from the dialogue".into(), |lufs| {
        format!("Take it from the dialogue: {} LUFS", number::plain(lufs, 1))
    });
    let button = Button::new(&label, "Dialnorm tells the decoder how loud the dialogue is.");
    let idle = dialnorm.is_none().then_some("No dialogue has been measured yet.");
    let is_clicked = button.named("Take dialnorm").idle(idle).show(ui, rect).clicked();
    if let Some(dialnorm) = dialnorm.filter(|_| is_clicked) {
        cx.set(Setting::Dialnorm, dialnorm);
    }
}
