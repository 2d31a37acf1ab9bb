//! Joins moments at which a limit is passed into a short list of passages.

use crate::analysis::{Code, Finding};

/// Repeats closer than this are one passage.
const MERGE_GAP_S: f64 = 3.0;
const MOST_PASSAGES: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Passage {
    pub(crate) start_s: f64,
    pub(crate) end_s: f64,
    /// The highest figure in it.
    pub(crate) worst: f64,
}

impl Passage {
    pub(crate) fn finding(self, code: Code, message: String, advice: String) -> Finding {
        let Passage { start_s, end_s, worst: value } = self;
        Finding {
            code,
            start_s,
            end_s,
            channels: Vec::new(),
            value,
            band_hz: None,
            message,
            advice,
        }
    }
}

/// Every moment stays inside a passage: past the most that are listed, the nearest are joined.
#[derive(Default)]
pub(crate) struct Passages(Vec<Passage>);

impl Passages {
    /// Takes moments in order of time.
    pub(crate) fn add(&mut self, moment: Passage) {
        self.0.push(moment);
        let gap = |later: usize| self.0[later].start_s - self.0[later - 1].end_s;
        let nearest = (1..self.0.len()).min_by(|&one, &other| gap(one).total_cmp(&gap(other)));
        let is_full = self.0.len() > MOST_PASSAGES;
        if let Some(index) = nearest.filter(|&later| is_full || gap(later) <= MERGE_GAP_S) {
            let later = self.0.remove(index);
            let earlier = &mut self.0[index - 1];
            (earlier.end_s, earlier.worst) = (later.end_s, earlier.worst.max(later.worst));
        }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = Passage> {
        self.0.iter().copied()
    }
}
