//! The button that asks for a file to open, and the prompt for any file.

use std::path::PathBuf;

use egui::{Align, Id, Key, Rect, Role, Sense, Ui};

use super::button::Button;
use super::number_field::text_entry;
use crate::editor::file_dialog::FileRequest;
use crate::editor::style::{Cut, Paint, ROW, Type, colour};
use crate::editor::tip::Tip;
use crate::editor::view_context::ViewContext;

/// Returns the file to open in the frame in which it has been chosen.
pub fn open_button(
    ui: &Ui,
    cx: &mut ViewContext,
    rect: Rect,
    button: Button,
    request: FileRequest,
) -> Option<PathBuf> {
    let chosen = cx.file_dialog.take_chosen(&request.title);
    if button.show(ui, rect).clicked() {
        cx.ask_for_file(request);
    }
    chosen
}

/// The question that waits for an answer, if there is one.
pub fn file_prompt(ui: &mut Ui, cx: &mut ViewContext, rect: Rect) {
    let Some(prompt) = &mut cx.file_dialog.prompt else { return };
    let mut row = rect.middle(ROW);
    let cancel = Button::new("Cancel", "Leaves the files as they are.").named("Cancel the file");
    let is_cancelled = cancel.show(ui, row.take_right(64.0)).clicked();
    let accept_place = row.take_right(72.0);
    if let Some(path) = &prompt.in_the_way {
        let question = format!("{} exists. Replace it?", path.display());
        let replace = Button::new("Replace", "Overwrites the file.").named("Replace the file");
        let tip = Tip { help: &question, ..Default::default() };
        tip.control(ui, row, &question, Role::Label, Sense::hover());
        ui.painter().write_in(row, Align::Max, &question, Type::Strong, colour::CAUTION);
        if replace.show(ui, accept_place).clicked() {
            cx.file_dialog.replace_existing();
        }
    } else {
        let title = &prompt.request.title;
        let written = ui.painter().write_in(row, Align::Min, title, Type::Strong, colour::TEXT);
        row.take_left(written.width());
        let hint = match prompt.has_dialog {
            true => "Choose it in the system's dialog, or type its path here",
            false => "The system shows no dialog, so type the path here",
        };
        let name = "Path of the file";
        let entry = text_entry(ui, row, Id::unique(name), name, hint, &mut prompt.typed);
        let is_entered = entry.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        let label = if prompt.request.save.is_some() { "Save" } else { "Open" };
        let accept = Button::new(label, "Uses the typed path.").named("Use the typed path");
        if accept.show(ui, accept_place).clicked() || is_entered {
            cx.file_dialog.accept_typed();
        }
    }
    if is_cancelled {
        cx.file_dialog.prompt = None;
    }
}
