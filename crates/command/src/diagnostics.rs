//! Notes and warnings as values, so that the caller decides when and where they are printed.

use std::fmt::Display;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Diagnostic {
    /// What was assumed or obeyed.
    Note(String),
    /// What may not be as the user wants it.
    Warning(String),
    /// What has been done.
    Report(String),
}

/// In the order in which they arose. A second pass over a file does not repeat one.
#[derive(Clone, Debug, Default)]
pub(crate) struct Diagnostics(Vec<Diagnostic>);

impl Diagnostics {
    pub(crate) fn note(&mut self, message: impl Display) {
        self.add(Diagnostic::Note(message.to_string()));
    }

    pub(crate) fn warn(&mut self, message: impl Display) {
        self.add(Diagnostic::Warning(message.to_string()));
    }

    pub(crate) fn report(&mut self, message: impl Display) {
        self.add(Diagnostic::Report(message.to_string()));
    }

    pub(crate) fn warn_of_each(&mut self, messages: impl IntoIterator<Item = impl Display>) {
        messages.into_iter().for_each(|message| self.warn(message));
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &Diagnostic> {
        self.0.iter()
    }

    /// Every warning, for the report on this file. Those that start with its name lose that.
    pub(crate) fn warnings_for(&self, name: &str) -> Vec<&str> {
        let warnings = self.iter().filter_map(|diagnostic| match diagnostic {
            Diagnostic::Warning(warning) => Some(warning.as_str()),
            Diagnostic::Note(_) | Diagnostic::Report(_) => None,
        });
        let without_name = |warning| {
            let rest = str::strip_prefix(warning, name)?;
            rest.strip_prefix(": ").or(rest.strip_prefix(", "))
        };
        warnings.map(|warning| without_name(warning).unwrap_or(warning)).collect()
    }

    fn add(&mut self, diagnostic: Diagnostic) {
        if !self.0.contains(&diagnostic) {
            self.0.push(diagnostic);
        }
    }
}
