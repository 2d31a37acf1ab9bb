//! `Mix.*.wav` on Windows, whose shells leave wildcards to the program.

use std::ffi::OsString;

/// The files that `word` matches, or else the word itself.
pub(crate) fn expand(word: OsString) -> Vec<OsString> {
    let found = word.to_str().filter(|word| word.contains(['*', '?'])).map(matches);
    found.filter(|found| !found.is_empty()).unwrap_or_else(|| vec![word])
}

fn matches(pattern: &str) -> Vec<OsString> {
    // Brackets are ordinary letters in a Windows name.
    let pattern = pattern.replace('[', "[[]");
    let options = glob::MatchOptions { case_sensitive: false, ..Default::default() };
    let paths = glob::glob_with(&pattern, options).into_iter().flatten();
    // A folder that cannot be read is passed on, so that its error is told.
    paths.map(|path| path.unwrap_or_else(|error| error.path().into()).into()).collect()
}
