//! The line-up signals.
