//! A set together with the head that it names.

use std::path::Path;
use std::sync::Arc;

use super::head::{Head, HeadFilters};
use super::set::MonitorSet;
use super::set_reader::SetError;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct LoadedSet {
    pub set: MonitorSet,
    /// From the set's SOFA file.
    pub head: Option<Arc<Head>>,
}

impl LoadedSet {
    /// Reads a set and every file that it names.
    pub fn read(path: &Path) -> Result<LoadedSet, SetError> {
        let set = MonitorSet::read(path)?;
        Ok(LoadedSet { head: set.sofa.as_deref().map(read_head).transpose()?, set })
    }

    /// `None` where the built-in head, corrected, is what the set asks for.
    pub(crate) fn head_filters(&self, sample_rate: f64) -> Option<HeadFilters> {
        match (&self.head, self.set.head_correction) {
            (None, true) => None,
            (None, false) => Some(HeadFilters::new(&Head::built_in(), false, sample_rate)),
            (Some(head), is_corrected) => Some(HeadFilters::new(head, is_corrected, sample_rate)),
        }
    }

    /// What the set holds that does less than it seems to.
    pub fn notes(&self) -> Vec<String> {
        let head = self.head.as_ref().and_then(|head| head.note());
        self.set.idle_eq().into_iter().chain(head).collect()
    }
}

pub(super) fn read_head(path: &Path) -> Result<Arc<Head>, SetError> {
    let refusal = |problem| SetError::Refused(format!("{}: {problem}", path.display()));
    Head::read(path).map(Arc::new).map_err(refusal)
}
