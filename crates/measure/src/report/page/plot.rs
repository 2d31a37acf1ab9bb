//! A plot that stretches to any width: the drawing is SVG, and its labels are the page's own text.

use maud::{Markup, html};

/// Places values between 0 and 100 % along a side.
#[derive(Clone, Copy)]
pub(super) struct Axis {
    pub(super) from: f64,
    pub(super) to: f64,
}

impl Axis {
    pub(super) fn percent(self, value: f64) -> f64 {
        // Far enough outside to be cut off, and finite for silence.
        (100.0 * (value - self.from) / (self.to - self.from)).clamp(-5.0, 105.0)
    }

    /// The multiples of `step` on the axis.
    fn multiples(self, step: f64) -> impl Iterator<Item = f64> {
        let (low, high) = (self.from.min(self.to), self.from.max(self.to));
        ((low / step).ceil() as i64..=(high / step).floor() as i64)
            .map(move |count| count as f64 * step)
    }
}

pub(super) struct Plot {
    x: Axis,
    /// From the top down.
    y: Axis,
    drawing: Vec<Markup>,
    labels: Vec<Markup>,
}

impl Plot {
    /// With a line and a label at each `y_step`.
    pub(super) fn new(x: Axis, y: Axis, y_step: f64) -> Plot {
        let mut plot = Plot { x, y, drawing: Vec::new(), labels: Vec::new() };
        for value in y.multiples(y_step) {
            plot.line("grid", [(x.from, value), (x.to, value)]);
            let text = value.to_string().replace('-', "−");
            let place = format!("top:{:.2}%", y.percent(value));
            plot.labels.push(html! { span.y style=(place) { (text) } });
        }
        plot
    }

    /// A minor tick loses its label on a narrow screen.
    pub(super) fn tick(&mut self, x: f64, text: &str, is_minor: bool) {
        self.line("grid", [(x, self.y.from), (x, self.y.to)]);
        let place = format!("left:{:.2}%", self.x.percent(x));
        self.labels.push(html! { span.x.minor[is_minor] style=(place) { (text) } });
    }

    /// Words that hang from the top, to the right of `x`.
    pub(super) fn note(&mut self, x: f64, text: &str) {
        let place = format!("left:{:.2}%", self.x.percent(x));
        self.labels.push(html! { span.note style=(place) { (text) } });
    }

    /// A level that is NaN breaks the line.
    pub(super) fn line(&mut self, class: &str, points: impl IntoIterator<Item = (f64, f64)>) {
        let points: Vec<_> = points.into_iter().collect();
        for run in points.split(|point| point.1.is_nan()).filter(|run| !run.is_empty()) {
            let place = |&(x, y)| format!("{:.2},{:.1}", self.x.percent(x), self.y.percent(y));
            let run: Vec<_> = run.iter().map(place).collect();
            self.drawing.push(html! { polyline.(class) points=(run.join(" ")) {} });
        }
    }

    /// `tip` shows under the pointer.
    pub(super) fn area(&mut self, class: &str, x: [f64; 2], y: [f64; 2], tip: &str) {
        let ([left, right], [one, other]) =
            (x.map(|x| self.x.percent(x)), y.map(|y| self.y.percent(y)));
        let [x, y, width, height] = [left, one.min(other), right - left, (one - other).abs()]
            .map(|percent| format!("{percent:.2}"));
        self.drawing.push(html! {
            rect.(class) x=(x) y=(y) width=(width) height=(height) { title { (tip) } }
        });
    }

    /// `keys` are the class and name of each thing drawn.
    pub(super) fn finish(self, caption: &str, description: &str, keys: &[(&str, &str)]) -> Markup {
        html! {
            p.caption { (caption) }
            ul.keys {
                @for (class, name) in keys {
                    li {
                        svg viewBox="0 0 22 8" aria-hidden="true" { polyline.(class) points="0,4 22,4" {} }
                        (name)
                    }
                }
            }
            div.plot {
                svg viewBox="0 0 100 100" preserveAspectRatio="none" role="img" aria-label=(description) {
                    @for shape in &self.drawing { (shape) }
                }
                @for label in &self.labels { (label) }
            }
        }
    }
}
