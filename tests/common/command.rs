//! The command under test.

/// The one in `FOLD775_COMMAND`, such as an archive's, or else the one that cargo has built.
pub fn fold775() -> String {
    std::env::var("FOLD775_COMMAND").unwrap_or(env!("CARGO_BIN_EXE_fold775").into())
}
