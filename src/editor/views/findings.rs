//! The list of findings, and what the chosen one says.

use bs775_measure::analysis::{Code, Finding, Severity};
use bs775_measure::report::Outcome;
use egui::{Align, Rect, Role, ScrollArea, Sense, Ui, UiBuilder, vec2};

use crate::editor::style::{Cut, GAP, Paint, RADIUS, Sign, Type, colour, number};
use crate::editor::view_context::ViewContext;
use crate::editor::widgets::{self, Tip};

const ROW_HEIGHT: f32 = 20.0;
const DETAIL_HEIGHT: f32 = 116.0;

/// The chosen finding. The list is made anew all the time, so it is known by its kind and start.
#[derive(Default)]
pub struct Selection(Option<(Code, f64)>);

impl Selection {
    pub fn is(&self, finding: &Finding) -> bool {
        self.0 == Some((finding.code, finding.start_s))
    }

    pub fn choose(&mut self, finding: &Finding) {
        self.0 = Some((finding.code, finding.start_s));
    }
}

pub fn sign(outcome: &Outcome, finding: &Finding) -> Sign {
    if outcome.severity(finding.code) == Severity::Error { Sign::Error } else { Sign::Warning }
}

pub fn is_throughout(outcome: &Outcome, finding: &Finding) -> bool {
    finding.start_s <= outcome.range.start + 0.5 && finding.end_s >= outcome.range.end - 0.5
}

/// Returns the finding that was clicked.
pub fn show<'a>(
    ui: &mut Ui,
    cx: &ViewContext<'a>,
    selection: &mut Selection,
    rect: Rect,
) -> Option<&'a Finding> {
    let (head, mut inside) = ui.painter().panel(rect, "Findings");
    let outcome = &cx.programme.outcome;
    let findings = &outcome.report.findings;
    let Some(first) = findings.first() else {
        widgets::remark(ui, &mut inside, Sign::Tick, "Nothing found so far.");
        inside.cut_top(GAP);
        let scope = "All that plays is checked, also while this window is closed: the LFE, \
                     cancellation and overload in the folds, masked dialogue, and channels that \
                     are silent, inverted or out of order. Mend a passage and play it again, and \
                     its finding goes.";
        ui.painter().paragraph(&mut inside, scope, Type::Body, colour::FAINT);
        return None;
    };
    ui.painter().write_in(head, Align::Max, &outcome.tally(), Type::Small, colour::LABEL);
    let chosen = findings.iter().find(|finding| selection.is(finding)).unwrap_or(first);
    detail(ui, outcome, chosen, inside.take_bottom(DETAIL_HEIGHT));

    let mut clicked = None;
    let mut list = ui.new_child(UiBuilder::new().max_rect(inside));
    list.spacing_mut().item_spacing.y = 0.0;
    let area = ScrollArea::vertical().id_salt("findings").auto_shrink(false);
    area.show_rows(&mut list, ROW_HEIGHT, findings.len(), |ui, visible| {
        for index in visible {
            let finding = &findings[index];
            let (place, _) =
                ui.allocate_exact_size(vec2(inside.width(), ROW_HEIGHT), Sense::hover());
            if row(ui, outcome, finding, index, std::ptr::eq(finding, chosen), place) {
                selection.choose(finding);
                clicked = Some(finding);
            }
        }
    });
    clicked
}

fn row(
    ui: &Ui,
    outcome: &Outcome,
    finding: &Finding,
    index: usize,
    is_chosen: bool,
    mut rect: Rect,
) -> bool {
    let title = finding.code.title();
    let name = format!("Finding {}: {title}, {}", index + 1, outcome.span(finding));
    let tip = Tip { title, help: &finding.message, ..Tip::default() };
    let response = tip.control(ui, rect, &name, Role::Button, Sense::click());
    let painter = ui.painter();
    if is_chosen || response.hovered() {
        painter.rect_filled(rect, RADIUS, colour::CONTROL);
    }
    painter.sign(rect.cut_left(24.0).center(), sign(outcome, finding));
    let time = match is_throughout(outcome, finding) {
        true => "throughout".into(),
        false => outcome.time(finding.start_s),
    };
    painter.write_in(rect.cut_left(76.0), Align::Min, &time, Type::Small, colour::LABEL);
    rect.cut_right(GAP);
    let written = painter.write_in(rect, Align::Min, title, Type::Body, colour::TEXT);
    rect.take_left(written.width());
    let channels: Vec<_> = finding.channels.iter().map(|speaker| speaker.label()).collect();
    if rect.width() > 20.0 * channels.len() as f32 {
        painter.write_in(rect, Align::Max, &channels.join(" "), Type::Small, colour::LABEL);
    }
    widgets::show_focus(ui, &response);
    response.clicked()
}

fn detail(ui: &Ui, outcome: &Outcome, finding: &Finding, rect: Rect) {
    let (title, time) = (finding.code.title(), outcome.span(finding));
    let [message, advice] = [&finding.message, &finding.advice].map(|text| number::typeset(text));
    let response = widgets::announce(ui, rect, &format!("{title}, {time}: {message} {advice}"));
    Tip { title, help: &message, hint: &advice, idle: None }.attach(response);

    let painter = ui.painter();
    painter.rect_filled(rect, RADIUS, colour::WELL);
    let mut inside = rect.shrink2(vec2(GAP, 4.0));
    painter.write_in(
        inside.cut_top(18.0),
        Align::Min,
        &time,
        Type::Heading,
        sign(outcome, finding).colour(),
    );
    painter.paragraph(&mut inside, &message, Type::Small, colour::TEXT);
    if inside.height() >= 14.0 {
        painter.paragraph(&mut inside, &advice, Type::Small, colour::LABEL);
    }
}
