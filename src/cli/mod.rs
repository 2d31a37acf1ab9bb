//! The `fold775` command.
