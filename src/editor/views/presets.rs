//! Choosing, loading and saving presets.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use egui::{Align, Id, Popup, Rect, ScrollArea, Sense, Ui, UiBuilder, vec2};

use crate::editor::file_dialog::{FileRequest, save_in};
use crate::editor::presets::{self, BuiltIn, Library, Part};
use crate::editor::style::{Cut, GAP, Paint, RADIUS, ROW, Sign, Type, colour, number};
use crate::editor::view_context::ViewContext;
use crate::editor::widgets::{self, Button, Tip};

const CLICKED_PRESET: &str = "clicked preset";

/// What the view remembers while the window is open.
pub struct Form {
    typed: String,
    saves: Part,
    loads: Part,
    /// Read when the view is entered and after a save, not in every frame.
    files: Option<Vec<PathBuf>>,
    was_asking: bool,
    outcome: Option<Outcome>,
}

enum Outcome {
    /// In words, with the file.
    Done(Sign, String, PathBuf),
    Failed(String),
    AskToReplace(PathBuf),
}

impl Default for Form {
    fn default() -> Self {
        let (saves, loads) = (Part::Programme, Part::Heard);
        Form { typed: String::new(), saves, loads, files: None, was_asking: false, outcome: None }
    }
}

impl Form {
    pub fn leave(&mut self) {
        (self.files, self.outcome) = (None, None);
    }
}

pub fn show(ui: &mut Ui, cx: &mut ViewContext, form: &mut Form, mut rect: Rect) {
    built_in(ui, cx, rect.take_left(rect.width() * 0.5));
    users(ui, cx, form, rect.take_left(rect.width() * 0.32));
    save_and_load(ui, cx, form, rect);
}

/// A button that opens the list of built-in presets.
pub fn menu(ui: &Ui, cx: &mut ViewContext, rect: Rect) {
    let help = "The coefficients of the Recommendation (Annexes 4 and 8) and of other receivers.";
    let in_force = in_force(ui, cx).unwrap_or("Custom");
    let button = Button::new(in_force, help).named("Preset").size(Type::Small).menu();
    Popup::menu(&button.show(ui, rect)).gap(4.0).accessible_name("Preset list").show(|ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        for preset in &cx.library.built_in {
            let (row, _) = ui.allocate_exact_size(vec2(160.0, ROW), Sense::hover());
            built_in_button(ui, cx, row, preset);
        }
    });
}

/// Of several that give the present settings, the one that was clicked last, or else the first.
fn in_force(ui: &Ui, cx: &ViewContext) -> Option<&'static str> {
    let all = &cx.model.presets_in_force;
    let clicked = ui.data(|data| data.get_temp(Id::unique(CLICKED_PRESET)));
    clicked.filter(|name| all.contains(name)).or(all.first().copied())
}

fn built_in_button(ui: &Ui, cx: &mut ViewContext, rect: Rect, preset: &BuiltIn) {
    let is_in_force = in_force(ui, cx) == Some(preset.name);
    if Button::new(preset.name, preset.description).radio(is_in_force).show(ui, rect).clicked() {
        ui.data_mut(|data| data.insert_temp(Id::unique(CLICKED_PRESET), preset.name));
        cx.set_all(cx.library.after_built_in(cx.settings, preset));
    }
}

fn built_in(ui: &Ui, cx: &mut ViewContext, rect: Rect) {
    let (head, mut inside) = ui.painter().panel(rect, "Built in");
    let key = "The one in force is lit.";
    ui.painter().write_in(head, Align::Max, key, Type::Small, colour::FAINT);
    let pitch = (inside.height() / cx.library.built_in.len() as f32).floor().min(40.0);
    for preset in &cx.library.built_in {
        let mut row = inside.cut_top(pitch);
        built_in_button(ui, cx, row.take_left(136.0).middle(ROW), preset);
        let description = number::typeset(preset.description);
        ui.painter().write_in(row, Align::Min, &description, Type::Small, colour::LABEL);
    }
}

fn users(ui: &mut Ui, cx: &mut ViewContext, form: &mut Form, rect: Rect) {
    let (_, mut inside) = ui.painter().panel(rect, "Yours");
    // The system's dialog may save into the folder.
    let is_asking = cx.file_dialog.prompt.is_some();
    if std::mem::replace(&mut form.was_asking, is_asking) && !is_asking {
        form.files = None;
    }
    let files = form.files.take().unwrap_or_else(|| cx.library.files());
    if let Some(folder) = &cx.library.folder {
        let mut foot = inside.take_bottom(46.0);
        let text = format!("Kept in {}", folder.display());
        ui.painter().paragraph(&mut foot, &text, Type::Small, colour::FAINT);
    }
    if files.is_empty() {
        let text = "Presets that you save under a name appear here.";
        ui.painter().paragraph(&mut inside, text, Type::Body, colour::FAINT);
    }
    let mut list = ui.new_child(UiBuilder::new().max_rect(inside));
    ScrollArea::vertical().show_rows(&mut list, ROW, files.len(), |ui, visible| {
        for path in &files[visible] {
            let (row, _) = ui.allocate_exact_size(vec2(inside.width(), ROW), Sense::hover());
            let stem = path.file_stem().unwrap_or_default().to_string_lossy();
            let name = format!("Load {}", path.file_name().unwrap_or_default().display());
            let button = Button::new(&stem, "Loads this preset.").named(&name);
            if button.show(ui, row).clicked() {
                form.typed = stem.into();
                form.outcome = Some(load(cx, path, form.loads));
            }
        }
    });
    form.files = Some(files);
}

fn save_and_load(ui: &mut Ui, cx: &mut ViewContext, form: &mut Form, rect: Rect) {
    let (_, mut inside) = ui.painter().panel(rect, "Save and load");
    let (name, hint) = ("Preset name or path", "A name, or the path of a .toml file");
    if widgets::text_entry(ui, inside.row(), Id::unique(name), name, hint, &mut form.typed)
        .changed()
    {
        form.outcome = None;
    }

    let library = cx.library;
    let request = |title, save| FileRequest {
        title,
        kinds: &[("Preset", "toml")],
        folder: library.folder.clone(),
        save,
    };

    let help = "Programme is what makes the fold, and Room the loudspeakers. All that is heard \
                adds volume, solos and mutes to both, so that a render gives the loudspeaker feeds.";
    let row = parts(ui, &mut inside, "Save", help, "All that is heard", &mut form.saves);
    let text = presets::text(cx.settings, form.saves);
    let save_help = "Writes the text below as a preset that the fold775 command takes too.";
    if Button::new("Save", save_help).show(ui, row.column(0, 2, GAP)).clicked() {
        form.files = None;
        let located = library.locate(&form.typed);
        form.outcome =
            Some(located.map_or_else(Outcome::Failed, |path| save(library, path, &text, false)));
    }
    if Button::new("Save as…", save_help).show(ui, row.column(1, 2, GAP)).clicked() {
        let bytes = text.clone().into_bytes();
        let contents = Arc::new(move |_: &Path| Ok(bytes.clone()));
        cx.save_file(request("Save the preset", Some(("Preset.toml".into(), contents))));
    }

    let help = "Which part of a file is loaded. The other settings stay as they are.";
    let row = parts(ui, &mut inside, "Load", help, "The whole file", &mut form.loads);
    let load_help = "Sets what the file is about, and leaves the rest.";
    if Button::new("Load", load_help).show(ui, row.column(0, 2, GAP)).clicked() {
        let located = library.locate(&form.typed);
        form.outcome =
            Some(located.map_or_else(Outcome::Failed, |path| load(cx, &path, form.loads)));
    }
    let (open, request) = (Button::new("Open…", load_help), request("Open a preset", None));
    if let Some(path) = widgets::open_button(ui, cx, row.column(1, 2, GAP), open, request) {
        form.outcome = Some(load(cx, &path, form.loads));
    }

    outcome(ui, form, library, &text, inside.take_top(100.0));
    ui.painter().rect_filled(inside, RADIUS, colour::WELL);
    let mut preview = ui.new_child(UiBuilder::new().max_rect(inside.shrink(GAP)));
    ScrollArea::vertical().id_salt("preview").auto_shrink(false).show(&mut preview, |ui| {
        ui.label(text);
    });
}

/// A heading and the choice of a part. Returns the row under them.
fn parts(ui: &Ui, column: &mut Rect, title: &str, help: &str, all: &str, part: &mut Part) -> Rect {
    ui.painter().subheading(column, title);
    let parts = [(Part::Programme, "Programme"), (Part::Room, "Room"), (Part::Heard, all)];
    let tip = Tip { title, help, ..Tip::default() };
    *part = widgets::tabs(ui, column.row(), tip, &parts, *part).unwrap_or(*part);
    column.row()
}

fn outcome(ui: &Ui, form: &mut Form, library: &Library, text: &str, mut rect: Rect) {
    match &form.outcome {
        None => {
            // A hair space keeps the two hyphens from running together.
            let advice = "A preset is the command's own TOML:\n\
                          fold775 render IN -o OUT -\u{200a}-preset FILE\n\
                          renders what you heard here.";
            ui.painter().paragraph(&mut rect, advice, Type::Body, colour::FAINT);
        }
        Some(Outcome::Failed(reason)) => widgets::remark(ui, &mut rect, Sign::Error, reason),
        Some(Outcome::Done(sign, words, path)) => {
            let row = rect.take_bottom(ROW);
            widgets::remark(ui, &mut rect, *sign, words);
            let help = "Copies the file's path, for fold775 render --preset.";
            if Button::new("Copy the path", help).show(ui, row).clicked() {
                ui.ctx().copy_text(path.display().to_string());
            }
        }
        Some(Outcome::AskToReplace(path)) => {
            let row = rect.take_bottom(ROW);
            let question = format!("{} exists. Replace it?", path.display());
            widgets::remark(ui, &mut rect, Sign::Warning, &question);
            let replace = Button::new("Replace", "Overwrites the file.");
            let keep = Button::new("Keep it", "Leaves the file as it is.");
            let path = path.clone();
            if replace.show(ui, row.column(0, 2, GAP)).clicked() {
                form.outcome = Some(save(library, path, text, true));
            }
            if keep.show(ui, row.column(1, 2, GAP)).clicked() {
                form.outcome = None;
            }
        }
    }
}

fn save(library: &Library, path: PathBuf, text: &str, replace: bool) -> Outcome {
    match save_in(library.folder.as_deref(), &path, text.as_bytes(), replace) {
        Ok(()) => Outcome::Done(Sign::Tick, format!("Saved {}", path.display()), path),
        Err(error) if error.kind() == ErrorKind::AlreadyExists && path.is_file() => {
            Outcome::AskToReplace(path)
        }
        Err(error) => Outcome::Failed(format!("Cannot save {}: {error}", path.display())),
    }
}

fn load(cx: &mut ViewContext, path: &Path, part: Part) -> Outcome {
    let preset = match presets::read(path) {
        Ok(preset) => preset,
        Err(reason) => return Outcome::Failed(reason),
    };
    cx.set_all(presets::after_file(cx.settings, &preset, part));
    let (what, name) = match part {
        Part::Programme => ("programme", "the programme of "),
        Part::Room => ("room", "the room of "),
        Part::Heard => ("setting to load", ""),
    };
    let (mut sign, mut words) = match presets::has_part(&preset, part) {
        true => (Sign::Tick, format!("Loaded {name}{}", path.display())),
        false => (Sign::Warning, format!("There is no {what} in {}", path.display())),
    };
    let ignored = presets::ignored(&preset);
    if !ignored.is_empty() {
        sign = Sign::Warning;
        words =
            format!("Ignored {}, which no preset may set here. {words}", number::listed(ignored));
    }
    Outcome::Done(sign, words, path.into())
}
