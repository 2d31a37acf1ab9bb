//! The menu of presets: those that are built in, the user's own, and saving and opening files.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use bs775_core::settings::Preset;
use egui::{Align, Id, Popup, Rect, ScrollArea, Sense, Ui, vec2};

use crate::editor::file_dialog::FileRequest;
use crate::editor::presets::{self, Part};
use crate::editor::style::{Paint, ROW, Sign, Type, colour, number};
use crate::editor::view_context::ViewContext;
use crate::editor::widgets::Button;

const WIDTH: f32 = 200.0;

const SAVES: [(&str, &str, Part); 3] = [
    ("Save the fold", "A render with this preset gives the same fold.", Part::Programme),
    ("Save the speakers", "Their layout, crossovers, trims and delays.", Part::Room),
    ("Save all that is heard", "A render with it gives the loudspeakers' feeds.", Part::Heard),
];
const OPENS: [(&str, &str, Part); 3] = [
    ("Open a preset", "Sets what the file is about, and leaves the rest.", Part::Heard),
    ("Open only its fold", "Leaves the loudspeakers and the volume as they are.", Part::Programme),
    ("Open only its speakers", "Leaves the fold and the volume as they are.", Part::Room),
];

pub fn menu(ui: &Ui, cx: &mut ViewContext, rect: Rect) {
    // Of several that give the present settings, the one that was clicked last, or else the first.
    let (clicked, all) = (Id::unique("clicked preset"), &cx.model.presets_in_force);
    let in_force = ui.data(|data| data.get_temp(clicked)).filter(|title| all.contains(title));
    let in_force = in_force.or(all.first().copied());

    let help = "The folds of the Recommendation and of other receivers, and presets of your own.";
    let opener = Button::new(in_force.unwrap_or("Custom"), help).named("Preset").menu();
    let opener = opener.show(ui, rect);
    // The folder is read as the menu opens, and not in every frame.
    if opener.clicked() {
        ui.data_mut(|data| data.insert_temp(opener.id, cx.library.files()));
    }
    Popup::menu(&opener).gap(4.0).accessible_name("Preset list").show(|ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        ui.horizontal_top(|ui| {
            ui.vertical(|ui| {
                heading(ui, "BUILT IN");
                for preset in &cx.library.built_in {
                    let button = Button::new(preset.title, preset.description);
                    if item(ui, button.radio(in_force == Some(preset.title))) {
                        ui.data_mut(|data| data.insert_temp(clicked, preset.title));
                        cx.set_all(cx.library.after_built_in(cx.settings, preset));
                    }
                }
            });
            let files: Option<Vec<PathBuf>> = ui.data(|data| data.get_temp(opener.id));
            ui.vertical(|ui| users(ui, cx, &files.unwrap_or_default()));
        });
    });
    for (title, _, part) in OPENS {
        if let Some(path) = cx.file_dialog.take_chosen(title) {
            cx.reply = Some(load(cx, &path, part));
        }
    }
}

fn heading(ui: &mut Ui, text: &str) {
    let (row, _) = ui.allocate_exact_size(vec2(WIDTH, 18.0), Sense::hover());
    ui.painter().write_in(row, Align::Min, text, Type::Heading, colour::FAINT);
}

fn item(ui: &mut Ui, button: Button) -> bool {
    let (row, _) = ui.allocate_exact_size(vec2(WIDTH, ROW), Sense::hover());
    button.show(ui, row).clicked()
}

fn users(ui: &mut Ui, cx: &mut ViewContext, files: &[PathBuf]) {
    heading(ui, "FILES");
    let folder = cx.library.folder.clone();
    let request = |title: &str, save| FileRequest {
        title: title.into(),
        kinds: &[("Preset", "toml")],
        folder: folder.clone(),
        save,
    };
    for (title, help, part) in SAVES {
        if item(ui, Button::new(&format!("{title}…"), help)) {
            // The dialog can start only in a folder that exists. Saving reports any failure.
            folder.iter().for_each(|folder| drop(std::fs::create_dir_all(folder)));
            let bytes = presets::text(cx.settings, part).into_bytes();
            let contents = Arc::new(move |_: &Path| Ok(bytes.clone()));
            cx.ask_for_file(request(title, Some(("Preset.toml".into(), contents))));
        }
    }
    for (title, help, _) in OPENS {
        if item(ui, Button::new(&format!("{title}…"), help)) {
            cx.ask_for_file(request(title, None));
        }
    }
    if !files.is_empty() {
        heading(ui, "YOURS");
    }
    ScrollArea::vertical().max_height(160.0).show_rows(ui, ROW, files.len(), |ui, visible| {
        for path in &files[visible] {
            let stem = path.file_stem().unwrap_or_default().to_string_lossy();
            let name = format!("Load {}", path.file_name().unwrap_or_default().display());
            if item(ui, Button::new(&stem, OPENS[0].1).named(&name)) {
                cx.reply = Some(load(cx, path, Part::Heard));
            }
        }
    });
}

/// Returns what to tell the user.
fn load(cx: &mut ViewContext, path: &Path, part: Part) -> (Sign, String) {
    let preset = match Preset::read(path) {
        Ok(preset) => preset,
        Err(error) => return (Sign::Error, format!("Cannot load {}: {error}", path.display())),
    };
    cx.set_all(presets::after_file(cx.settings, &preset, part));
    let (what, name) = match part {
        Part::Programme => ("fold", "the fold of "),
        Part::Room => ("loudspeaker", "the loudspeakers of "),
        Part::Heard => ("setting to load", ""),
    };
    let (sign, words) = match presets::has_part(&preset, part) {
        true => (Sign::Tick, format!("Loaded {name}{}", path.display())),
        false => (Sign::Warning, format!("There is no {what} in {}", path.display())),
    };
    match &presets::ignored(&preset)[..] {
        [] => (sign, words),
        ignored => (
            Sign::Warning,
            format!("Ignored {}, which no preset may set here. {words}", number::listed(ignored)),
        ),
    }
}
