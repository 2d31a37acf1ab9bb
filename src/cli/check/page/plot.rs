//! A plot that stretches to any width: the drawing is SVG, and its labels are the page's own text.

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
    pub(super) fn multiples(self, step: f64) -> impl Iterator<Item = f64> {
        let (low, high) = (self.from.min(self.to), self.from.max(self.to));
        ((low / step).ceil() as i64..=(high / step).floor() as i64)
            .map(move |count| count as f64 * step)
    }
}

/// Its texts are the program's own, and are not escaped.
pub(super) struct Plot {
    x: Axis,
    /// From the top down.
    y: Axis,
    drawing: String,
    labels: String,
}

impl Plot {
    /// With a line and a label at each `y_step`.
    pub(super) fn new(x: Axis, y: Axis, y_step: f64) -> Plot {
        let mut plot = Plot { x, y, drawing: String::new(), labels: String::new() };
        for value in y.multiples(y_step) {
            plot.line("grid", [(x.from, value), (x.to, value)]);
            let text = value.to_string().replace('-', "−");
            plot.labels +=
                &format!(r#"<span class="y" style="top:{:.2}%">{text}</span>"#, y.percent(value));
        }
        plot
    }

    /// A minor tick loses its label on a narrow screen.
    pub(super) fn tick(&mut self, x: f64, text: &str, is_minor: bool) {
        self.line("grid", [(x, self.y.from), (x, self.y.to)]);
        let (class, left) = (if is_minor { "x minor" } else { "x" }, self.x.percent(x));
        self.labels += &format!(r#"<span class="{class}" style="left:{left:.2}%">{text}</span>"#);
    }

    /// Words that hang from the top, to the right of `x`.
    pub(super) fn note(&mut self, x: f64, text: &str) {
        self.labels +=
            &format!(r#"<span class="note" style="left:{:.2}%">{text}</span>"#, self.x.percent(x));
    }

    pub(super) fn line(&mut self, class: &str, points: impl IntoIterator<Item = (f64, f64)>) {
        let place = |(x, y)| format!("{:.2},{:.1}", self.x.percent(x), self.y.percent(y));
        let points: Vec<_> = points.into_iter().map(place).collect();
        self.drawing += &format!(r#"<polyline class="{class}" points="{}"/>"#, points.join(" "));
    }

    /// `tip` shows under the pointer.
    pub(super) fn area(&mut self, class: &str, x: [f64; 2], y: [f64; 2], tip: &str) {
        let ([left, right], [one, other]) =
            (x.map(|x| self.x.percent(x)), y.map(|y| self.y.percent(y)));
        self.drawing += &format!(
            r#"<rect class="{class}" x="{left:.2}" y="{:.2}" width="{:.2}" height="{:.2}"><title>{tip}</title></rect>"#,
            one.min(other),
            right - left,
            (one - other).abs()
        );
    }

    /// `keys` are the class and name of each thing drawn.
    pub(super) fn finish(self, description: &str, keys: &[(&str, &str)]) -> String {
        let key = |(class, name): &(&str, &str)| {
            format!(
                r#"<li><svg viewBox="0 0 22 8" aria-hidden="true"><polyline class="{class}" points="0,4 22,4"/></svg>{name}</li>"#
            )
        };
        format!(
            r#"<ul class="keys">{}</ul><div class="plot"><svg viewBox="0 0 100 100" preserveAspectRatio="none" role="img" aria-label="{description}">{}</svg>{}</div>"#,
            keys.iter().map(key).collect::<String>(),
            self.drawing,
            self.labels
        )
    }
}
