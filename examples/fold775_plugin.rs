//! The shared library inside `Fold775.vst3` and `Fold775.clap`.

// Linking the crate is enough: it exports the entry points of both formats.
extern crate bs775;
