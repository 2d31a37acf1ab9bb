//! The file that `FOLD775_REPORT` names. Each living instance has one of its own.

use std::path::PathBuf;
use std::sync::Mutex;

use bs775_core::sync::lock;

/// The names in use in this process, each with its number.
static CLAIMED: Mutex<Vec<(PathBuf, usize)>> = Mutex::new(Vec::new());

pub(super) struct ReportFile {
    named: PathBuf,
    /// From 1; 0 until the first activation, which an instance that is only scanned never has.
    number: usize,
}

impl ReportFile {
    pub(super) fn new(named: PathBuf) -> ReportFile {
        ReportFile { named, number: 0 }
    }

    pub(super) fn claim(&mut self) {
        if self.number == 0 {
            let mut claimed = lock(&CLAIMED);
            self.number = 1;
            while claimed.iter().any(|other| self.is(other)) {
                self.number += 1;
            }
            claimed.push((self.named.clone(), self.number));
        }
    }

    fn is(&self, (named, number): &(PathBuf, usize)) -> bool {
        (named, *number) == (&self.named, self.number)
    }

    /// `report.json`, then `report-2.json`.
    pub(super) fn path(&self) -> PathBuf {
        if self.number <= 1 {
            return self.named.clone();
        }
        let mut name = self.named.file_stem().unwrap_or_default().to_owned();
        name.push(format!("-{}", self.number));
        self.named
            .with_file_name(name)
            .with_added_extension(self.named.extension().unwrap_or_default())
    }
}

impl Drop for ReportFile {
    fn drop(&mut self) {
        let mut claimed = lock(&CLAIMED);
        claimed.retain(|other| !self.is(other));
        // Nothing of ours may be left when the host unloads the library.
        claimed.shrink_to_fit();
    }
}
