//! Choosing, loading and saving presets.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use egui::{Align, Id, Popup, Rect, ScrollArea, Sense, Ui, UiBuilder, vec2};

use crate::plugin::editor::presets::{self, BuiltIn, Library, Scope};
use crate::plugin::editor::style::{Cut, GAP, Paint, RADIUS, ROW, Sign, Type, colour, number};
use crate::plugin::editor::view_context::ViewContext;
use crate::plugin::editor::widgets::{self, Button, Tip};

/// What the view remembers while the window is open.
#[derive(Default)]
pub struct Form {
    typed: String,
    scope: Scope,
    /// Read when the view is entered and after a save, not in every frame.
    files: Option<Vec<PathBuf>>,
    outcome: Option<Outcome>,
}

enum Outcome {
    Done(&'static str, PathBuf),
    Failed(String),
    AskToReplace(PathBuf),
}

impl Form {
    pub fn leave(&mut self) {
        (self.files, self.outcome) = (None, None);
    }
}

pub fn show(ui: &mut Ui, cx: &mut ViewContext, form: &mut Form, mut rect: Rect) {
    built_in(ui, cx, rect.take_left(rect.width() * 0.5));
    users(ui, cx, form, rect.take_left(rect.width() * 0.36));
    save_and_load(ui, cx, form, rect);
}

/// A button that opens the list of built-in presets.
pub fn menu(ui: &Ui, cx: &mut ViewContext, rect: Rect) {
    let help = "The coefficients of the Recommendation (Annexes 4 and 8) and of other receivers.";
    let in_force = cx.model.presets_in_force.first().copied().unwrap_or("Custom");
    let button = Button::new(in_force, help).named("Preset").size(Type::Small).menu();
    Popup::menu(&button.show(ui, rect)).gap(4.0).accessible_name("Preset list").show(|ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        for preset in &cx.library.built_in {
            let (row, _) = ui.allocate_exact_size(vec2(160.0, ROW), Sense::hover());
            built_in_button(ui, cx, row, preset);
        }
    });
}

fn built_in_button(ui: &Ui, cx: &mut ViewContext, rect: Rect, preset: &BuiltIn) {
    let is_in_force = cx.model.presets_in_force.contains(&preset.name);
    if Button::new(preset.name, preset.description).radio(is_in_force).show(ui, rect).clicked() {
        cx.set_all(cx.library.after_built_in(cx.settings, preset));
    }
}

fn built_in(ui: &Ui, cx: &mut ViewContext, rect: Rect) {
    let (head, mut inside) = ui.painter().panel(rect, "Built in");
    let key = "Those that equal the present settings are lit.";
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
                form.outcome = Some(load(cx, path));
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

    let help = "Programme saves what makes the fold. All that is heard adds the room, volume, \
                solos and mutes, so that a render gives the loudspeaker feeds.";
    let scopes = [(Scope::Programme, "Programme"), (Scope::Heard, "All that is heard")];
    let tip = Tip { title: "Save", help, ..Tip::default() };
    form.scope = widgets::tabs(ui, inside.row(), tip, &scopes, form.scope).unwrap_or(form.scope);
    let text = presets::text(cx.settings, form.scope);

    let row = inside.row();
    let library = cx.library;
    let save_help = "Writes the text below as a preset that the fold775 command takes too.";
    if Button::new("Save", save_help).show(ui, row.column(0, 2, GAP)).clicked() {
        form.files = None;
        let located = library.locate(&form.typed);
        form.outcome =
            Some(located.map_or_else(Outcome::Failed, |path| save(library, path, &text, false)));
    }
    let load_help = "Sets the programme as the file gives it. Your room and volume stay unless \
                     the file names them.";
    if Button::new("Load", load_help).show(ui, row.column(1, 2, GAP)).clicked() {
        let located = library.locate(&form.typed);
        form.outcome = Some(located.map_or_else(Outcome::Failed, |path| load(cx, &path)));
    }

    outcome(ui, form, library, &text, inside.take_top(112.0));
    ui.painter().rect_filled(inside, RADIUS, colour::WELL);
    let mut preview = ui.new_child(UiBuilder::new().max_rect(inside.shrink(GAP)));
    ScrollArea::vertical().id_salt("preview").auto_shrink(false).show(&mut preview, |ui| {
        ui.label(text);
    });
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
        Some(Outcome::Done(deed, path)) => {
            let row = rect.take_bottom(ROW);
            widgets::remark(ui, &mut rect, Sign::Tick, &format!("{deed} {}", path.display()));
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
    match library.save(&path, text, replace) {
        Ok(()) => Outcome::Done("Saved", path),
        Err(error) if error.kind() == ErrorKind::AlreadyExists && path.is_file() => {
            Outcome::AskToReplace(path)
        }
        Err(error) => Outcome::Failed(format!("Cannot save {}: {error}", path.display())),
    }
}

fn load(cx: &mut ViewContext, path: &Path) -> Outcome {
    presets::read(path).map_or_else(Outcome::Failed, |preset| {
        cx.set_all(presets::after_file(cx.settings, &preset));
        Outcome::Done("Loaded", path.into())
    })
}
