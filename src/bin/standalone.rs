//! Fold775 on JACK or the system's audio, with no host.

use std::process::ExitCode;

use bs775::Fold775;

fn main() -> ExitCode {
    if nice_plug::nice_export_standalone::<Fold775>() {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    }
}
