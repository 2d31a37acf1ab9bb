//! What is to be delivered: the spec, the programme's start and end, and the reports on it.

use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, LazyLock};

use bs775_measure::position::Position;
use bs775_measure::report::{self, MarkerFormat, Outcome};
use bs775_measure::spec::Spec;
use bs775_measure::timeline::LATEST_S;
use egui::{Align, Id, Key, Rect, Ui, vec2};

use crate::editor::file_dialog::{Contents, FileRequest};
use crate::editor::style::{Cut, GAP, Paint, ROW, Sign, Type, colour, number};
use crate::editor::view_context::ViewContext;
use crate::editor::widgets::{self, Button};
use crate::measuring::TimelineReport;

pub const BAR_HEIGHT: f32 = 40.0;

pub fn bar(ui: &mut Ui, cx: &mut ViewContext, rect: Rect) {
    ui.painter().surround(rect);
    let mut row = rect.shrink2(vec2(12.0, 0.0)).middle(ROW);
    spec_menu(ui, cx, row.take_left(216.0), Type::Body);
    row.cut_left(GAP);
    range(ui, cx, &mut row);
    reports(ui, cx, &mut row);
    let (text, is_whole) = coverage(cx.programme);
    widgets::announce(ui, row, &text);
    let tint = if is_whole { colour::LABEL } else { colour::CAUTION };
    ui.painter().write_in(row, Align::Min, &text, Type::Small, tint);
}

/// How much of the programme the figures rest on, and whether that is all of it.
pub fn coverage(programme: &TimelineReport) -> (String, bool) {
    let coverage = &programme.coverage;
    let length = coverage.range.end - coverage.range.start;
    let [covered, length] = [coverage.covered_s, length].map(number::clock);
    let text = match coverage.to_play().first() {
        _ if coverage.covered_s == 0.0 => "Nothing has been played.".into(),
        Some(next) => {
            let [from, to] = [next.start, next.end].map(|time| programme.outcome.time(time));
            match coverage.gaps.is_empty() {
                true => format!("Play {from} to {to} again"),
                false => format!("{covered} of {length} measured, play {from} to {to}"),
            }
        }
        None if programme.has_end => format!("All {length} measured"),
        None => format!("{length} so far (no end set)"),
    };
    (text, programme.outcome.incomplete().is_empty())
}

pub fn spec_menu(ui: &Ui, cx: &mut ViewContext, rect: Rect, size: Type) {
    let chosen = cx.shared.measurement.spec();
    let label = chosen.as_ref().map_or("No delivery spec", |spec| &spec.name);
    let help = "The limits that the programme is held to. It is saved with the project.";
    let opener = Button::new(label, help).named("Spec").size(size).menu().show(ui, rect);
    let request = FileRequest {
        title: "Open a spec".into(),
        kinds: &[("Spec", "toml")],
        folder: None,
        save: None,
    };
    let mut choice = None;
    if let Some(path) = cx.file_dialog.take_chosen(&request.title) {
        match Spec::read(&path) {
            Ok(spec) => choice = Some(Some(spec)),
            Err(error) => {
                cx.reply = Some((Sign::Error, format!("Cannot load {}: {error}", path.display())));
            }
        }
    }

    let is_chosen = |spec: &Spec| chosen.as_ref().is_some_and(|chosen| chosen.text == spec.text);
    let items: Vec<_> = [("None".into(), "Judges by the findings alone.", chosen.is_none())]
        .into_iter()
        .chain(
            BUILT_IN.iter().map(|(spec, limits)| (spec.name.clone(), &**limits, is_chosen(spec))),
        )
        .chain([("From a file…".into(), "A spec of your own, as fold775 specs prints one.", false)])
        .collect();
    match widgets::menu(&opener, "Spec list", 240.0, &items) {
        Some(0) => choice = Some(None),
        Some(index) => match BUILT_IN.get(index - 1) {
            Some((spec, _)) => choice = Some(Some(spec.clone())),
            None => cx.ask_for_file(request),
        },
        None => {}
    }
    if let Some(spec) = choice {
        cx.change("the choice of spec", [chosen, spec], |it, spec| it.measurement.set_spec(spec));
    }
}

/// Each with its limits in words.
static BUILT_IN: LazyLock<Vec<(Spec, String)>> =
    LazyLock::new(|| Spec::list().map(|spec| (spec.clone(), spec.describe())).collect());

fn range(ui: &mut Ui, cx: &mut ViewContext, row: &mut Rect) {
    let (chosen, outcome) = (cx.shared.measurement.range(), &cx.programme.outcome);
    let shown = chosen.clone().unwrap_or(cx.programme.coverage.range.clone());
    let position = cx.shared.measurement.transport().position_s;
    let mut ends = [shown.start, shown.end];
    let mut moved = None;
    for (index, name) in ["Start", "End"].into_iter().enumerate() {
        let caption = row.cut_left(if index == 0 { 36.0 } else { 30.0 });
        ui.painter().write_in(caption, Align::Min, name, Type::Body, colour::LABEL);
        let typed = time_entry(ui, row.cut_left(92.0), name, "", outcome.time(ends[index]));
        row.cut_left(2.0);
        let (help, label) = ("Takes the host's play position.", format!("{name} here"));
        let idle = position.is_none().then_some("The host gives no position.");
        let here = Button::new("Here", help).named(&label).idle(idle).size(Type::Small);
        let is_clicked = here.show(ui, row.take_left(38.0)).clicked();
        let taken = position.filter(|_| is_clicked);
        match typed.map(|text| Position::parse(&text)?.seconds(outcome.timecode)).transpose() {
            Ok(time) => {
                if let Some(time) = time.or(taken) {
                    (ends[index], moved) = (time, Some(name));
                }
            }
            Err(error) => cx.reply = Some((Sign::Error, format!("{name}: {error}."))),
        }
    }
    let all = Button::new(
        "All",
        "The programme is the last whole export, or else all that has been played.",
    );
    if all
        .named("Whole timeline")
        .size(Type::Small)
        .radio(chosen.is_none())
        .show(ui, row.take_left(34.0))
        .clicked()
    {
        set_range(cx, None);
    }
    match moved {
        None => {}
        Some(name) if ends[0] >= LATEST_S || ends[1] > LATEST_S => {
            let latest = number::clock(LATEST_S);
            cx.reply = Some((Sign::Error, format!("{name}: the timeline ends at {latest}.")));
        }
        Some(_) if ends[0] < ends[1] => set_range(cx, Some(ends[0]..ends[1])),
        // The end has yet to be chosen.
        Some("Start") => set_range(cx, Some(ends[0]..ends[0] + 60.0)),
        Some(_) => cx.reply = Some((Sign::Error, "The end must come after the start.".into())),
    }
}

pub fn set_range(cx: &mut ViewContext, range: Option<Range<f64>>) {
    let ranges = [cx.shared.measurement.range(), range];
    cx.change("the change of start or end", ranges, |it, range| it.measurement.set_range(range));
}

/// Returns what was typed, once the entry has been left.
pub fn time_entry(
    ui: &mut Ui,
    rect: Rect,
    name: &str,
    hint: &str,
    shown: String,
) -> Option<String> {
    let id = Id::unique((name, "time"));
    // What it opened with, and what it holds. The first stands still while the programme grows.
    let typing = widgets::take_draft::<(String, String)>(ui, id);
    let (untouched, mut text) = typing.unwrap_or((shown.clone(), shown));
    let response = widgets::text_entry(ui, rect, id, name, hint, &mut text);
    if response.gained_focus() {
        widgets::select_all(ui, id, &text);
    }
    if response.has_focus() {
        widgets::keep_draft(ui, id, (untouched, text));
        return None;
    }
    (text != untouched && !ui.input(|input| input.key_pressed(Key::Escape))).then_some(text)
}

type Kinds = &'static [(&'static str, &'static str)];
type Writer = fn(&Outcome, &Path) -> Result<Vec<u8>, String>;

fn reports(ui: &Ui, cx: &mut ViewContext, row: &mut Rect) {
    let markers: Kinds = &const {
        let mut kinds = [("", ""); MarkerFormat::ALL.len()];
        let mut index = 0;
        while index < kinds.len() {
            kinds[index] = (MarkerFormat::ALL[index].name(), MarkerFormat::ALL[index].extension());
            index += 1;
        }
        kinds
    };
    let reports: [(&str, &str, Kinds, Writer); 3] = [
        ("Markers…", "Save the markers", markers, |outcome, path| {
            Ok(report::markers(outcome, MarkerFormat::of(path)?))
        }),
        ("JSON…", "Save the JSON", &[("JSON", "json")], |outcome, _| {
            Ok(report::json(outcome).into())
        }),
        ("Page…", "Save the page", &[("Web page", "html")], |outcome, _| {
            Ok(report::page(outcome).into())
        }),
    ];
    let idle = (cx.programme.coverage.covered_s == 0.0).then_some("Nothing has been played.");
    for (label, title, kinds, write) in reports {
        let help = "The report of fold775 check. For markers the extension chooses the kind: .csv \
                    REAPER, .txt Audacity, .edl Resolve, .mid MIDI.";
        let button = Button::new(label, help).named(title).idle(idle);
        if button.show(ui, row.cut_right(72.0)).clicked() && idle.is_none() {
            let programme = Arc::clone(cx.programme);
            let contents: Contents = Arc::new(move |path: &Path| write(&programme.outcome, path));
            let save = Some((format!("Fold775 report.{}", kinds[0].1), contents));
            cx.ask_for_file(FileRequest {
                title: title.into(),
                kinds,
                folder: dirs::document_dir(),
                save,
            });
        }
        row.cut_right(4.0);
    }
    ui.painter().write_in(row.take_right(36.0), Align::Min, "Save", Type::Body, colour::LABEL);
}
