//! The three loudness curves, thinned as the file grows so that their size is bounded.

use crate::meter::LoudnessPoint;

/// More than a page has pixels for.
const MOST_COLUMNS: usize = 1200;

/// Sums of the powers of source, stereo and mono.
#[derive(Clone, Copy, Default)]
struct Column {
    momentary: [f64; 3],
    short_term: [f64; 3],
    time_s: f64,
    points: f64,
}

impl Column {
    fn plus(self, other: Column) -> Column {
        let sum = |one: [f64; 3], other: [f64; 3]| std::array::from_fn(|mix| one[mix] + other[mix]);
        Column {
            momentary: sum(self.momentary, other.momentary),
            short_term: sum(self.short_term, other.short_term),
            time_s: self.time_s + other.time_s,
            points: self.points + other.points,
        }
    }
}

/// The window that a curve is measured over.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Curve {
    Momentary,
    ShortTerm,
}

#[derive(Clone, Default)]
pub struct Curves {
    columns: Vec<Column>,
    halvings: i32,
    /// When the measurement began.
    from_s: f64,
}

impl Curves {
    pub fn add(&mut self, point: &LoudnessPoint) {
        if self.columns.is_empty() {
            self.from_s = point.time_s - 1.0 / LoudnessPoint::PER_SECOND as f64;
        }
        let power = |lufs: Option<f32>| lufs.map_or(0.0, |lufs| 10f64.powf(f64::from(lufs) / 10.0));
        let column = Column {
            momentary: point.momentary_lufs.map(power),
            short_term: point.short_term_lufs.map(power),
            time_s: point.time_s,
            points: 1.0,
        };
        match self.columns.last_mut() {
            Some(last) if last.points < 2f64.powi(self.halvings) => *last = last.plus(column),
            _ => self.columns.push(column),
        }
        if self.columns.len() > MOST_COLUMNS {
            let pairs = self.columns.chunks(2);
            self.columns = pairs
                .map(|pair| pair.iter().copied().fold(Column::default(), Column::plus))
                .collect();
            self.halvings += 1;
        }
    }

    /// Seconds, at the middle of the window, and LUFS, which is −∞ in silence.
    pub(super) fn curve(&self, mix: usize, window: Curve) -> impl Iterator<Item = (f64, f64)> {
        let window_s = if window == Curve::Momentary { 0.4 } else { 3.0 };
        let first_s = self.from_s + window_s;
        let full =
            self.columns.iter().filter(move |column| column.time_s / column.points >= first_s);
        full.map(move |column| {
            let powers =
                if window == Curve::Momentary { column.momentary } else { column.short_term };
            (
                column.time_s / column.points - window_s / 2.0,
                10.0 * (powers[mix] / column.points).log10(),
            )
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_day_of_points_stays_small_and_keeps_its_levels() {
        let mut curves = Curves::default();
        for tenth in 1..=864_000 {
            let lufs = if tenth > 432_000 { -33.0 } else { -23.0 };
            let time_s = f64::from(tenth) / 10.0;
            curves.add(&LoudnessPoint {
                time_s,
                short_term_lufs: [Some(lufs); 3],
                ..Default::default()
            });
        }
        let curve: Vec<_> = curves.curve(0, Curve::ShortTerm).collect();
        assert!((MOST_COLUMNS / 2..=MOST_COLUMNS).contains(&curve.len()));
        for (seconds, lufs) in curve.into_iter().filter(|point| (point.0 - 43_200.0).abs() > 200.0)
        {
            assert!((lufs - if seconds > 43_200.0 { -33.0 } else { -23.0 }).abs() < 1e-6);
        }
    }
}
